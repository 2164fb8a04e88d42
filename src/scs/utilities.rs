//! Where a module is in its test, and lists of levels.

use std::ffi::{c_char, c_int};

use lpt_instrument::Code;
use lpt_tester::Scope;

use crate::boundary::{array, guard, store, store_text};
use crate::lptlib::glue::fill_readings;
use crate::state::tester;

const REFUSED: c_int = -(Code::BadParameter as c_int);
const MOST_LEGS: c_int = 4;

unsafe fn label(buffer: *mut c_char, size: c_int, pick: fn(&Scope) -> &str) -> c_int {
    guard(|| {
        // SAFETY: the buffer is null or holds `size` bytes.
        unsafe { store_text(buffer, size.max(0) as usize, pick(tester().scope()).as_bytes()) };
        if buffer.is_null() || size < 1 { REFUSED } else { 0 }
    })
}

/// `start`, then each leg up to and with its stop. `None` if a step leads nowhere or there are more than `room`.
fn levels(start: f64, stops: &[f64], steps: &[f64], room: usize) -> Option<Vec<f64>> {
    let (mut levels, mut from) = (vec![start], start);
    for (&stop, &step) in stops.iter().zip(steps) {
        let count = if stop == from { 0.0 } else { ((stop - from) / step - 1e-6).ceil() };
        if !(0.0..=room as f64).contains(&count) || (count == 0.0 && stop != from) {
            return None;
        }
        levels.extend(
            (1..count as usize).map(|index| from + step * index as f64).chain((count > 0.0).then_some(stop)),
        );
        from = stop;
    }
    (levels.len() <= room).then_some(levels)
}

/// Returns the number of the site that `ktxe` is testing, or 1 if it has none.
#[unsafe(no_mangle)]
pub extern "C" fn GetKiteSite() -> c_int {
    guard(|| tester().scope().site.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(1))
}

/// Returns 1, since nothing here cycles a subsite.
#[unsafe(no_mangle)]
pub extern "C" fn GetKiteCycle() -> c_int {
    1
}

/// Copies into a buffer of `size` bytes the name of the running module. It is empty if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetKiteTest(text: *mut c_char, size: c_int) -> c_int {
    // SAFETY: passed on.
    unsafe { label(text, size, |scope| &scope.module) }
}

/// Copies into a buffer of `size` bytes the wafer's id, in place of a device's name. It is empty if there is
/// none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetKiteDevice(text: *mut c_char, size: c_int) -> c_int {
    // SAFETY: passed on.
    unsafe { label(text, size, |scope| &scope.wafer) }
}

/// Copies into a buffer of `size` bytes the site's id, in place of a subsite's name. It is empty if there is
/// none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetKiteSubsite(text: *mut c_char, size: c_int) -> c_int {
    // SAFETY: passed on.
    unsafe { label(text, size, |scope| &scope.site) }
}

/// Lists the levels of a sweep of 1 to 4 straight legs, for `asweepv`, and stores their number in `count`. `stops`
/// and `steps` hold `legs` values, and `list` holds `size`. A step with the wrong sign, or too small a list, gives
/// -122.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn segment_sweepv_list(
    start: f64,
    stops: *mut f64,
    steps: *mut f64,
    legs: c_int,
    list: *mut f64,
    size: c_int,
    count: *mut c_int,
) -> c_int {
    // SAFETY: each pointer is null, or holds what the comment above says.
    guard(|| unsafe {
        let is_usable = (1..=MOST_LEGS).contains(&legs) && !list.is_null();
        let given = is_usable.then(|| array(stops, legs as usize).zip(array(steps, legs as usize))).flatten();
        let found = given.and_then(|(stops, steps)| levels(start, stops, steps, size.max(0) as usize));
        store(count, found.as_ref().map_or(0, Vec::len) as c_int);
        found.map_or(REFUSED, |found| {
            fill_readings(list, found.len(), &found);
            0
        })
    })
}

/// The same as `segment_sweepv_list`, for `asweepi`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn segment_sweepi_list(
    start: f64,
    stops: *mut f64,
    steps: *mut f64,
    legs: c_int,
    list: *mut f64,
    size: c_int,
    count: *mut c_int,
) -> c_int {
    // SAFETY: passed on.
    unsafe { segment_sweepv_list(start, stops, steps, legs, list, size, count) }
}
