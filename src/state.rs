//! The one tester of the process.

/// Zeroes every source, even if another thread is stuck with the tester.
pub fn make_safe() {
    crate::shutdown::emergency_stop();
}
