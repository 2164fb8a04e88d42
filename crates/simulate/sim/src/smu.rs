//! SMUs, voltmeters and ammeters: sourcing, apertures and smart ranging.

use lpt_circuit::{Drive, PortState};
use lpt_instrument::profile::{DcProfile, FAST_PLC, MEASURE_OVERRANGE, Role};
use lpt_instrument::{CapSetup, Code, Error, Meters, Quantity, ReadRequest, Reading, Result, Setup, Signal};

use crate::ranging::Trial;
use crate::switch::port;
use crate::{Simulator, Unit, timing};

/// A signal that still does not fit after this many trials reads as an overrange.
const MOST_TRIALS: usize = 12;
/// What an ammeter passes before its fuse limits it.
const AMMETER_AMPS: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Smu {
    profile: &'static DcProfile,
    setup: Setup,
    /// By quantity, the index of the range last used: where autoranging starts.
    active: [usize; 2],
}

impl Smu {
    pub fn new(profile: &'static DcProfile) -> Self {
        let setup = profile.default_setup();
        let volts = if profile.role == Role::Source { setup.source_range } else { setup.limit };
        Self {
            profile,
            setup,
            active: [profile.voltage.fit_or_top(volts), profile.current.fit_or_top(setup.limit)],
        }
    }

    #[inline]
    pub fn drive(&self) -> Drive {
        let Setup { function, level, limit, .. } = self.setup;
        match (self.profile.role, function) {
            (Role::Voltmeter, _) => Drive::Off,
            (Role::Ammeter, _) => Drive::Voltage { volts: 0.0, current_limit: AMMETER_AMPS },
            (Role::Source, Quantity::Voltage) => Drive::Voltage { volts: level, current_limit: limit },
            (Role::Source, Quantity::Current) => Drive::Current { amps: level, voltage_limit: limit },
        }
    }

    #[inline]
    fn value(&self, quantity: Quantity, state: PortState) -> f64 {
        match quantity {
            Quantity::Voltage => state.volts,
            Quantity::Current if self.profile.role == Role::Ammeter => -state.amps,
            Quantity::Current => state.amps,
        }
    }
}

#[cold]
pub(crate) fn wrong_unit() -> Error {
    Code::Unsupported.with("The instrument does not have this function.")
}

impl Simulator {
    #[inline]
    fn smu(&mut self, unit: usize) -> Result<&mut Smu> {
        match self.units.get_mut(unit) {
            Some(Unit::Dc(smu)) => {
                self.touched[unit] = true;
                Ok(smu)
            }
            _ => Err(wrong_unit()),
        }
    }

    /// Whether an SMU is in compliance now. It costs no tester time.
    pub fn is_limited(&mut self, unit: usize) -> Result<bool> {
        self.catch_up();
        self.world.check().map(|()| self.world.solver.state(port(unit, 0)).limited)
    }

    #[inline]
    fn trial(&mut self, unit: usize, quantity: Quantity, hold_range: bool) -> Result<Trial> {
        let smu = self.smu(unit)?;
        let (setup, scale) = (smu.setup, smu.profile.scale(quantity));
        if scale.ranges.is_empty() {
            return Err(wrong_unit());
        }
        let autoranges = quantity != setup.function && setup.measure_range.is_none() && !hold_range;
        let (range, lowest) = (smu.active[quantity as usize], setup.measure_floor);
        Ok(Trial { unit, quantity, scale, setup, range, autoranges, has_risen: false, lowest, reading: None })
    }

    /// The reading of the aperture that has just ended.
    #[inline]
    fn convert(&mut self, unit: usize, quantity: Quantity, range: f64, plc: f64) -> Result<Reading> {
        let state = self.world.mean(port(unit, 0));
        let smu = self.smu(unit)?;
        let (exact, profile) = (smu.value(quantity, state), smu.profile);
        let value = exact + self.noise.dc(unit, quantity, range, plc, self.world.since_touchdown);
        // The top range also holds all that the instrument can source.
        let scale = profile.scale(quantity);
        let is_within_top = || scale.full_scale(f64::MAX) == range && exact.abs() <= scale.highest_level();
        Ok(Reading {
            value,
            conductance: 0.0,
            range,
            time: self.world.now,
            limited: state.limited && profile.role == Role::Source,
            overrange: value.abs() > range * MEASURE_OVERRANGE && !is_within_top(),
            unsettled: !self.world.solver.settled(),
        })
    }

    /// Reads the units over the same apertures, each finding its own range.
    #[inline]
    fn read_together(&mut self, trials: &mut [Trial], plc: f64) -> Result<()> {
        let aperture = plc / self.inventory.line_frequency;
        for attempt in 1..=MOST_TRIALS {
            let waiting = trials.iter().filter(|trial| trial.reading.is_none());
            let delay = waiting.map(Trial::delay).fold(0.0, f64::max) + timing::READING_OVERHEAD;
            self.world.spend(delay, |spent| &mut spent.settling);
            self.integrate(aperture)?;
            let mut is_done = true;
            for trial in trials.iter_mut().filter(|trial| trial.reading.is_none()) {
                let range = trial.scale.ranges[trial.range].full_scale;
                let reading = self.convert(trial.unit, trial.quantity, range, plc)?;
                match trial.better_range(reading.value.abs()) {
                    None => trial.reading = Some(reading),
                    Some(_) if attempt == MOST_TRIALS => {
                        trial.reading = Some(Reading { overrange: true, ..reading })
                    }
                    Some(better) => {
                        (trial.range, is_done) = (better, false);
                        self.smu(trial.unit)?.active[trial.quantity as usize] = better;
                    }
                }
            }
            if is_done {
                break;
            }
            let spent = &mut self.world.spent;
            (spent.settling, spent.integration) = (spent.settling - delay, spent.integration - aperture);
            spent.ranging += delay + aperture;
            self.world.spend(timing::MEASURE_RANGE_CHANGE, |spent| &mut spent.ranging);
        }
        Ok(())
    }

    /// Puts a state on, and returns at the instant that the output changes.
    #[inline]
    fn change_source(&mut self, unit: usize, setup: &Setup) -> Result<()> {
        let smu = self.smu(unit)?;
        let old = std::mem::replace(&mut smu.setup, *setup);
        let drive = smu.drive();
        if *setup != (Setup { level: setup.level, ..old }) {
            let (forced, measured) = (setup.function, setup.function.other());
            let scale = smu.profile.scale(measured);
            let sticky = smu.active[measured as usize].min(scale.fit_or_top(setup.limit));
            smu.active[forced as usize] = smu.profile.scale(forced).fit_or_top(setup.source_range);
            smu.active[measured as usize] = match setup.measure_range {
                Some(fixed) => scale.fit_or_top(fixed),
                None => sticky.max(scale.fit_or_top(setup.measure_floor)),
            };
            if old.function != setup.function {
                self.world.spend(timing::FUNCTION_CHANGE, |spent| &mut spent.settling);
            } else if old.source_range != setup.source_range {
                self.world.spend(timing::SOURCE_RANGE_CHANGE, |spent| &mut spent.ranging);
            }
        }
        self.catch_up();
        self.world.solver.drive(port(unit, 0), drive);
        self.live[unit] = setup.level != 0.0;
        Ok(())
    }

    fn pulse_together<const N: usize>(
        &mut self,
        units: [usize; N],
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Result<[Option<[Reading; 2]>; N]> {
        let rest = Setup { level: 0.0, ..*setup };
        units.iter().try_for_each(|&unit| self.apply(unit, &rest))?;
        units.iter().try_for_each(|&unit| self.change_source(unit, setup))?;
        let aperture = if read { (FAST_PLC / self.inventory.line_frequency).min(seconds / 2.0) } else { 0.0 };
        self.world.spend(seconds - aperture, |spent| &mut spent.delays);
        let mut readings = [None; N];
        let mut take = |simulator: &mut Self| {
            simulator.integrate(aperture)?;
            for (slot, unit) in readings.iter_mut().zip(units) {
                *slot = Some(simulator.convert_pulse(
                    unit,
                    setup,
                    aperture * simulator.inventory.line_frequency,
                )?);
            }
            Ok(())
        };
        let taken: Result<()> = if read { take(self) } else { Ok(()) };
        units.iter().try_for_each(|&unit| self.change_source(unit, &rest))?;
        self.world.spend(timing::SOURCE_CHANGE, |spent| &mut spent.settling);
        taken.map(|()| readings)
    }

    /// A pulse leaves no time to change range, so an autoranging unit reads on the limit's.
    fn convert_pulse(&mut self, unit: usize, setup: &Setup, plc: f64) -> Result<[Reading; 2]> {
        let scale = self.smu(unit)?.profile.scale(setup.function.other());
        let measured = setup.measure_range.unwrap_or(scale.full_scale(setup.limit));
        let range = |quantity| if quantity == setup.function { setup.source_range } else { measured };
        let [volts, amps] = [Quantity::Voltage, Quantity::Current]
            .map(|quantity| self.convert(unit, quantity, range(quantity), plc));
        Ok([volts?, amps?])
    }
}

impl Meters for Simulator {
    fn apply(&mut self, unit: usize, setup: &Setup) -> Result<()> {
        if self.smu(unit)?.setup != *setup {
            self.change_source(unit, setup)?;
            self.world.spend(timing::SOURCE_CHANGE, |spent| &mut spent.settling);
        }
        Ok(())
    }

    fn apply_cap(&mut self, unit: usize, setup: &CapSetup) -> Result<()> {
        self.change_cap_meter(unit, setup).ok_or_else(wrong_unit)
    }

    fn read(&mut self, request: ReadRequest) -> Result<Reading> {
        match request.signal {
            Signal::Dc { quantity, plc, hold_range } => {
                let mut trials = [self.trial(request.unit, quantity, hold_range)?];
                self.read_together(&mut trials, plc)?;
                Ok(trials[0].reading.unwrap_or_default())
            }
            Signal::Admittance { integrate } => {
                self.read_cap_meters([request.unit], integrate).map(|[one]| one)
            }
        }
    }

    fn is_at_limit(&mut self, unit: usize, _measured: Quantity) -> Result<bool> {
        // The solver learns of a new level or connection only as time passes.
        self.world.spend(timing::READING_OVERHEAD, |spent| &mut spent.settling);
        self.is_limited(unit)
    }

    fn read_pair(&mut self, [a, b]: [ReadRequest; 2]) -> Result<[Reading; 2]> {
        match (a.signal, b.signal) {
            (
                Signal::Dc { quantity, plc, hold_range },
                Signal::Dc { quantity: other, plc: other_plc, .. },
            ) if plc == other_plc => {
                let mut trials =
                    [self.trial(a.unit, quantity, hold_range)?, self.trial(b.unit, other, hold_range)?];
                self.read_together(&mut trials, plc)?;
                Ok(trials.map(|trial| trial.reading.unwrap_or_default()))
            }
            (Signal::Admittance { integrate }, other) if other == a.signal => {
                self.read_cap_meters([a.unit, b.unit], integrate)
            }
            _ => Ok([self.read(a)?, self.read(b)?]),
        }
    }

    fn pulse(
        &mut self,
        unit: usize,
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Result<Option<[Reading; 2]>> {
        self.pulse_together([unit], setup, seconds, read).map(|[readings]| readings)
    }

    fn pulse_pair(
        &mut self,
        units: [usize; 2],
        setup: &Setup,
        seconds: f64,
        read: bool,
    ) -> Option<Result<[Option<[Reading; 2]>; 2]>> {
        Some(self.pulse_together(units, setup, seconds, read))
    }
}
