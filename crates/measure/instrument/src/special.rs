//! The values that stand in for a reading.

pub use lpt_special::*;

/// A reading with the other sign. A value that stands in for a reading stays as it is.
pub fn negated(value: f64) -> f64 {
    if value.abs() < 1e21 { 0.0 - value } else { value }
}
