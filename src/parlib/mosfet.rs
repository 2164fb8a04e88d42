//! A MOSFET's currents and voltages.

use std::ffi::{c_char, c_int};

use lpt_parlib::mosfet::{self, Approach, Bias, Curve, Swept};
use lpt_parlib::{Fet, MAX_AMPS, Span};

use super::glue::{Deliver, measuring, trace};

/// The drain current at one bias. The limit is 10 mA.
#[unsafe(no_mangle)]
pub extern "C" fn id1(d: c_int, g: c_int, s: c_int, sub: c_int, vgs: f64, vds: f64, vbs: f64) -> f64 {
    measuring(|tester| mosfet::id1(tester, Fet { d, g, s, sub }, vgs, Bias { vds, vbs }))
}

/// The drain current with the gate tied to the drain. The limit is 10 mA.
#[unsafe(no_mangle)]
pub extern "C" fn idsat(d: c_int, g: c_int, s: c_int, sub: c_int, vds: f64, vbs: f64) -> f64 {
    measuring(|tester| mosfet::idsat(tester, Fet { d, g, s, sub }, Bias { vds, vbs }))
}

/// The drain current divided by `vds`, or 0 if that is 0. The limit is 10 mA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gd(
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
    unsafe {
        measuring(|tester| mosfet::gd(tester, Fet { d, g, s, sub }, vgs, Bias { vds, vbs }))
            .deliver([ids])
            .value
    }
}

/// Sweeps the gate, and gives `npts` drain currents and programmed gate voltages. The limit is 200 mA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idvsvg(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vlow: f64,
    vhigh: f64,
    vds: f64,
    vbs: f64,
    npts: c_int,
    id: *mut f64,
    vg: *mut f64,
) {
    let curve = Curve { swept: Swept::Gate { vds }, span: Span(vlow, vhigh), vbs, npts };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { trace(Fet { d, g, s, sub }, curve, id, vg) }
}

/// Sweeps the drain, and gives `npts` drain currents and programmed drain voltages. The limit is 200 mA.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idvsvd(
    d: c_int,
    g: c_int,
    s: c_int,
    sub: c_int,
    vlow: f64,
    vhigh: f64,
    vgs: f64,
    vbs: f64,
    npts: c_int,
    id: *mut f64,
    vd: *mut f64,
) {
    let curve = Curve { swept: Swept::Drain { vgs }, span: Span(vlow, vhigh), vbs, npts };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { trace(Fet { d, g, s, sub }, curve, id, vd) }
}

/// The peak substrate current over 2 to 100 gate voltages, and the gate voltage there.
///
/// `ismax` is -1 without a substrate pin, and 4e21 if the drain is at 200 mA or the substrate at 10 mA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isubmx(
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
            mosfet::isubmx(tester, Fet { d, g, s, sub }, Bias { vds, vbs }, Span(vlow, vhigh), npts, MAX_AMPS)
        })
        .deliver([vgmax])
        .value_to(ismax);
    }
}

/// The voltage at current `ipgm` with the gate tied to the drain, or 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn vgsat(d: c_int, g: c_int, s: c_int, sub: c_int, ipgm: f64, vlim: f64, vsub: f64) -> f64 {
    measuring(|tester| mosfet::vgsat(tester, Fet { d, g, s, sub }, ipgm, vlim, vsub))
}

/// The gate voltage at which the drain current is within `errpct` percent of `idspec`.
///
/// `istat` is the number of passes, or -1 for a bad type, -2 unless `vglo` is nearer to 0 than `vghi`, -3 if
/// the passes ran out, -4 for an empty current window, -5 for a negative `maxitr`, and -6 after an LPTLib
/// error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vg2(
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
    let approach =
        Approach { span: Span(vglo, vghi), amps: idspec, tolerance: errpct / 100.0, passes: maxitr };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| {
            mosfet::vg2(tester, Fet { d, g, s, sub }, r#type as u8, Bias { vds, vbs }, approach)
        })
        .deliver([idmeas])
        .flag_to(istat)
        .value
    }
}
