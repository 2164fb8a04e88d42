//! The values that stand in for a reading.

/// The range is too low, or the signal kept moving during autoranging.
pub const OVERRANGE: f64 = 1e22;
/// The pulse is shorter than the instrument can make.
pub const PULSE_TOO_SHORT: f64 = 6e22;
/// The source is at its programmed limit.
pub const COMPLIANCE: f64 = 7e22;
/// No measurement was made.
pub const NOT_MEASURED: f64 = 1e23;
