//! The building blocks of the capacitance tests, and the system calibration.

use std::ffi::{c_char, c_int};

use lpt_parlib::hv::calibration::{Calibration, FREQUENCIES};
use lpt_parlib::hv::meter::{self, Signal};
use lpt_parlib::hv::{Result, Status, standards};
use lpt_parlib::maths::compensation::Parallel;

use super::glue::{Found, Outputs, text};
use crate::state::tester;

fn pair(reading: Parallel) -> Found {
    [reading.cp, reading.gp].into()
}

fn calibrate(name: &str, calibration: Calibration, frequencies: &[f64]) -> c_int {
    // SAFETY: there are no pointers.
    unsafe {
        Outputs::NONE.of(name, |_| calibration.run(&mut tester(), frequencies).map(|()| Found::default()))
    }
}

/// `intgcg`, corrected for the bias tees at `freq` if `doComp` is 1 and there are constants for it. It makes
/// no connections. Both outputs are 1e23 if it fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_intgcg(instr: c_int, doComp: c_int, freq: f64, Cp: *mut f64, Gp: *mut f64) {
    let read = |size: Result<usize>| size.and_then(|_| meter::integrate(&mut tester(), instr, doComp, freq));
    // Without a status, only the outputs can tell of a failure.
    let routine = |size| read(size).map(pair).map_err(|failure| Status::Tester.because(failure.to_string()));
    let outputs = Outputs { scalars: &[Cp, Gp], arrays: &[] };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        outputs.of("hvcv_intgcg", routine);
    }
}

/// Sets the meter's frequency, level and integration time, reads as `hvcv_intgcg` does, and stores the pair
/// under the label `<dut>_<mode>_<freq>`. It makes no connections.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_measure(
    instr: c_int,
    dut: *mut c_char,
    mode: *mut c_char,
    freq: f64,
    acv: f64,
    plc: f64,
    doComp: c_int,
    Cp: *mut f64,
    Gp: *mut f64,
    D: *mut f64,
) -> c_int {
    let signal = Signal { hertz: freq, volts: acv, plc };
    let outputs = Outputs { scalars: &[Cp, Gp, D], arrays: &[] };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        outputs.of("hvcv_measure", |size| {
            size?;
            meter::measure(&mut tester(), instr, &text(dut)?, &text(mode)?, signal, doComp).map(Found::from)
        })
    }
}

/// Corrects a reading with the stored standards that `comp_mode` selects. `label` is the `mode` in their
/// labels, such as "2term".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_comp(
    label: *mut c_char,
    comp_mode: *mut c_char,
    freq: f64,
    CpInit: f64,
    GpInit: f64,
    CpComp: *mut f64,
    GpComp: *mut f64,
) -> c_int {
    let outputs = Outputs { scalars: &[CpComp, GpComp], arrays: &[] };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        outputs.of("hvcv_comp", |size| {
            size?;
            standards::compensate(&text(label)?, &text(comp_mode)?, freq, [CpInit, GpInit].into()).map(pair)
        })
    }
}

/// Stores a pair in the data pool, under a label of 1 to 55 bytes in any letter case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_storeData(label: *mut c_char, Cp: f64, Gp: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        Outputs::NONE.of("hvcv_storeData", |_| {
            standards::store(&text(label)?, [Cp, Gp].into()).map(|()| Found::default())
        })
    }
}

/// Gives a stored pair, or returns -6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_getData(label: *mut c_char, Cp: *mut f64, Gp: *mut f64) -> c_int {
    let outputs = Outputs { scalars: &[Cp, Gp], arrays: &[] };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { outputs.of("hvcv_getData", |size| size.and(standards::stored(&text(label)?)).map(pair)) }
}

/// Calibrates the bias tees at `freq`, and updates the file of constants.
///
/// A load capacitor lies between `hpin` and `lpin`, and `epin` touches nothing. With `CMTRs` = 2 the load's
/// true value is read with CMTR1; with 1 it is `CpCalc` and `GpCalc`.
#[unsafe(no_mangle)]
pub extern "C" fn hvcv_genCompData(
    hpin: c_int,
    lpin: c_int,
    epin: c_int,
    CMTRs: c_int,
    freq: f64,
    CpCalc: f64,
    GpCalc: f64,
) -> c_int {
    let calibration = Calibration { pins: [hpin, lpin, epin], meters: CMTRs, given: [CpCalc, GpCalc].into() };
    calibrate("hvcv_genCompData", calibration, &[freq])
}

/// `hvcv_genCompData` at 10, 20, 50, 100, 200 and 500 kHz, and 1 and 2 MHz.
#[unsafe(no_mangle)]
pub extern "C" fn hvcv_genCompFreq(
    hpin: c_int,
    lpin: c_int,
    epin: c_int,
    CMTRs: c_int,
    Cp: f64,
    Gp: f64,
) -> c_int {
    let calibration = Calibration { pins: [hpin, lpin, epin], meters: CMTRs, given: [Cp, Gp].into() };
    calibrate("hvcv_genCompFreq", calibration, &FREQUENCIES)
}
