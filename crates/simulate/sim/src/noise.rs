//! Seeded noise, offsets and mains pick-up.

use std::f64::consts::TAU;

use lpt_instrument::profile::FAST_PLC;
use lpt_instrument::{Inventory, Quantity};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::settings::Settings;

struct Site {
    random: Pcg64Mcg,
    /// Of the mains when the probes landed, in cycles.
    phase: f64,
}

impl Site {
    fn new(seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        Self { phase: random.random(), random }
    }
}

pub(crate) struct Noise {
    is_silent: bool,
    rms: f64,
    /// By quantity.
    mains: [f64; 2],
    line_frequency: f64,
    /// For each unit, its site and its offset as a fraction of the range.
    units: Vec<(usize, f64)>,
    sites: [Site; 2],
}

impl Noise {
    pub fn new(settings: &Settings, inventory: &Inventory) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(settings.seed);
        let mut offset = || 1e-6 * settings.offset_ppm * random.sample::<f64, _>(StandardNormal);
        Self {
            is_silent: [settings.noise_ppm, settings.offset_ppm, settings.mains_volts, settings.mains_amps]
                == [0.0; 4],
            rms: 1e-6 * settings.noise_ppm,
            mains: [settings.mains_volts, settings.mains_amps],
            line_frequency: inventory.line_frequency,
            units: inventory.units.iter().map(|unit| (unit.site, offset())).collect(),
            sites: [0, 1].map(|site| Site::new(settings.seed.wrapping_add(site))),
        }
    }

    pub fn reseed(&mut self, site: usize, seed: u64) {
        self.sites[site] = Site::new(seed);
    }

    /// The noise of a pulse card's reading. One sample is taken to be as noisy as an SMU's fastest reading.
    #[inline]
    pub fn sampled(&mut self, unit: usize, range: f64, samples: u32) -> f64 {
        if self.rms == 0.0 { 0.0 } else { self.white(unit, range, FAST_PLC * f64::from(samples)) }
    }

    /// White noise, which falls with the root of the aperture.
    pub fn white(&mut self, unit: usize, range: f64, plc: f64) -> f64 {
        let deviate: f64 = self.sites[self.units[unit].0].random.sample(StandardNormal);
        range * self.rms * deviate / plc.sqrt()
    }

    /// The error of a DC reading whose aperture ends `seconds` after the touchdown.
    #[inline]
    pub fn dc(&mut self, unit: usize, quantity: Quantity, range: f64, plc: f64, seconds: f64) -> f64 {
        if self.is_silent {
            return 0.0;
        }
        let (site, offset) = self.units[unit];
        // The mean of a sine over the aperture, which is zero for whole cycles.
        let middle = self.sites[site].phase + seconds * self.line_frequency - plc / 2.0;
        let pickup = (TAU * middle.fract()).sin() * (TAU * plc / 2.0).sin() / (TAU * plc / 2.0);
        self.white(unit, range, plc) + range * offset + self.mains[quantity as usize] * pickup
    }
}
