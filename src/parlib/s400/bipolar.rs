//! Bipolar gains and parameters.

use std::ffi::{c_char, c_int};

use crate::parlib::bipolar;

/// The same as `beta1`.
#[unsafe(no_mangle)]
pub extern "C" fn beta1_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ie: f64,
    vcb: f64,
    r#type: c_char,
) -> f64 {
    bipolar::beta1(e, b, c, sub, ie, vcb, r#type)
}

/// The same as `beta2`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn beta2_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ice: f64,
    vce: f64,
    vbeout: *mut f64,
    icout: *mut f64,
    r#type: c_char,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::beta2(e, b, c, sub, ice, vce, vbeout, icout, r#type) }
}

/// The same as `beta2a`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn beta2a_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ice: f64,
    vcb: f64,
    ie1: f64,
    ie2: f64,
    vsub: f64,
    icmeas: *mut f64,
    ieout: *mut f64,
    error: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::beta2a(e, b, c, sub, ice, vcb, ie1, ie2, vsub, icmeas, ieout, error) }
}

/// The same as `beta3a`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn beta3a_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ice: f64,
    vce: f64,
    ibe1: f64,
    ibe2: f64,
    vsub: f64,
    ibe: *mut f64,
    icmeas: *mut f64,
    error: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::beta3a(e, b, c, sub, ice, vce, ibe1, ibe2, vsub, ibe, icmeas, error) }
}

/// The same as `ibic1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibic1_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    vce: f64,
    vbe: f64,
    vsub: f64,
    ibe: *mut f64,
    ice: *mut f64,
    beta: *mut f64,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::ibic1(e, b, c, sub, vce, vbe, vsub, ibe, ice, beta) }
}

/// The same as `ev`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ev_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ibe: f64,
    vstart: f64,
    vstop: f64,
    npts: c_int,
    vsub: f64,
    slope: *mut f64,
    iflag: *mut f64,
    r: *mut f64,
    early: *mut f64,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::ev(e, b, c, sub, ibe, vstart, vstop, npts, vsub, slope, iflag, r, early) }
}

/// The same as `rcsat`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rcsat_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ice1: f64,
    ice2: f64,
    beta: f64,
    vsub: f64,
    npts: c_int,
    r: *mut f64,
    iflag: *mut c_int,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::rcsat(e, b, c, sub, ice1, ice2, beta, vsub, npts, r, iflag) }
}

/// The same as `re`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn re_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ib1: f64,
    ib2: f64,
    vsub: f64,
    npts: c_int,
    iflag: *mut c_int,
    r: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { bipolar::re(e, b, c, sub, ib1, ib2, vsub, npts, iflag, r) }
}

/// The same as `vbes`.
#[unsafe(no_mangle)]
pub extern "C" fn vbes_400(e: c_int, b: c_int, c: c_int, sub: c_int, ipgm: f64, r#type: c_char) -> f64 {
    bipolar::vbes(e, b, c, sub, ipgm, r#type)
}
