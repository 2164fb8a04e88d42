//! `setmode` and `refctrl`.

use std::ops::RangeInclusive;

use lpt_instrument::profile::Frequencies;
use lpt_instrument::{CapSpeed, Code, Error, Quantity, Result, ids};
use lpt_sweep::Style;

use super::dc_unit::DcUnit;
use super::directory::Slot;
use super::meter_unit::MeterUnit;
use super::{Rig, check};
use crate::constants::*;
use crate::constants_4200::*;

/// How triggers take their readings.
#[derive(Debug, Clone, Copy)]
pub struct TriggerMode {
    /// `KI_MEASX`, `KI_INTEGRATE` or `KI_AVERAGE`.
    kind: f64,
    count: u32,
    interval: f64,
    pub absolute: bool,
}

impl Default for TriggerMode {
    fn default() -> Self {
        Self { kind: KI_MEASX, count: 1, interval: 0.0, absolute: false }
    }
}

impl TriggerMode {
    pub fn style(self) -> Style {
        match self.kind {
            KI_INTEGRATE => Style::Integrated,
            KI_AVERAGE => Style::Averaged { count: self.count, interval: self.interval },
            _ => Style::Plain,
        }
    }
}

/// A modifier's value, not yet checked.
#[derive(Clone, Copy)]
pub struct Value(pub f64);

impl Value {
    fn refused(self, expected: std::fmt::Arguments) -> Error {
        Code::BadModifierValue
            .with(format!("Illegal value {:?} for this modifier: expected {expected}.", self.0))
    }

    pub fn within(self, bounds: RangeInclusive<f64>) -> Result<f64> {
        let refused = || self.refused(format_args!("{:?} to {:?}", bounds.start(), bounds.end()));
        Some(self.0).filter(|value| bounds.contains(value)).ok_or_else(refused)
    }

    pub fn one_of<T: Copy + Into<f64> + std::fmt::Debug>(self, choices: &[T]) -> Result<T> {
        let refused = || self.refused(format_args!("one of {choices:?}"));
        choices.iter().copied().find(|&choice| choice.into() == self.0).ok_or_else(refused)
    }

    pub fn flag(self) -> Result<bool> {
        self.one_of(&[0, 1]).map(|flag| flag == 1)
    }
}

pub fn unknown_modifier() -> Error {
    Error::bad_parameter(2, "a modifier that this instrument has")
}

pub fn is_high_voltage(unit: &DcUnit) -> bool {
    unit.profile.is_high_voltage
}

impl Rig {
    pub(super) fn set_mode(&mut self, id: i32, modifier: u32, value: f64) -> Result<()> {
        let value = Value(value);
        if id == ids::SYSTEM {
            return set_system_mode(&mut self.session.trigger_mode, modifier, value);
        }
        match (self.claim(id)?.slot, modifier) {
            (Slot::Dc(_), KI_IMTR | KI_VMTR) => {
                value.one_of(&[KI_S400, KI_DMM, KI_ELECTROMETER])?;
                self.act_as_meter(id, if modifier == KI_IMTR { Quantity::Current } else { Quantity::Voltage })
            }
            (Slot::Dc(index), KI_OUTP_RELAY_STATE | KI_SHIELD_RELAY_STATE) => {
                self.set_smu_relay(index, value.flag()?)
            }
            (Slot::Card(_), _) => self.set_card_mode(id, modifier, value),
            (Slot::Meter(_), KI_CVU_DCV_OFFSET) => self.offset_bias(id, value),
            (Slot::Dc(_), _) => self.configure(id, |unit| set_dc_mode(unit, modifier, value)),
            (Slot::Meter(_), _) => self.configure_meter(id, |meter| set_meter_mode(meter, modifier, value)),
            _ => Err(unknown_modifier()),
        }
    }

    pub(super) fn control_reference(&mut self, id: i32, mode: i32) -> Result<()> {
        let auto_zero = check::within(mode, REF_OFF..=REF_ON, 2)? == REF_ON;
        self.configure(id, |unit| {
            unit.setup.auto_zero = auto_zero;
            Ok(())
        })
    }
}

fn set_system_mode(mode: &mut TriggerMode, modifier: u32, value: Value) -> Result<()> {
    match modifier {
        KI_TRIGMODE => match value.one_of(&[KI_MEASX, KI_INTEGRATE, KI_AVERAGE, KI_ABSOLUTE, KI_NORMAL])? {
            KI_ABSOLUTE => mode.absolute = true,
            KI_NORMAL => mode.absolute = false,
            kind => mode.kind = kind,
        },
        KI_AVGNUMBER => mode.count = value.within(1.0..=check::MOST_READINGS.into())?.round() as u32,
        KI_AVGTIME => mode.interval = value.within(0.0..=3600.0)?,
        // Older testers' matrix and contact-check modes, which mean nothing here.
        KI_MX_DEFMODE | KI_HICURRENT | KI_CC_AUTO..=KI_CC_MEAS_DLY => {}
        _ => return Err(unknown_modifier()),
    }
    Ok(())
}

fn set_dc_mode(unit: &mut DcUnit, modifier: u32, value: Value) -> Result<()> {
    let is_2600 = unit.profile.has_2600_modes;
    match modifier {
        KI_INTGPLC => unit.plc = value.within(0.01..=10.0)?,
        KI_AVGMODE => unit.averages_integrate = value.one_of(&[KI_MEASX, KI_INTEGRATE])? == KI_INTEGRATE,
        KI_LIM_INDCTR => unit.indicator = value.within(f64::MIN..=f64::MAX)?,
        KI_LIM_MODE => unit.true_values = value.one_of(&[KI_INDICATOR, KI_VALUE])? == KI_VALUE,
        KI_MEAS_DELAY if value.0 == KI_DELAY_AUTO => unit.setup.measure_delay = None,
        KI_MEAS_DELAY => unit.setup.measure_delay = Some(value.within(0.0..=3600.0)?),
        KI_MEAS_DELAY_FACTOR | KI_DELAY_FACTOR if is_2600 || unit.profile.model_4200.is_some() => {
            unit.setup.delay_factor = value.within(0.0..=1000.0)?
        }
        // The calibration setting, 3, would cut the output off from the device, so it senses locally.
        KI_SENSE if is_2600 => unit.setup.four_wire = Some(value.one_of(&[0, 1, 3])? == 1),
        KI_SETTLE_MODE if is_2600 => unit.setup.settle_mode = value.one_of(&[0, 1, 2, 3, 128])?,
        KI_MAX_VOLTAGE if is_high_voltage(unit) => {
            let is_forcing_volts = unit.setup.function == Quantity::Voltage;
            let forced = unit.sites.iter().filter(|_| is_forcing_volts).map(|site| site.level.abs());
            unit.max_voltage = value.within(forced.fold(300.0, f64::max)..=3000.0)?;
        }
        _ => return Err(unknown_modifier()),
    }
    Ok(())
}

fn set_meter_mode(meter: &mut MeterUnit, modifier: u32, value: Value) -> Result<()> {
    let most_ac_volts = meter.most_ac_volts();
    let (setup, profile) = (&mut meter.setup, meter.profile);
    match modifier {
        KI_CVU_FREQ => setup.hertz = value.within(profile.hertz[0]..=profile.hertz[1])?,
        KI_CVU_ACV => setup.ac_volts = value.within(profile.ac_volts[0]..=most_ac_volts)?,
        KI_CVU_MODEL | KI_CVU_MEASURE_MODEL => meter.model = value.one_of(&[0, 1, 2, 3, 4, 5, 6, 7])?,
        KI_CVU_SPEED | KI_CVU_MEASURE_SPEED => meter.set_speed(value.one_of(&[0, 1, 2, 3])?),
        KI_INTGPLC | KI_CVU_APERTURE => {
            meter.custom_plc = value.within(0.006..=10.002)?;
            setup.speed = CapSpeed::Custom(meter.custom_plc);
        }
        KI_CVU_DELAY_FACTOR => setup.delay_factor = value.within(0.0..=100.0)?,
        KI_CVU_FILTER_FACTOR => setup.filter_factor = value.within(0.0..=707.0)?,
        // The codes for custom cables and for those through a CVIV. Simulated cables need no correction.
        KI_CVU_CABLE_CORRECT if profile.cvu.is_some() && [4.0, 5.0, 6.0, 7.0].contains(&value.0) => {}
        KI_CVU_DC_SRC_HI => meter.is_bias_swapped = value.one_of(&[1, 2])? == 2,
        KI_CVU_DC_SRC_LO => meter.is_bias_swapped = value.one_of(&[1, 2])? == 1,
        KI_CVU_AC_SRC_HI | KI_CVU_AC_MEAS_LO if profile.cvu.is_some() => drop(value.one_of(&[1, 2])?),
        KI_CVU_SET_CONSTANT_FILE if profile.cvu.is_some() => {}
        KI_CVU_FREQ_STEPSIZE if matches!(profile.cvu, Some((_, Frequencies::EveryKilohertz))) => {
            meter.frequency_step = if value.0 == 0.0 { 0.0 } else { value.within(1e3..=profile.hertz[1])? }
        }
        KI_CVU_LENGTH | KI_CVU_CABLE_CORRECT => setup.cable_metres = value.one_of(&[0.0, 1.5, 3.0])?,
        KI_CVU_CORRECT => {
            (setup.open_compensation, setup.short_compensation) = (value.flag()?, value.flag()?)
        }
        KI_CVU_OPEN_COMPENSATE => setup.open_compensation = value.flag()?,
        KI_CVU_SHORT_COMPENSATE => setup.short_compensation = value.flag()?,
        KI_CVU_LOAD_COMPENSATE => setup.load_compensation = value.flag()?,
        _ => return Err(unknown_modifier()),
    }
    Ok(())
}
