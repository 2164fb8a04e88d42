//! Scopes and spectrum analyzers: the spectrum of a node's waveform, through a probe that does not load it.

use std::f64::consts::TAU;

use lpt_instrument::{Analyzers, Result, Scan, Spectrum};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::switch::port;
use crate::{Simulator, timing};

/// Frequency bins from 0 to the top of the scan. The most bounds the cycles that must be simulated.
const BINS: std::ops::RangeInclusive<f64> = 256.0..=2048.0;
/// Room above the scan, so that a peak at its end has both flanks.
const SPARE_BINS: usize = 8;
const SAMPLES_PER_BIN: usize = 8;
const EXTRA_SAMPLES_PER_BIN: [f64; 6] = [0.0, 0.618, 1.414, 0.271, 1.732, 0.917];
const FAINTEST_ALIAS_DBM: f64 = -65.0;
const NOISE_FLOOR_DBM: f64 = -110.0;
/// The four-term Blackman-Harris window: its side lobes are 92 dB down.
const WINDOW: [f64; 4] = [0.35875, -0.48829, 0.14128, -0.01168];

/// The peak volts in each of the first `bins` bins.
fn amplitudes(samples: &[f64], bins: usize) -> Vec<f64> {
    let count = samples.len() as f64;
    let window = |index: usize| -> f64 {
        WINDOW
            .iter()
            .zip(0..)
            .map(|(term, order)| term * (TAU * f64::from(order) * index as f64 / count).cos())
            .sum()
    };
    // The input is AC coupled.
    let offset = samples.iter().enumerate().map(|(index, volts)| volts * window(index)).sum::<f64>()
        / (count * WINDOW[0]);
    let mut buffer: Vec<Complex64> =
        samples.iter().enumerate().map(|(index, volts)| ((volts - offset) * window(index)).into()).collect();
    FftPlanner::new().plan_fft_forward(samples.len()).process(&mut buffer);
    buffer[..bins].iter().map(|bin| 2.0 * bin.norm() / (count * WINDOW[0])).collect()
}

impl Simulator {
    fn record(&mut self, unit: usize, seconds: f64, count: usize) -> Result<Vec<f64>> {
        let mut samples = vec![0.0; count];
        let captured = self.world.solver.capture(port(unit, 0), seconds / count as f64, &mut samples);
        self.world.note(captured);
        self.world.pass(seconds);
        self.world.spent.integration += seconds;
        self.world.check().map(|()| samples)
    }
}

impl Analyzers for Simulator {
    fn spectrum(&mut self, unit: usize, scan: Scan) -> Result<Spectrum> {
        self.world.spend(timing::SPECTRUM_OVERHEAD, |spent| &mut spent.settling);
        self.catch_up();
        self.world.check()?;
        let bins = (scan.stop / scan.step).ceil().clamp(*BINS.start(), *BINS.end());
        let (step, bins) = (scan.stop / bins, bins as usize + SPARE_BINS);
        // There is no filter before the samples. At another rate true signals keep their bins and aliases
        // move, so the least of several rates is taken, until one more changes nothing.
        let mut dbm = vec![f64::INFINITY; bins];
        for extra in EXTRA_SAMPLES_PER_BIN {
            let count = SAMPLES_PER_BIN * bins + (extra * bins as f64) as usize;
            let mut has_dropped = false;
            for (level, volts) in dbm.iter_mut().zip(amplitudes(&self.record(unit, 1.0 / step, count)?, bins))
            {
                // A sine of 1 V peak puts 10 mW into 50 ohms.
                let found = (10.0 + 20.0 * volts.log10()).max(NOISE_FLOOR_DBM);
                has_dropped |= *level > FAINTEST_ALIAS_DBM && found < *level - 3.0;
                *level = level.min(found);
            }
            if !has_dropped {
                break;
            }
        }
        Ok(Spectrum { start: 0.0, step, dbm })
    }

    /// A simulated analyzer is sound as long as its circuit is.
    fn self_test(&mut self, _unit: usize) -> Result<()> {
        self.world.spend(timing::SPECTRUM_OVERHEAD, |spent| &mut spent.settling);
        self.catch_up();
        self.world.check()
    }
}
