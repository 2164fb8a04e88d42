//! Waiting for a pin to charge. `tdelay` allows for 100 pF, and a power device or a bias tee has far more.

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::special::NOT_MEASURED;
use lpt_tester::{Call, Probe, Style, What};

use crate::maths::steps::{LONGEST_WAIT, tdelay};
use crate::report::{Fault, Result};
use crate::session::{Reading, Session, Smu};

const POLL_SECONDS: f64 = 20e-3;
const MOST_POLLS: usize = 500;
/// A source at its limit that gains less than this in one poll is feeding a leak, not a capacitance.
const LEAST_PROGRESS: f64 = 0.1;
/// An RC that gains this fraction of its voltage while its time doubles is within 0.1 % of its end.
const STEADY_FRACTION: f64 = 0.03;
const STEADY_VOLTS: f64 = 1e-3;

pub(crate) fn plain(smu: Smu, quantity: Quantity) -> Probe {
    Probe { id: smu.id, what: What::Dc(quantity), style: Style::Plain }
}

impl Session<'_> {
    /// One fast reading.
    pub(crate) fn glance(&mut self, smu: Smu, quantity: Quantity) -> Result<f64> {
        self.value(Call::Measure(plain(smu, quantity)))
    }

    /// Forces a level, waits for the pin to charge, and reads.
    pub(crate) fn force_and_read(&mut self, smu: Smu, level: f64) -> Result<Reading> {
        match smu.forces {
            Current => self.charge_and_read(smu, level, smu.limit),
            Voltage => {
                self.force(smu, level)?;
                self.settle(smu.limit, level)?;
                self.read(smu)
            }
        }
    }

    /// Forces a current and allows time for a swing of `volts`, then more while the voltage still climbs:
    /// a point on the ramp would pass for a breakdown or a resistance.
    pub(crate) fn charge_and_read(&mut self, smu: Smu, amps: f64, volts: f64) -> Result<Reading> {
        self.force(smu, amps)?;
        let mut wait = tdelay(1, amps, volts) / 2.0;
        let mut waited = wait;
        self.wait(wait)?;
        let mut earlier = self.glance(smu, Voltage)?;
        loop {
            self.wait(wait)?;
            let reading = self.read(smu)?;
            let climb = amps.signum() * (reading.value - earlier);
            if reading.at_limit
                || amps == 0.0
                || climb <= STEADY_FRACTION * reading.value.abs() + STEADY_VOLTS
            {
                return Ok(reading);
            }
            // Counted, not read from the clock, so that a replay makes the same calls.
            waited += wait + POLL_SECONDS;
            (earlier, wait) = (reading.value, waited);
            if wait > LONGEST_WAIT {
                log::warn!(
                    "{amps:e} A is still charging the device after {wait:.0} s, so there is no result"
                );
                return Err(Fault::Special(NOT_MEASURED));
            }
        }
    }

    /// Forces a voltage, and waits while the source is at its limit and still getting nearer.
    pub(crate) fn slew(&mut self, smu: Smu, volts: f64) -> Result<()> {
        self.force(smu, volts)?;
        let mut gap = f64::INFINITY;
        for _ in 0..MOST_POLLS {
            self.wait(POLL_SECONDS)?;
            let earlier = std::mem::replace(&mut gap, (self.glance(smu, Voltage)? - volts).abs());
            if !self.was_limited(smu)? || earlier - gap < LEAST_PROGRESS {
                break;
            }
        }
        // The charging current dies away through any series resistance, such as a tee's feed.
        self.wait(POLL_SECONDS)
    }
}
