//! The complete capacitance tests.

use std::ffi::{c_char, c_int};

use lpt_parlib::Span;
use lpt_parlib::hv::Result;
use lpt_parlib::hv::cv::{Device, Test};

use super::glue::{Found, Outputs, text};
use crate::state::tester;

const DUT: *mut c_char = c"dut".as_ptr().cast_mut();
const NO_COMPENSATION: *mut c_char = c"CompNone".as_ptr().cast_mut();

/// The arrays are the bias, the leakage, Cp, Gp and D. The scalars are the last four, at the first point.
fn found(test: Test, size: Result<usize>) -> Result<Found> {
    let points = test.run(&mut tester(), size)?;
    let arrays: Vec<Vec<f64>> =
        (0..5).map(|column| points.iter().map(|point| point[column]).collect()).collect();
    Ok(Found { scalars: points[0][1..].into(), arrays, shortfall: None })
}

/// The capacitance, conductance, dissipation factor and leakage at `biasV`; the leakage is 4e21 at 1 mA.
///
/// `dut` is "dut", or the standard to read at 0 V and store: "open", "short", "load" or "loadEx". A stored
/// one is read again only if `doRetest` is 1. `comp_mode` selects the standards that correct a "dut", as in
/// "CompNone" or "CompShortOpenLoad". `doComp` = 1 first corrects for the bias tees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_test(
    high_pin1: c_int,
    high_pin2: c_int,
    high_pin3: c_int,
    low_pin1: c_int,
    low_pin2: c_int,
    low_pin3: c_int,
    dut: *mut c_char,
    comp_mode: *mut c_char,
    doComp: c_int,
    doRetest: c_int,
    freq: f64,
    biasV: f64,
    Cp: *mut f64,
    Gp: *mut f64,
    D: *mut f64,
    iCurr: *mut f64,
) -> c_int {
    let device =
        Device::TwoTerminal { high: [high_pin1, high_pin2, high_pin3], low: [low_pin1, low_pin2, low_pin3] };
    let outputs = Outputs { scalars: &[iCurr, Cp, Gp, D], arrays: &[] };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        outputs.of("hvcv_test", |size| {
            let (dut, comp_mode) = (&text(dut)?, &text(comp_mode)?);
            found(
                Test {
                    device,
                    dut,
                    comp_mode,
                    do_comp: doComp,
                    do_retest: doRetest,
                    hertz: freq,
                    span: Span(biasV, biasV),
                },
                size,
            )
        })
    }
}

/// `hvcv_test` of a device, without device-level compensation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_test_basic(
    high_pin1: c_int,
    high_pin2: c_int,
    high_pin3: c_int,
    low_pin1: c_int,
    low_pin2: c_int,
    low_pin3: c_int,
    doComp: c_int,
    freq: f64,
    biasV: f64,
    Cp: *mut f64,
    Gp: *mut f64,
    D: *mut f64,
    iCurr: *mut f64,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        hvcv_test(
            high_pin1,
            high_pin2,
            high_pin3,
            low_pin1,
            low_pin2,
            low_pin3,
            DUT,
            NO_COMPENSATION,
            doComp,
            0,
            freq,
            biasV,
            Cp,
            Gp,
            D,
            iCurr,
        )
    }
}

/// `hvcv_test` from `startV` to `stopV`, at as many points as the arrays have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_sweep(
    high_pin1: c_int,
    high_pin2: c_int,
    high_pin3: c_int,
    low_pin1: c_int,
    low_pin2: c_int,
    low_pin3: c_int,
    dut: *mut c_char,
    comp_mode: *mut c_char,
    doComp: c_int,
    doRetest: c_int,
    freq: f64,
    startV: f64,
    stopV: f64,
    Vbias: *mut f64,
    VbiasPts: c_int,
    Ileak: *mut f64,
    IleakPts: c_int,
    Cp: *mut f64,
    CpPts: c_int,
    D: *mut f64,
    DPts: c_int,
    Gp: *mut f64,
    GpPts: c_int,
) -> c_int {
    let device =
        Device::TwoTerminal { high: [high_pin1, high_pin2, high_pin3], low: [low_pin1, low_pin2, low_pin3] };
    let outputs = Outputs {
        scalars: &[],
        arrays: &[(Vbias, VbiasPts), (Ileak, IleakPts), (Cp, CpPts), (Gp, GpPts), (D, DPts)],
    };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        outputs.of("hvcv_sweep", |size| {
            let (dut, comp_mode) = (&text(dut)?, &text(comp_mode)?);
            found(
                Test {
                    device,
                    dut,
                    comp_mode,
                    do_comp: doComp,
                    do_retest: doRetest,
                    hertz: freq,
                    span: Span(startV, stopV),
                },
                size,
            )
        })
    }
}

/// `hvcv_sweep` of a device, without device-level compensation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_sweep_basic(
    high_pin1: c_int,
    high_pin2: c_int,
    high_pin3: c_int,
    low_pin1: c_int,
    low_pin2: c_int,
    low_pin3: c_int,
    doComp: c_int,
    freq: f64,
    startV: f64,
    stopV: f64,
    Vbias: *mut f64,
    VbiasPts: c_int,
    Ileak: *mut f64,
    IleakPts: c_int,
    Cp: *mut f64,
    CpPts: c_int,
    D: *mut f64,
    DPts: c_int,
    Gp: *mut f64,
    GpPts: c_int,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        hvcv_sweep(
            high_pin1,
            high_pin2,
            high_pin3,
            low_pin1,
            low_pin2,
            low_pin3,
            DUT,
            NO_COMPENSATION,
            doComp,
            0,
            freq,
            startV,
            stopV,
            Vbias,
            VbiasPts,
            Ileak,
            IleakPts,
            Cp,
            CpPts,
            D,
            DPts,
            Gp,
            GpPts,
        )
    }
}

/// A transistor's "Ciss", "Coss" or "Crss", as `mode` says, against the drain voltage with the gate at
/// `gateV`. The rest is as for `hvcv_sweep`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_3term(
    drain: c_int,
    source: c_int,
    gate: c_int,
    gateV: f64,
    startV: f64,
    stopV: f64,
    mode: *mut c_char,
    dut: *mut c_char,
    comp_mode: *mut c_char,
    freq: f64,
    doComp: c_int,
    doRetest: c_int,
    drainV: *mut f64,
    drainVPts: c_int,
    drainI: *mut f64,
    drainIPts: c_int,
    Cp: *mut f64,
    CpPts: c_int,
    D: *mut f64,
    DPts: c_int,
    Gp: *mut f64,
    GpPts: c_int,
) -> c_int {
    let outputs = Outputs {
        scalars: &[],
        arrays: &[(drainV, drainVPts), (drainI, drainIPts), (Cp, CpPts), (Gp, GpPts), (D, DPts)],
    };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        outputs.of("hvcv_3term", |size| {
            let device =
                Device::Transistor { pins: [drain, gate, source], gate_volts: gateV, mode: &text(mode)? };
            let (dut, comp_mode) = (&text(dut)?, &text(comp_mode)?);
            found(
                Test {
                    device,
                    dut,
                    comp_mode,
                    do_comp: doComp,
                    do_retest: doRetest,
                    hertz: freq,
                    span: Span(startV, stopV),
                },
                size,
            )
        })
    }
}

/// `hvcv_3term` of a device, without device-level compensation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hvcv_3term_basic(
    drain: c_int,
    source: c_int,
    gate: c_int,
    gateV: f64,
    startV: f64,
    stopV: f64,
    mode: *mut c_char,
    freq: f64,
    doComp: c_int,
    drainV: *mut f64,
    drainVPts: c_int,
    drainI: *mut f64,
    drainIPts: c_int,
    Cp: *mut f64,
    CpPts: c_int,
    D: *mut f64,
    DPts: c_int,
    Gp: *mut f64,
    GpPts: c_int,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        hvcv_3term(
            drain,
            source,
            gate,
            gateV,
            startV,
            stopV,
            mode,
            DUT,
            NO_COMPENSATION,
            freq,
            doComp,
            0,
            drainV,
            drainVPts,
            drainI,
            drainIPts,
            Cp,
            CpPts,
            D,
            DPts,
            Gp,
            GpPts,
        )
    }
}
