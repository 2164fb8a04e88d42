//! The routines that differ from PARLib's, or that it lacks.

use std::ffi::{c_char, c_int};

use lpt_parlib::maths::arrays;
use lpt_parlib::maths::fit::{self, Line};
use lpt_parlib::maths::slope::WINDOW;
use lpt_parlib::mosfet::{self, Bias};
use lpt_parlib::{DEFAULT_AMPS, Fet, Span, TwoTerminal, resistor};

use crate::boundary::store;
use crate::parlib::glue::{Deliver, fill, input, measuring, pairs};

/// `isubmx` with a drain limit of 10 mA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isubmx_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vds: f64,
    vbs: f64,
    vlow: f64,
    vhigh: f64,
    npts: c_int,
    ismax: *mut f64,
    vgmax: *mut f64,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| {
            mosfet::isubmx(
                tester,
                Fet { d, g, s, sub },
                Bias { vds, vbs },
                Span(vlow, vhigh),
                npts,
                DEFAULT_AMPS,
            )
        })
        .deliver([vgmax])
        .value_to(ismax);
    }
}

/// `resv` with a limit of 10 mA.
#[unsafe(no_mangle)]
pub extern "C" fn resv_400(hi: c_int, lo: c_int, sub: c_int, v: f64) -> f64 {
    measuring(|tester| resistor::resv(tester, TwoTerminal { hi, lo, sub }, v, DEFAULT_AMPS))
}

/// `vg2` from 0 V to `vlim`, to within 1 % of `id` in at most 20 passes. That behaviour is our guess.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vg2a_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    r#type: c_char,
    id: f64,
    vlim: f64,
    vds: f64,
    vbs: f64,
    ids: *mut f64,
    istat: *mut c_int,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| {
            mosfet::vg2a(tester, Fet { d, g, s, sub }, r#type as u8, Bias { vds, vbs }, id, vlim)
        })
        .deliver([ids])
        .flag_to(istat)
        .value
    }
}

/// The index, from 0, of the value nearest to `target`; 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fndpt_400(values: *mut f64, npts: c_int, target: f64, j: *mut c_int) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { store(j, arrays::nearest(input(values, npts), target).unwrap_or(0) as c_int) }
}

/// At each of `npts` points, the slope, intercept and correlation of the line through the five points around
/// it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fndslp_400(
    x: *mut f64,
    y: *mut f64,
    npts: c_int,
    slope: *mut f64,
    yinter: *mut f64,
    r: *mut f64,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        let lines: Vec<_> = fit::sliding(&pairs(x, y, npts), WINDOW).collect();
        fill(slope, npts, lines.iter().map(|line| line.slope), 0.0);
        fill(yinter, npts, lines.iter().map(|line| line.intercept), 0.0);
        fill(r, npts, lines.iter().map(|line| line.r), 0.0);
    }
}

/// The least and the greatest of `n` values. Returns their difference.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn linmmx_400(a: *mut f64, n: c_int, amin: *mut f64, amax: *mut f64) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        let (least, greatest) = arrays::extremes(input(a, n)).unwrap_or_default();
        store(amin, least);
        store(amax, greatest);
        greatest - least
    }
}

/// Fits y = a + b x by least squares, with correlation `r`. All are 0 without two different values of x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn llsq_400(
    x: *mut f64,
    y: *mut f64,
    npts: c_int,
    a: *mut f64,
    b: *mut f64,
    r: *mut f64,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        let line = Line::fit(&pairs(x, y, npts)).unwrap_or_default();
        store(a, line.intercept);
        store(b, line.slope);
        store(r, line.r);
    }
}
