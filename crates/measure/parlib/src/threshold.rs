//! A MOSFET's threshold voltage, and what two thresholds or slopes give.

use lpt_instrument::Quantity::Current;
use lpt_tester::{Call, MOST_POINTS, Tester};

use crate::device::Polarity;
use crate::maths::formulas::{body_effect, ratio, size_loss, square_law_threshold};
use crate::maths::slope::{PeakFinder, Tangent, WINDOW};
use crate::maths::steps::{End, tdelay};
use crate::mosfet::{Approach, Bias, Curve, DRAIN, GATE, OUT_OF_PASSES, Swept, turn_on};
use crate::report::{CURRENT_LIMIT, Result, is_sentinel};
use crate::session::{Limited, Reading, STEP_SECONDS, Search, Session, Smu, count, measure, report};
use crate::settling::{noise, was_early};
use crate::{Fet, Report, Span, first_revision};

const SLOPE_ONLY_FELL: i32 = 1;
const SLOPE_ONLY_ROSE: i32 = 2;
const SEARCH_FAILED: i32 = 3;
const BAD_TYPE: i32 = 4;
const ZERO_STEP: i32 = 5;
const UNTYPED_ZERO_STEP: i32 = 4;

/// A search of the gate for a drain current.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub span: Span,
    pub bias: Bias,
    pub ithr: f64,
}

impl Crossing {
    const GATE: Smu = Smu::voltage_source(2, 10e-6);

    fn turn_on(&self, session: &mut Session, device: Fet, gate: Smu) -> Result<()> {
        // The search starts at the middle, and an end may be more than the device can take.
        turn_on(session, device, [DRAIN, gate], (self.span.0 + self.span.1) / 2.0, self.bias)
    }

    fn search(&self, gate: Smu, iterations: u32, delay: f64) -> Search {
        Search::direct(gate, self.span, DRAIN, self.ithr, iterations, delay)
    }

    /// A search's gate voltage, or the sentinel of the end that it ran into.
    fn or_sentinel(&self, level: f64, iterations: u32) -> f64 {
        End::of_search(level, self.span, iterations).map_or(level, End::sentinel)
    }

    fn delay(&self) -> f64 {
        tdelay(1, Self::GATE.limit, self.span.largest())
    }

    /// Turns the transistor on for a search. Tells whether that must be the first revision's slow one.
    fn prepare(&self, session: &mut Session, device: Fet) -> Result<bool> {
        self.turn_on(session, device, Self::GATE)?;
        // The gate's current is only compared with its limit, and ranging would be slow.
        session.run(Call::Range { quantity: Current, id: Self::GATE.id, range: Self::GATE.limit })?;
        if session.confirms() {
            Ok(false)
        } else {
            first_revision::gate_lags(session, Self::GATE, self.span, self.delay())
        }
    }

    fn gate_voltage(&self, session: &mut Session, niter: i32, is_slow: bool) -> Result<f64> {
        let search = self.search(Self::GATE, niter.clamp(2, 16) as u32, self.delay());
        let level = if is_slow {
            first_revision::search_slowly(session, &search)?
        } else {
            session.search(&search)?
        };
        Ok(if session.read(Self::GATE)?.at_limit {
            CURRENT_LIMIT
        } else {
            self.or_sentinel(level, search.iterations)
        })
    }
}

pub fn vtati(tester: &mut Tester, device: Fet, crossing: Crossing, niter: i32) -> f64 {
    measure(tester, |session| {
        let is_slow = crossing.prepare(session, device)?;
        crossing.gate_voltage(session, niter, is_slow)
    })
}

pub fn vt14(tester: &mut Tester, device: Fet, crossing: Crossing, niter: i32) -> f64 {
    measure(tester, |session| {
        let is_slow = crossing.prepare(session, device)?;
        let at_one = crossing.gate_voltage(session, niter, is_slow)?;
        if is_sentinel(at_one) {
            return Ok(at_one);
        }
        let at_four =
            Crossing { ithr: 4.0 * crossing.ithr, ..crossing }.gate_voltage(session, niter, is_slow)?;
        Ok(if is_sentinel(at_four) { at_four } else { square_law_threshold(at_one, at_four) })
    })
}

/// A threshold by maximum slope, looked for in steps from a crossing.
#[derive(Debug, Clone, Copy)]
pub struct Extrapolation {
    pub crossing: Crossing,
    pub vstep: f64,
    /// Points, or for `vtext` steps.
    pub count: i32,
}

/// The threshold; the output is the slope.
fn extrapolated(tangent: Option<Tangent>, vds: f64) -> Report<1> {
    let Some(tangent) = tangent else { return Report::flagged(SLOPE_ONLY_FELL) };
    let flag = match tangent {
        Tangent { is_first: true, .. } => SLOPE_ONLY_FELL,
        Tangent { is_last: true, .. } => SLOPE_ONLY_ROSE,
        _ => 0,
    };
    Report::new(tangent.threshold(vds).unwrap_or(0.0), [tangent.slope]).with_flag(flag)
}

/// The first run of readings below the limit, whose flat top would fake a peak in the slope, and a finder for it.
fn below_limit(start: f64, step: f64, id: &[Reading]) -> (PeakFinder, impl Iterator<Item = f64>) {
    let first = id.iter().take_while(|id| id.at_limit).count();
    (PeakFinder::new(start + first as f64 * step, step), id[first..].iter().map_while(|id| id.valid()))
}

impl Extrapolation {
    /// With the caller's signs, and one sweep.
    fn sweep(&self, session: &mut Session, device: Fet) -> Result<Report<1>> {
        const ITERATIONS: u32 = 5;
        const SEARCH_SECONDS: f64 = 10e-3;
        if self.vstep == 0.0 {
            return Ok(Report::flagged(UNTYPED_ZERO_STEP));
        }
        self.crossing.turn_on(session, device, GATE)?;
        let search = self.crossing.search(GATE, ITERATIONS, SEARCH_SECONDS);
        let start = session.bisect(&search)?;
        let found = self.sweep_from(session, start, ITERATIONS)?;
        // A peak within the sweep is the device's own wherever the sweep began, so only a failure is in doubt.
        if found.flag == 0 || !session.confirms() {
            return Ok(found);
        }
        match session.confirm_search(&search, start)? {
            settled if settled == start => Ok(found),
            settled => self.sweep_from(session, settled, ITERATIONS),
        }
    }

    fn sweep_from(&self, session: &mut Session, start: f64, iterations: u32) -> Result<Report<1>> {
        if is_sentinel(self.crossing.or_sentinel(start, iterations)) {
            return Ok(Report::flagged(SEARCH_FAILED));
        }
        let points = count(self.count).clamp(WINDOW, 101);
        let span = Span(start, start + (points - 1) as f64 * self.vstep);
        let [id] = session.sweep(GATE, span, points, [DRAIN], Limited::Marked)?;
        let (mut finder, mut currents) = below_limit(start, self.vstep, &id);
        currents.any(|amps| finder.push(amps));
        Ok(extrapolated(finder.steepest(), self.crossing.bias.vds))
    }

    fn polarity(&self, letter: u8) -> std::result::Result<Polarity, i32> {
        let polarity = Polarity::from_letter(letter).ok_or(BAD_TYPE)?;
        if self.vstep == 0.0 { Err(ZERO_STEP) } else { Ok(polarity) }
    }
}

/// The output is the slope, as for the next three.
pub fn vtext(tester: &mut Tester, device: Fet, letter: u8, plan: Extrapolation) -> Report<1> {
    let polarity = match plan.polarity(letter) {
        Ok(polarity) => polarity,
        Err(flag) => return Report::flagged(flag),
    };
    let Crossing { span, bias, ithr } = plan.crossing;
    let (bias, step) = (bias.signed(polarity), polarity.of(plan.vstep));
    report(tester, SEARCH_FAILED, |session| {
        Crossing { span: polarity.of_span(span), bias, ithr }.turn_on(session, device, GATE)?;
        let start =
            Approach { span, amps: ithr, tolerance: 0.25, passes: 16 }.run(session, GATE, polarity)?;
        if start.flag == OUT_OF_PASSES {
            return Ok(Report::flagged(SEARCH_FAILED));
        }
        let points = (count(plan.count) + 1).clamp(WINDOW, MOST_POINTS);
        let floor = noise(DRAIN, ithr.abs());
        let (tangent, last) = climb(start.value, step, points, |level| {
            session.force(GATE, level)?;
            session.wait(STEP_SECONDS)?;
            session.read(DRAIN)
        })?;
        let lags = match last.filter(|_| session.confirms()) {
            Some((level, reading)) => was_early(reading, session.read_again(GATE, level, DRAIN)?, floor),
            None => false,
        };
        if !lags {
            return Ok(extrapolated(tangent, bias.vds));
        }
        session.prepare_to_watch(GATE)?;
        let (tangent, _) =
            climb(start.value, step, points, |level| session.read_settled(GATE, level, DRAIN, floor))?;
        Ok(extrapolated(tangent, bias.vds))
    })
}

/// A gate voltage, and the drain current there.
type Point = (f64, Reading);

/// Steps the gate until the slope of the current that `read` gives has peaked. Gives the steepest tangent, and
/// the last level and reading below the limit.
fn climb(
    start: f64,
    step: f64,
    points: usize,
    mut read: impl FnMut(f64) -> Result<Reading>,
) -> Result<(Option<Tangent>, Option<Point>)> {
    let (mut finder, mut last) = (PeakFinder::new(start, step), None);
    for level in (0..points).map(|index| start + index as f64 * step) {
        let reading = read(level)?;
        let Some(amps) = reading.valid() else { break };
        last = Some((level, reading));
        if finder.push(amps) {
            break;
        }
    }
    Ok((finder.steepest(), last))
}

pub fn vtext2(tester: &mut Tester, device: Fet, letter: u8, mut plan: Extrapolation) -> Report<1> {
    match plan.polarity(letter) {
        Ok(polarity) => {
            let Crossing { bias, ithr, .. } = &mut plan.crossing;
            (bias.vds, *ithr) = (polarity.of(bias.vds), polarity.of(*ithr));
            vtext2_untyped(tester, device, plan)
        }
        Err(flag) => Report::flagged(flag),
    }
}

/// The older `vtext2`, which takes the caller's signs.
pub fn vtext2_untyped(tester: &mut Tester, device: Fet, plan: Extrapolation) -> Report<1> {
    report(tester, SEARCH_FAILED, |session| plan.sweep(session, device))
}

pub fn vtext3(tester: &mut Tester, device: Fet, span: Span, bias: Bias, npts: i32) -> Report<1> {
    const BAD_DATA: i32 = 1;
    const ZERO_SLOPE: i32 = 2;
    if count(npts) < WINDOW || span.0 == span.1 {
        return Report::flagged(BAD_DATA);
    }
    let curve = Curve { swept: Swept::Gate { vds: bias.vds }, span, vbs: bias.vbs, npts };
    report(tester, BAD_DATA, |session| {
        let id = curve.sweep(session, device, Limited::Marked)?;
        let (mut finder, currents) = below_limit(span.0, (span.1 - span.0) / f64::from(npts - 1), &id);
        currents.for_each(|amps| _ = finder.push(amps));
        let is_cut = |end: Option<&Reading>| end.is_some_and(|reading| reading.at_limit);
        // A tangent beside the limit may not be the device's steepest.
        let tangent = finder.steepest().filter(|tangent| {
            !(tangent.is_first && is_cut(id.first()) || tangent.is_last && is_cut(id.last()))
        });
        let Some(tangent) = tangent else { return Ok(Report::flagged(BAD_DATA)) };
        Ok(tangent
            .threshold(bias.vds)
            .map_or(Report::flagged(ZERO_SLOPE), |vt| Report::new(vt, [tangent.slope])))
    })
}

/// What `combine` makes of two extrapolations. The flag is the number of the first that fails.
fn from_two(
    tester: &mut Tester,
    plans: [(Fet, Extrapolation); 2],
    combine: impl FnOnce([Report<1>; 2]) -> f64,
) -> Report<0> {
    let mut number = 0;
    let result = report(tester, 1, |session| {
        let mut found = [Report::sentinel(0.0); 2];
        for (found, (device, plan)) in found.iter_mut().zip(plans) {
            number += 1;
            *found = plan.sweep(session, device)?;
            if found.flag != 0 {
                return Ok(Report::flagged(1));
            }
        }
        Ok(Report::new(combine(found), []))
    });
    if result.flag == 0 { result } else { result.with_flag(number) }
}

/// `plan` has the first substrate bias.
pub fn gamma1(tester: &mut Tester, device: Fet, plan: Extrapolation, vbs2: f64, phip: f64) -> Report<0> {
    let mut second = plan;
    second.crossing.bias.vbs = vbs2;
    from_two(tester, [(device, plan), (device, second)], |[a, b]| {
        body_effect([(plan.crossing.bias.vbs, a.value), (vbs2, b.value)], phip)
    })
}

pub fn deltl1(tester: &mut Tester, devices: [Fet; 2], lengths: [f64; 2], plan: Extrapolation) -> Report<0> {
    let plans = devices.map(|device| (device, plan));
    from_two(tester, plans, |[a, b]| size_loss(lengths, ratio(a.outputs[0], b.outputs[0])))
}

pub fn deltw1(tester: &mut Tester, devices: [Fet; 2], widths: [f64; 2], plan: Extrapolation) -> Report<0> {
    let plans = devices.map(|device| (device, plan));
    from_two(tester, plans, |[a, b]| size_loss(widths, ratio(b.outputs[0], a.outputs[0])))
}
