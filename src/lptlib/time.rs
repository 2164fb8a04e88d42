//! Waits and timers.

use std::ffi::{c_int, c_uint};

use lpt_tester::Call;

use super::glue::{readings, status};
use crate::boundary::guard;
use crate::state::tester;

/// Waits. On the simulator it returns at once, having moved the tester's clock.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn delay(milliseconds: c_uint) -> c_int {
    status(Call::Delay { milliseconds })
}

/// As `delay`, in seconds.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn rdelay(seconds: f64) -> c_int {
    status(Call::Rdelay { seconds })
}

/// Starts a timer from 0.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn enable(timer: c_int) -> c_int {
    status(Call::Enable { timer })
}

/// Stops a timer.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn disable(timer: c_int) -> c_int {
    status(Call::Disable { timer })
}

/// Reads a timer now.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn imeast(timer: c_int, seconds: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Imeast { timer }, [(seconds, 2)]) }
}

/// Reads what a timer showed at the latest measurement.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meast(timer: c_int, seconds: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Meast { timer }, [(seconds, 2)]) }
}

/// Returns the seconds of tester time since the tester was opened. On the simulator that is a prediction.
///
/// Prototype: extension.
#[unsafe(no_mangle)]
pub extern "C" fn lpt_tester_time() -> f64 {
    guard(|| tester().now())
}
