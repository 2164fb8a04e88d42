//! Capacitance meters: a bias on each terminal, and a small-signal solve between them.

use std::f64::consts::TAU;

use lpt_circuit::{Complex64, Drive};
use lpt_instrument::profile::{CAPACITANCE_RANGES, CapProfile, MEASURE_OVERRANGE, METER_BIAS_AMPS};
use lpt_instrument::{CapSetup, CapSpeed, Lead, Reading, Result};

use crate::smu::wrong_unit;
use crate::switch::port;
use crate::{Simulator, Unit, timing, world};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CapMeter {
    pub profile: &'static CapProfile,
    pub setup: CapSetup,
}

impl CapMeter {
    fn aperture(&self, integrate: bool, line_frequency: f64) -> f64 {
        let [fast, normal, quiet] = self.profile.reading_seconds;
        match if integrate { self.setup.speed } else { CapSpeed::Fast } {
            CapSpeed::Fast => fast,
            CapSpeed::Normal => normal,
            CapSpeed::Quiet => quiet,
            CapSpeed::Custom(plc) => plc * self.setup.filter_factor.max(1.0) / line_frequency,
        }
    }
}

impl Simulator {
    pub(crate) fn drive_cap_meter(&mut self, unit: usize, setup: &CapSetup) {
        for (terminal, volts) in setup.bias.into_iter().enumerate() {
            self.world
                .solver
                .drive(port(unit, terminal), Drive::Voltage { volts, current_limit: METER_BIAS_AMPS });
        }
    }

    pub(crate) fn change_cap_meter(&mut self, unit: usize, setup: &CapSetup) -> Option<()> {
        let Unit::Cap(meter) = *self.units.get(unit)? else { return None };
        if meter.setup != *setup {
            self.catch_up();
            self.units[unit] = Unit::Cap(CapMeter { setup: *setup, ..meter });
            (self.touched[unit], self.live[unit]) = (true, setup.bias != [0.0; 2]);
            self.drive_cap_meter(unit, setup);
            if meter.setup.bias_unit != setup.bias_unit {
                self.world.rewire();
            }
            self.world.spend(timing::COMMAND, |spent| &mut spent.settling);
        }
        Some(())
    }

    fn cap_meter(&self, unit: usize) -> Result<CapMeter> {
        match self.units.get(unit) {
            Some(Unit::Cap(meter)) => Ok(*meter),
            _ => Err(wrong_unit()),
        }
    }

    /// Reads meters that have the same settings, over one aperture.
    pub(crate) fn read_cap_meters<const N: usize>(
        &mut self,
        units: [usize; N],
        integrate: bool,
    ) -> Result<[Reading; N]> {
        let first = self.cap_meter(units[0])?;
        let aperture = first.aperture(integrate, self.inventory.line_frequency);
        self.world.spend(timing::COMMAND * first.setup.delay_factor, |spent| &mut spent.settling);
        self.integrate(aperture)?;
        let mut readings = [Reading::default(); N];
        for (reading, unit) in readings.iter_mut().zip(units) {
            *reading = self.convert_admittance(unit, aperture * self.inventory.line_frequency)?;
        }
        Ok(readings)
    }

    fn convert_admittance(&mut self, unit: usize, plc: f64) -> Result<Reading> {
        let setup = self.cap_meter(unit)?.setup;
        let ports = [port(setup.bias_unit.unwrap_or(unit), 0), port(unit, 1)];
        let [highs, lows] = [(ports[0], Lead::High), (ports[1], Lead::Low)].map(|(own, side)| {
            let coupled = self.world.routing.coupled.iter().filter(|(_, lead)| *lead == side);
            Vec::from_iter(coupled.map(|&(smu, _)| port(smu, 0)).chain([own]))
        });
        let is_overloaded = highs.iter().chain(&lows).any(|&port| self.world.mean(port).limited);
        let unsettled = !self.world.solver.settled();
        let mut admittance = Complex64::ZERO;
        for (high, low) in highs.iter().flat_map(|&high| lows.iter().map(move |&low| (high, low))) {
            admittance +=
                self.world.solver.admittance(high, low, setup.hertz).map_err(|e| world::unsolved(&e))?;
        }

        let omega = TAU * setup.hertz;
        let stray = if setup.open_compensation { 0.0 } else { self.world.settings.stray_capacitance };
        let (farads, siemens) = (admittance.im / omega + stray, admittance.re);
        let size = farads.hypot(siemens / omega);
        let fitting = CAPACITANCE_RANGES.into_iter().find(|&range| size <= range);
        let range = setup.range.or(fitting).unwrap_or(CAPACITANCE_RANGES[CAPACITANCE_RANGES.len() - 1]);
        Ok(Reading {
            value: farads + self.noise.white(unit, range, plc),
            conductance: siemens + self.noise.white(unit, range * omega, plc),
            range,
            time: self.world.now,
            limited: false,
            overrange: is_overloaded || size > range * MEASURE_OVERRANGE,
            unsettled,
        })
    }
}
