//! What each step costs, in seconds. Settling times by range are in the model profiles.

/// From the 2600B's published rates at 0.01 PLC: 5000 readings a second, and 3400 with a source change.
pub const READING_OVERHEAD: f64 = 33e-6;
pub const SOURCE_CHANGE: f64 = 94e-6;
/// The 2600B's published upper bounds.
pub const MEASURE_RANGE_CHANGE: f64 = 150e-6;
pub const SOURCE_RANGE_CHANGE: f64 = 2.5e-3;
pub const FUNCTION_CHANGE: f64 = 1e-3;
/// A low-current matrix card's reed relays, to open or to close.
pub const RELAY: f64 = 1e-3;

// Estimates.
pub const RESET: f64 = 1e-3;
pub const COMMAND: f64 = 1e-3;
pub const BUS_BYTE: f64 = 2e-6;
pub const SPECTRUM_OVERHEAD: f64 = 20e-3;
