//! Ways past the integrator for the usual measurement, in which the circuit is at rest almost at once.

use super::island::Island;
use super::step::{LEAST_DRIFT, RESTING_DRIFT};
use super::system::{Rule, System};
use crate::SolveError;
use crate::models::stamp::{Equations, Purpose};

/// How far behind its end a single step over the whole interval may leave a node, as a share of its scale.
/// That lag is the node's move times its time constant over the interval.
const MAX_LAG: f64 = 2e-5;
/// A step that needs more Newton iterations than this is left to the integrator.
const ITERATIONS: usize = 12;
/// A node is quick if a second correction moves it by less than this share of the first, or than the second
/// share of its scale.
const QUICK_SHARE: f64 = 1e-3;
const NEGLIGIBLE_LAG: f64 = 1e-10;
/// A junction's curvature, per volt, with a margin: about 1 / (kT/q) times 25.
const CURVATURE: f64 = 1e3;

impl Island {
    /// Voltage sources fix every node, so one evaluation gives the currents. Fails if one of them would
    /// reach its limit, even in charging a capacitance.
    pub fn hold(&mut self, span: f64) -> bool {
        let rate = 1.0 / self.instant(span);
        let system = &mut self.system;
        if system.ports.iter().any(|port| port.holding() != Some(0.0)) {
            return false;
        }
        system.ports.iter().for_each(|port| system.x[port.high] = port.level());
        // The charge that moves matters to a mean. Otherwise it need only show that no limit is near.
        let mut is_held =
            system.evaluate(if self.wants_mean { Purpose::Values } else { Purpose::Currents }).is_ok();
        let (Equations { current, charge, .. }, before) = (&system.equations, self.trail.last());
        for (index, port) in system.ports.iter_mut().enumerate() {
            let (amps, moved) = (current[port.high], charge[port.high] - before[port.high]);
            let peak = amps + rate * moved;
            is_held &= port.can_carry(amps) && port.can_carry(peak);
            port.amps = amps;
            self.tally.set(index, port.level() * span, amps * span + moved, false);
        }
        if is_held {
            before.copy_from_slice(charge);
            system.accept();
            self.stepper.quiet_for = f64::INFINITY;
        } else {
            system.reject();
        }
        is_held
    }

    /// Takes one backward Euler step over the whole interval, and keeps it if it shows that every node is
    /// either far quicker than the interval or hardly moves in it.
    pub fn arrive(&mut self, span: f64) -> Result<bool, SolveError> {
        let rate = 1.0 / span;
        self.stepper.offset.fill(0.0);
        let rule = Rule { rate, base: self.trail.last(), offset: &self.stepper.offset };
        let is_solved = self.system.newton(&rule, None, ITERATIONS)?;
        let Some(drift) = is_solved.then(|| self.remove_lag(span)).flatten() else {
            self.system.reject();
            return Ok(false);
        };
        self.trail.last().copy_from_slice(&self.system.equations.charge);
        self.system.accept();
        self.stepper.restart(None);
        self.stepper.quiet_for =
            if drift <= RESTING_DRIFT { span * RESTING_DRIFT / drift.max(LEAST_DRIFT) } else { 0.0 };
        Ok(true)
    }

    /// Moves the step's solution on to where it is heading, unless that is far. Returns what may be left.
    fn remove_lag(&mut self, span: f64) -> Option<f64> {
        let (rate, peak_over_mean) = (1.0 / span, span / self.instant(span));
        let max_lag = if self.wants_mean { 0.1 * MAX_LAG } else { MAX_LAG };
        let system = &mut self.system;
        if !self.stability.is_sure(system, rate) {
            return None;
        }
        for (index, port) in system.ports.iter().enumerate() {
            self.tally.set(index, system.volts(index) * span, port.amps * span, port.is_limited());
        }
        for ((residual, charge), before) in
            system.residual.iter_mut().zip(&system.equations.charge).zip(self.trail.last())
        {
            *residual = rate * (*before - charge);
        }
        let lag = system.follow_residual(rate);
        // The charge that has moved must have been able to move in an instant.
        let has_room = system.ports.iter().zip(&system.answer.amps).all(|(port, correction)| {
            port.holding().is_none()
                || port.can_carry(port.amps) && port.can_carry(port.amps - peak_over_mean * correction)
        });
        if !(lag <= max_lag && has_room) {
            return None;
        }
        // A quick node has nothing more to give; a slow one would go on by as much again.
        self.stepper.earlier.copy_from_slice(&system.answer.change);
        let drift = system.follow_residual(rate);
        let is_done = |at: usize| {
            let allowed = QUICK_SHARE * self.stepper.earlier[at].abs() + NEGLIGIBLE_LAG * system.scale(at);
            !system.is_state(at) || system.answer.change[at].abs() <= allowed
        };
        // The lag was removed along a tangent, which leaves its square over a thermal voltage or so.
        (1..system.pattern.size).all(is_done).then_some(drift + CURVATURE * lag * lag)
    }
}

impl System {
    /// Makes the change that `residual` calls for, and leaves there the charging current of that change.
    /// Returns its largest share of any unknown's scale.
    fn follow_residual(&mut self, rate: f64) -> f64 {
        self.linear.respond(&self.pattern, &self.residual, &mut self.answer);
        let mut largest = 0.0;
        for at in 1..self.pattern.size {
            let moved = self.pattern.product(&self.equations.capacitance, at, &self.answer.change);
            self.equations.charge[at] += moved;
            self.residual[at] = -rate * moved;
            self.x[at] += self.answer.change[at];
            if self.is_state(at) {
                largest = (self.answer.change[at].abs() / self.scale(at)).max(largest);
            }
        }
        self.ports.iter_mut().zip(&self.answer.amps).for_each(|(port, correction)| port.amps += correction);
        largest
    }
}
