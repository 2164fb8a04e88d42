//! Bringing a high voltage up and down.

use lpt_instrument::Code;
use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::ids::Family;
use lpt_tester::{Call, Probe, Style, What};

use super::checks::blame;
use super::{Result, Status};
use crate::report;
use crate::session::{Session, Smu};

const POLL_SECONDS: f64 = 20e-3;
const MOST_POLLS: usize = 500;
/// A source at its limit that gains less than this in one poll is feeding a leak, not a capacitance.
const LEAST_PROGRESS: f64 = 0.1;

pub(super) const fn high_voltage(amps: f64) -> Smu {
    Smu { id: Family::HvSmu.id(1), forces: Voltage, limit: amps.abs() }
}

impl Session<'_> {
    /// Has the tester confirm, with nothing on, that a connected SMU and its pins may take this much.
    /// Limits are checked against the same caps as levels are, so it sets one.
    fn check_limit(&mut self, smu: Smu, quantity: Quantity, limit: f64) -> Result<()> {
        const REFUSALS: [Code; 2] = [Code::VoltageLimitTooLarge, Code::CurrentLimitTooLarge];
        self.run(Call::Limit { quantity, id: smu.id, limit })
            .map_err(|fault| blame(fault, &REFUSALS, Status::OutOfRange))
    }

    pub(super) fn check_voltage(&mut self, smu: Smu, volts: f64) -> Result<()> {
        self.check_limit(smu, Voltage, volts.abs().max(0.1))
    }

    /// For a voltage source whose current limit matters too.
    pub(super) fn check_reach(&mut self, smu: Smu, volts: f64) -> Result<()> {
        self.check_voltage(smu, volts)?;
        self.check_limit(smu, Current, smu.limit)
    }

    /// One fast reading.
    pub(super) fn glance_at_voltage(&mut self, smu: Smu) -> report::Result<f64> {
        self.value(Call::Measure(Probe { id: smu.id, what: What::Dc(Voltage), style: Style::Plain }))
    }

    /// Forces a voltage, and waits while the source is at its limit and still getting nearer. A bias tee has
    /// far more capacitance than `tdelay` allows for.
    pub(crate) fn slew(&mut self, smu: Smu, volts: f64) -> report::Result<()> {
        self.force(smu, volts)?;
        let mut gap = f64::INFINITY;
        for _ in 0..MOST_POLLS {
            self.wait(POLL_SECONDS)?;
            let earlier = std::mem::replace(&mut gap, (self.glance_at_voltage(smu)? - volts).abs());
            if !self.was_limited(smu)? || earlier - gap < LEAST_PROGRESS {
                break;
            }
        }
        // The charging current dies away through the tee's feed resistor.
        self.wait(POLL_SECONDS)
    }

    /// Runs `body`, then drains `smu`'s load, so that no relay opens on a charged one. After an LPTLib error
    /// that is left to `devint`.
    pub(super) fn draining<T>(&mut self, smu: Smu, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = body(self);
        let drained = self.slew(smu, 0.0);
        let value = result?;
        drained?;
        Ok(value)
    }
}
