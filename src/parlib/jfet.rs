//! JFETs and MESFETs.

use std::ffi::c_int;

use lpt_parlib::jfet::{self, Supply};
use lpt_parlib::{Fet, Span};

use super::glue::{Deliver, measuring};

/// The transconductance, from five gate voltages around `vgs`.
///
/// `iflag` is 0 if good, 1 with too little data, and 2 if a current is at its limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gm(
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
    let supply = Supply { volts: vds, idlim };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| jfet::gm(tester, Fet { d, g, s, sub }, supply, vgs, vgstep, iglim))
            .deliver([])
            .flag_to(iflag)
            .value
    }
}

/// The drain current with the gate grounded. `idsat` is `f` times that, and `vdsat` is the drain voltage at
/// `idsat`.
///
/// Returns 0 unless 0 < `f` <= 1, 2e21 if `vdsat` is at 30 V, and 4e21 at `idlim`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idss(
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
    let supply = Supply { volts: vdss, idlim };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| jfet::idss(tester, Fet { d, g, s, sub }, supply, f)).deliver([idsat, vdsat]).value
    }
}

/// The pinch-off voltage: the gate voltage at which the drain current is `ip`, which is `factor` times Idss.
///
/// `iflag` is 0 if good, 1 without a current, 2 at `idlim`, 4 unless 0 < `factor` <= 1, 5 if the search ends
/// on `v1`, and 6 on `v2`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vp(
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
    let supply = Supply { volts: vdss, idlim };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| jfet::vp(tester, Fet { d, g, s, sub }, supply, factor, Span(v1, v2)))
            .deliver([idss, ip])
            .flag_to(iflag)
            .value
    }
}

/// The gate voltage at which a drain current of `ids` needs `vdlim`. The channel must conduct at `vg1`.
///
/// `iflag` is 0 if good, 1 if the result is 0, 2 if the search ends on `vg1`, and 3 on `vg2`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vp1(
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
    unsafe {
        measuring(|tester| jfet::vp1(tester, Fet { d, g, s, sub }, ids, vdlim, Span(vg1, vg2), iglim))
            .deliver([])
            .flag_to(iflag)
            .value_to(vp);
    }
}
