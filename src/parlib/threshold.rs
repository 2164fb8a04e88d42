//! Threshold voltages, and what follows from two of them.

use std::ffi::{c_char, c_int};

use lpt_parlib::mosfet::Bias;
use lpt_parlib::threshold::{self, Crossing};
use lpt_parlib::{Fet, Span};

use super::glue::{Deliver, extrapolation, measuring};

/// The gate voltage at which the drain current is `ithr`, by 2 to 16 bisections.
///
/// Returns 1e21 if the search ends on `vlow`, 2e21 on `vhigh`, and 4e21 if the gate draws 10 uA.
#[unsafe(no_mangle)]
pub extern "C" fn vtati(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    niter: c_int,
) -> f64 {
    let crossing = Crossing { span: Span(vlow, vhigh), bias: Bias { vds, vbs }, ithr };
    measuring(|tester| threshold::vtati(tester, Fet { d, g, s, sub }, crossing, niter))
}

/// The threshold in saturation, from the square root of the current at `ithr` and at four times `ithr`. The
/// sentinels are those of `vtati`.
#[unsafe(no_mangle)]
pub extern "C" fn vt14(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    niter: f64,
) -> f64 {
    let crossing = Crossing { span: Span(vlow, vhigh), bias: Bias { vds, vbs }, ithr };
    measuring(|tester| threshold::vt14(tester, Fet { d, g, s, sub }, crossing, niter as c_int))
}

/// The threshold by maximum slope, in at most `nmax` steps from where the current is `ithr`. Vds/2 is not
/// subtracted.
///
/// `kflag` is 0 if good, 1 if the slope only fell, 2 if it only rose, 3 if `ithr` was not found, 4 for a bad
/// type, and 5 if `vstep` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vtext(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    r#type: c_char,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    vstep: f64,
    nmax: c_int,
    slope: *mut f64,
    kflag: *mut c_int,
) -> f64 {
    let plan = extrapolation([vlow, vhigh], [vds, vbs], ithr, vstep, nmax);
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| threshold::vtext(tester, Fet { d, g, s, sub }, r#type as u8, plan))
            .deliver([slope])
            .flag_to(kflag)
            .value
    }
}

/// As `vtext`, with one sweep of 5 to 101 points. `type` sets only the signs of `vds` and `ithr`. A call
/// without `type` goes to `vtext2_400`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vtext2(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    r#type: c_char,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    vstep: f64,
    npts: c_int,
    slope: *mut f64,
    kflag: *mut c_int,
) -> f64 {
    let plan = extrapolation([vlow, vhigh], [vds, vbs], ithr, vstep, npts);
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| threshold::vtext2(tester, Fet { d, g, s, sub }, r#type as u8, plan))
            .deliver([slope])
            .flag_to(kflag)
            .value
    }
}

/// The threshold by maximum slope over a whole gate sweep. Vds/2 is not subtracted.
///
/// `flag` is 0 if good, 1 for bad data, and 2 for a zero slope.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vtext3(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vg1: f64,
    vg2: f64,
    vds: f64,
    vbs: f64,
    npts: c_int,
    slope: *mut f64,
    vt: *mut f64,
    flag: *mut c_int,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| {
            threshold::vtext3(tester, Fet { d, g, s, sub }, Span(vg1, vg2), Bias { vds, vbs }, npts)
        })
        .deliver([slope])
        .flag_to(flag)
        .value_to(vt);
    }
}

/// The body-effect coefficient, negative for a P channel, from the thresholds at two substrate biases. `phip`
/// is the surface potential.
///
/// `kflag` is 0 if good, or 1 or 2 for the threshold that failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gamma1(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs1: f64,
    vbs2: f64,
    phip: f64,
    ithr: f64,
    vstep: f64,
    npts: c_int,
    kflag: *mut c_int,
) -> f64 {
    let plan = extrapolation([vlow, vhigh], [vds, vbs1], ithr, vstep, npts);
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| threshold::gamma1(tester, Fet { d, g, s, sub }, plan, vbs2, phip))
            .deliver([])
            .flag_to(kflag)
            .value
    }
}

/// The drawn channel length less the effective one, from the slopes of two transistors.
///
/// `kflag` is 0 if good, or 1 or 2 for the transistor that failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn deltl1(
    d1: c_int,
    g1: c_int,
    s1: c_int,
    sub1: c_int,
    l1: f64,
    d2: c_int,
    g2: c_int,
    s2: c_int,
    sub2: c_int,
    l2: f64,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    vstep: f64,
    npts: c_int,
    kflag: *mut c_int,
) -> f64 {
    let devices = [Fet { d: d1, g: g1, s: s1, sub: sub1 }, Fet { d: d2, g: g2, s: s2, sub: sub2 }];
    let plan = extrapolation([vlow, vhigh], [vds, vbs], ithr, vstep, npts);
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| threshold::deltl1(tester, devices, [l1, l2], plan))
            .deliver([])
            .flag_to(kflag)
            .value
    }
}

/// The drawn channel width less the effective one, from the slopes of two transistors.
///
/// `kflag` is 0 if good, or 1 or 2 for the transistor that failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn deltw1(
    d1: c_int,
    g1: c_int,
    s1: c_int,
    sub1: c_int,
    w1: f64,
    d2: c_int,
    g2: c_int,
    s2: c_int,
    sub2: c_int,
    w2: f64,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    ithr: f64,
    vstep: f64,
    npts: c_int,
    kflag: *mut c_int,
) -> f64 {
    let devices = [Fet { d: d1, g: g1, s: s1, sub: sub1 }, Fet { d: d2, g: g2, s: s2, sub: sub2 }];
    let plan = extrapolation([vlow, vhigh], [vds, vbs], ithr, vstep, npts);
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| threshold::deltw1(tester, devices, [w1, w2], plan))
            .deliver([])
            .flag_to(kflag)
            .value
    }
}
