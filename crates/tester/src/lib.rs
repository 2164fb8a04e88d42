//! LPTLib's state and rules.
