//! The 4200's pulse cards. A test goes on in the background: whenever the circuit is brought up to the clock, it
//! is taken through the waveforms' corners and samples on the way.

mod capture;
mod playing;
mod run;

use lpt_circuit::{Drive, PortState, PulseTrain, SolveError, Solver};
use lpt_instrument::Result;
use lpt_instrument::chassis::{self, Chassis, Hold, Picos, PulseReading, PulseTest, Routing};

use crate::noise::Noise;
use crate::switch::port;
use crate::{Simulator, timing};
use run::Run;

/// What a channel keeps between tests.
#[derive(Clone, Default)]
struct Channel {
    rest: Option<Hold>,
    readings: Vec<PulseReading>,
}

pub(crate) struct Cards {
    /// By unit.
    channels: Vec<Channel>,
    runs: Vec<Run>,
    /// How far the circuit has come. It stands still while nothing plays.
    clock: Picos,
}

/// What a run works on.
struct Bench<'a> {
    solver: &'a mut dyn Solver,
    noise: &'a mut Noise,
    channels: &'a mut [Channel],
}

fn hold(solver: &mut dyn Solver, unit: usize, hold: Option<Hold>) {
    let source = |Hold { volts, ohms, clamp_amps }| Drive::Pulse(PulseTrain::steady(volts, ohms, clamp_amps));
    solver.drive(port(unit, 0), hold.map_or(Drive::Off, source));
}

impl Cards {
    pub fn new(units: usize) -> Self {
        Self { channels: vec![Channel::default(); units], runs: Vec::new(), clock: 0 }
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.runs.is_empty()
    }

    fn run_of(&self, unit: usize) -> Option<&Run> {
        self.runs.iter().find(|run| run.has(unit))
    }

    fn stop(&mut self, unit: usize, solver: &mut dyn Solver) {
        self.runs.iter_mut().for_each(|run| run.remove(unit));
        self.runs.retain(|run| !run.is_over());
        hold(solver, unit, self.channels[unit].rest);
    }

    pub fn reset(&mut self, unit: usize, solver: &mut dyn Solver) {
        self.channels[unit] = Channel::default();
        self.stop(unit, solver);
    }

    /// Lets time pass, and leaves in `means` those ports' means over it.
    pub fn pass(
        &mut self,
        seconds: f64,
        solver: &mut dyn Solver,
        noise: &mut Noise,
        means: &mut [(usize, PortState)],
    ) -> std::result::Result<(), SolveError> {
        let whole = chassis::picos(seconds);
        let end = self.clock + whole;
        let mut bench = Bench { solver, noise, channels: &mut self.channels };
        loop {
            self.runs.iter_mut().for_each(|run| run.serve(self.clock, &mut bench));
            self.runs.retain(|run| !run.is_over());
            if self.clock == end {
                return Ok(());
            }
            let next = self.runs.iter().map(Run::next_event).fold(end, Picos::min);
            let span = next - std::mem::replace(&mut self.clock, next);
            if means.is_empty() && self.runs.is_empty() {
                bench.solver.wait(chassis::seconds(span))?;
            } else {
                bench.solver.advance(chassis::seconds(span))?;
            }
            for (port, mean) in means.iter_mut() {
                let (piece, share) = (bench.solver.mean(*port), span as f64 / whole as f64);
                mean.volts += share * piece.volts;
                mean.amps += share * piece.amps;
                mean.limited |= piece.limited;
            }
        }
    }
}

impl Simulator {
    fn note_card(&mut self, unit: usize) {
        let is_biased = self.cards.channels[unit].rest.is_some_and(|hold| hold.volts != 0.0);
        (self.touched[unit], self.live[unit]) = (true, is_biased || self.cards.run_of(unit).is_some());
    }
}

impl Chassis for Simulator {
    fn route(&mut self, routing: &Routing) {
        self.catch_up();
        self.world.routing.clone_from(routing);
        self.world.rewire();
        self.world.spend(timing::RELAY, |spent| &mut spent.relays);
    }

    fn rest(&mut self, unit: usize, rest: Option<Hold>) {
        if self.cards.channels[unit].rest != rest {
            self.catch_up();
            self.cards.channels[unit].rest = rest;
            if self.cards.run_of(unit).is_none() {
                hold(&mut *self.world.solver, unit, rest);
            }
            self.note_card(unit);
            self.world.spend(timing::COMMAND, |spent| &mut spent.settling);
        }
    }

    fn start(&mut self, test: PulseTest) {
        self.catch_up();
        let units: Vec<_> = test.channels.iter().map(|channel| channel.unit).collect();
        for &unit in &units {
            self.cards.stop(unit, &mut *self.world.solver);
            self.cards.channels[unit].readings.clear();
        }
        self.cards.runs.push(Run::new(test, self.cards.clock));
        units.into_iter().for_each(|unit| self.note_card(unit));
        self.world.spend(timing::COMMAND, |spent| &mut spent.settling);
    }

    fn stop(&mut self, unit: usize) {
        if self.cards.run_of(unit).is_some() {
            self.catch_up();
            self.cards.stop(unit, &mut *self.world.solver);
        }
        self.note_card(unit);
    }

    fn is_playing(&mut self, unit: usize) -> Result<bool> {
        // Solving at each poll would cut a long loop into pieces too short to jump over.
        let now = self.cards.clock + chassis::picos(self.world.owed);
        if self.cards.run_of(unit).is_some_and(|run| run.burst_end() <= now) {
            self.catch_up();
        }
        self.world.check().map(|()| self.cards.run_of(unit).is_some())
    }

    fn readings(&mut self, unit: usize) -> Result<&[PulseReading]> {
        self.catch_up();
        self.world.check().map(|()| self.cards.channels[unit].readings.as_slice())
    }
}
