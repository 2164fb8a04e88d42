//! Routines that neither connect nor reset anything.

use std::ffi::{c_char, c_int};

use crate::parlib::support;

/// The same as `kdelay`.
#[unsafe(no_mangle)]
pub extern "C" fn kdelay_400(npin: c_int, i: f64, v: f64) {
    support::kdelay(npin, i, v)
}

/// The same as `tdelay`.
#[unsafe(no_mangle)]
pub extern "C" fn tdelay_400(npin: c_int, i: f64, v: f64) -> f64 {
    support::tdelay(npin, i, v)
}

/// The same as `logstp`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn logstp_400(xstart: f64, xstop: f64, steps: *mut f64, npts: c_int) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { support::logstp(xstart, xstop, steps, npts) }
}

/// The same as `fndtrg`.
#[unsafe(no_mangle)]
pub extern "C" fn fndtrg_400(low: f64, high: f64) -> c_int {
    support::fndtrg(low, high)
}

/// The same as `fnddat`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fnddat_400(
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
    unsafe { support::fnddat(x, npts, y, npts1, x1, x2, xnew, np1, ynew, np2, np, code) }
}
