//! The settings of one capacitance meter, and the circuit models in which it reports.

use std::f64::consts::{SQRT_2, TAU};

use lpt_instrument::profile::{CAPACITANCE_RANGES, CapProfile, METER_BIAS_AMPS};
use lpt_instrument::{Cap, CapSetup, Code, Reading, Result, ids, special};
use lpt_sweep::Sample;

use super::check;
use super::directory::Twins;
use crate::constants::*;
use crate::constants_4200::KI_CVU_TYPE_YTH;

#[derive(Debug, Clone, Copy)]
pub struct MeterUnit {
    pub id: i32,
    pub twins: Twins,
    pub profile: &'static CapProfile,
    /// What the instrument gets, but for its bias.
    pub setup: CapSetup,
    /// By site, then terminal.
    pub bias: [[f64; 2]; 2],
    /// The index of the SMU that `insbind` made its bias source.
    pub bound: Option<usize>,
    /// A `KI_CVU_TYPE_*`.
    pub model: i32,
    pub custom_plc: f64,
    /// By site.
    pub last: [Option<Reading>; 2],
    /// A fixed range of the signal's current, as an index into those of a CVU.
    pub current_range: Option<usize>,
    /// `forcev` biases the low terminal.
    pub is_bias_swapped: bool,
    /// The hertz between the points of a frequency sweep, or 0 for 1 to 9 times each power of ten.
    pub frequency_step: f64,
    /// By terminal.
    pub caps: [Cap; 2],
    pub is_connected: bool,
}

impl MeterUnit {
    pub fn new(id: i32, twins: Twins, profile: &'static CapProfile) -> Self {
        Self {
            id,
            twins,
            profile,
            setup: CapSetup::default(),
            bias: [[0.0; 2]; 2],
            bound: None,
            model: KI_CVU_TYPE_CPGP,
            custom_plc: 1.0,
            last: [None; 2],
            current_range: None,
            is_bias_swapped: false,
            frequency_step: 0.0,
            caps: [Cap::NONE; 2],
            is_connected: false,
        }
    }

    /// The rms test signal whose peak is at the high terminal's cap, within what the meter can give.
    pub fn most_ac_volts(&self) -> f64 {
        (self.caps[0].volts / SQRT_2).clamp(self.profile.ac_volts[0], self.profile.ac_volts[1])
    }

    /// A signal that was set before a capped pin was reached comes down to the cap.
    pub fn ac_volts(&self) -> f64 {
        self.setup.ac_volts.min(self.most_ac_volts())
    }

    pub fn check_bias(&self, terminal: usize, magnitude: f64) -> Result<()> {
        // What one terminal drives returns through the other.
        if magnitude > 0.0 && self.caps.iter().any(|cap| cap.amps < METER_BIAS_AMPS) {
            let text = format!("{} cannot keep its bias within a current cap.", ids::label(self.id));
            return Err(Code::LevelTooLarge.with(text));
        }
        let most = self.profile.bias_volts[terminal].min(self.caps[terminal].volts);
        if magnitude <= most {
            return Ok(());
        }
        let name = ids::label(self.id + terminal as i32);
        Err(Code::LevelTooLarge
            .with(format!("{name}: {magnitude:?} V is past its largest bias, {most:?} V.")))
    }

    /// 0 restores autoranging.
    pub fn set_range(&mut self, largest: f64) -> Result<()> {
        let magnitude = check::finite(largest, 2)?.abs();
        let range = CAPACITANCE_RANGES
            .into_iter()
            .find(|range| magnitude <= range * (1.0 + 1e-9))
            .ok_or_else(|| {
                Code::CapacitanceRangeTooLarge
                    .with(format!("{}: no range holds {largest:?} F.", ids::label(self.id)))
            })?;
        self.setup.range = (largest != 0.0).then_some(range);
        Ok(())
    }

    pub fn radians_per_second(&self) -> f64 {
        TAU * self.setup.hertz
    }

    /// The two values of a `KI_CVU_TYPE_*` model.
    pub fn pair(&self, model: i32, sample: &Sample) -> [f64; 2] {
        let (c, g, omega) = (sample.value, sample.conductance, self.radians_per_second());
        let squared = g * g + (omega * c).powi(2);
        let (r, x) = (g / squared, -omega * c / squared);
        let pair = match model {
            _ if sample.is_special => [c, g],
            _ if self.overflows_current_range(&sample.last) => [special::OVERRANGE; 2],
            KI_CVU_TYPE_YTH => [squared.sqrt(), (omega * c).atan2(g).to_degrees()],
            KI_CVU_TYPE_ZTH => [r.hypot(x), x.atan2(r).to_degrees()],
            KI_CVU_TYPE_RJX | KI_CVU_TYPE_RAW => [r, x],
            KI_CVU_TYPE_CSRS => [-1.0 / (omega * x), r],
            KI_CVU_TYPE_CPD => [c, g / (omega * c)],
            KI_CVU_TYPE_CSD => [-1.0 / (omega * x), g / (omega * c)],
            _ => [c, g],
        };
        pair.map(|value| if value.is_finite() { value } else { special::OVERRANGE })
    }
}
