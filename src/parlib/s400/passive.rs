//! Resistors, diodes and capacitors.

use std::ffi::c_int;

use crate::parlib::passive;

/// The same as `res`.
#[unsafe(no_mangle)]
pub extern "C" fn res_400(hi: c_int, lo: c_int, sub: c_int, itest: f64) -> f64 {
    passive::res(hi, lo, sub, itest)
}

/// The same as `res2`.
#[unsafe(no_mangle)]
pub extern "C" fn res2_400(hi: c_int, lo: c_int, sub: c_int, itest: f64, vlim: f64) -> f64 {
    passive::res2(hi, lo, sub, itest, vlim)
}

/// The same as `res4`.
#[unsafe(no_mangle)]
pub extern "C" fn res4_400(his: c_int, him: c_int, los: c_int, lom: c_int, sub: c_int, itest: f64) -> f64 {
    passive::res4(his, him, los, lom, sub, itest)
}

/// The same as `rvdp`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rvdp_400(
    pin1: c_int,
    pin2: c_int,
    pin3: c_int,
    pin4: c_int,
    sub: c_int,
    itest: f64,
    ratio: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { passive::rvdp(pin1, pin2, pin3, pin4, sub, itest, ratio) }
}

/// The same as `vf`.
#[unsafe(no_mangle)]
pub extern "C" fn vf_400(hi: c_int, lo: c_int, sub: c_int, itest: f64) -> f64 {
    passive::vf(hi, lo, sub, itest)
}

/// The same as `leak`.
#[unsafe(no_mangle)]
pub extern "C" fn leak_400(hi: c_int, lo: c_int, sub: c_int, v: f64, ilim: f64) -> f64 {
    passive::leak(hi, lo, sub, v, ilim)
}

/// The same as `cap`.
#[unsafe(no_mangle)]
pub extern "C" fn cap_400(hi: c_int, lo: c_int, sub: c_int, vbias: f64) -> f64 {
    passive::cap(hi, lo, sub, vbias)
}

/// The same as `tox`.
#[unsafe(no_mangle)]
pub extern "C" fn tox_400(hi: c_int, lo: c_int, sub: c_int, vbias: f64, area: f64) -> f64 {
    passive::tox(hi, lo, sub, vbias, area)
}

/// The same as `fimv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fimv_400(
    h1: c_int,
    h2: c_int,
    h3: c_int,
    h4: c_int,
    l1: c_int,
    l2: c_int,
    l3: c_int,
    l4: c_int,
    v: *mut f64,
    i: f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { passive::fimv(h1, h2, h3, h4, l1, l2, l3, l4, v, i) }
}

/// The same as `fvmi`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fvmi_400(
    h1: c_int,
    h2: c_int,
    h3: c_int,
    h4: c_int,
    l1: c_int,
    l2: c_int,
    l3: c_int,
    l4: c_int,
    v: f64,
    i: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { passive::fvmi(h1, h2, h3, h4, l1, l2, l3, l4, v, i) }
}
