//! The values that stand in for a reading.

pub use lpt_special::*;
