//! One result, from one or more readings.

use lpt_instrument::{Measurement, Rack, Reading, Result};

use crate::Lanes;
use crate::bench::Bench;

#[derive(Debug, Clone, Copy, Default)]
pub struct Sample {
    /// The mean, or the special value that stands in for it.
    pub value: f64,
    /// The mean conductance beside a capacitance.
    pub conductance: f64,
    pub is_special: bool,
    /// The last of the readings.
    pub last: Reading,
}

/// Takes one result in each lane. The lanes differ only in their units.
pub fn measure(rack: &mut dyn Rack, measurements: Lanes<&Measurement>) -> Result<[Sample; 2]> {
    take(&mut Bench::Live(rack), measurements)
}

#[inline]
pub(crate) fn take(bench: &mut Bench, measurements: Lanes<&Measurement>) -> Result<[Sample; 2]> {
    let mut samples = [Sample::default(); 2];
    let Some(shared) = measurements[0].or(measurements[1]) else { return Ok(samples) };
    let requests = [measurements[0].map(|m| m.request), measurements[1].map(|m| m.request)];
    let weight = 1.0 / f64::from(shared.count);
    for index in 0..shared.count {
        if index > 0 {
            bench.wait(shared.interval)?;
        }
        let readings = bench.read(requests)?;
        for (lane, sample) in samples.iter_mut().enumerate() {
            let (Some(measurement), Some(reading)) = (measurements[lane], &readings[lane]) else { continue };
            sample.last = *reading;
            if sample.is_special {
                continue;
            }
            if let Some(special) = measurement.reported(reading) {
                (sample.value, sample.conductance, sample.is_special) = (special, special, true);
            } else {
                sample.value += reading.value * weight;
                sample.conductance += reading.conductance * weight;
            }
        }
    }
    Ok(samples)
}
