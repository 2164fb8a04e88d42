//! The Windows timing calls of 4200-SCS modules.

use std::ffi::{c_int, c_uint};

use super::clock;
use crate::boundary::{guard, store};
use crate::lptlib::time::delay;

const COUNTS_PER_SECOND: f64 = 1e7;

/// Waits, as `delay` does.
#[unsafe(no_mangle)]
pub extern "C" fn Sleep(milliseconds: c_uint) {
    delay(milliseconds);
}

/// The tester's clock in milliseconds, which wrap at 32 bits.
#[unsafe(no_mangle)]
pub extern "C" fn GetTickCount() -> c_uint {
    guard(|| (clock::seconds() * 1e3).round() as i64 as c_int) as c_uint
}

/// Stores the tester's clock in counts. Returns 0 for a null pointer, and otherwise 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn QueryPerformanceCounter(count: *mut i64) -> c_int {
    guard(|| {
        // SAFETY: the caller's promise.
        unsafe { store(count, (clock::seconds() * COUNTS_PER_SECOND).round() as i64) };
        (!count.is_null()).into()
    })
}

/// Stores the counts in a second. Returns 0 for a null pointer, and otherwise 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn QueryPerformanceFrequency(rate: *mut i64) -> c_int {
    guard(|| {
        // SAFETY: the caller's promise.
        unsafe { store(rate, COUNTS_PER_SECOND as i64) };
        (!rate.is_null()).into()
    })
}
