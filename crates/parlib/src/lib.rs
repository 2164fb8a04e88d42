//! PARLib and HVLib over the tester.
