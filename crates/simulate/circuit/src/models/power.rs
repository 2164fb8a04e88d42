//! The vertical power MOSFET of LTspice and ngspice (`VDMOS`): its channel and its gate-drain capacitance.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::dual::Dual;
use super::fet::Conduction;
use super::stamp::{Bias, Pair, Stamp};

type Number = Dual<3>;

/// Keeps `1 + lambda * vds` and `1 + theta * vgs` positive far outside the range that they were fitted in.
const LEAST_FACTOR: f64 = 0.01;

/// The square law, with a softplus of the gate drive that gives an exponential subthreshold current.
#[derive(Debug, Clone)]
pub(crate) struct PowerLaw {
    pub threshold: f64,
    pub beta: f64,
    pub lambda: f64,
    pub theta: f64,
    /// `MTRIODE`: what the drain voltage counts for in the linear region.
    pub triode_factor: f64,
    /// `KSUBTHRES` and `SUBSHIFT`, in volts.
    pub softness: f64,
    pub shift: f64,
}

impl PowerLaw {
    /// When `is_reversed`, the voltages are against the drain.
    pub fn conduct(&self, [gate, along, _]: [f64; 3], is_reversed: bool) -> Conduction {
        let (gate, along) = (Number::variable(gate, 0), Number::variable(along, 1));
        let (vgs, vds) = if is_reversed { (gate - along, -along) } else { (gate, along) };
        let factor = |term: Number| (1.0 + term).max(Number::constant(LEAST_FACTOR));
        let gain = self.beta * factor(self.lambda * vds) / factor(self.theta * vgs);
        let steps = (gate.value - self.threshold - self.shift) / self.softness;
        let softplus = steps.max(0.0) + (-steps.abs()).exp().ln_1p();
        let drive = gate.chain(self.softness * softplus, 1.0 / (1.0 + (-steps).exp()));
        let used = (self.triode_factor * along).min(drive);
        Conduction {
            amps: gain * used * (drive - 0.5 * used),
            threshold: self.threshold,
            saturation: drive.value,
        }
    }
}

/// Pins: gate and drain, as an N-type device has them. The capacitance falls from `most` along a hyperbolic
/// tangent while the gate is above the drain, and then along an arctangent to `least`.
#[derive(Debug, Clone)]
pub(crate) struct MillerCapacitor {
    pub least: f64,
    pub most: f64,
    /// `A`.
    pub per_volt: f64,
}

impl MillerCapacitor {
    pub fn stamp(&self, pair: Pair, stamp: &mut Stamp) {
        let volts = stamp.across(pair);
        let swing = (self.most - self.least) / (1.0 + FRAC_PI_2);
        let (at_zero, x) = (self.most - swing, self.per_volt * volts);
        let (shape, integral) = match x > 0.0 {
            true => (x.tanh(), x + (-2.0 * x).exp().ln_1p() - LN_2),
            false => (x.atan(), x * x.atan() - 0.5 * (x * x).ln_1p()),
        };
        let coulombs = at_zero * volts + swing * integral / self.per_volt;
        stamp.charge(pair, Dual { value: coulombs, slopes: [at_zero + swing * shape] }, &Bias::exact([pair]));
    }
}
