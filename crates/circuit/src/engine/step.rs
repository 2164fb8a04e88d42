//! One time step: its length, its order, and whether to believe it.

use super::history::{MAX_ORDER, Times};
use super::island::{Island, Target};
use super::linear::Linear;
use super::system::{MAX_ITERATIONS, Rule, System};
use crate::SolveError;

/// A step this short is accepted whatever its error: something has jumped.
const SHORTEST_STEP: f64 = 1e-14;
/// The error allowed in a step, as a share of how far it moves.
const MOTION_TOLERANCE: f64 = 7e-4;
/// The error that a step may add to a mean, as a share of it.
const MEAN_TOLERANCE: f64 = 3e-5;
/// How much of `Equations::doubt` counts as error. It holds a capacitance to about 5 % of change a step.
const DOUBT_SHARE: f64 = 0.02;
/// An error is discounted by its fading over three of this many parts of the time left.
const HORIZONS: f64 = 30.0;
/// How far a port may slew in an unchecked step.
const FIRST_SLEW_VOLTS: f64 = 0.1;
/// How fast steps may grow at each order without upsetting it.
const MAX_GROWTH: [f64; MAX_ORDER] = [10.0, 2.0, 1.6];
/// What rounding may do to a number, with a margin.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// An interval being integrated.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub span: f64,
    pub elapsed: f64,
    pub left: f64,
}

impl Run {
    pub fn new(span: f64) -> Self {
        Self { span, elapsed: 0.0, left: span }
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

pub(super) struct Stepper {
    stage: Stage,
    pub times: Times,
    order: usize,
    next_step: f64,
    /// A port is known to change stair within this time.
    change_within: f64,
    /// Whether the oldest point in `times` is from before a jump.
    holds_jump: bool,
    was_rejected: bool,
    /// For how long the state will stay as it is, and for how long it has been taken to.
    pub quiet_for: f64,
    pub owed: f64,
    /// The solution before the last accepted one.
    pub earlier: Vec<f64>,
    pub offset: Vec<f64>,
    error: Vec<f64>,
    /// The circuit as a step of `horizon` seconds sees it, if errors may be discounted for fading.
    fading: Linear<f64>,
    horizon: Option<f64>,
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
        self.was_rejected = false;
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
enum Verdict {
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

    fn motion(&self, at: usize) -> f64 {
        (self.x[at] - self.accepted.x[at]).abs()
    }

    /// The largest motion since the last accepted point, as a share of its unknown's scale.
    pub(super) fn largest_motion(&self) -> f64 {
        let states = (1..self.pattern.size).filter(|&at| self.is_state(at));
        states.fold(0.0, |most, at| (self.motion(at) / self.scale(at)).max(most))
    }

    fn has_changed_stair(&self) -> bool {
        self.ports.iter().zip(&self.accepted.ports).any(|(port, before)| port.stair != before.0)
    }
}

impl Island {
    /// Takes one step, as long as accuracy allows.
    pub fn step(&mut self, run: &mut Run) -> Result<(), SolveError> {
        let mut failures = 0;
        loop {
            let step = self.step_length(run);
            let weights = self.stepper.times.derivative(step, self.stepper.order);
            self.trail.combine(&weights, 2, &mut self.stepper.offset);
            if !self.solve(run, step, weights[0], failures)? {
                self.system.reject();
                failures += 1;
                self.stepper.order = 1;
                match self.stepper.stage {
                    _ if step <= SHORTEST_STEP || failures > 12 || !self.stores_energy && self.is_flat => {
                        return Err(SolveError::NoConvergence(
                            "no state satisfies the sources and their limits",
                        ));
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
        if stepper.stage == Stage::Checked && !stepper.holds_jump && stretch <= 2.5 {
            for (x, earlier) in system.x.iter_mut().zip(&stepper.earlier) {
                *x += stretch * (*x - earlier);
            }
        }
        let rule = Rule { rate, base: self.trail.last(), offset: &stepper.offset };
        let is_last_resort = matches!(stepper.stage, Stage::First(_)) || !self.stores_energy || failures >= 2;
        if system.newton(&rule, None, if stepper.stage == Stage::Leap { 8 } else { MAX_ITERATIONS })? {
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
        // Where a port changes stair matters to the mean, and to the end if that is near.
        let blur = if self.wants_mean || !self.timed.is_empty() { 0.0 } else { 0.3 * run.left };
        let blur = blur.max(self.instant(run.span)).max(SHORTEST_STEP);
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
        let has_changed_stair = system.has_changed_stair();
        if std::mem::replace(&mut stepper.stage, Stage::Checked) == Stage::Leap {
            let is_small = |at: usize| {
                let jump = (system.accepted.x[at] - stepper.earlier[at]).abs();
                !system.is_state(at) || system.motion(at) <= 1e-3 * jump + 1e-7 * system.scale(at)
            };
            let is_slight = system.largest_motion() < 1e-4 && (1..system.pattern.size).all(is_small);
            if has_changed_stair || !is_slight {
                return Verdict::Retry;
            }
            // The next change may well be as quick.
            self.may_arrive = system.largest_motion() < 1e-7;
            stepper.next_step = 100.0 * step;
            return Verdict::Accept;
        }

        if has_changed_stair && step > blur {
            stepper.change_within = step;
            return Verdict::Retry;
        }
        let motion = system.largest_motion();
        if self.is_flat && !has_changed_stair && motion <= 1e-8 {
            let is_steady = |(port, before): (&super::terminal::Terminal, &(usize, f64))| {
                (port.amps - before.1).abs() <= 1e-6 * port.amps.abs() + 1e-16
            };
            if motion <= 1e-9 && system.ports.iter().zip(&system.accepted.ports).all(is_steady) {
                stepper.quiet_for = step * 1e-9 / motion.max(1e-16);
            }
            (stepper.order, stepper.next_step) = (1, stepper.next_step.max(100.0 * step));
            return Verdict::Accept;
        }
        self.control_error(run, step, rate, has_changed_stair)
    }

    fn control_error(&mut self, run: &Run, step: f64, rate: f64, has_changed_stair: bool) -> Verdict {
        let order = self.stepper.order;
        let horizon = run.left / HORIZONS;
        let is_calm = self.is_flat
            && !self.may_ring(run.span)
            && self.sensitivity.is_none()
            && self.stability.is_simple(&self.system);
        self.stepper.horizon = (is_calm && horizon > 0.3 * step).then_some(horizon);
        if self.stepper.horizon.is_some() {
            let System { pattern, equations, ports, .. } = &self.system;
            self.stepper.fading.assemble(pattern, equations, 1.0 / horizon, 0.0);
            self.stepper.fading.floors.clone_from(&self.system.linear.floors);
            self.stepper.fading.factor(pattern, ports, |index| ports[index].holding());
        }
        let excess = self.excess(run, step, rate, order);
        if excess > 1.0 || excess.is_nan() {
            if step <= SHORTEST_STEP {
                return Verdict::Restart;
            }
            self.stepper.next_step = step * (0.8 * excess.powf(-1.0 / order as f64)).max(0.1);
            self.stepper.was_rejected = true;
            if excess > 10.0 {
                self.stepper.order = (order - 1).max(1);
            }
            return Verdict::Retry;
        }
        if has_changed_stair {
            return Verdict::Restart;
        }
        let growth = |excess: f64, order: usize| {
            (0.85 * excess.powf(-1.0 / (order + 1) as f64)).min(MAX_GROWTH[order - 1])
        };
        // Growing straight back into a step that has just failed would keep a better order from being tried.
        let most = if std::mem::take(&mut self.stepper.was_rejected) { 1.2 } else { f64::INFINITY };
        let mut best = (growth(excess, order).min(most), order);
        let smooth_points = self.stepper.times.known - usize::from(self.stepper.holds_jump);
        for other in [order - 1, order + 1] {
            let may_gain =
                (1..=MAX_ORDER).contains(&other) && other < smooth_points && best.0 < MAX_GROWTH[other - 1];
            if may_gain {
                let growth = growth(self.excess(run, step, rate, other), other);
                let growth = if other < order { growth.min(most) } else { growth };
                // The first order is only worth going back to for a real leap.
                let handicap = if other == 1 { 2.0 } else { 1.0 };
                best = if growth > handicap * best.0 { (growth, other) } else { best };
            }
        }
        (self.stepper.next_step, self.stepper.order) = (step * best.0, best.1);
        Verdict::Accept
    }

    /// The step's estimated error at some order, over what is allowed.
    fn excess(&mut self, run: &Run, step: f64, rate: f64, order: usize) -> f64 {
        let Self { system, stepper, .. } = self;
        let (size, first_voltage) = (system.pattern.size, system.pattern.first_voltage);
        self.trail.combine(&stepper.times.error(step, order), 0, &mut stepper.error);
        for (error, doubt) in stepper.error.iter_mut().zip(&system.equations.doubt) {
            *error += DOUBT_SHARE * rate * doubt;
        }
        // Passing the error through the circuit discounts it wherever it would die out within the step.
        system.linear.respond(&system.pattern, &stepper.error, &mut system.answer);

        // Nor does it matter as far as it will have faded by the end of the interval.
        for horizon in stepper.horizon.iter().flat_map(|horizon| [horizon; 3]) {
            for row in 1..size {
                system.residual[row] =
                    system.pattern.product(&system.equations.capacitance, row, &system.answer.change)
                        / horizon;
            }
            stepper.fading.respond(&system.pattern, &system.residual, &mut system.answer);
        }

        // Near the end of the interval even a faint tail matters, since it may be what is measured.
        let floor = if run.left > 300.0 * step { 1e-5 } else { 1e-8 };
        let liveliest = (first_voltage..size).fold(0.0, |most, at| system.motion(at).max(most));
        // Rounding in a large charge looks like an error that shorter steps only make worse.
        let stray_charge = ROUNDING
            * system.equations.bulk[first_voltage..].iter().fold(0.0, |most, bulk| bulk[1].max(most));
        let stray_volts =
            ROUNDING * system.x[first_voltage..].iter().fold(0.0, |most, volts| volts.abs().max(most));
        let noise = |at: usize| {
            let diagonal = at * (size + 1);
            let stiffness = system.equations.conductance[diagonal].abs()
                + rate * system.equations.capacitance[diagonal].abs();
            match at < first_voltage {
                true => rate * stray_charge + (stray_volts / stiffness).min(1e-9),
                false => (rate * stray_charge / stiffness).min(1e-5 * system.scale(at)),
            }
        };
        let mut excess = 0.0_f64;
        for at in (1..size).filter(|&at| system.is_state(at)) {
            // A small inductor's current matters only by the voltage that its error would make.
            let henries = system.equations.capacitance[at * (size + 1)].abs();
            let per_volt = if at < first_voltage { 1.0 / (rate * henries) } else { 1.0 };
            let motion = system.motion(at).max(per_volt * (0.3 * liveliest).min(0.1));
            excess = excess.max(
                system.answer.change[at].abs()
                    / (MOTION_TOLERANCE * motion + floor * system.scale(at) + noise(at)),
            );
        }
        if !stepper.holds_jump && self.wants_mean {
            for (index, port) in system.ports.iter().enumerate() {
                for (at, reading, floor) in
                    [(2 * index, system.volts(index), 1e-2), (2 * index + 1, port.amps, 1e-11)]
                {
                    let allowed = MEAN_TOLERANCE
                        * ((reading.abs() + floor) * run.span + 3.0 * self.tally.sums[at].abs());
                    excess = excess.max((stepper.error[size + at] / rate).abs() / (allowed + stray_charge));
                }
            }
        }
        excess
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
        // A change of stair that was only an artefact of a long step must not be chased for ever.
        stepper.change_within -= step;
        if stepper.change_within < 0.25 * instant {
            stepper.change_within = f64::INFINITY;
        }
        stepper.earlier.copy_from_slice(&self.system.accepted.x);
        self.system.accept();
        run.pass(step);
    }
}
