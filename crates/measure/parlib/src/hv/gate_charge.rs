//! Gate charge: a constant current into the gate, with the drain's current limit as the load.

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_instrument::ids::{Family, GND};
use lpt_tester::constants::{KI_DELAY_OFF, KI_MEAS_DELAY};
use lpt_tester::{Call, Tester};

use super::bias::high_voltage;
use super::checks::{self, LEAST_LIMIT, MOST_GATE_VOLTS, MOST_SECONDS, Pins};
use super::{Failure, Result, Status};
use crate::maths::formulas::ratio;
use crate::maths::plateau::{Plateau, slopes};
use crate::session::{DEFAULT_AMPS, Session, Smu, frame};

const TIMER: i32 = Family::Timer.id(1);
const GATE_HEADROOM: f64 = 1.1;
/// Full arrays of at least this size drop every other sample and go on. Smaller ones could not hold a curve.
const LEAST_TO_THIN: usize = 64;
const LEAST_ROOM: usize = 5;

#[derive(Debug, Clone, Copy)]
pub struct Test {
    /// Drain, gate and source.
    pub pins: [i32; 3],
    pub vds: f64,
    pub drain_limit: f64,
    pub gate_current: f64,
    pub vgs_max: f64,
    pub timeout: f64,
    pub measure_drain: i32,
    /// The capacitance of the tester itself.
    pub offset: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Sample {
    time: f64,
    gate: f64,
    drain: f64,
}

/// What was recorded, even if that was not enough.
#[derive(Debug, Clone)]
pub struct Record {
    /// Time, gate voltage, charge, drain voltage and slope.
    pub columns: [Vec<f64>; 5],
    /// Ceff, Vpl, T1, T2, Qgs and Qgd; 0 where they were not found.
    pub results: [f64; 6],
    pub shortfall: Option<Failure>,
}

impl Test {
    fn check(&self) -> Result<()> {
        checks::voltage("Vds", self.vds)?;
        checks::current_limit("drainLimitI", self.drain_limit, self.vds)?;
        checks::within("the size of VgsMax", self.vgs_max.abs(), 0.1..=MOST_GATE_VOLTS / GATE_HEADROOM)?;
        let charging = self.gate_current * self.vgs_max.signum();
        checks::within(
            "gateCurrent, in the direction of VgsMax,",
            charging,
            LEAST_LIMIT / 100.0..=DEFAULT_AMPS,
        )?;
        checks::within("timeOut", self.timeout, f64::MIN_POSITIVE..=MOST_SECONDS)?;
        checks::within("Coffset", self.offset, -1e-6..=1e-6)?;
        checks::switch("measDrain", self.measure_drain).map(drop)
    }

    /// `room` is the size of the caller's arrays.
    pub fn run(&self, tester: &mut Tester, room: Result<usize>) -> Result<Record> {
        let [drain_pin, gate_pin, source_pin] = Pins::transistor(self.pins)?;
        self.check()?;
        let room = room?;
        if room < LEAST_ROOM {
            return Err(Status::BadArray.because(format!("the arrays need at least {LEAST_ROOM} points")));
        }
        let (drain, gate) =
            (high_voltage(self.drain_limit), Smu::current_source(1, GATE_HEADROOM * self.vgs_max));
        let clamp = Smu::voltage_source(1, DEFAULT_AMPS);
        let (samples, shortfall) = frame(tester, |session| {
            session.run(Call::Clrcon)?;
            [drain, gate, clamp].into_iter().try_for_each(|smu| session.prepare(smu))?;
            drain_pin.join(session, drain.id)?;
            gate_pin.join(session, gate.id)?;
            source_pin.join(session, GND)?;
            session.check_reach(drain, self.vds)?;
            session.check_voltage(gate, gate.limit)?;
            session.force(clamp, 0.0)?;
            session.draining(drain, |session| {
                session.slew(drain, self.vds)?;
                let record = self.record(session, [drain, gate], room)?;
                session.force(gate, 0.0)?;
                Ok(record)
            })
        })?;
        Ok(self.analyse(&samples, shortfall))
    }

    fn record(
        &self,
        session: &mut Session,
        [drain, gate]: [Smu; 2],
        room: usize,
    ) -> Result<(Vec<Sample>, Option<Failure>)> {
        let drain_volts = |session: &mut Session| match self.measure_drain {
            1 => session.glance(drain, Voltage),
            _ => Ok(0.0),
        };
        // The 2657A's own delay before each reading would leave few samples.
        session.set_mode(drain.id, KI_MEAS_DELAY, KI_DELAY_OFF)?;
        // Changes of function and range take time, so they come before the clock starts.
        session.force(gate, 0.0)?;
        session.run(Call::Range { quantity: Current, id: gate.id, range: self.gate_current })?;
        session.run(Call::Range { quantity: Voltage, id: gate.id, range: gate.limit })?;
        let mut samples =
            vec![Sample { time: 0.0, drain: drain_volts(session)?, gate: session.glance(gate, Voltage)? }];
        session.run(Call::Enable { timer: TIMER })?;
        session.force(gate, self.gate_current)?;
        // Readings never pause, so that the gate is caught at VgsMax. One in `stride` is kept.
        let (mut stride, mut taken) = (1_u64, 0_u64);
        loop {
            let volts = session.glance(gate, Voltage)?;
            let time = session.value(Call::Meast { timer: TIMER })?;
            let sample = Sample { time, gate: volts, drain: drain_volts(session)? };
            let is_done = volts / self.vgs_max >= 1.0;
            taken += 1;
            if samples.len() == room {
                if room < LEAST_TO_THIN {
                    return Ok((samples, Some(Status::BadArray.because("the arrays filled before VgsMax"))));
                }
                (samples, stride) = (samples.into_iter().step_by(2).collect(), 2 * stride);
            }
            if is_done || taken % stride == 0 {
                samples.push(sample);
            }
            if is_done || time >= self.timeout {
                return Ok((
                    samples,
                    (!is_done).then(|| Status::TimedOut.because("the gate did not reach VgsMax")),
                ));
            }
        }
    }

    fn analyse(&self, samples: &[Sample], shortfall: Option<Failure>) -> Record {
        let charge = |time: f64, volts: f64| self.gate_current * time - self.offset * volts;
        let curve: Vec<_> = samples.iter().map(|sample| (sample.time, sample.gate)).collect();
        let (times, volts) = curve.iter().copied().unzip();
        let charges = curve.iter().map(|&(time, volts)| charge(time, volts)).collect();
        let columns =
            [times, volts, charges, samples.iter().map(|sample| sample.drain).collect(), slopes(&curve)];
        if shortfall.is_some() {
            return Record { columns, results: [0.0; 6], shortfall };
        }
        let ceff = curve.last().map_or(0.0, |&(time, volts)| ratio(charge(time, volts), volts));
        let Some(Plateau { volts, start, end }) = Plateau::find(&curve) else {
            let shortfall = Some(Status::TooLittleData.because("the gate voltage shows no plateau"));
            return Record { columns, results: [ceff, 0.0, 0.0, 0.0, 0.0, 0.0], shortfall };
        };
        let qgs = charge(start, volts);
        Record { columns, results: [ceff, volts, start, end, qgs, charge(end, volts) - qgs], shortfall: None }
    }
}
