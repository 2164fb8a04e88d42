//! Threshold voltages, and what follows from two of them.

use std::ffi::{c_char, c_int};

use crate::parlib::threshold;

/// The same as `vtati`.
#[unsafe(no_mangle)]
pub extern "C" fn vtati_400(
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
    threshold::vtati(d, g, s, sub, vlow, vhigh, vds, vbs, ithr, niter)
}

/// The same as `vt14`.
#[unsafe(no_mangle)]
pub extern "C" fn vt14_400(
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
    threshold::vt14(d, g, s, sub, vlow, vhigh, vds, vbs, ithr, niter)
}

/// The same as `vtext`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vtext_400(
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
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { threshold::vtext(d, g, s, sub, r#type, vlow, vhigh, vds, vbs, ithr, vstep, nmax, slope, kflag) }
}

/// The same as `gamma1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gamma1_400(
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
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { threshold::gamma1(d, g, s, sub, vlow, vhigh, vds, vbs1, vbs2, phip, ithr, vstep, npts, kflag) }
}

/// The same as `deltl1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn deltl1_400(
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
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        threshold::deltl1(
            d1, g1, s1, sub1, l1, d2, g2, s2, sub2, l2, vlow, vhigh, vds, vbs, ithr, vstep, npts, kflag,
        )
    }
}

/// The same as `deltw1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn deltw1_400(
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
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        threshold::deltw1(
            d1, g1, s1, sub1, w1, d2, g2, s2, sub2, w2, vlow, vhigh, vds, vbs, ithr, vstep, npts, kflag,
        )
    }
}
