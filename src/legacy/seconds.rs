//! The VAX timer that came to KTE with code from Fortran.

use std::mem::MaybeUninit;
use std::ptr;
use std::sync::OnceLock;

use super::clock;
use crate::boundary::guard;

fn local_time_of_day() -> f64 {
    let mut local = MaybeUninit::uninit();
    // SAFETY: both pointers are to locals, and a result that is not null points to the filled one.
    let local = unsafe { libc::localtime_r(&libc::time(ptr::null_mut()), local.as_mut_ptr()).as_ref() };
    local.map_or(0.0, |time| f64::from(time.tm_hour * 3600 + time.tm_min * 60 + time.tm_sec))
}

/// The seconds since midnight, less `since`; so `secnds(start)` is the time since `start = secnds(0.0)`.
/// From its first call it follows the tester's clock, and it counts on past the next midnight.
#[unsafe(no_mangle)]
pub extern "C" fn secnds(since: f64) -> f64 {
    static ORIGIN: OnceLock<f64> = OnceLock::new();
    guard(|| {
        let now = clock::seconds();
        now + ORIGIN.get_or_init(|| local_time_of_day() - now) - since
    })
}
