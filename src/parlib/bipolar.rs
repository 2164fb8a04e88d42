//! Bipolar gains and parameters.

use std::ffi::{c_char, c_int};

use lpt_parlib::gain::{self, GainSearch};
use lpt_parlib::{Bipolar, Span, bipolar};

use super::glue::{Deliver, fill, measuring};

/// The common-base gain at emitter current `ie`.
///
/// Returns -1 for a bad type, -2 if the base or collector is at its limit, -3 for a gain below 0.01, -4 for
/// one above 10000 or a reversed base current, and -5 if the emitter is at 3 V.
#[unsafe(no_mangle)]
pub extern "C" fn beta1(e: c_int, b: c_int, c: c_int, sub: c_int, ie: f64, vcb: f64, r#type: c_char) -> f64 {
    measuring(|tester| gain::beta1(tester, Bipolar { e, b, c, sub }, ie, vcb, r#type as u8))
}

/// The gain at collector current `ice` and `vce`, with the Vbe and Ic that were reached.
///
/// Returns -1 to -4 as `beta1` does, -5 if 20 passes do not reach `ice`, and -6 if the emitter is at 3 V.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn beta2(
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
    unsafe {
        measuring(|tester| gain::beta2(tester, Bipolar { e, b, c, sub }, ice, vce, r#type as u8))
            .deliver([vbeout, icout])
            .value
    }
}

/// The common-base gain at `ice`, by a search of the emitter current, which is negative for an NPN. `error`
/// is the percentage by which Ic missed.
///
/// Returns -1 if `ice` is 0, -2 if the collector or base is at its limit, and -3 if the emitter is at 3 V.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn beta2a(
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
    let search = GainSearch { ice, volts: vcb, span: Span(ie1, ie2), vsub };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| gain::beta2a(tester, Bipolar { e, b, c, sub }, search))
            .deliver([icmeas, ieout, error])
            .value
    }
}

/// The common-emitter gain at `ice`, by a search of the base current. `error` is the percentage by which Ic
/// missed.
///
/// Returns -1 if `ice` is 0, -2 if the base is at 3 V, and 4e21 if the collector is at 200 mA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn beta3a(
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
    let search = GainSearch { ice, volts: vce, span: Span(ibe1, ibe2), vsub };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| gain::beta3a(tester, Bipolar { e, b, c, sub }, search))
            .deliver([ibe, icmeas, error])
            .value
    }
}

/// Sweeps Vbe, and gives `npts` collector currents and gains, the largest gain, and Ic at that point. The
/// gain is 0 where a current is at its limit, and a collector current there is 4e21.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bice(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    vce: f64,
    vbe1: f64,
    vbe2: f64,
    vsub: f64,
    npts: c_int,
    ice_last: *mut f64,
    beta_last: *mut f64,
    beta_max: *mut f64,
    ic_max: *mut f64,
) {
    let (best, [currents, gains]) = measuring(|tester| {
        bipolar::bice(tester, Bipolar { e, b, c, sub }, vce, Span(vbe1, vbe2), vsub, npts)
    });
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        fill(ice_last, npts, currents, best.value);
        fill(beta_last, npts, gains, best.value);
        best.deliver([ic_max]).value_to(beta_max);
    }
}

/// Ib, Ic and the gain at one bias. A current at 200 mA is given as 4e21, and the gain is then 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ibic1(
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
    unsafe {
        measuring(|tester| bipolar::ibic1(tester, Bipolar { e, b, c, sub }, vce, vbe, vsub))
            .deliver([ibe, ice])
            .value_to(beta);
    }
}

/// The Early voltage: where the line of Ic against Vce crosses zero, which is negative for an NPN.
///
/// `iflag` is 0 if good, 1 without usable data, 2 for a zero slope, and 3 if the base is at 3 V.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ev(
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
    unsafe {
        measuring(|tester| {
            bipolar::ev(tester, Bipolar { e, b, c, sub }, ibe, Span(vstart, vstop), npts, vsub)
        })
        .deliver([slope, r])
        .flag_to(iflag)
        .value_to(early);
    }
}

/// The slope of Vce against Ic in saturation, at a forced gain of `beta`.
///
/// `iflag` is 0 if good, 1 with too few points, and 2 for a zero slope.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rcsat(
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
    unsafe {
        measuring(|tester| {
            bipolar::rcsat(tester, Bipolar { e, b, c, sub }, Span(ice1, ice2), beta, vsub, npts)
        })
        .deliver([r])
        .flag_to(iflag)
        .value
    }
}

/// The emitter resistance: the slope of the open collector's voltage against Ib.
///
/// `iflag` is 0 if good, 1 with too few points, 2 for a zero slope, and 3 if `logstp` refuses the range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn re(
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
    unsafe {
        measuring(|tester| bipolar::re(tester, Bipolar { e, b, c, sub }, Span(ib1, ib2), vsub, npts))
            .deliver([r])
            .flag_to(iflag)
            .value
    }
}

/// The base-emitter junction's forward voltage, which is positive for both types, with the collector
/// grounded.
///
/// Returns -1 for a bad type, and 2e21 at 3 V.
#[unsafe(no_mangle)]
pub extern "C" fn vbes(e: c_int, b: c_int, c: c_int, sub: c_int, ipgm: f64, r#type: c_char) -> f64 {
    measuring(|tester| bipolar::vbes(tester, Bipolar { e, b, c, sub }, ipgm, r#type as u8))
}
