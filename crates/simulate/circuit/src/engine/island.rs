//! One connected piece of the circuit as it goes through time. Islands do not affect one another, so each
//! costs only what it holds, and only while something is changing in it.

use std::sync::Arc;

use super::cycles::Orbit;
use super::history::Trail;
use super::leads::{Leads, QUASI_STATIC_SECONDS};
use super::sensitivity::Sensitivity;
use super::stability::Stability;
use super::step::{Run, Stepper};
use super::system::{System, TOO_MUCH_WORK};
use super::terminal::reading;
use crate::models::Model;
use crate::models::stamp::{Equations, Memory, Purpose, Stamp};
use crate::waveform::{NEVER, Piece, Ticks, Waveform, seconds};
use crate::{Drive, PortState, SolveError};

/// Steps that an interval may take before it is searched for an oscillation.
const FIRST_LOOK: usize = 300;
/// After this many, an interval that has hardly begun is given up.
const LAST_LOOK: usize = 70_000;
/// A voltage or an inductor's current below these is forgotten when its island is disconnected.
const DISCHARGED: [f64; 2] = [1e-9, 1e-15];

/// The shares of a wait, and of an aperture, that pass as an instant.
const INSTANT_OF_WAIT: f64 = 5e-3;
const INSTANT_OF_APERTURE: f64 = 1e-3;
/// An inductor is taken to lose at least this many ohms, so that it rings for at most L / R.
const LOSS_OHMS: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Target {
    Port(usize),
    /// A source's place in the system's memory.
    Memory(usize),
}

/// A source that varies with time.
pub(super) struct Timed {
    pub target: Target,
    pub waveform: Arc<Waveform>,
    pub since: Ticks,
    pub piece: Piece,
}

/// What the ports have read since the start of an advance.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// Each port's voltage and current, summed over time.
    pub sums: Vec<f64>,
    pub limited: Vec<bool>,
}

impl Tally {
    #[inline]
    pub fn set(&mut self, port: usize, volt_seconds: f64, coulombs: f64, limited: bool) {
        (self.sums[2 * port], self.sums[2 * port + 1], self.limited[port]) =
            (volt_seconds, coulombs, limited);
    }
}

pub(super) struct Island {
    pub system: System,
    /// The circuit's unknowns that each of the island's stands for.
    members: Vec<Vec<usize>>,
    pub trail: Trail,
    pub stepper: Stepper,
    pub stability: Stability,
    pub sensitivity: Option<Sensitivity>,
    pub orbit: Option<Orbit>,
    pub timed: Vec<Timed>,
    /// When the next of the sources' pieces ends, and whether all are flat until then.
    next_corner: Ticks,
    pub is_flat: bool,
    pub clock: Ticks,
    pub tally: Tally,
    /// The length of the last advance, or 0 if nothing moved in it.
    tallied: f64,
    pub wants_mean: bool,
    pub stores_energy: bool,
    pub leads: Leads,
    /// Whether some formula's dialect is a guess.
    has_guesses: bool,
    /// Whether `review` has anything to look at.
    pub needs_review: bool,
    /// Whether each node has one port, to ground, and there are no other unknowns.
    is_all_ports: bool,
    /// Whether `arrive` is worth trying after a change, and whether it has left a little to do.
    pub may_arrive: bool,
    is_arriving: bool,
    pub is_changed: bool,
}

impl Island {
    pub fn new(system: System, members: Vec<Vec<usize>>, has_feedback: bool) -> Self {
        let (size, ports) = (system.pattern.size, &system.ports);
        let has_port = |node| ports.iter().any(|port| port.high == node && port.low == 0);
        Self {
            is_all_ports: ports.len() == size - 1 && (1..size).all(has_port),
            trail: Trail::new(size, 2 * ports.len()),
            stepper: Stepper::new(size, ports.len()),
            tally: Tally { sums: vec![0.0; 2 * ports.len()], limited: vec![false; ports.len()] },
            stability: Stability::new(has_feedback),
            sensitivity: None,
            orbit: None,
            timed: Vec::new(),
            next_corner: NEVER,
            is_flat: true,
            clock: 0,
            tallied: 0.0,
            wants_mean: true,
            stores_energy: false,
            leads: Leads::default(),
            has_guesses: false,
            needs_review: false,
            is_changed: true,
            may_arrive: false,
            is_arriving: false,
            system,
            members,
        }
    }

    /// Takes over from the whole circuit's `state`. Nodes that the wiring has just joined pool their charge.
    pub fn wake(
        &mut self,
        state: &[f64],
        scratch: &mut Equations,
        loaded: Ticks,
        now: Ticks,
    ) -> Result<(), SolveError> {
        let system = &mut self.system;
        (self.clock, self.is_changed, self.next_corner, self.is_flat) = (now, true, NEVER, true);
        self.stores_energy = system.parts.iter().any(|part| part.model.stores_energy());
        self.leads = Leads::among(&system.parts);
        system.equations.shorts_leads = false;
        let is_guess =
            |model: &Model| matches!(model, Model::Behavioural(source) if source.guessed.is_some());
        self.has_guesses = system.parts.iter().any(|part| is_guess(&part.model));
        (self.may_arrive, self.is_arriving) = (self.stores_energy, false);
        self.timed.clear();
        system.memory.fill(0.0);
        self.members.iter().flatten().for_each(|&unknown| scratch.charge[unknown] = 0.0);
        let mut stamp = Stamp { x: state, equations: scratch, purpose: Purpose::Start, held_back: false };
        for part in &system.parts {
            let present = &mut system.memory[part.memory.clone()];
            match &part.model {
                Model::Source(waveform) => match **waveform {
                    Waveform::Constant(level) => present[0] = level,
                    _ => {
                        let (target, waveform) = (Target::Memory(part.memory.start), waveform.clone());
                        self.timed.push(Timed { target, waveform, since: loaded, piece: Piece::default() });
                    }
                },
                model => model.stamp(&part.circuit_pins, &mut stamp, &mut Memory { past: &[], present })?,
            }
        }
        for ((x, charge), members) in system.x.iter_mut().zip(self.trail.last()).zip(&self.members).skip(1) {
            *x = members.iter().map(|&unknown| state[unknown]).sum::<f64>() / members.len() as f64;
            *charge = members.iter().map(|&unknown| scratch.charge[unknown]).sum();
        }
        system.accept();
        Ok(())
    }

    /// Hands the state back to the whole circuit, and lists the unknowns that are left `charged`.
    pub fn retire(&self, state: &mut [f64], charged: &mut Vec<usize>) {
        for (at, (members, &value)) in self.members.iter().zip(&self.system.x).enumerate() {
            let least = DISCHARGED[usize::from(at < self.system.pattern.first_voltage)];
            let is_charged = self.stores_energy && value.abs() > least;
            members.iter().for_each(|&unknown| state[unknown] = if is_charged { value } else { 0.0 });
            if is_charged {
                charged.extend(members);
            }
        }
    }

    #[inline]
    pub fn set_drive(&mut self, port: usize, drive: &Drive, pattern: Option<&Arc<Waveform>>, since: Ticks) {
        self.system.ports[port].set(drive);
        self.system.accepted.ports[port].0 = self.system.ports[port].region;
        (self.is_changed, self.is_arriving) = (true, false);
        if !self.timed.is_empty() {
            self.timed.retain(|timed| timed.target != Target::Port(port));
            (self.next_corner, self.is_flat) = (NEVER, true);
        }
        if let Drive::Pulse(train) = drive
            && let Some(waveform) = pattern.cloned().or_else(|| Waveform::pulses(train).map(Arc::new))
            && matches!(*waveform, Waveform::Polyline(_))
        {
            self.timed.push(Timed { target: Target::Port(port), waveform, since, piece: Piece::default() });
        }
    }

    #[inline]
    pub fn state(&self, port: usize) -> PortState {
        let terminal = &self.system.ports[port];
        reading(self.system.volts(port), terminal.amps, terminal.is_limited())
    }

    #[inline]
    pub fn mean(&self, port: usize) -> PortState {
        if self.tallied == 0.0 {
            return self.state(port);
        }
        let mean = |at: usize| self.tally.sums[at] / self.tallied;
        reading(mean(2 * port), mean(2 * port + 1), self.tally.limited[port])
    }

    pub fn is_settled(&self) -> bool {
        !self.is_changed
            && self.stepper.quiet_for > 0.0
            && self.next_corner >= NEVER
            && !self.leads.oscillates
    }

    /// Warns of what makes the state that has just been measured doubtful.
    #[cold]
    pub fn review(&mut self) {
        self.needs_review = false;
        let System { parts, memory, equations, .. } = &mut self.system;
        for part in parts.iter().filter(|_| self.has_guesses) {
            if let Model::Behavioural(source) = &part.model {
                source.review_guess(&memory[part.memory.clone()], &mut equations.slots);
            }
        }
        self.review_leads();
    }

    /// Lets `span` seconds pass, until the clock reads `end`.
    #[inline]
    pub fn advance(&mut self, span: f64, end: Ticks, wants_mean: bool) -> Result<(), SolveError> {
        if self.leads.oscillates && span < QUASI_STATIC_SECONDS {
            // A close look shows the oscillation that long intervals leave out.
            self.is_changed = true;
        }
        if !self.is_changed && span <= self.stepper.quiet_for && end <= self.next_corner {
            self.stepper.idle(span);
            (self.clock, self.tallied) = (end, 0.0);
            return Ok(());
        }
        (self.wants_mean, self.system.work, self.system.equations.jumps) = (wants_mean, 0, 0);
        self.leads.oscillates = false;
        let outcome = self.evolve(span, end);
        self.needs_review = self.has_guesses || self.system.equations.shorts_leads;
        (self.clock, self.tallied) = (end, span);
        if outcome.is_err() {
            self.system.reject();
            (self.is_changed, self.sensitivity) = (true, None);
        }
        outcome
    }

    fn evolve(&mut self, span: f64, end: Ticks) -> Result<(), SolveError> {
        let is_changed = std::mem::take(&mut self.is_changed);
        let is_arriving = std::mem::take(&mut self.is_arriving);
        if is_changed {
            self.orbit = None;
            self.stepper.restart(None);
            self.stability.forget();
            if self.is_all_ports && self.timed.is_empty() && self.hold(span) {
                return Ok(());
            }
        }
        if self.timed.is_empty() {
            self.treat_leads(span);
        }
        if is_arriving || is_changed && self.may_arrive && self.timed.is_empty() && !self.may_ring(span) {
            self.may_arrive = self.arrive(span)?;
            self.is_arriving = self.may_arrive && self.stepper.quiet_for == 0.0;
            if self.may_arrive {
                return Ok(());
            }
        }
        self.tally.sums.fill(0.0);
        self.tally.limited.fill(false);

        if self.timed.is_empty() {
            return self.smooth(span);
        }
        if end == self.clock {
            self.next_pieces();
            return self.smooth(span);
        }
        self.follow_sources(end)
    }

    /// Whether an inductor with an ohm of loss could ring for a noticeable part of an interval.
    #[inline]
    pub fn may_ring(&self, span: f64) -> bool {
        self.leads.largest_henries(self.system.equations.shorts_leads) / LOSS_OHMS > INSTANT_OF_WAIT * span
    }

    /// How much of an interval may pass as an instant, in which a jump or a corner is not resolved.
    #[inline]
    pub fn instant(&self, span: f64) -> f64 {
        let is_rough = !self.wants_mean && self.timed.is_empty() && !self.may_ring(span);
        span * if is_rough { INSTANT_OF_WAIT } else { INSTANT_OF_APERTURE }
    }

    /// Looks up the piece that each source is on.
    fn next_pieces(&mut self) {
        if self.clock >= self.next_corner {
            self.stepper.restart(None);
        }
        self.next_corner = NEVER;
        for timed in &mut self.timed {
            let lasts;
            (timed.piece, lasts) = timed.waveform.piece(self.clock - timed.since);
            if lasts < NEVER / 2 {
                self.next_corner = self.next_corner.min(self.clock + lasts);
            }
        }
        self.is_flat = self.timed.iter().all(|timed| timed.piece.is_flat());
    }

    /// Integrates from corner to corner of the sources.
    pub fn integrate(&mut self, end: Ticks) -> Result<(), SolveError> {
        while self.clock < end {
            self.next_pieces();
            let stop = end.min(self.next_corner);
            let span = seconds(stop - self.clock);
            if self.sensitivity.is_none() {
                let smooth_for =
                    self.timed.iter().fold(span, |least, timed| least.min(timed.piece.longest_step()));
                self.treat_leads(smooth_for);
            }
            self.smooth(span)?;
            self.clock = stop;
        }
        Ok(())
    }

    /// Goes back or ahead to a time at which the sources' pieces must be looked up afresh.
    pub fn set_clock(&mut self, clock: Ticks) {
        (self.clock, self.next_corner) = (clock, clock);
    }

    /// Integrates over an interval in which no source has a corner.
    fn smooth(&mut self, span: f64) -> Result<(), SolveError> {
        if self.stepper.quiet_for < span && self.stepper.owed > 0.0 {
            // Too slow to see in one advance, a drift still has to add up over many.
            let (owed, tally) = (std::mem::take(&mut self.stepper.owed), self.tally.clone());
            self.stepper.quiet_for = 0.0;
            self.smooth(owed)?;
            self.tally = tally;
        }
        let mut run = Run::new(span);
        let is_free = self.is_flat && self.sensitivity.is_none();
        if is_free {
            self.skip_known_orbit(&mut run);
        }
        let (mut steps, mut next_look) = (0, FIRST_LOOK);
        while run.left > 0.0 {
            if run.left <= self.stepper.quiet_for && self.sensitivity.is_none() {
                self.coast(run.left);
                break;
            }
            self.step(&mut run)?;
            steps += 1;
            if steps == next_look && is_free {
                self.follow_oscillation(&mut run, next_look)?;
                next_look *= 2;
                if steps >= LAST_LOOK && run.left > 1e3 * run.elapsed {
                    return Err(SolveError::NoConvergence(TOO_MUCH_WORK));
                }
            }
        }
        Ok(())
    }

    fn coast(&mut self, span: f64) {
        self.stepper.idle(span);
        for (index, port) in self.system.ports.iter().enumerate() {
            self.tally.sums[2 * index] += span * self.system.volts(index);
            self.tally.sums[2 * index + 1] += span * port.amps;
            self.tally.limited[index] |= port.is_limited();
        }
    }

    /// Puts the island at `x` by decree, with the charges that belong there.
    pub fn place(&mut self, x: &[f64], first_step: Option<f64>) -> Result<(), SolveError> {
        self.system.x.copy_from_slice(x);
        self.system.evaluate(Purpose::Values)?;
        self.trail.last().copy_from_slice(&self.system.equations.charge);
        self.system.accept();
        self.stepper.restart(first_step);
        Ok(())
    }
}
