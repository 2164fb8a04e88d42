//! The terms that manufacturers and foundries add to the plain junction's current.

use super::dual::Dual;
use super::junction::{Breakdown, Exponential};

type Number = Dual<1>;

/// ngspice cuts recombination off at this many times `N kT/q` of reverse bias. Here it fades over a further
/// `FADE` of them, so that the current stays continuous.
const CUT_OFF: f64 = 3.0;
const FADE: f64 = 0.5;
/// Keeps the generation factor above zero at the built-in potential, as in PSpice.
const LEAST_WIDTH_SQUARED: f64 = 0.005;

/// Recombination and generation in the depletion layer (`ISR`, `NR`), which follow that layer's width.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Recombination {
    pub law: Exponential,
    pub potential: f64,
    pub grading: f64,
    /// Whether it goes on in reverse bias, as in PSpice and LTspice.
    pub generates: bool,
}

/// How high injection bends the forward current at `IKF`.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub(crate) enum Knee {
    #[default]
    None,
    /// `I / (1 + sqrt(I / IKF))`, of the whole current.
    Ngspice(f64),
    /// `I / sqrt(1 + I / IKF)`, of the diffusion current alone.
    Pspice(f64),
}

#[derive(Debug, Default, Clone)]
pub(crate) struct Refinements {
    pub recombination: Option<Recombination>,
    /// The side wall's current, if it has an emission coefficient of its own.
    pub side_wall: Option<Exponential>,
    /// The soft part of a Zener's knee (`IBVL`, `NBVL`).
    pub low_level_breakdown: Option<Breakdown>,
    pub knee: Knee,
    /// `IKR`, or 0.
    pub reverse_knee_amps: f64,
}

impl Refinements {
    pub fn is_empty(&self) -> bool {
        self.recombination.is_none()
            && self.side_wall.is_none()
            && self.low_level_breakdown.is_none()
            && self.knee == Knee::None
            && self.reverse_knee_amps == 0.0
    }

    /// The whole current at `volts`, from the `plain` one that follows the law `forward`.
    pub fn apply(&self, plain: Number, volts: f64, forward: &Exponential) -> Number {
        let v = Number::variable(volts, 0);
        let mut amps = match self.knee {
            Knee::Pspice(knee) if plain.value > 0.0 => plain / (1.0 + plain / knee).sqrt(),
            _ => plain,
        };
        if let Some(law) = &self.side_wall {
            amps = amps + law.of(v);
        }
        if let Some(breakdown) = &self.low_level_breakdown {
            amps = amps + breakdown.current(volts);
        }
        if let Some(Recombination { law, potential, grading, generates }) = self.recombination {
            let left = (1.0 + (v / forward.volts + CUT_OFF) / FADE).min(Number::constant(1.0));
            let share = if generates { Number::constant(1.0) } else { left };
            if share.value > 0.0 {
                let width = ((1.0 - v / potential).squared() + LEAST_WIDTH_SQUARED).powf(0.5 * grading);
                amps = amps + share * law.of(v) * width;
            }
        }
        match self.knee {
            Knee::Ngspice(knee) if amps.value > 0.0 => amps / (1.0 + (amps / knee).sqrt()),
            _ if amps.value < 0.0 && self.reverse_knee_amps > 0.0 => {
                amps / (1.0 + (-amps / self.reverse_knee_amps).sqrt())
            }
            _ => amps,
        }
    }

    /// Shortens a Newton step from `last` to `wanted` for whichever of these terms is steepest.
    pub fn limit(&self, wanted: f64, last: f64) -> f64 {
        if wanted > last.max(0.0) {
            let laws = self.recombination.iter().map(|term| &term.law).chain(&self.side_wall);
            return laws.fold(wanted, |allowed, law| allowed.min(law.limit(wanted, last)));
        }
        match &self.low_level_breakdown {
            Some(breakdown) if wanted < last => breakdown.limit(wanted, last).unwrap_or(wanted),
            _ => wanted,
        }
    }
}
