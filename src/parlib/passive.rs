//! Resistors, diodes and capacitors.

use std::ffi::c_int;

use lpt_parlib::breakdown::{self, Path};
use lpt_parlib::{MAX_AMPS, TwoTerminal, capacitor, resistor};

use super::glue::{Deliver, measuring};
use crate::boundary::store;

/// The resistance at current `itest`; 0 if that is 0, and 2e21 at 30 V.
#[unsafe(no_mangle)]
pub extern "C" fn res(hi: c_int, lo: c_int, sub: c_int, itest: f64) -> f64 {
    measuring(|tester| resistor::res(tester, TwoTerminal { hi, lo, sub }, itest))
}

/// The resistance at current `itest`; 0 below 2 mV, and 2e21 at `vlim`.
#[unsafe(no_mangle)]
pub extern "C" fn res2(hi: c_int, lo: c_int, sub: c_int, itest: f64, vlim: f64) -> f64 {
    measuring(|tester| resistor::res2(tester, TwoTerminal { hi, lo, sub }, itest, vlim))
}

/// The four-wire resistance; 0 below 2 mV, and 2e21 at 40 V or for an open pin. The pins are force high,
/// sense high, force low and sense low.
#[unsafe(no_mangle)]
pub extern "C" fn res4(his: c_int, him: c_int, los: c_int, lom: c_int, sub: c_int, itest: f64) -> f64 {
    measuring(|tester| resistor::res4(tester, TwoTerminal { hi: his, lo: los, sub }, [him, lom], itest))
}

/// The resistance at voltage `v`; 1e20 below 10 pA, and 4e21 at 200 mA.
#[unsafe(no_mangle)]
pub extern "C" fn resv(hi: c_int, lo: c_int, sub: c_int, v: f64) -> f64 {
    measuring(|tester| resistor::resv(tester, TwoTerminal { hi, lo, sub }, v, MAX_AMPS))
}

/// The van der Pauw sheet resistance in ohms per square; 0 below 2 mV, and 2e21 at 20 V. The pins run round
/// the sample. `ratio` compares the two orientations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rvdp(
    pin1: c_int,
    pin2: c_int,
    pin3: c_int,
    pin4: c_int,
    sub: c_int,
    itest: f64,
    ratio: *mut f64,
) -> f64 {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        measuring(|tester| resistor::rvdp(tester, [pin1, pin2, pin3, pin4], sub, itest))
            .deliver([ratio])
            .value
    }
}

/// A diode's forward voltage, with `hi` the anode, or 2e21 at 3 V.
#[unsafe(no_mangle)]
pub extern "C" fn vf(hi: c_int, lo: c_int, sub: c_int, itest: f64) -> f64 {
    measuring(|tester| breakdown::vf(tester, TwoTerminal { hi, lo, sub }, itest))
}

/// The current at voltage `v`, or 4e21 at `ilim`.
#[unsafe(no_mangle)]
pub extern "C" fn leak(hi: c_int, lo: c_int, sub: c_int, v: f64, ilim: f64) -> f64 {
    measuring(|tester| Path::from(TwoTerminal { hi, lo, sub }).current_at(tester, v, ilim, 0.0))
}

/// The parallel capacitance at `vbias`, or 1e22 if the meter is overloaded.
#[unsafe(no_mangle)]
pub extern "C" fn cap(hi: c_int, lo: c_int, sub: c_int, vbias: f64) -> f64 {
    measuring(|tester| capacitor::cap(tester, TwoTerminal { hi, lo, sub }, vbias))
}

/// The oxide thickness in angstroms, for an `area` in square centimetres; 4e21 if it leaks 1 uA, and 0
/// without a capacitance.
#[unsafe(no_mangle)]
pub extern "C" fn tox(hi: c_int, lo: c_int, sub: c_int, vbias: f64, area: f64) -> f64 {
    measuring(|tester| capacitor::tox(tester, TwoTerminal { hi, lo, sub }, vbias, area))
}

/// Forces `i` from the high pins to the low ones, and gives the voltage; 0 if a side has no pin above 0, and
/// 2e21 at 20 V.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fimv(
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
    let volts = measuring(|tester| resistor::fimv(tester, [h1, h2, h3, h4], [l1, l2, l3, l4], i));
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { store(v, volts) };
    volts
}

/// Forces `v` between the high pins and the low ones, and gives the current; 0 if a side has no pin above 0,
/// and 4e21 at 10 mA.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fvmi(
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
    let amps = measuring(|tester| resistor::fvmi(tester, [h1, h2, h3, h4], [l1, l2, l3, l4], v));
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { store(i, amps) };
    amps
}
