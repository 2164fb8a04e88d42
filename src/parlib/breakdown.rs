//! Breakdown voltages and junction leakages.

use std::ffi::{c_char, c_int};

use lpt_parlib::breakdown::{self, Path, Ramp};
use lpt_parlib::{Bipolar, Fet, Span, TwoTerminal};

use super::glue::measuring;

/// The voltage at current `ipgm`, or 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn bkdn(hi: c_int, lo: c_int, sub: c_int, ipgm: f64, vlim: f64) -> f64 {
    measuring(|tester| Path::from(TwoTerminal { hi, lo, sub }).voltage_at(tester, ipgm, vlim))
}

/// The collector-base breakdown voltage with the emitter open; -1 for a bad type, 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn bvcbo(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.cbo().breakdown(tester, ipgm, vlim, r#type as u8))
}

/// The collector-emitter breakdown voltage with the base open; -1 for a bad type, 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn bvceo(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.ceo().breakdown(tester, ipgm, vlim, r#type as u8))
}

/// The collector-emitter breakdown voltage with the base grounded; -1 for a bad type, 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn bvces(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.ces().breakdown(tester, ipgm, vlim, r#type as u8))
}

/// The emitter-base breakdown voltage with the collector open; -1 for a bad type, 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn bvebo(
    e: c_int,
    b: c_int,
    c: c_int,
    sub: c_int,
    ipgm: f64,
    vlim: f64,
    r#type: c_char,
) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.ebo().breakdown(tester, ipgm, vlim, r#type as u8))
}

/// The drain-source breakdown voltage with the gate grounded, or 2e21 at `vlim`. `ipgm` is negative for a P
/// channel.
#[unsafe(no_mangle)]
pub extern "C" fn bvdss(d: c_int, g: c_int, s: c_int, sub: c_int, ipgm: f64, vlim: f64) -> f64 {
    measuring(|tester| Fet { d, g, s, sub }.dss().voltage_at(tester, ipgm, vlim))
}

/// As `bvcbo`, by a voltage sweep that stops at `ipgm`.
///
/// Returns -1 for a bad type, 1e21 if it stops at `vcbmin`, and 2e21 if it reaches `vcbmax`.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub extern "C" fn bvcbo1(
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
    let ramp = Ramp { span: Span(vcbmin, vcbmax), nstep, ipgm, udelay };
    measuring(|tester| Bipolar { e, b, c, sub }.cbo().swept_breakdown(tester, ramp, r#type as u8))
}

/// As `bvceo`, by a voltage sweep that stops at `ipgm`.
///
/// Returns -1 for a bad type, 1e21 if it stops at `vcemin`, and 2e21 if it reaches `vcemax`.
#[unsafe(no_mangle)]
pub extern "C" fn bvceo2(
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
    let ramp = Ramp { span: Span(vcemin, vcemax), nstep, ipgm, udelay };
    measuring(|tester| Bipolar { e, b, c, sub }.ceo().swept_breakdown(tester, ramp, r#type as u8))
}

/// As `bvces`, by a voltage sweep that stops at `ipgm`.
///
/// Returns -1 for a bad type, 1e21 if it stops at `vcemin`, and 2e21 if it reaches `vcemax`.
#[unsafe(no_mangle)]
pub extern "C" fn bvces1(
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
    let ramp = Ramp { span: Span(vcemin, vcemax), nstep, ipgm, udelay };
    measuring(|tester| Bipolar { e, b, c, sub }.ces().swept_breakdown(tester, ramp, r#type as u8))
}

/// As `bvdss`, by a voltage sweep that stops at `ipgm`.
///
/// Returns -1 for a bad type, 1e21 if it stops at `vdsmin`, and 2e21 if it reaches `vdsmax`.
#[unsafe(no_mangle)]
pub extern "C" fn bvdss1(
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
    let ramp = Ramp { span: Span(vdsmin, vdsmax), nstep, ipgm, udelay };
    measuring(|tester| Fet { d, g, s, sub }.dss().swept_breakdown(tester, ramp, r#type as u8))
}

/// The collector-base leakage with the emitter open. The limit is 10 mA.
#[unsafe(no_mangle)]
pub extern "C" fn icbo(e: c_int, b: c_int, c: c_int, sub: c_int, vcbo: f64, vsub: f64) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.cbo().leakage(tester, vcbo, vsub))
}

/// The collector-emitter leakage with the base open. The limit is 10 mA.
#[unsafe(no_mangle)]
pub extern "C" fn iceo(e: c_int, b: c_int, c: c_int, sub: c_int, vce: f64, vsub: f64) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.ceo().leakage(tester, vce, vsub))
}

/// The collector-emitter leakage with the base grounded. The limit is 10 mA.
#[unsafe(no_mangle)]
pub extern "C" fn ices(e: c_int, b: c_int, c: c_int, sub: c_int, vces: f64, vsub: f64) -> f64 {
    measuring(|tester| Bipolar { e, b, c, sub }.ces().leakage(tester, vces, vsub))
}

/// The emitter-base leakage with the collector open, or 4e21 at 1 mA.
#[unsafe(no_mangle)]
pub extern "C" fn iebo(e: c_int, b: c_int, c: c_int, sub: c_int, vebo: f64, vsub: f64) -> f64 {
    measuring(|tester| breakdown::iebo(tester, Bipolar { e, b, c, sub }, vebo, vsub))
}
