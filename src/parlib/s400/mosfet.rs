//! A MOSFET's currents and voltages.

use std::ffi::{c_char, c_int};

use crate::parlib::mosfet;

/// The same as `id1`.
#[unsafe(no_mangle)]
pub extern "C" fn id1_400(d: c_int, g: c_int, s: c_int, sub: c_int, vgs: f64, vds: f64, vbs: f64) -> f64 {
    mosfet::id1(d, g, s, sub, vgs, vds, vbs)
}

/// The same as `idsat`.
#[unsafe(no_mangle)]
pub extern "C" fn idsat_400(d: c_int, g: c_int, s: c_int, sub: c_int, vds: f64, vbs: f64) -> f64 {
    mosfet::idsat(d, g, s, sub, vds, vbs)
}

/// The same as `gd`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gd_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vds: f64,
    vgs: f64,
    vbs: f64,
    ids: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { mosfet::gd(d, g, s, sub, vds, vgs, vbs, ids) }
}

/// The same as `vgsat`.
#[unsafe(no_mangle)]
pub extern "C" fn vgsat_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    vsub: f64,
) -> f64 {
    mosfet::vgsat(d, g, s, sub, ipgm, vlim, vsub)
}

/// The same as `vg2`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vg2_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    r#type: c_char,
    idspec: f64,
    errpct: f64,
    vds: f64,
    vbs: f64,
    vglo: f64,
    vghi: f64,
    maxitr: c_int,
    idmeas: *mut f64,
    istat: *mut c_int,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { mosfet::vg2(d, g, s, sub, r#type, idspec, errpct, vds, vbs, vglo, vghi, maxitr, idmeas, istat) }
}
