//! Routines that neither connect nor reset anything.

use std::ffi::{c_char, c_int};

use lpt_parlib::Span;
use lpt_parlib::maths::{arrays, steps};

use super::glue::{fill, pairs};
use crate::boundary::{guard, store};
use crate::state::tester;

/// Waits for the time that `tdelay` gives.
#[unsafe(no_mangle)]
pub extern "C" fn kdelay(npin: c_int, i: f64, v: f64) {
    guard(|| lpt_parlib::kdelay(&mut tester(), npin, i, v))
}

/// The seconds, from 0.001 to 30, in which current `i` charges `npin` pins of 100 pF to `v`.
#[unsafe(no_mangle)]
pub extern "C" fn tdelay(npin: c_int, i: f64, v: f64) -> f64 {
    steps::tdelay(npin, i, v)
}

/// Fills `steps` with `npts` values in equal ratios. Returns 1, or 0 if an end is 0, their signs differ or
/// there are no points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn logstp(xstart: f64, xstop: f64, steps: *mut f64, npts: c_int) -> c_int {
    let levels = steps::logarithmic(Span(xstart, xstop), npts.max(0) as usize).filter(|_| !steps.is_null());
    let Some(levels) = levels else { return 0 };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { fill(steps, npts, levels, 0.0) };
    1
}

/// 1 if a search from `low` to `high` needs `trigig`, and 0 if it needs `trigil`.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub extern "C" fn fndtrg(low: f64, high: f64) -> c_int {
    steps::fndtrg(low, high).into()
}

/// Copies the pairs whose x (`code` 'X') or y ('Y') lies from `x1` to `x2`, as far as there is room, and
/// counts them in `np`.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fnddat(
    x: *mut f64,
    npts: c_int,
    y: *mut f64,
    npts1: c_int,
    x1: f64,
    x2: f64,
    xnew: *mut f64,
    np1: c_int,
    ynew: *mut f64,
    np2: c_int,
    np: *mut c_int,
    code: c_char,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        let given = pairs(x, y, npts.min(npts1));
        let room = np1.min(np2).max(0) as usize;
        let (xs, ys): (Vec<_>, Vec<_>) = arrays::between(&given, [x1, x2], code as u8).take(room).unzip();
        let found = xs.len() as c_int;
        fill(xnew, found, xs, 0.0);
        fill(ynew, found, ys, 0.0);
        store(np, found);
    }
}
