//! PRBLib's state and rules.
