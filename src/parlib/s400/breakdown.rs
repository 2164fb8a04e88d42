//! Breakdown voltages and junction leakages.

use std::ffi::{c_char, c_int};

use crate::parlib::breakdown;

/// The same as `bkdn`.
#[unsafe(no_mangle)]
pub extern "C" fn bkdn_400(hi: c_int, lo: c_int, sub: c_int, ipgm: f64, vlim: f64) -> f64 {
    breakdown::bkdn(hi, lo, sub, ipgm, vlim)
}

/// The same as `bvcbo`.
#[unsafe(no_mangle)]
pub extern "C" fn bvcbo_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvcbo(e, b, c, sub, ipgm, vlim, r#type)
}

/// The same as `bvceo`.
#[unsafe(no_mangle)]
pub extern "C" fn bvceo_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvceo(e, b, c, sub, ipgm, vlim, r#type)
}

/// The same as `bvces`.
#[unsafe(no_mangle)]
pub extern "C" fn bvces_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvces(e, b, c, sub, ipgm, vlim, r#type)
}

/// The same as `bvebo`.
#[unsafe(no_mangle)]
pub extern "C" fn bvebo_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvebo(e, b, c, sub, ipgm, vlim, r#type)
}

/// The same as `bvdss`.
#[unsafe(no_mangle)]
pub extern "C" fn bvdss_400(d: c_int, g: c_int, s: c_int, sub: c_int, ipgm: f64, vlim: f64) -> f64 {
    breakdown::bvdss(d, g, s, sub, ipgm, vlim)
}

/// The same as `bvcbo1`.
#[unsafe(no_mangle)]
pub extern "C" fn bvcbo1_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    vcbmin: f64,
    vcbmax: f64,
    nstep: c_int,
    ipgm: f64,
    udelay: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvcbo1(e, b, c, sub, vcbmin, vcbmax, nstep, ipgm, udelay, r#type)
}

/// The same as `bvceo2`.
#[unsafe(no_mangle)]
pub extern "C" fn bvceo2_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    vcemin: f64,
    vcemax: f64,
    nstep: c_int,
    ipgm: f64,
    udelay: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvceo2(e, b, c, sub, vcemin, vcemax, nstep, ipgm, udelay, r#type)
}

/// The same as `bvces1`.
#[unsafe(no_mangle)]
pub extern "C" fn bvces1_400(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    vcemin: f64,
    vcemax: f64,
    nstep: c_int,
    ipgm: f64,
    udelay: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvces1(e, b, c, sub, vcemin, vcemax, nstep, ipgm, udelay, r#type)
}

/// The same as `bvdss1`.
#[unsafe(no_mangle)]
pub extern "C" fn bvdss1_400(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vdsmin: f64,
    vdsmax: f64,
    nstep: c_int,
    ipgm: f64,
    udelay: f64,
    r#type: c_char,
) -> f64 {
    breakdown::bvdss1(d, g, s, sub, vdsmin, vdsmax, nstep, ipgm, udelay, r#type)
}

/// The same as `icbo`.
#[unsafe(no_mangle)]
pub extern "C" fn icbo_400(e: c_int, b: c_int, c: c_int, sub: c_int, vcbo: f64, vsub: f64) -> f64 {
    breakdown::icbo(e, b, c, sub, vcbo, vsub)
}

/// The same as `iceo`.
#[unsafe(no_mangle)]
pub extern "C" fn iceo_400(e: c_int, b: c_int, c: c_int, sub: c_int, vce: f64, vsub: f64) -> f64 {
    breakdown::iceo(e, b, c, sub, vce, vsub)
}

/// The same as `ices`.
#[unsafe(no_mangle)]
pub extern "C" fn ices_400(e: c_int, b: c_int, c: c_int, sub: c_int, vces: f64, vsub: f64) -> f64 {
    breakdown::ices(e, b, c, sub, vces, vsub)
}

/// The same as `iebo`.
#[unsafe(no_mangle)]
pub extern "C" fn iebo_400(e: c_int, b: c_int, c: c_int, sub: c_int, vebo: f64, vsub: f64) -> f64 {
    breakdown::iebo(e, b, c, sub, vebo, vsub)
}
