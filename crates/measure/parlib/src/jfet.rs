//! JFETs and MESFETs.

use lpt_tester::Tester;

use crate::breakdown::HEADROOM;
use crate::maths::fit::Line;
use crate::maths::steps::{End, linear, tdelay};
use crate::mosfet::{Bias, GATE, common_source, turn_on};
use crate::report::{CURRENT_LIMIT, VOLTAGE_LIMIT};
use crate::session::{LEAST_AMPS, Limited, SETTLING_VOLTS, STEP_SECONDS, Search, Smu, report};
use crate::{Fet, Report, Span};

const ITERATIONS: u32 = 12;

/// The drain's voltage and its current limit.
#[derive(Debug, Clone, Copy)]
pub struct Supply {
    pub volts: f64,
    pub idlim: f64,
}

impl Supply {
    fn smu(self) -> Smu {
        Smu::voltage_source(1, self.idlim)
    }

    fn bias(self) -> Bias {
        Bias { vds: self.volts, vbs: 0.0 }
    }
}

fn is_fraction(value: f64) -> bool {
    value > 0.0 && value <= 1.0
}

pub fn gm(tester: &mut Tester, device: Fet, supply: Supply, vgs: f64, vgstep: f64, iglim: f64) -> Report<0> {
    const POINTS: usize = 5;
    const NO_DATA: i32 = 1;
    const AT_LIMIT: i32 = 2;
    let smus = [supply.smu(), Smu::voltage_source(2, iglim)];
    let span = Span(vgs - 2.0 * vgstep, vgs + 2.0 * vgstep);
    report(tester, NO_DATA, |session| {
        turn_on(session, device, smus, span.0, supply.bias())?;
        session.settle(iglim, span.largest())?;
        let [id, ig] = session.sweep(smus[1], span, POINTS, smus, Limited::Marked)?;
        if id.iter().chain(&ig).any(|reading| reading.at_limit) {
            return Ok(Report::flagged(AT_LIMIT));
        }
        let points: Vec<_> = linear(span, POINTS).zip(id.iter().map(|id| id.value)).collect();
        Ok(Line::fit(&points).map_or(Report::flagged(NO_DATA), |line| Report::new(line.slope, [])))
    })
}

/// The outputs are `fraction` of Idss, and the drain voltage at that current.
pub fn idss(tester: &mut Tester, device: Fet, supply: Supply, fraction: f64) -> Report<2> {
    if !is_fraction(fraction) {
        return Report::sentinel(0.0);
    }
    report(tester, 0, |session| {
        let Some(idss) = device.dss().read_at(session, supply.smu(), supply.volts, 0.0)?.valid() else {
            return Ok(Report::sentinel(CURRENT_LIMIT));
        };
        let (source, idsat) = (Smu::current_source(1, SETTLING_VOLTS), fraction * idss);
        session.force(supply.smu(), 0.0)?;
        session.prepare(source)?;
        let vdsat = session.force_and_read(source, idsat)?;
        Ok(Report::new(if vdsat.at_limit { VOLTAGE_LIMIT } else { idss }, [idsat, vdsat.or_sentinel()]))
    })
}

/// The outputs are Idss and the current that counts as pinched off.
pub fn vp(tester: &mut Tester, device: Fet, supply: Supply, fraction: f64, span: Span) -> Report<2> {
    const NO_TRIGGER: i32 = 1;
    const AT_LIMIT: i32 = 2;
    const BAD_FRACTION: i32 = 4;
    const ON_START: i32 = 5;
    const ON_STOP: i32 = 6;
    if !is_fraction(fraction) {
        return Report::flagged(BAD_FRACTION);
    }
    let drain = supply.smu();
    report(tester, NO_TRIGGER, |session| {
        turn_on(session, device, [drain, GATE], 0.0, supply.bias())?;
        let Some(idss) = session.read(drain)?.valid() else { return Ok(Report::flagged(AT_LIMIT)) };
        let currents = [idss, fraction * idss];
        if idss.abs() < LEAST_AMPS {
            return Ok(Report::new(0.0, currents).with_flag(NO_TRIGGER));
        }
        let level =
            session.search(&Search::direct(GATE, span, drain, currents[1], ITERATIONS, STEP_SECONDS))?;
        Ok(match End::of_search(level, span, ITERATIONS) {
            Some(End::Start) => Report::new(0.0, currents).with_flag(ON_START),
            Some(End::Stop) => Report::new(0.0, currents).with_flag(ON_STOP),
            None => Report::new(level, currents),
        })
    })
}

pub fn vp1(tester: &mut Tester, device: Fet, ids: f64, vdlim: f64, span: Span, iglim: f64) -> Report<0> {
    const NO_RESULT: i32 = 1;
    const ON_START: i32 = 2;
    const ON_STOP: i32 = 3;
    let (drain, gate) = (Smu::current_source(1, HEADROOM * vdlim), Smu::voltage_source(2, iglim));
    // Both the drain and the gate have to charge at each step.
    let delay = tdelay(1, ids, vdlim).max(tdelay(1, iglim, span.width()));
    report(tester, NO_RESULT, |session| {
        common_source(session, device, [drain, gate], 0.0)?;
        session.force(gate, span.0)?;
        session.force(drain, ids)?;
        let direct = Search::direct(gate, span, drain, vdlim.copysign(ids), ITERATIONS, delay);
        let level = session.search(&Search { rises: ids >= 0.0, ..direct })?;
        Ok(match End::of_search(level, span, ITERATIONS) {
            _ if level == 0.0 => Report::flagged(NO_RESULT),
            Some(End::Start) => Report::flagged(ON_START),
            Some(End::Stop) => Report::flagged(ON_STOP),
            None => Report::new(level, []),
        })
    })
}
