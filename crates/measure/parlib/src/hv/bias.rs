//! Bringing a high voltage up and down.

use lpt_instrument::Code;
use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::ids::Family;
use lpt_tester::Call;

use super::checks::blame;
use super::{Result, Status};
use crate::session::{Session, Smu};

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
