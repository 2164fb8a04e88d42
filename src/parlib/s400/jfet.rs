//! JFETs and MESFETs.

use std::ffi::c_int;

use crate::parlib::jfet;

/// The same as `gm`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gm_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vds: f64,
    idlim: f64,
    vgs: f64,
    vgstep: f64,
    iglim: f64,
    iflag: *mut c_int,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { jfet::gm(d, g, s, sub, vds, idlim, vgs, vgstep, iglim, iflag) }
}

/// The same as `idss`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idss_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vdss: f64,
    idlim: f64,
    f: f64,
    idsat: *mut f64,
    vdsat: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { jfet::idss(d, g, s, sub, vdss, idlim, f, idsat, vdsat) }
}

/// The same as `vp`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vp_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vdss: f64,
    idlim: f64,
    factor: f64,
    v1: f64,
    v2: f64,
    idss: *mut f64,
    ip: *mut f64,
    iflag: *mut c_int,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { jfet::vp(d, g, s, sub, vdss, idlim, factor, v1, v2, idss, ip, iflag) }
}

/// The same as `vp1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vp1_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    ids: f64,
    vdlim: f64,
    vg1: f64,
    vg2: f64,
    iglim: f64,
    iflag: *mut f64,
    vp: *mut f64,
) {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { jfet::vp1(d, g, s, sub, ids, vdlim, vg1, vg2, iglim, iflag, vp) }
}
