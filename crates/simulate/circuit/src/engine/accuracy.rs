//! Estimates a step's local truncation error, and chooses the length and the order of the next.

use super::history::MAX_ORDER;
use super::island::Island;
use super::step::{Descent, Run, SHORTEST_STEP, Verdict};
use super::system::{ROUNDING, System};

/// The error allowed in a step, as a share of how far it moves.
const MOTION_TOLERANCE: f64 = 7e-4;
/// The error that a step may add to a mean, as a share of it.
const MEAN_TOLERANCE: f64 = 3e-5;
/// How much of `Equations::charge_error` counts as error. It holds a capacitance to about 5 % of change a step.
const CHARGE_ERROR_SHARE: f64 = 0.02;
/// An error is discounted by its fading over three of this many parts of the time left.
const HORIZONS: f64 = 30.0;
/// How fast steps may grow at each order without upsetting it.
const MAX_GROWTH: [f64; MAX_ORDER] = [10.0, 2.0, 1.6];
/// The next step aims below the one that would just meet the tolerance, and more so after a rejection.
const SAFETY: f64 = 0.85;
const SAFETY_AFTER_REJECTION: f64 = 0.8;
/// The error that is always allowed, as a share of an unknown's scale, and the same within `TAIL_STEPS` steps of
/// the interval's end.
const ERROR_FLOOR: f64 = 1e-5;
const TAIL_ERROR_FLOOR: f64 = 1e-8;
const TAIL_STEPS: f64 = 300.0;
/// A port's mean is held as tightly as if it were at least this.
const LEAST_MEAN_VOLTS: f64 = 1e-2;
const LEAST_MEAN_AMPS: f64 = 1e-11;

impl Island {
    pub fn control_error(&mut self, run: &Run, step: f64, rate: f64, has_changed_region: bool) -> Verdict {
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
        let is_rejected = excess > 1.0 || excess.is_nan();
        if self.stepper.descent == Descent::OnTrial {
            self.stepper.descent = if is_rejected { Descent::Failed } else { Descent::Allowed };
        }
        if is_rejected {
            if step <= SHORTEST_STEP {
                return Verdict::Restart;
            }
            self.stepper.next_step =
                step * (SAFETY_AFTER_REJECTION * excess.powf(-1.0 / order as f64)).max(0.1);
            self.stepper.was_rejected = true;
            if excess > 10.0 {
                self.stepper.order = (order - 1).max(1);
            }
            return Verdict::Retry;
        }
        if has_changed_region {
            return Verdict::Restart;
        }
        let growth = |excess: f64, order: usize| {
            (SAFETY * excess.powf(-1.0 / (order + 1) as f64)).min(MAX_GROWTH[order - 1])
        };
        // Growing straight back into a step that has just failed would keep a better order from being tried.
        let most = if std::mem::take(&mut self.stepper.was_rejected) { 1.2 } else { f64::INFINITY };
        let mut best = (growth(excess, order).min(most), order);
        let smooth_points = self.stepper.times.known - usize::from(self.stepper.holds_jump);
        let lowest = if self.stepper.descent == Descent::Failed { 2 } else { 1 };
        for other in [order - 1, order + 1] {
            let may_gain = (lowest..=MAX_ORDER).contains(&other)
                && other < smooth_points
                && best.0 < MAX_GROWTH[other - 1];
            if may_gain {
                let growth = growth(self.excess(run, step, rate, other), other);
                let growth = if other < order { growth.min(most) } else { growth };
                // The first order is only worth going back to for a real leap.
                let handicap = if other == 1 { 2.0 } else { 1.0 };
                best = if growth > handicap * best.0 { (growth, other) } else { best };
            }
        }
        if best.1 == 1 && order > 1 {
            self.stepper.descent = Descent::OnTrial;
        }
        (self.stepper.next_step, self.stepper.order) = (step * best.0, best.1);
        Verdict::Accept
    }

    /// The step's estimated error at some order, over what is allowed.
    fn excess(&mut self, run: &Run, step: f64, rate: f64, order: usize) -> f64 {
        let Self { system, stepper, .. } = self;
        let (size, first_voltage) = (system.pattern.size, system.pattern.first_voltage);
        self.trail.combine(&stepper.times.error(step, order), 0, &mut stepper.error);
        for (error, charge_error) in stepper.error.iter_mut().zip(&system.equations.charge_error) {
            *error += CHARGE_ERROR_SHARE * rate * charge_error;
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
        let floor = if run.left > TAIL_STEPS * step { ERROR_FLOOR } else { TAIL_ERROR_FLOOR };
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
                for (at, reading, floor) in [
                    (2 * index, system.volts(index), LEAST_MEAN_VOLTS),
                    (2 * index + 1, port.amps, LEAST_MEAN_AMPS),
                ] {
                    let allowed = MEAN_TOLERANCE
                        * ((reading.abs() + floor) * run.span + 3.0 * self.tally.sums[at].abs());
                    excess = excess.max((stepper.error[size + at] / rate).abs() / (allowed + stray_charge));
                }
            }
        }
        excess
    }
}
