//! SPICE's semi-empirical MOSFET: subthreshold current, mobility roll-off and short-channel effects.

use super::dual::Dual;
use super::fet::Conduction;

type Number = Dual<3>;

#[derive(Debug, Clone)]
pub(crate) struct Level3 {
    /// The threshold less its body term.
    pub built_in: f64,
    pub beta: f64,
    pub gamma: f64,
    pub phi: f64,
    pub theta: f64,
    pub kappa: f64,
    pub length: f64,
    pub lateral_diffusion: f64,
    pub junction_depth: f64,
    /// The square of the depletion layer's width for one volt.
    pub alpha: f64,
    /// How far each volt on the drain lowers the threshold.
    pub feedback: f64,
    pub narrowness: f64,
    /// The fast surface states' capacitance over the oxide's; 0 means no subthreshold current.
    pub surface_states: f64,
    /// The drain voltage at which carriers of low-field mobility would reach their top speed, or 0.
    pub velocity_volts: f64,
    pub thermal_volts: f64,
}

impl Level3 {
    pub fn conduct(&self, [vgs, vds, vbs]: [f64; 3]) -> Conduction {
        let (vgs, vds, vbs) = (Number::variable(vgs, 0), Number::variable(vds, 1), Number::variable(vbs, 2));
        let root = match vbs.value <= 0.0 {
            true => (self.phi - vbs).sqrt(),
            false => self.phi.sqrt() / (1.0 + vbs / (2.0 * self.phi)),
        };
        let gamma = self.gamma * self.short_channel_factor(root);
        let body = 1.0 + 0.25 * gamma / root + self.narrowness;
        let bulk_charge = gamma * root + self.narrowness * root.squared();
        let threshold = self.built_in - self.feedback * vds + bulk_charge;
        let swing = self.thermal_volts * (1.0 + self.surface_states + bulk_charge / (2.0 * root.squared()));
        let onset = if self.surface_states == 0.0 { threshold } else { threshold + swing };
        if self.surface_states == 0.0 && vgs.value <= onset.value {
            return Conduction { amps: Number::constant(0.0), threshold: onset.value, saturation: 0.0 };
        }

        let drive = vgs.max(onset) - threshold;
        let slowing = 1.0 + self.theta * drive;
        let critical = (self.velocity_volts > 0.0).then(|| self.velocity_volts * slowing);
        let pinch_off = drive / body;
        let saturation = critical.map_or(pinch_off, |critical| {
            // The same as the sum less the root, without the cancellation.
            2.0 * pinch_off * critical
                / (pinch_off + critical + (pinch_off.squared() + critical.squared()).sqrt())
        });
        let along = vds.min(saturation);
        let mut amps = self.beta / slowing * (drive - 0.5 * body * along) * along;
        if let Some(critical) = critical {
            amps = amps / (1.0 + along / critical);
        }
        amps = amps / (1.0 - self.shortening(vds, saturation, critical, amps) / self.length);
        if vgs.value < onset.value {
            amps = amps * ((vgs - onset) / swing).exp();
        }
        Conduction { amps, threshold: onset.value, saturation: saturation.value }
    }

    fn short_channel_factor(&self, root: Number) -> Number {
        if self.junction_depth == 0.0 || self.alpha == 0.0 {
            return Number::constant(1.0);
        }
        let plane = self.alpha.sqrt() / self.junction_depth * root;
        let corner = 0.063_135_3 + 0.801_329_2 * plane - 0.011_107_77 * plane.squared();
        let overlap = self.lateral_diffusion / self.junction_depth;
        let reach = (corner + overlap) * (1.0 - (plane / (1.0 + plane)).squared()).sqrt();
        1.0 - self.junction_depth / self.length * (reach - overlap)
    }

    /// How much of the channel the drain's depletion layer takes.
    fn shortening(&self, vds: Number, saturation: Number, critical: Option<Number>, amps: Number) -> Number {
        let spread = self.kappa * self.alpha;
        let is_saturated = vds.value > saturation.value;
        let taken = match critical {
            _ if spread == 0.0 => return Number::constant(0.0),
            Some(_) if !is_saturated => return Number::constant(0.0),
            Some(critical) => {
                let conductance =
                    (amps * saturation / ((critical + saturation) * critical)).max(Number::constant(1e-12));
                let half = 0.5 * spread * amps / (self.length * conductance);
                (half.squared() + spread * (vds - saturation)).sqrt() - half
            }
            None if is_saturated => (spread * (vds - 0.875 * saturation)).sqrt(),
            None => (spread / 8.0 * saturation).sqrt() * (vds / saturation).squared().squared(),
        };
        if taken.value > 0.5 * self.length {
            self.length - self.length.powi(2) / (4.0 * taken)
        } else {
            taken
        }
    }
}
