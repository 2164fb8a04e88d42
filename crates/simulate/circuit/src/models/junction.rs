//! The p-n junction: a diode, and a part of every transistor.

use super::diode::Refinements;
use super::dual::Dual;
use super::stamp::{Memory, Pair, Stamp};
use super::thermal::Thermal;

/// A current past which an exponential goes on as a straight line, so that nothing overflows.
const HUGE_AMPS: f64 = 1e9;

/// The ideal diode law.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exponential {
    pub saturation: f64,
    /// The thermal voltage times the emission coefficient.
    pub volts: f64,
    per_volt: f64,
    /// Where the curve bends most sharply; Newton steps are limited above it.
    critical: f64,
    largest_exponent: f64,
}

impl Exponential {
    pub fn new(saturation: f64, volts: f64) -> Self {
        let critical = volts * (volts / (std::f64::consts::SQRT_2 * saturation)).ln().max(1.0);
        let largest_exponent = (HUGE_AMPS / saturation).ln().clamp(1.0, 600.0);
        Self { saturation, volts, per_volt: 1.0 / volts, critical, largest_exponent }
    }

    /// `saturation * exp(v / volts)` and its slope.
    #[inline]
    fn growth(&self, v: f64) -> (f64, f64) {
        let exponent = v * self.per_volt;
        if exponent < -40.0 {
            return (0.0, 0.0);
        }
        let bounded = exponent.min(self.largest_exponent);
        let amps = self.saturation * if v == 0.0 { 1.0 } else { bounded.exp() };
        (amps * (1.0 + exponent - bounded), amps * self.per_volt)
    }

    /// The current and its slope, with SPICE's cubic approach to saturation in reverse bias.
    #[inline]
    pub fn current(&self, v: f64) -> (f64, f64) {
        if v >= -3.0 * self.volts {
            let (amps, slope) = self.growth(v);
            return (amps - self.saturation, slope);
        }
        let inverse = 1.0 / v;
        let root = 3.0 / std::f64::consts::E * self.volts * inverse;
        let cube = root * root * root;
        (-self.saturation * (1.0 + cube), 3.0 * self.saturation * cube * inverse)
    }

    /// The same for SPICE's level 1 MOSFET, whose junctions step to saturation at three thermal voltages.
    /// The step is made a steep slope, so that every current has a voltage.
    #[inline]
    fn abrupt_current(&self, v: f64) -> (f64, f64) {
        let steepness = if v < -3.0 * self.volts { 400.0 } else { 1.0 };
        let (amps, slope) = self.growth(v + (steepness - 1.0) * (v + 3.0 * self.volts));
        (amps - self.saturation, steepness * slope)
    }

    #[inline]
    pub fn of<const N: usize>(&self, v: Dual<N>) -> Dual<N> {
        let (amps, slope) = self.current(v.value);
        v.chain(amps, slope)
    }

    /// How far towards `wanted` to go from `last`: to where the current is what the tangent promised.
    #[inline]
    pub fn limit(&self, wanted: f64, last: f64) -> f64 {
        // From far above its solution, Newton's method alone comes down by just `volts` each time.
        let fall = (last - wanted) * self.per_volt;
        if (0.9..1.001).contains(&fall) && last > 6.0 * self.volts {
            return last + self.volts * (1.0 - fall).max(0.01).ln();
        }
        let from = last.max(0.0);
        if wanted <= self.critical || wanted - from <= 2.0 * self.volts {
            return wanted;
        }
        from + self.volts * ((wanted - from) * self.per_volt).ln_1p()
    }
}

/// The charge of a depletion layer.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Depletion {
    pub farads: f64,
    pub potential: f64,
    pub grading: f64,
    /// The share of `potential` above which the capacitance grows linearly.
    pub knee: f64,
}

impl Depletion {
    /// Moves parameters from their nominal temperature to the device's.
    pub fn at(self, thermal: Thermal) -> Self {
        let farads = self.farads * thermal.capacitance_factor(self.potential, self.grading);
        Self { farads, potential: thermal.potential(self.potential), ..self }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { farads: self.farads * factor, ..self }
    }

    #[inline]
    pub fn charge<const N: usize>(&self, v: Dual<N>) -> Dual<N> {
        if self.farads == 0.0 {
            return Dual::constant(0.0);
        }
        let below = v.value.min(self.knee * self.potential);
        let width = 1.0 - below / self.potential;
        let factor = if self.grading == 0.5 { 1.0 / width.sqrt() } else { width.powf(-self.grading) };
        let integral = match self.grading == 1.0 {
            true => -width.ln(),
            false => (1.0 - width * factor) / (1.0 - self.grading),
        };
        let above = v.value - below;
        let growth = self.grading * above / (self.potential * width);
        let charge = self.potential * integral + factor * above * (1.0 + 0.5 * growth);
        v.chain(self.farads * charge, self.farads * factor * (1.0 + growth))
    }
}

/// A reverse current that grows exponentially.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Breakdown {
    /// The reverse voltage from which `law` applies.
    pub onset: f64,
    pub law: Exponential,
}

impl Breakdown {
    /// The breakdown that carries `amps` at the reverse voltage `volts`, and grows by e in `steepness` volts.
    pub fn through(volts: f64, amps: f64, steepness: f64) -> Self {
        // So many e-folds below the given point, the current is nothing.
        const DEPTH: f64 = 60.0;
        let onset = (volts - DEPTH * steepness).max(0.0);
        Self { onset, law: Exponential::new(amps * ((onset - volts) / steepness).exp(), steepness) }
    }

    #[inline]
    pub fn current(&self, volts: f64) -> Dual<1> {
        if volts >= -self.onset {
            return Dual::constant(0.0);
        }
        let (amps, slope) = self.law.growth(-volts - self.onset);
        Dual { value: self.law.saturation - amps, slopes: [slope] }
    }

    /// How far towards `wanted` a Newton step may go from `last`, if `wanted` is in breakdown.
    pub fn limit(&self, wanted: f64, last: f64) -> Option<f64> {
        let beyond = Some(-wanted - self.onset).filter(|&beyond| beyond > 0.0)?;
        let allowed = self.law.limit(beyond, -last - self.onset);
        Some(if allowed == beyond { wanted } else { -allowed - self.onset })
    }
}

/// Pins: anode, cathode.
#[derive(Debug, Clone)]
pub(crate) struct Junction {
    pub forward: Exponential,
    pub is_abrupt: bool,
    pub breakdown: Option<Breakdown>,
    pub refinements: Option<Box<Refinements>>,
    pub transit_time: f64,
    /// The bottom and the side wall.
    pub depletion: [Depletion; 2],
    pub shunt: f64,
}

impl Junction {
    pub fn new(forward: Exponential, depletion: Depletion, shunt: f64) -> Self {
        let depletion = [depletion, Depletion::default()];
        Self {
            forward,
            is_abrupt: false,
            breakdown: None,
            refinements: None,
            transit_time: 0.0,
            depletion,
            shunt,
        }
    }

    pub fn stores_charge(&self) -> bool {
        self.transit_time != 0.0 || self.depletion[0].farads != 0.0 || self.depletion[1].farads != 0.0
    }

    #[inline]
    pub fn stamp(&self, pair: Pair, stamp: &mut Stamp, memory: &mut Memory) {
        if pair.0 == pair.1 {
            return;
        }
        let mut volts = stamp.across(pair);
        if stamp.is_newton() {
            volts = self.limit(volts, memory.present[0]);
        }
        memory.present[0] = volts;
        let bias = stamp.bias([pair], [volts]);
        let (value, slope) =
            if self.is_abrupt { self.forward.abrupt_current(volts) } else { self.forward.current(volts) };
        let mut amps = Dual { value, slopes: [slope] };
        if let Some(breakdown) = &self.breakdown {
            amps = amps + breakdown.current(volts);
        }
        if let Some(refinements) = &self.refinements {
            amps = refinements.apply(amps, volts, &self.forward);
        }
        let shunted = Dual { value: amps.value + self.shunt * volts, slopes: [amps.slopes[0] + self.shunt] };
        stamp.current(pair, shunted, &bias);
        if self.stores_charge() {
            let v = Dual::variable(volts, 0);
            let charge = amps * self.transit_time + self.depletion[0].charge(v) + self.depletion[1].charge(v);
            stamp.charge(pair, charge, &bias);
        }
    }

    fn limit(&self, wanted: f64, last: f64) -> f64 {
        let in_breakdown = self.breakdown.as_ref().and_then(|breakdown| breakdown.limit(wanted, last));
        let allowed = in_breakdown.unwrap_or_else(|| self.forward.limit(wanted, last));
        self.refinements.as_ref().map_or(allowed, |refinements| refinements.limit(allowed, last))
    }
}
