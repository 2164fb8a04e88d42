//! Capacitance against bias, through the bias tees.

use lpt_tester::{MOST_POINTS, Tester};

use super::checks::{self, MOST_GATE_VOLTS, Pins};
use super::fixture::{BIAS, Fixture, GATE_BIAS};
use super::meter::{self, Signal, with_dissipation};
use super::standards::{self, Selection, Subject};
use super::{Result, Status};
use crate::Span;
use crate::maths::compensation::{Parallel, Standards};
use crate::maths::steps::linear;
use crate::session::{Session, frame};

#[derive(Debug, Clone, Copy)]
pub enum Device<'a> {
    TwoTerminal {
        high: [i32; 3],
        low: [i32; 3],
    },
    /// `pins` are the drain, the gate and the source.
    Transistor {
        pins: [i32; 3],
        gate_volts: f64,
        mode: &'a str,
    },
}

/// The arguments that all six tests have.
#[derive(Debug, Clone, Copy)]
pub struct Test<'a> {
    pub device: Device<'a>,
    pub dut: &'a str,
    pub comp_mode: &'a str,
    pub do_comp: i32,
    pub do_retest: i32,
    pub hertz: f64,
    pub span: Span,
}

/// The bias, the leakage, Cp, Gp and D.
pub type Point = [f64; 5];

fn point(volts: f64, leakage: f64, reading: Parallel, hertz: f64) -> Point {
    let [cp, gp, d] = with_dissipation(reading, hertz);
    [volts, leakage, cp, gp, d]
}

impl Device<'_> {
    fn fixture(self) -> Result<Fixture> {
        match self {
            Self::TwoTerminal { high, low } => Pins::high_and_low(&high, &low).map(Fixture::two_terminal),
            Self::Transistor { pins, gate_volts, mode } => {
                let pins = Pins::transistor(pins)?;
                checks::within("gateV", gate_volts, -MOST_GATE_VOLTS..=MOST_GATE_VOLTS)?;
                Fixture::transistor(pins, mode)
            }
        }
    }
}

impl Test<'_> {
    /// A standard is read once, at 0 V, and that reading stands for every point.
    pub fn run(&self, tester: &mut Tester, points: Result<usize>) -> Result<Vec<Point>> {
        let fixture = self.device.fixture()?;
        checks::voltage("the first bias", self.span.0)?;
        checks::voltage("the last bias", self.span.1)?;
        checks::frequency(self.hertz)?;
        let retests = checks::switch("doRetest", self.do_retest)?;
        let points = points?;
        if points > MOST_POINTS {
            return Err(Status::BadArray.because(format!("a sweep has at most {MOST_POINTS} points")));
        }
        let (subject, selection) = (Subject::named(self.dut)?, Selection::named(self.comp_mode)?);
        let system = meter::system_standards(tester, self.do_comp, self.hertz)?;
        if subject == Subject::Device {
            let probe_card = selection.fetch(fixture.mode, self.hertz)?;
            return frame(tester, |session| self.sweep(session, &fixture, [system, probe_card], points));
        }
        let (leakage, reading) = match standards::stored(&subject.label(fixture.mode, self.hertz)) {
            Ok(reading) if !retests => (0.0, reading),
            _ => frame(tester, |session| self.read_standard(session, &fixture, subject, &system))?,
        };
        meter::keep(subject, fixture.mode, self.hertz, reading)?;
        Ok(vec![point(0.0, leakage, reading, self.hertz); points])
    }

    fn read_standard(
        &self,
        session: &mut Session,
        fixture: &Fixture,
        subject: Subject,
        system: &Standards,
    ) -> Result<(f64, Parallel)> {
        let (meter, system, leakage) = if subject == Subject::Reference {
            (fixture.directly(session)?, &Standards::default(), 0.0)
        } else {
            let meter = fixture.through_tees(session)?;
            session.slew(BIAS, 0.0)?;
            (meter, system, session.read(BIAS)?.or_sentinel())
        };
        Signal::usual(self.hertz).apply(session, meter)?;
        Ok((leakage, meter::read(session, meter, system, self.hertz)?))
    }

    fn sweep(
        &self,
        session: &mut Session,
        fixture: &Fixture,
        [system, probe_card]: [Standards; 2],
        points: usize,
    ) -> Result<Vec<Point>> {
        let meter = fixture.through_tees(session)?;
        Signal::usual(self.hertz).apply(session, meter)?;
        session.check_reach(BIAS, self.span.largest())?;
        let sweep = |session: &mut Session| {
            let measure = |volts| {
                session.slew(BIAS, volts)?;
                let leakage = session.read(BIAS)?.or_sentinel();
                let reading = meter::read(session, meter, &system, self.hertz)?;
                meter::keep(Subject::Device, fixture.mode, self.hertz, reading)?;
                Ok(point(volts, leakage, standards::corrected(&probe_card, reading, self.hertz)?, self.hertz))
            };
            linear(self.span, points).map(measure).collect()
        };
        let Device::Transistor { gate_volts, .. } = self.device else { return session.draining(BIAS, sweep) };
        session.check_voltage(GATE_BIAS, gate_volts)?;
        // The gate holds the channel off until the drain is down.
        session.draining(GATE_BIAS, |session| {
            session.slew(GATE_BIAS, gate_volts)?;
            session.draining(BIAS, sweep)
        })
    }
}
