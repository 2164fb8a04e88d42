//! The Gummel-Poon bipolar transistor, inside its collector and emitter resistances.

use super::dual::Dual;
use super::fet::oriented;
use super::junction::{Depletion, Exponential};
use super::stamp::{Memory, Purpose, Stamp};

type Number = Dual<3>;

/// One junction's share of the model: base-emitter for forward operation, base-collector for reverse.
#[derive(Debug, Clone)]
pub(crate) struct Side {
    pub ideal: Exponential,
    pub leakage: Exponential,
    pub beta: f64,
    /// The reciprocal of the Early voltage that this junction's bias acts through.
    pub per_early_volt: f64,
    pub per_knee_amp: f64,
    pub transit_time: f64,
    pub depletion: Depletion,
}

/// Avalanche in the collector junction, by Miller's law: a current through it is multiplied by `1 / (1 - (V / BV)^n)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Avalanche {
    pub volts: f64,
    pub exponent: f64,
}

impl Avalanche {
    /// Close to BV the law has a pole. From here on the junction's own breakdown carries the current.
    const MOST_IONISATION: f64 = 0.9;

    /// The current that is added for each ampere that crosses the junction.
    fn gain(self, vbc: Number) -> Number {
        if vbc.value >= 0.0 {
            return Number::constant(0.0);
        }
        let ionisation = (vbc / -self.volts).powf(self.exponent).min(Number::constant(Self::MOST_IONISATION));
        ionisation / (1.0 - ionisation)
    }
}

/// Pins: collector, inner base, emitter, outer base.
#[derive(Debug, Clone)]
pub(crate) struct Bipolar {
    pub is_p_type: bool,
    pub emitter: Side,
    pub collector: Side,
    pub knee_exponent: f64,
    /// `RB`, `RBM` and `IRB`.
    pub base_ohms: f64,
    pub least_base_ohms: f64,
    pub crowding_amps: f64,
    /// `XTF`, `1 / (1.44 VTF)` and `ITF`.
    pub transit_growth: f64,
    pub transit_per_volt: f64,
    pub transit_amps: f64,
    /// How long the collector current lags, from `PTF`.
    pub excess_delay: f64,
    pub shunt: f64,
    pub avalanche: Option<Avalanche>,
    /// Whether all but the base resistance and the avalanche is left to ngspice.
    pub is_base_only: bool,
}

impl Bipolar {
    pub fn stores_charge(&self) -> bool {
        [&self.emitter, &self.collector]
            .iter()
            .any(|side| side.transit_time != 0.0 || side.depletion.farads != 0.0)
    }

    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) {
        let &[collector, base, emitter, outer] = pins else { unreachable!("a bipolar has four pins") };
        let pair = |plus, minus| oriented(self.is_p_type, plus, minus);
        let pairs = [pair(base, emitter), pair(base, collector), pair(outer, base)];
        let mut volts = pairs.map(|pair| stamp.across(pair));
        if stamp.is_newton() {
            volts[0] = self.emitter.ideal.limit(volts[0], memory.present[0]);
            volts[1] = self.collector.ideal.limit(volts[1], memory.present[1]);
        }
        memory.present.copy_from_slice(&volts[..2]);
        let bias = stamp.bias(pairs, volts);
        let (vbe, vbc) = (Number::variable(volts[0], 0), Number::variable(volts[1], 1));

        let (forward, reverse) = (self.emitter.ideal.of(vbe), self.collector.ideal.of(vbc));
        let base_charge = self.base_charge(vbe, vbc, forward, reverse);
        let into = |side: &Side, ideal: Number, v: Number| match side.leakage.saturation == 0.0 {
            true => ideal / side.beta + self.shunt * v,
            false => ideal / side.beta + self.shunt * v + side.leakage.of(v),
        };
        let (to_emitter, to_collector) =
            (into(&self.emitter, forward, vbe), into(&self.collector, reverse, vbc));

        if outer != base {
            let mut ohms = self.base_resistance(base_charge, to_emitter + to_collector);
            // SPICE's small-signal model takes this resistance as fixed; so does a step that is far off.
            if !stamp.is_newton() || stamp.held_back {
                ohms = Number::constant(ohms.value);
            }
            stamp.current(pairs[2], Number::variable(volts[2], 2) / ohms, &bias);
        }
        if let Some(avalanche) = self.avalanche {
            stamp.current(pair(collector, base), avalanche.gain(vbc) * forward / base_charge, &bias);
        }
        if self.is_base_only {
            return;
        }
        stamp.current(pairs[0], to_emitter, &bias);
        stamp.current(pairs[1], to_collector, &bias);
        stamp.current(pair(collector, emitter), (forward - reverse) / base_charge, &bias);
        if let Purpose::SmallSignal(_) = stamp.purpose {
            // To the first order, a delayed current is the current less the delay times its derivative.
            // That holds at a meter's frequency, but in picosecond steps it would make the transistor unstable.
            stamp.charge(pair(collector, emitter), -self.excess_delay * forward / base_charge, &bias);
        }
        if self.stores_charge() {
            let diffusion = self.emitter.transit_time * self.in_transit(vbe, vbc, forward, base_charge);
            stamp.charge(pairs[0], diffusion + self.emitter.depletion.charge(vbe), &bias);
            stamp.charge(
                pairs[1],
                self.collector.transit_time * reverse + self.collector.depletion.charge(vbc),
                &bias,
            );
        }
    }

    /// The majority charge in the base, relative to that at zero bias.
    fn base_charge(&self, vbe: Number, vbc: Number, forward: Number, reverse: Number) -> Number {
        let widening = 1.0 - self.collector.per_early_volt * vbc - self.emitter.per_early_volt * vbe;
        let injection = self.emitter.per_knee_amp * forward + self.collector.per_knee_amp * reverse;
        let crowding = (1.0 + 4.0 * injection).max(Number::constant(0.0));
        let root =
            if self.knee_exponent == 0.5 { crowding.sqrt() } else { crowding.powf(self.knee_exponent) };
        0.5 * (1.0 + root) / widening.max(Number::constant(1e-4))
    }

    fn base_resistance(&self, base_charge: Number, amps: Number) -> Number {
        let varying = self.base_ohms - self.least_base_ohms;
        if self.crowding_amps == 0.0 {
            return self.least_base_ohms + varying / base_charge;
        }
        let load = (amps / self.crowding_amps).max(Number::constant(1e-9));
        let angle = ((1.0 + 14.59025 * load).sqrt() - 1.0) / (2.4317 * load.sqrt());
        let tangent = angle.chain(angle.value.tan(), angle.value.cos().powi(-2));
        self.least_base_ohms + 3.0 * varying * (tangent - angle) / (angle * tangent.squared())
    }

    /// The current whose transit time gives the forward diffusion charge.
    fn in_transit(&self, vbe: Number, vbc: Number, forward: Number, base_charge: Number) -> Number {
        if vbe.value <= 0.0 {
            return forward;
        }
        let mut growth = self.transit_growth * (self.transit_per_volt * vbc).exp();
        if self.transit_amps != 0.0 {
            growth = growth * (forward / (forward + self.transit_amps)).squared();
        }
        forward * (1.0 + growth) / base_charge
    }
}
