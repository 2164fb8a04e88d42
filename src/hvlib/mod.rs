//! HVLib.
