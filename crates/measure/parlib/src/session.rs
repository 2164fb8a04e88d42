//! The frame that all routines share: connect, bias, measure, restore.

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::ids::{Family, GND, SYSTEM};
use lpt_instrument::special::{COMPLIANCE, OVERRANGE};
use lpt_tester::constants::*;
use lpt_tester::{Call, ListOperation, MOST_POINTS, Outcome, Probe, ScanEntry, Style, Tester, What};

use crate::maths::steps::{fndtrg, tdelay};
use crate::report::{CURRENT_LIMIT, Fault, Result, VOLTAGE_LIMIT};
use crate::{Report, Span};

/// The current limits that the manual calls "default" and "maximum".
pub const DEFAULT_AMPS: f64 = 10e-3;
pub const MAX_AMPS: f64 = 0.2;
pub(crate) const DEFAULT_VOLTS: f64 = 20.0;
/// The voltage limit on a forward-biased junction.
pub(crate) const JUNCTION_VOLTS: f64 = 3.0;
/// The swing that some routines allow time for, whatever their limit is.
pub(crate) const SETTLING_VOLTS: f64 = 30.0;
/// A smaller current counts as none.
pub(crate) const LEAST_AMPS: f64 = 10e-12;
/// A reading of this fraction of its limit is at the limit.
pub(crate) const AT_LIMIT: f64 = 0.98;
/// The wait at each point of a sweep.
pub(crate) const STEP_SECONDS: f64 = 1e-3;
/// A substrate with less bias is grounded.
const LEAST_BIAS: f64 = 0.9e-3;

/// An SMU in its role: what it forces, and its limit on the other quantity, which it reads.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Smu {
    pub id: i32,
    pub forces: Quantity,
    pub limit: f64,
}

impl Smu {
    pub const fn voltage_source(number: i32, amps: f64) -> Self {
        Self { id: Family::Smu.id(number), forces: Voltage, limit: amps.abs() }
    }

    pub const fn current_source(number: i32, volts: f64) -> Self {
        Self { id: Family::Smu.id(number), forces: Current, limit: volts.abs() }
    }

    fn probe(self) -> Probe {
        Probe { id: self.id, what: What::Dc(self.forces.other()), style: Style::Integrated }
    }

    fn reading(self, value: f64) -> Result<Reading> {
        if value >= OVERRANGE && value != COMPLIANCE {
            return Err(Fault::Special(value));
        }
        let sentinel = if self.forces == Voltage { CURRENT_LIMIT } else { VOLTAGE_LIMIT };
        Ok(Reading { value, at_limit: value.abs() >= AT_LIMIT * self.limit, sentinel })
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    pub value: f64,
    pub at_limit: bool,
    sentinel: f64,
}

impl Reading {
    /// What `result` makes of the value, or at the limit 2e21 for a voltage and 4e21 for a current.
    pub fn map(self, result: impl FnOnce(f64) -> f64) -> f64 {
        if self.at_limit { self.sentinel } else { result(self.value) }
    }

    pub fn or_sentinel(self) -> f64 {
        self.map(|value| value)
    }

    pub fn valid(self) -> Option<f64> {
        (!self.at_limit).then_some(self.value)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Substrate {
    pub pin: i32,
    pub volts: f64,
}

impl Substrate {
    pub const NONE: Self = Self::grounded(-1);

    pub const fn grounded(pin: i32) -> Self {
        Self { pin, volts: 0.0 }
    }
}

/// What a sweep stores for a point in compliance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limited {
    /// The true reading.
    Kept,
    /// A mark, which also shows a limit that the tester holds below the programmed one.
    Marked,
}

/// A bisection of `source` for the level at which `sensor` reads `target`.
pub(crate) struct Search {
    pub source: Smu,
    pub span: Span,
    pub iterations: u32,
    pub delay: f64,
    pub sensor: Smu,
    pub target: f64,
    /// Whether the reading is above the target at the span's stop, and below it at its start.
    pub rises: bool,
}

impl Search {
    /// For a reading that rises with the level, as a transistor's output current does with its input.
    pub fn direct(source: Smu, span: Span, sensor: Smu, target: f64, iterations: u32, delay: f64) -> Self {
        Self { source, span, iterations, delay, sensor, target, rises: fndtrg(span.0, span.1) }
    }

    /// Half of the last interval, signed as from the span's start to its stop.
    pub fn resolution(&self) -> f64 {
        (self.span.1 - self.span.0) / f64::from(self.iterations + 1).exp2()
    }
}

pub(crate) struct Session<'a>(pub &'a mut Tester);

/// Runs `body`, then `devint` whatever happened.
pub(crate) fn frame<T, E: From<Fault>>(
    tester: &mut Tester,
    body: impl FnOnce(&mut Session) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    let mut session = Session(tester);
    let result = body(&mut session);
    let restored = session.run(Call::Devint);
    let value = result?;
    restored?;
    Ok(value)
}

/// The frame of a routine with one result.
pub(crate) fn measure(tester: &mut Tester, body: impl FnOnce(&mut Session) -> Result<f64>) -> f64 {
    frame(tester, body).unwrap_or_else(|fault| fault.value())
}

/// The frame of a routine with several. `failed` is its flag when the tester fails.
pub(crate) fn report<const N: usize>(
    tester: &mut Tester,
    failed: i32,
    body: impl FnOnce(&mut Session) -> Result<Report<N>>,
) -> Report<N> {
    frame(tester, body).unwrap_or_else(|fault| Report::all(fault.value(), failed))
}

/// Waits while `amps` charges `pins` pins to `volts`.
pub fn kdelay(tester: &mut Tester, pins: i32, amps: f64, volts: f64) {
    tester.call(Call::Rdelay { seconds: tdelay(pins, amps, volts) });
}

impl Session<'_> {
    pub fn call(&mut self, call: Call) -> Result<&Outcome> {
        Ok(self.0.call(call).checked()?)
    }

    pub fn run(&mut self, call: Call) -> Result<()> {
        self.call(call).map(drop)
    }

    pub fn value(&mut self, call: Call) -> Result<f64> {
        self.call(call).map(|outcome| outcome.value(0))
    }

    pub fn set_mode(&mut self, id: i32, modifier: u32, value: f64) -> Result<()> {
        self.run(Call::Setmode { id, modifier, value })
    }

    /// `conpin`. Consecutive calls make one sequence.
    pub fn join(&mut self, terminal: i32, others: &[i32]) -> Result<()> {
        if others.is_empty() {
            return Ok(());
        }
        self.run(Call::Connect { operation: ListOperation::Conpin, items: [&[terminal], others].concat() })
    }

    /// Overrides those of the caller's settings that would change a result.
    pub fn prepare(&mut self, smu: Smu) -> Result<()> {
        self.run(Call::Setauto { id: smu.id })?;
        self.set_mode(smu.id, KI_LIM_MODE, KI_VALUE)?;
        self.run(Call::Limit { quantity: smu.forces.other(), id: smu.id, limit: smu.limit })
    }

    /// Replaces all connections. A biased substrate takes the next SMU, and is forced at once.
    pub fn connect(
        &mut self,
        driven: &[(Smu, &[i32])],
        grounded: &[i32],
        substrate: Substrate,
    ) -> Result<()> {
        let pin = [substrate.pin];
        let (is_present, is_unbiased) = (substrate.pin > 0, substrate.volts.abs() < LEAST_BIAS);
        let bias = (is_present && !is_unbiased)
            .then(|| (Smu::voltage_source(driven.len() as i32 + 1, DEFAULT_AMPS), &pin[..]));
        // Limits change only once the caller's sources are off and its device is out of reach.
        self.run(Call::Clrcon)?;
        driven.iter().chain(&bias).try_for_each(|&(smu, _)| self.prepare(smu))?;
        self.join(GND, &[grounded, if is_present && is_unbiased { &pin } else { &[] }].concat())?;
        driven.iter().chain(&bias).try_for_each(|&(smu, pins)| self.join(smu.id, pins))?;
        bias.map_or(Ok(()), |(smu, _)| self.force(smu, substrate.volts))
    }

    pub fn force(&mut self, smu: Smu, value: f64) -> Result<()> {
        self.run(Call::Force { quantity: smu.forces, id: smu.id, value })
    }

    pub fn wait(&mut self, seconds: f64) -> Result<()> {
        self.run(Call::Rdelay { seconds })
    }

    /// Waits while `amps` charges one pin to `volts`.
    pub fn settle(&mut self, amps: f64, volts: f64) -> Result<()> {
        self.wait(tdelay(1, amps, volts))
    }

    /// Whether the last reading was in compliance, which may be at less than the programmed limit.
    pub fn was_limited(&mut self, smu: Smu) -> Result<bool> {
        let is_old = self.0.revision() < lpt_tester::Revision::SECOND;
        let parameter = if is_old { KI_COMPLNC } else { lpt_tester::constants::LPT_READING_COMPLNC };
        self.value(Call::Getstatus { id: smu.id, parameter }).map(|bits| bits != 0.0)
    }

    pub fn read(&mut self, smu: Smu) -> Result<Reading> {
        let reading = smu.reading(self.value(Call::Measure(smu.probe()))?)?;
        Ok(Reading { at_limit: reading.at_limit || self.was_limited(smu)?, ..reading })
    }

    /// Empties the scan and trigger tables, which may hold the caller's entries.
    pub fn clear_tables(&mut self) -> Result<()> {
        self.run(Call::Clrscn)?;
        self.run(Call::Clrtrg)
    }

    /// Makes this the only entry of either table.
    pub fn set_trigger(&mut self, sensor: Smu, at_least: bool, value: f64) -> Result<()> {
        self.clear_tables()?;
        self.set_mode(SYSTEM, KI_TRIGMODE, KI_NORMAL)?;
        self.set_mode(sensor.id, KI_LIM_MODE, KI_VALUE)?;
        self.run(Call::Trigger { quantity: Some(sensor.forces.other()), at_least, id: sensor.id, value })
    }

    /// The tester's own search, at its own pace. Leaves the level that it finds on.
    pub fn bisect(&mut self, search: &Search) -> Result<f64> {
        let Search { source: Smu { id, forces, .. }, span: Span(min, max), iterations, delay, .. } = *search;
        self.set_trigger(search.sensor, search.rises, search.target)?;
        self.value(Call::Search { quantity: forces, id, min, max, iterations, delay })
    }

    /// Reads each of `sensors` at `points` evenly spaced levels, both ends included.
    pub fn sweep<const N: usize>(
        &mut self,
        source: Smu,
        Span(start, end): Span,
        points: usize,
        sensors: [Smu; N],
        limited: Limited,
    ) -> Result<[Vec<Reading>; N]> {
        let confirms = self.confirms() && (1..=MOST_POINTS).contains(&points);
        let early = confirms.then(|| self.approach_sweep(source, start, sensors[0])).transpose()?;
        self.clear_tables()?;
        for sensor in sensors {
            if limited == Limited::Marked {
                self.set_mode(sensor.id, KI_LIM_INDCTR, COMPLIANCE)?;
                self.set_mode(sensor.id, KI_LIM_MODE, KI_INDICATOR)?;
            }
            self.run(Call::Scan(ScanEntry::Reading(sensor.probe())))?;
        }
        let (quantity, id, delay) = (source.forces, source.id, STEP_SECONDS);
        let outcome = self.call(match points {
            1 => Call::ArraySweep { quantity, id, delay, levels: vec![start] },
            _ => Call::Sweep { quantity, id, start, end, steps: points as i64 - 1, delay },
        })?;
        let mut columns = [const { Vec::new() }; N];
        for (index, (column, sensor)) in columns.iter_mut().zip(sensors).enumerate() {
            *column =
                outcome.array(index).iter().map(|&value| sensor.reading(value)).collect::<Result<_>>()?;
        }
        if let Some(early) = early {
            self.confirm_sweep(source, Span(start, end), early, &sensors, &mut columns)?;
        }
        Ok(columns)
    }
}

/// A C count, of which a negative one is none.
pub(crate) fn count(points: i32) -> usize {
    points.max(0) as usize
}
