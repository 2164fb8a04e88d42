//! Opens the tester that the environment selects.
