//! The channel of a field-effect transistor, and a MOSFET's gate capacitance.

use super::dual::Dual;
use super::level3::Level3;
use super::power::PowerLaw;
use super::stamp::{INTEGRATED, Memory, Pair, Purpose, Stamp};

/// The gate and drain voltages, the direction, the threshold, and three integrated capacitances.
pub(crate) const MEMORY: usize = 4 + 3 * INTEGRATED;
/// In time, no share of the oxide vanishes altogether: a floating terminal would then have to jump.
const LEAST_SHARE: f64 = 1e-4;

/// An N channel in forward mode at one bias.
pub(crate) struct Conduction {
    /// With slopes for the gate, drain and bulk voltages, each against the source.
    pub amps: Dual<3>,
    pub threshold: f64,
    pub saturation: f64,
}

/// The Shichman-Hodges law: MOSFET level 1, and the JFET when `gamma` is 0.
#[derive(Debug, Clone)]
pub(crate) struct SquareLaw {
    /// The threshold less its body term.
    pub built_in: f64,
    pub beta: f64,
    pub lambda: f64,
    pub gamma: f64,
    pub phi: f64,
}

impl SquareLaw {
    #[inline]
    fn conduct(&self, [vgs, vds, vbs]: [f64; 3]) -> Conduction {
        let root = (self.phi - vbs.min(0.0)).sqrt();
        let depletion = if vbs > 0.0 { (root - vbs / (2.0 * root)).max(0.0) } else { root };
        let threshold = self.built_in + self.gamma * depletion;
        let drive = (vgs - threshold).max(0.0);
        let along = vds.min(drive);
        let gain = self.beta * (1.0 + self.lambda * vds);
        let shape = along * (drive - 0.5 * along);
        let body = if depletion > 0.0 { self.gamma / (2.0 * root) } else { 0.0 };
        let slopes =
            [gain * along, gain * (drive - along) + self.beta * self.lambda * shape, gain * along * body];
        Conduction { amps: Dual { value: gain * shape, slopes }, threshold, saturation: drive }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Law {
    Square(SquareLaw),
    Level3(Box<Level3>),
    Power(Box<PowerLaw>),
}

/// Impact ionisation in a JFET's pinched-off channel, which leaks from the drain to the gate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ionisation {
    /// `ALPHA` and `VK`.
    pub per_volt: f64,
    pub knee_volts: f64,
}

/// Pins: drain, gate, source, bulk.
#[derive(Debug, Clone)]
pub(crate) struct Channel {
    pub law: Law,
    pub is_p_type: bool,
    /// The whole gate oxide's capacitance, shared out by Meyer's rules.
    pub oxide: f64,
    pub phi: f64,
    pub ionisation: Option<Ionisation>,
}

/// A pair of nodes as an N-type device would see them.
#[inline]
pub(crate) fn oriented(is_p_type: bool, plus: usize, minus: usize) -> Pair {
    if is_p_type { (minus, plus) } else { (plus, minus) }
}

impl Channel {
    /// A channel with no gate capacitance of its own.
    pub fn bare(law: Law, is_p_type: bool) -> Self {
        Self { law, is_p_type, oxide: 0.0, phi: 1.0, ionisation: None }
    }

    #[inline]
    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) {
        let &[drain, gate, source, bulk] = pins else { unreachable!("a channel has four pins") };
        let pair = |plus, minus| oriented(self.is_p_type, plus, minus);
        let reversed = stamp.across(pair(drain, source)) < 0.0;
        let (high, low) = if reversed { (source, drain) } else { (drain, source) };
        let pairs = [pair(gate, low), pair(high, low), pair(bulk, low)];
        let mut volts = [stamp.across(pairs[0]), stamp.across(pairs[1]), stamp.across(pairs[2])];
        if stamp.is_newton() {
            limit(&mut volts, reversed, memory.present);
        }
        let conduction = match &self.law {
            Law::Square(law) => law.conduct(volts),
            Law::Level3(law) => law.conduct(volts),
            Law::Power(law) => law.conduct(volts, reversed),
        };
        memory.present[..4].copy_from_slice(&[volts[0], volts[1], f64::from(reversed), conduction.threshold]);
        let bias = stamp.bias(pairs, volts);
        stamp.current(pairs[1], conduction.amps, &bias);
        if let Some(Ionisation { per_volt, knee_volts }) = self.ionisation {
            let excess = Dual::variable(volts[1], 1) - (Dual::variable(volts[0], 0) - conduction.threshold);
            if excess.value > 0.0 {
                let share = per_volt * excess * (-knee_volts / excess).exp();
                stamp.current(pair(high, gate), conduction.amps * share, &bias);
            }
        }
        if self.oxide != 0.0 {
            let [near, far, to_bulk] =
                self.meyer(volts[0] - conduction.threshold, volts[1], conduction.saturation);
            let least = if let Purpose::SmallSignal(_) = stamp.purpose { 0.0 } else { LEAST_SHARE };
            let (to_source, to_drain) = if reversed { (far, near) } else { (near, far) };
            for (slot, node, share) in [(0, source, to_source), (1, drain, to_drain), (2, bulk, to_bulk)] {
                stamp.capacitance(
                    (gate, node),
                    (gate, node),
                    share.max(least) * self.oxide,
                    memory,
                    4 + INTEGRATED * slot,
                );
            }
        }
    }

    /// The shares of the oxide that face the source, the drain and the bulk.
    fn meyer(&self, drive: f64, vds: f64, saturation: f64) -> [f64; 3] {
        let to_bulk = (-drive / self.phi).clamp(0.0, 1.0);
        let channel = 2.0 / 3.0 * (1.0 + 2.0 * drive / self.phi).clamp(0.0, 1.0);
        let saturation = saturation.max(0.025);
        if vds >= saturation {
            return [channel, 0.0, to_bulk];
        }
        let share = |volts: f64| channel * (1.0 - (volts / (2.0 * saturation - vds)).powi(2));
        [share(saturation - vds), share(saturation), to_bulk]
    }
}

/// Keeps a Newton step from leaping across the threshold or the linear region, whose slopes differ so
/// much from those around them that the iteration would cycle.
fn limit(volts: &mut [f64; 3], reversed: bool, last: &[f64]) {
    let (mut gate, mut drain, threshold) = (last[0], last[1], last[3]);
    if f64::from(reversed) != last[2] {
        (gate, drain) = (gate - drain, -drain);
    }
    let drive = gate - threshold;
    volts[0] = volts[0].min(threshold + 3.0 * drive.max(0.0) + 1.0);
    if drive > 1.0 {
        volts[0] = volts[0].max(threshold + 0.1 * drive);
    }
    if drive > 0.0 || volts[0] > threshold {
        volts[1] = volts[1].min(if drain < -0.1 { 0.0 } else { 4.0 * drain.max(0.0) + 2.0 });
    }
}
