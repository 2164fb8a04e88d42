//! A bipolar transistor's lightly doped collector layer, by Kull's model of quasi-saturation.

use super::dual::Dual;
use super::fet::oriented;
use super::junction::Exponential;
use super::stamp::{Memory, Stamp};

type Number = Dual<3>;

/// Pins: outer collector, inner collector, inner base.
#[derive(Debug, Clone)]
pub(crate) struct Epitaxy {
    pub is_p_type: bool,
    /// `RCO`, `VO` and `QCO`.
    pub ohms: f64,
    pub saturation_volts: f64,
    pub coulombs: f64,
    /// The injection at a junction voltage; its saturation value is `GAMMA`.
    pub injection: Exponential,
}

impl Epitaxy {
    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) {
        let &[outer, inner, base] = pins else { unreachable!("the layer has three pins") };
        let pair = |plus, minus| oriented(self.is_p_type, plus, minus);
        let pairs = [pair(base, inner), pair(base, outer), pair(outer, inner)];
        let mut volts = pairs.map(|pair| stamp.across(pair));
        if stamp.is_newton() {
            volts[0] = self.injection.limit(volts[0], memory.present[0]);
            volts[1] = self.injection.limit(volts[1], memory.present[1]);
        }
        memory.present.copy_from_slice(&volts[..2]);
        let bias = stamp.bias(pairs, volts);
        let [near, far] = [0, 1].map(|at| {
            (1.0 + self.injection.saturation + self.injection.of(Number::variable(volts[at], at))).sqrt()
        });
        let drop = Number::variable(volts[2], 2);
        // As in ngspice, the layer is a plain resistor to a current out of the collector.
        let driving = match volts[2] > 0.0 {
            true => {
                let diffusion = self.injection.volts * (near - far - ((1.0 + near) / (1.0 + far)).ln());
                (drop + diffusion) / (1.0 + drop / self.saturation_volts)
            }
            false => drop,
        };
        stamp.current(pairs[2], driving / self.ohms, &bias);
        if self.coulombs != 0.0 {
            stamp.charge(pairs[0], self.coulombs * (near - 1.0), &bias);
            stamp.charge(pairs[1], self.coulombs * (far - 1.0), &bias);
        }
    }
}
