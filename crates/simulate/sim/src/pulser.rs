//! Pulse generators: a trapezoid behind 50 ohms.

use lpt_circuit::{Drive, PulseTrain};
use lpt_instrument::profile::PULSER_OHMS;
use lpt_instrument::{PulseSetup, Pulsers, Result};

use crate::smu::wrong_unit;
use crate::switch::port;
use crate::{Simulator, Unit, timing};

impl Simulator {
    pub(crate) fn drive_pulser(&mut self, unit: usize, setup: &PulseSetup, count: Option<u64>) {
        let PulseSetup { low, high, load_ohms, current_limit, period, width, rise, fall, delay, .. } = *setup;
        // The levels are meant for the declared load, so any other load sees different ones.
        let gain = 1.0 + PULSER_OHMS / load_ohms;
        let (low, high, resistance) = (low * gain, high * gain, PULSER_OHMS);
        let train =
            PulseTrain { low, high, delay, rise, width, fall, period, count, resistance, current_limit };
        self.world.solver.drive(port(unit, 0), Drive::Pulse(train));
        self.live[unit] = low != 0.0 || (count.is_none() && high != 0.0);
    }

    fn pulser(&self, unit: usize) -> Result<PulseSetup> {
        match self.units.get(unit) {
            Some(Unit::Pulser(setup)) => Ok(*setup),
            _ => Err(wrong_unit()),
        }
    }
}

impl Pulsers for Simulator {
    fn apply_pulse(&mut self, unit: usize, setup: &PulseSetup) -> Result<()> {
        self.pulser(unit)?;
        self.catch_up();
        (self.units[unit], self.touched[unit]) = (Unit::Pulser(*setup), true);
        self.drive_pulser(unit, setup, Some(0));
        self.world.spend(timing::COMMAND, |spent| &mut spent.settling);
        Ok(())
    }

    fn fire(&mut self, channels: &[(usize, Option<u64>)]) -> Result<()> {
        self.catch_up();
        let mut longest: f64 = 0.0;
        for &(unit, count) in channels {
            let setup = self.pulser(unit)?;
            self.drive_pulser(unit, &setup, count);
            longest = longest.max(count.map_or(0.0, |count| setup.delay + count as f64 * setup.period));
        }
        self.world.spend(longest, |spent| &mut spent.delays);
        Ok(())
    }
}
