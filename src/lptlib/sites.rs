//! Dual site. A tester with one site answers -152.

use std::ffi::c_int;

use lpt_tester::{Call, SiteCall};

use super::glue::{Input, delivering, fill_readings, integer, status, unless_null};
use crate::boundary::store;

const MOST_PINS: usize = 4095;

/// Makes `SITE0` or `SITE1` live. With both live every call is mirrored, and the caller's variables get the
/// first site's results. It opens the matrix.
#[unsafe(no_mangle)]
pub extern "C" fn site_enable(site: c_int) -> c_int {
    status(Call::Site(SiteCall::Enable { site }))
}

/// Takes a site out of use, and opens the matrix. One site must stay live.
#[unsafe(no_mangle)]
pub extern "C" fn site_disable(site: c_int) -> c_int {
    status(Call::Site(SiteCall::Disable { site }))
}

/// Gives 1 if the site is live, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn site_status(site: c_int, state: *mut c_int) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { integer(Call::Site(SiteCall::Status { site }), (state, 2), 0) }
}

/// Lists the site's own pins for the program's pins 1, 2, 3 and so on. It opens the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn site_mapping(site: c_int, pins: *mut c_int, count: c_int) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    let pins = unsafe { copy_pins("site_mapping", pins, count, 2) };
    status(pins.map_or_else(|refusal| refusal, |pins| Call::Site(SiteCall::Mapping { site, pins })))
}

/// Pairs each listed pin of the first site with one of the second. It opens the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multi_site_mapping(
    first: *mut c_int,
    first_count: c_int,
    second: *mut c_int,
    second_count: c_int,
) -> c_int {
    const NAME: &str = "multi_site_mapping";
    // SAFETY: the pointers are the caller's, valid or null.
    let lists = unsafe { (copy_pins(NAME, first, first_count, 1), copy_pins(NAME, second, second_count, 3)) };
    status(match lists {
        (Ok(first), Ok(second)) => Call::Site(SiteCall::Pairs { first, second }),
        (Err(refusal), _) | (_, Err(refusal)) => refusal,
    })
}

/// Restores the configured pins of both sites. It opens the matrix.
#[unsafe(no_mangle)]
pub extern "C" fn multi_site_clear_mapping() -> c_int {
    status(Call::Site(SiteCall::ClearMapping))
}

/// Gives what the latest measuring call found at a site, in the order of that call's outputs. `count`
/// says how many there are, and the rest of the `size` values are 1e23.
///
/// Prototype: extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_site_values(
    site: c_int,
    values: *mut f64,
    size: c_int,
    count: *mut c_int,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { results(SiteCall::Results { site, array: None }, (values, 2), size, count) }
}

/// As `lpt_site_values`, for the latest sweep's or block's part of an array. Arrays count from 0, in the
/// order in which they were registered.
///
/// Prototype: extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpt_site_array(
    site: c_int,
    array: c_int,
    values: *mut f64,
    size: c_int,
    count: *mut c_int,
) -> c_int {
    let array = Some(usize::try_from(array).unwrap_or(usize::MAX));
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { results(SiteCall::Results { site, array }, (values, 3), size, count) }
}

unsafe fn copy_pins(
    name: &str,
    pins: *const c_int,
    count: c_int,
    position: usize,
) -> Result<Vec<c_int>, Call> {
    let count = (usize::try_from(count).unwrap_or(usize::MAX), position + 1);
    // SAFETY: the caller's array holds `count` pins.
    unsafe { Input { array: (pins, position), count }.copy(name, MOST_PINS) }
}

unsafe fn results(call: SiteCall, values: (*mut f64, usize), size: c_int, count: *mut c_int) -> c_int {
    delivering(unless_null(Call::Site(call), &[values]), |outcome| {
        let size = usize::try_from(size).unwrap_or(0);
        // SAFETY: the caller's array holds `size` values, and its count is null or writable.
        unsafe {
            fill_readings(values.0, size, outcome.array(0));
            store(count, outcome.array(0).len().min(size) as c_int);
        }
    })
}
