//! The Windows timing calls of 4200-SCS modules.

use std::ffi::{c_int, c_uint, c_ushort};
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};

use super::clock;
use crate::boundary::{guard, store};
use crate::lptlib::time::delay;

const COUNTS_PER_SECOND: f64 = 1e7;
/// From 1601, where a `FILETIME` starts, to 1970.
const EPOCH_SECONDS: i64 = 11_644_473_600;

#[repr(C)]
pub struct SYSTEMTIME {
    pub wYear: c_ushort,
    pub wMonth: c_ushort,
    pub wDayOfWeek: c_ushort,
    pub wDay: c_ushort,
    pub wHour: c_ushort,
    pub wMinute: c_ushort,
    pub wSecond: c_ushort,
    pub wMilliseconds: c_ushort,
}

/// Units of 100 ns since 1601.
#[repr(C)]
pub struct FILETIME {
    pub dwLowDateTime: c_uint,
    pub dwHighDateTime: c_uint,
}

/// Milliseconds since 1970: the true time at the first call, and from then on the tester's clock.
fn milliseconds_now() -> i64 {
    static ORIGIN: OnceLock<i64> = OnceLock::new();
    let now = (clock::seconds() * 1e3).round() as i64;
    now + ORIGIN.get_or_init(|| {
        SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as i64 - now
    })
}

fn calendar(
    convert: unsafe extern "C" fn(*const libc::time_t, *mut libc::tm) -> *mut libc::tm,
) -> SYSTEMTIME {
    let now = milliseconds_now();
    // SAFETY: all zeros are a valid `tm`, and both pointers are to locals.
    let parts = unsafe {
        let mut parts: libc::tm = std::mem::zeroed();
        convert(&now.div_euclid(1000), &mut parts);
        parts
    };
    SYSTEMTIME {
        wYear: (parts.tm_year + 1900) as c_ushort,
        wMonth: (parts.tm_mon + 1) as c_ushort,
        wDayOfWeek: parts.tm_wday as c_ushort,
        wDay: parts.tm_mday as c_ushort,
        wHour: parts.tm_hour as c_ushort,
        wMinute: parts.tm_min as c_ushort,
        wSecond: parts.tm_sec as c_ushort,
        wMilliseconds: now.rem_euclid(1000) as c_ushort,
    }
}

fn file_time(milliseconds: i64) -> FILETIME {
    let counts = (milliseconds + EPOCH_SECONDS * 1000).wrapping_mul(10_000);
    FILETIME { dwLowDateTime: counts as c_uint, dwHighDateTime: (counts >> 32) as c_uint }
}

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

/// Stores the date and time in UTC. From the first call it follows the tester's clock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetSystemTime(time: *mut SYSTEMTIME) {
    // SAFETY: the pointer is the caller's, valid or null.
    guard(|| unsafe { store(time, calendar(libc::gmtime_r)) })
}

/// As `GetSystemTime`, in the local time zone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetLocalTime(time: *mut SYSTEMTIME) {
    // SAFETY: the pointer is the caller's, valid or null.
    guard(|| unsafe { store(time, calendar(libc::localtime_r)) })
}

/// As `GetSystemTime`, as a `FILETIME`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetSystemTimeAsFileTime(counts: *mut FILETIME) {
    // SAFETY: the pointer is the caller's, valid or null.
    guard(|| unsafe { store(counts, file_time(milliseconds_now())) })
}

/// Converts a date and time. Returns 0 for a null pointer, and otherwise 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn SystemTimeToFileTime(time: *const SYSTEMTIME, counts: *mut FILETIME) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null, and all zeros are a valid `tm`.
    unsafe {
        let Some(time) = time.as_ref().filter(|_| !counts.is_null()) else { return 0 };
        let mut parts = libc::tm {
            tm_year: c_int::from(time.wYear) - 1900,
            tm_mon: c_int::from(time.wMonth) - 1,
            tm_mday: time.wDay.into(),
            tm_hour: time.wHour.into(),
            tm_min: time.wMinute.into(),
            tm_sec: time.wSecond.into(),
            ..std::mem::zeroed()
        };
        store(counts, file_time(libc::timegm(&mut parts) * 1000 + i64::from(time.wMilliseconds)));
    }
    1
}
