//! Gate charge and breakdown.

use std::ffi::c_int;

use lpt_parlib::Span;
use lpt_parlib::hv::breakdown::{Breakdown, Sweep};
use lpt_parlib::hv::gate_charge::{Record, Test};

use super::glue::{Found, Outputs};
use crate::state::tester;

/// Charges the gate with `gateCurrent` up to `VgsMax`, with the drain at `Vds` and limited to `drainLimitI`.
///
/// Gives the plateau's voltage `Vpl`, its start and end times, the charge before and across it, and the total
/// charge over the final voltage as `Ceff`. Pass the `Ceff` of a run with the probes up, which returns -9, as
/// `Coffset`. The arrays hold the curve, then zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gate_charge(
    gate: c_int,
    drain: c_int,
    source: c_int,
    Vds: f64,
    drainLimitI: f64,
    gateCurrent: f64,
    VgsMax: f64,
    timeOut: f64,
    measDrain: c_int,
    timeArray: *mut f64,
    timeArraySize: c_int,
    VgArray: *mut f64,
    VgArraySize: c_int,
    VgCharge: *mut f64,
    VgChargeSize: c_int,
    VdArray: *mut f64,
    VdArraySize: c_int,
    Slope: *mut f64,
    SlopeSize: c_int,
    Coffset: f64,
    Ceff: *mut f64,
    Vpl: *mut f64,
    T1: *mut f64,
    T2: *mut f64,
    Qgs: *mut f64,
    Qgd: *mut f64,
) -> c_int {
    let test = Test {
        pins: [drain, gate, source],
        vds: Vds,
        drain_limit: drainLimitI,
        gate_current: gateCurrent,
        vgs_max: VgsMax,
        timeout: timeOut,
        measure_drain: measDrain,
        offset: Coffset,
    };
    let outputs = Outputs {
        scalars: &[Ceff, Vpl, T1, T2, Qgs, Qgd],
        arrays: &[
            (timeArray, timeArraySize),
            (VgArray, VgArraySize),
            (VgCharge, VgChargeSize),
            (VdArray, VdArraySize),
            (Slope, SlopeSize),
        ],
    };
    let routine = |size| {
        let Record { columns, results, shortfall } = test.run(&mut tester(), size)?;
        Ok(Found { scalars: results.into(), arrays: columns.into(), shortfall })
    };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { outputs.of("gate_charge", routine) }
}

/// Sweeps the high pins until the current reaches `trigCurrent`, then reads the leakage at `ratio` times that
/// voltage.
///
/// `bV` is 1e21 if the first point triggers and 2e21 if none does. The arrays must have room for the whole
/// sweep; they hold the points that were made, then zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hv_bvsweep(
    high1: c_int,
    high2: c_int,
    high3: c_int,
    low1: c_int,
    low2: c_int,
    low3: c_int,
    vStart: f64,
    vStop: f64,
    vStep: f64,
    stepDelay: f64,
    trigCurrent: f64,
    compliance: f64,
    ratio: f64,
    bV: *mut f64,
    leakR: *mut f64,
    Vbias: *mut f64,
    VbiasPts: c_int,
    Imeas: *mut f64,
    ImeasPts: c_int,
) -> c_int {
    let sweep = Sweep {
        high: [high1, high2, high3],
        low: [low1, low2, low3],
        span: Span(vStart, vStop),
        step: vStep,
        delay: stepDelay,
        trigger: trigCurrent,
        compliance,
        ratio,
    };
    let outputs = Outputs { scalars: &[bV, leakR], arrays: &[(Vbias, VbiasPts), (Imeas, ImeasPts)] };
    let routine = |size| {
        let Breakdown { volts, leakage, levels, currents } = sweep.run(&mut tester(), size)?;
        Ok(Found { arrays: vec![levels, currents], ..[volts, leakage].into() })
    };
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { outputs.of("hv_bvsweep", routine) }
}
