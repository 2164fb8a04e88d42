//! One time step: its length, its order, and whether to believe it.

use super::history::Times;
use super::island::{Island, Target};
use super::leads::QUASI_STATIC_SECONDS;
use super::linear::Linear;
use super::system::{MAX_ITERATIONS, Rule, System};
use crate::{SolveError, warning};

/// A step this short is accepted whatever its error: something has jumped.
pub(super) const SHORTEST_STEP: f64 = 1e-14;
/// How far a port may slew in an unchecked step.
const FIRST_SLEW_VOLTS: f64 = 0.1;

/// The polynomial through the last two points predicts a step that is up to this many times the last.
const MAX_PREDICTION: f64 = 2.5;
/// A leap that needs more Newton iterations than this has not landed near rest.
const LEAP_ITERATIONS: usize = 8;
/// A leap stands if no state moves by more than the first of these shares of its scale, nor by more than the
/// second share of the jump before it, unless by less than the third share of its scale.
const LEAP_MOTION: f64 = 1e-4;
const LEAP_SHARE_OF_JUMP: f64 = 1e-3;
const NEGLIGIBLE_MOTION: f64 = 1e-7;
/// A step that moves no state by more than this share of its scale needs no error estimate.
const STILL_MOTION: f64 = 1e-8;
/// A circuit counts as at rest for as long as it takes to drift by this share of its scale. No drift below the
/// second share can be told from rounding.
pub(super) const RESTING_DRIFT: f64 = 1e-9;
pub(super) const LEAST_DRIFT: f64 = 1e-16;
/// At rest, each port's current must also repeat to this share, or to this many amperes.
const STEADY_SHARE: f64 = 1e-6;
const STEADY_AMPS: f64 = 1e-16;
/// Where nothing moves, the next step may be this many times longer.
const STILL_GROWTH: f64 = 100.0;
/// In a wait, a port may enter or leave compliance anywhere within this share of the time that is left.
const ROUGH_CROSSING: f64 = 0.3;
/// Newton's method may fail this often in a row, each time at a shorter step.
const MAX_FAILURES: usize = 12;
/// An interval that has taken this many of the shortest steps is caught at a discontinuity.
const MAX_SHORTEST_STEPS: usize = 200;
/// One that cannot be passed over is given up after this many, which cover only 0.2 ns.
const MAX_UNRESCUED_STEPS: usize = 20_000;
/// The shares of an interval that are passed over in one step, at the first time that it cannot be followed and
/// at the later ones.
const RESCUES: [f64; 3] = [1e-3, 3e-2, 1.0];

/// An interval being integrated.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub span: f64,
    pub elapsed: f64,
    pub left: f64,
    shortest_steps: usize,
    rescues: usize,
}

impl Run {
    pub fn new(span: f64) -> Self {
        Self { span, elapsed: 0.0, left: span, shortest_steps: 0, rescues: 0 }
    }

    pub fn pass(&mut self, seconds: f64) {
        self.elapsed += seconds;
        self.left -= seconds;
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stage {
    /// A backward Euler step, unchecked, that absorbs a jump. Its length may be given.
    First(Option<f64>),
    /// A try at half the interval at once, believed only if next to nothing moves in it.
    Leap,
    Checked,
}

/// Going back to the first order for a long step. Where that fails once it fails again, in an endless round of
/// tiny steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Descent {
    Allowed,
    OnTrial,
    Failed,
}

pub(super) struct Stepper {
    stage: Stage,
    pub times: Times,
    pub order: usize,
    pub next_step: f64,
    /// A port is known to change region within this time.
    change_within: f64,
    /// Whether the oldest point in `times` is from before a jump.
    pub holds_jump: bool,
    pub was_rejected: bool,
    pub descent: Descent,
    /// For how long the state will stay as it is, and for how long it has been taken to.
    pub quiet_for: f64,
    pub owed: f64,
    /// The solution before the last accepted one.
    pub earlier: Vec<f64>,
    pub offset: Vec<f64>,
    pub error: Vec<f64>,
    /// The circuit as a step of `horizon` seconds sees it, if errors may be discounted for fading.
    pub fading: Linear<f64>,
    pub horizon: Option<f64>,
}

impl Stepper {
    pub fn new(size: usize, ports: usize) -> Self {
        Self {
            stage: Stage::First(None),
            times: Times::default(),
            order: 1,
            next_step: 0.0,
            change_within: f64::INFINITY,
            holds_jump: true,
            was_rejected: false,
            descent: Descent::Allowed,
            quiet_for: 0.0,
            owed: 0.0,
            earlier: vec![0.0; size],
            fading: Linear::default(),
            horizon: None,
            offset: vec![0.0; size + 2 * ports],
            error: vec![0.0; size + 2 * ports],
        }
    }

    /// Forgets the past, after a jump or a corner.
    #[inline]
    pub fn restart(&mut self, first_step: Option<f64>) {
        (self.stage, self.order, self.times.known, self.holds_jump) = (Stage::First(first_step), 1, 1, true);
        (self.quiet_for, self.owed, self.change_within) = (0.0, 0.0, f64::INFINITY);
        (self.was_rejected, self.descent) = (false, Descent::Allowed);
    }

    #[inline]
    pub fn idle(&mut self, span: f64) {
        if self.quiet_for.is_finite() {
            self.quiet_for -= span;
            self.owed += span;
        }
    }
}

/// What to make of a converged step.
pub(super) enum Verdict {
    Accept,
    /// Accept, and begin afresh: the step crossed a corner.
    Restart,
    Retry,
}

/// A voltage counts for this many amperes of a branch current in tolerances.
const AMPS_PER_VOLT: f64 = 1e-4;

impl System {
    /// The natural size of an unknown's errors: its own value, plus a volt or its like.
    pub(super) fn scale(&self, at: usize) -> f64 {
        self.x[at].abs() + if at < self.pattern.first_voltage { AMPS_PER_VOLT } else { 1.0 }
    }

    /// Whether an unknown is a voltage or the current of an inductor.
    pub(super) fn is_state(&self, at: usize) -> bool {
        at >= self.pattern.first_voltage || self.equations.capacitance[at * (self.pattern.size + 1)] != 0.0
    }

    pub(super) fn motion(&self, at: usize) -> f64 {
        (self.x[at] - self.accepted.x[at]).abs()
    }

    /// The largest motion since the last accepted point, as a share of its unknown's scale.
    pub(super) fn largest_motion(&self) -> f64 {
        let states = (1..self.pattern.size).filter(|&at| self.is_state(at));
        states.fold(0.0, |most, at| (self.motion(at) / self.scale(at)).max(most))
    }

    fn has_changed_region(&self) -> bool {
        self.ports.iter().zip(&self.accepted.ports).any(|(port, before)| port.region != before.0)
    }
}

impl Island {
    /// Takes one step, as long as accuracy allows.
    pub fn step(&mut self, run: &mut Run) -> Result<(), SolveError> {
        let mut failures = 0;
        loop {
            let step = self.step_length(run);
            run.shortest_steps += usize::from(step <= SHORTEST_STEP);
            if run.shortest_steps > MAX_SHORTEST_STEPS && self.rescue(run) {
                continue;
            }
            if run.shortest_steps > MAX_UNRESCUED_STEPS {
                return Err(SolveError::NoConvergence(
                    "a model moves too abruptly to be followed in time; is a capacitance negative?",
                ));
            }
            let weights = self.stepper.times.derivative(step, self.stepper.order);
            self.trail.combine(&weights, 2, &mut self.stepper.offset);
            if !self.solve(run, step, weights[0], failures)? {
                self.system.reject();
                failures += 1;
                self.stepper.order = 1;
                match self.stepper.stage {
                    _ if step <= SHORTEST_STEP
                        || failures > MAX_FAILURES
                        || !self.stores_energy && self.is_flat =>
                    {
                        if !self.rescue(run) {
                            return Err(SolveError::NoConvergence(
                                "no state satisfies the sources and their limits",
                            ));
                        }
                        failures = 0;
                    }
                    Stage::First(_) => self.stepper.stage = Stage::First(Some(step / 100.0)),
                    Stage::Leap => self.stepper.stage = Stage::Checked,
                    Stage::Checked => self.stepper.next_step = step / 8.0,
                }
                continue;
            }
            let system = &self.system;
            let readings =
                (0..system.ports.len()).flat_map(|port| [system.volts(port), system.ports[port].amps]);
            self.trail.propose(&system.equations.charge, readings, weights[0], &self.stepper.offset);
            let verdict = self.judge(run, step, weights[0]);
            if let Verdict::Retry = verdict {
                self.system.reject();
                continue;
            }
            if let Some(sensitivity) = &mut self.sensitivity {
                sensitivity.follow(&mut self.system, &weights);
            }
            let kick =
                self.stability.examine(&mut self.system, step, weights[0], self.stepper.quiet_for > 0.0);
            if kick.is_some() && step > 2.0 * self.instant(run.span) && self.sensitivity.is_none() {
                // So long a rest at a point that cannot last would spoil the mean.
                self.system.reject();
                self.stability.forget();
                self.stepper.restart(Some(step / 10.0));
                continue;
            }
            self.accept(run, step);
            return match (kick, verdict) {
                (Some(kick), _) => self.place(&kick.x, Some(kick.first_step)),
                (_, Verdict::Restart) => {
                    self.stepper.restart(Some(step));
                    Ok(())
                }
                _ => Ok(()),
            };
        }
    }

    /// Plans a long backward Euler step past a motion that short steps cannot follow, such as a model's negative
    /// capacitance or a formula's jump. It ends where the circuit would come to rest. Returns false if that would
    /// pass over what is being looked at, or has been tried.
    #[cold]
    fn rescue(&mut self, run: &mut Run) -> bool {
        let is_slow = run.span >= QUASI_STATIC_SECONDS && self.stores_energy && self.sensitivity.is_none();
        let Some(&share) = RESCUES.get(run.rescues).filter(|_| is_slow) else { return false };
        run.rescues += 1;
        run.shortest_steps = 0;
        if run.rescues == RESCUES.len() {
            warning::once("rescue", || {
                "a model moves too abruptly to be followed in time, so some readings give the state that it tends to".into()
            });
        }
        self.stepper.restart(Some(share * run.span));
        self.stability.give_up();
        true
    }

    fn step_length(&self, run: &Run) -> f64 {
        let wanted = match self.stepper.stage {
            _ if !self.stores_energy && self.is_flat => return run.left,
            Stage::First(given) => given.unwrap_or(self.instant(run.span)),
            Stage::Leap => 0.5 * run.left,
            Stage::Checked => self.stepper.next_step.min(0.5 * self.stepper.change_within),
        };
        let step = self
            .timed
            .iter()
            .fold(wanted, |step, timed| step.min(timed.piece.longest_step()))
            .max(SHORTEST_STEP);
        // Two even steps are better than a whole one and a sliver.
        if step * 1.001 >= run.left { run.left } else { step.min(0.5 * run.left) }
    }

    /// Solves for the end of a step. Returns whether that converged.
    fn solve(&mut self, run: &Run, step: f64, rate: f64, failures: usize) -> Result<bool, SolveError> {
        let Self { system, stepper, timed, .. } = self;
        let set_sources = |system: &mut System| {
            for timed in timed.iter() {
                let level = timed.piece.at(run.elapsed + step);
                match timed.target {
                    Target::Port(port) => system.ports[port].set_level(level),
                    Target::Memory(at) => system.memory[at] = level,
                }
            }
        };
        set_sources(system);
        let stretch = step / stepper.times.last_step();
        if stepper.stage == Stage::Checked && !stepper.holds_jump && stretch <= MAX_PREDICTION {
            for (x, earlier) in system.x.iter_mut().zip(&stepper.earlier) {
                *x += stretch * (*x - earlier);
            }
        }
        let rule = Rule { rate, base: self.trail.last(), offset: &stepper.offset };
        let is_last_resort = matches!(stepper.stage, Stage::First(_)) || !self.stores_energy || failures >= 2;
        if system.newton(
            &rule,
            None,
            if stepper.stage == Stage::Leap { LEAP_ITERATIONS } else { MAX_ITERATIONS },
        )? {
            return Ok(true);
        }
        if !is_last_resort {
            return Ok(false);
        }
        system.reject();
        set_sources(system);
        system.relax(&rule)
    }

    /// Decides on a converged step, and plans the next.
    fn judge(&mut self, run: &Run, step: f64, rate: f64) -> Verdict {
        // Where a port changes region matters to the mean, and to the end if that is near.
        let crossing_tolerance =
            if self.wants_mean || !self.timed.is_empty() { 0.0 } else { ROUGH_CROSSING * run.left };
        let crossing_tolerance = crossing_tolerance.max(self.instant(run.span)).max(SHORTEST_STEP);
        let (system, stepper) = (&self.system, &mut self.stepper);
        stepper.quiet_for = 0.0;
        if !self.stores_energy && self.is_flat {
            stepper.quiet_for = f64::INFINITY;
            return Verdict::Accept;
        }
        if let Stage::First(given) = stepper.stage {
            // A slew takes real time, and what it passes through on its way may leave charge behind.
            let slewing = system.ports.iter().filter(|port| port.holding().is_none() && port.level() != 0.0);
            let slew = slewing.fold(0.0, |most, port| system.motion(port.high).max(most));
            if given.is_none() && slew > 10.0 * FIRST_SLEW_VOLTS && system.ports.len() > 1 {
                stepper.stage = Stage::First(Some(step * FIRST_SLEW_VOLTS / slew));
                return Verdict::Retry;
            }
            let may_leap = self.is_flat && given.is_none() && step < run.left;
            (stepper.stage, stepper.next_step) = (if may_leap { Stage::Leap } else { Stage::Checked }, step);
            return Verdict::Accept;
        }
        let has_changed_region = system.has_changed_region();
        if std::mem::replace(&mut stepper.stage, Stage::Checked) == Stage::Leap {
            let is_small = |at: usize| {
                let jump = (system.accepted.x[at] - stepper.earlier[at]).abs();
                !system.is_state(at)
                    || system.motion(at) <= LEAP_SHARE_OF_JUMP * jump + NEGLIGIBLE_MOTION * system.scale(at)
            };
            let is_slight = system.largest_motion() < LEAP_MOTION && (1..system.pattern.size).all(is_small);
            if has_changed_region || !is_slight {
                return Verdict::Retry;
            }
            // The next change may well be as quick.
            self.may_arrive = system.largest_motion() < NEGLIGIBLE_MOTION;
            stepper.next_step = STILL_GROWTH * step;
            return Verdict::Accept;
        }

        if has_changed_region && step > crossing_tolerance {
            stepper.change_within = step;
            return Verdict::Retry;
        }
        let motion = system.largest_motion();
        if self.is_flat && !has_changed_region && motion <= STILL_MOTION {
            let is_steady = |(port, before): (&super::terminal::Terminal, &(usize, f64))| {
                (port.amps - before.1).abs() <= STEADY_SHARE * port.amps.abs() + STEADY_AMPS
            };
            if motion <= RESTING_DRIFT && system.ports.iter().zip(&system.accepted.ports).all(is_steady) {
                stepper.quiet_for = step * RESTING_DRIFT / motion.max(LEAST_DRIFT);
            }
            (stepper.order, stepper.next_step) = (1, stepper.next_step.max(STILL_GROWTH * step));
            return Verdict::Accept;
        }
        self.control_error(run, step, rate, has_changed_region)
    }

    fn accept(&mut self, run: &mut Run, step: f64) {
        let instant = self.instant(run.span);
        let stepper = &mut self.stepper;
        self.trail.accept(&mut self.tally.sums);
        for (limited, port) in self.tally.limited.iter_mut().zip(&self.system.ports) {
            *limited |= port.is_limited();
        }
        stepper.times.push(step);
        if stepper.holds_jump && stepper.times.known > 2 {
            (stepper.times.known, stepper.holds_jump) = (2, false);
        }
        // A change of region that was only an artefact of a long step must not be chased for ever.
        stepper.change_within -= step;
        if stepper.change_within < 0.25 * instant {
            stepper.change_within = f64::INFINITY;
        }
        stepper.earlier.copy_from_slice(&self.system.accepted.x);
        self.system.accept();
        run.pass(step);
    }
}
