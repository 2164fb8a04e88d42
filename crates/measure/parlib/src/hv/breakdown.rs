//! The high-voltage breakdown sweep.

use lpt_instrument::Quantity::Voltage;
use lpt_instrument::ids::{GND, SYSTEM};
use lpt_tester::constants::{KI_ABSOLUTE, KI_INTEGRATE, KI_TRIGMODE};
use lpt_tester::{Call, ScanEntry, Tester};

use super::bias::high_voltage;
use super::checks::{self, LEAST_LIMIT, MOST_SECONDS, Pins};
use super::{Result, Status};
use crate::Span;
use crate::report::{AT_START, AT_STOP};
use crate::session::{AT_LIMIT, Session, Smu, frame};

const MOST_POINTS: f64 = 32767.0;

#[derive(Debug, Clone, Copy)]
pub struct Sweep {
    pub high: [i32; 3],
    pub low: [i32; 3],
    pub span: Span,
    pub step: f64,
    pub delay: f64,
    pub trigger: f64,
    pub compliance: f64,
    /// Of the breakdown voltage, at which the leakage is read.
    pub ratio: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Breakdown {
    pub volts: f64,
    pub leakage: f64,
    pub levels: Vec<f64>,
    pub currents: Vec<f64>,
}

impl Sweep {
    /// The number of whole steps that fit, plus one.
    fn checked_points(&self) -> Result<f64> {
        checks::voltage("vStart", self.span.0)?;
        checks::voltage("vStop", self.span.1)?;
        checks::within("the size of vStep", self.step.abs(), f64::MIN_POSITIVE..=self.span.width())?;
        checks::within("stepDelay", self.delay, 0.0..=MOST_SECONDS)?;
        checks::current_limit("compliance", self.compliance, self.span.largest())?;
        checks::within("trigCurrent", self.trigger.abs(), LEAST_LIMIT / 100.0..=self.compliance.abs())?;
        if !(self.ratio > 0.0 && self.ratio < 1.0) {
            return Err(Status::OutOfRange.because("ratio must lie between 0 and 1"));
        }
        let points = (self.span.width() / self.step.abs() + 1e-9).floor() + 1.0;
        checks::within("the number of points", points, 2.0..=MOST_POINTS).map(|()| points)
    }

    /// `room` is the size of the caller's arrays.
    pub fn run(&self, tester: &mut Tester, room: Result<usize>) -> Result<Breakdown> {
        let [high, low] = Pins::high_and_low(&self.high, &self.low)?;
        let points = self.checked_points()?;
        if (room? as f64) < points {
            return Err(Status::BadArray.because(format!("the sweep needs arrays of {points} points")));
        }
        let smu = high_voltage(self.compliance);
        frame(tester, |session| {
            session.run(Call::Clrcon)?;
            session.prepare(smu)?;
            high.join(session, smu.id)?;
            low.join(session, GND)?;
            session.check_reach(smu, self.span.largest())?;
            session.draining(smu, |session| self.measure(session, smu, points))
        })
    }

    fn measure(&self, session: &mut Session, smu: Smu, points: f64) -> Result<Breakdown> {
        // A source at its limit may read a little below it.
        let trigger = self.trigger.abs().min(AT_LIMIT * smu.limit);
        let start = self.span.0;
        let end =
            start + (self.step.abs() * (points - 1.0)).min(self.span.width()).copysign(self.span.1 - start);
        session.set_trigger(smu, true, trigger)?;
        session.set_mode(SYSTEM, KI_TRIGMODE, KI_ABSOLUTE)?;
        session.set_mode(SYSTEM, KI_TRIGMODE, KI_INTEGRATE)?;
        session.run(Call::Scan(ScanEntry::Level))?;
        session.run(Call::Scan(ScanEntry::TriggerReading))?;
        // The jump to the start must not pass for a breakdown.
        session.slew(smu, start)?;
        let (points, delay) = (points as u32, self.delay);
        let outcome = session.call(Call::BreakdownSweep {
            quantity: Voltage,
            id: smu.id,
            start,
            end,
            points,
            delay,
        })?;
        let (levels, currents) = (outcome.array(0).to_vec(), outcome.array(1).to_vec());
        let (volts, leakage) = match currents.iter().position(|amps| amps.abs() >= trigger) {
            None => (AT_STOP, 0.0),
            Some(0) => (AT_START, 0.0),
            Some(index) => {
                session.slew(smu, self.ratio * levels[index])?;
                session.wait(delay)?;
                (levels[index], session.read(smu)?.or_sentinel())
            }
        };
        Ok(Breakdown { volts, leakage, levels, currents })
    }
}
