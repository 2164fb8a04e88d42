//! `getstatus`, and instruments' names and attributes.

use lpt_instrument::ids::{self, Family};
use lpt_instrument::profile::{CAPACITANCE_RANGES, CapProfile, DcProfile, Profile, Role};
use lpt_instrument::{Code, Error, Quantity, Result};
use lpt_trace::Outcome;

use super::dc_unit::{AT_RANGE_LIMIT, DcUnit};
use super::directory::{Slot, unsupported};
use super::meter_unit::MeterUnit;
use super::{Rig, each, modes};
use crate::constants::*;
use crate::constants_4200::KI_CVU_MEASURE_TSTAMP;

fn dc_status(unit: &DcUnit, site: usize, parameter: u32) -> Option<f64> {
    let activity = &unit.sites[site];
    let is_source = unit.profile.role == Role::Source;
    let is_voltage = matches!(parameter, KI_VPVALUE | KI_VPRANGE | KI_VARANGE | KI_VMRANGE);
    let quantity = if is_voltage { Quantity::Voltage } else { Quantity::Current };
    let (side, has_quantity) = (quantity as usize, unit.scale(quantity).is_ok());
    let is_forced = unit.setup.function == quantity;
    Some(match parameter {
        KI_VPVALUE | KI_IPVALUE if is_source && is_forced => activity.level,
        KI_VPVALUE | KI_IPVALUE if is_source => 0.0,
        KI_VPRANGE | KI_IPRANGE if has_quantity => unit.sides[side].fixed.unwrap_or(0.0),
        KI_VARANGE | KI_IARANGE if is_source && is_forced => unit.setup.source_range,
        KI_VARANGE | KI_IARANGE if has_quantity => activity.active_range[side],
        KI_VMRANGE | KI_IMRANGE if has_quantity => activity.reading_range[side],
        LPT_READING_COMPLNC if is_source => activity.compliance.into(),
        KI_MAX_VOLTAGE if modes::is_high_voltage(unit) => unit.max_voltage.min(3000.0),
        KI_MEAS_DELAY => unit.setup.measure_delay.unwrap_or(KI_DELAY_AUTO),
        KI_MEAS_DELAY_FACTOR if unit.profile.has_2600_modes => unit.setup.delay_factor,
        KI_INTGPLC => unit.plc,
        _ => return None,
    })
}

fn meter_status(meter: &MeterUnit, site: usize, terminal: usize, parameter: u32) -> Option<f64> {
    let last = meter.last[site].map_or(0.0, |reading| reading.range);
    let unused = CAPACITANCE_RANGES[CAPACITANCE_RANGES.len() - 1];
    let range = match parameter {
        KI_CPRANGE | KI_GPRANGE => meter.setup.range.unwrap_or(0.0),
        KI_CARANGE | KI_GARANGE => meter.setup.range.unwrap_or(if last > 0.0 { last } else { unused }),
        KI_CMRANGE | KI_GMRANGE => last,
        KI_VPVALUE => return Some(meter.bias[site][terminal]),
        KI_INTGPLC => return Some(meter.custom_plc),
        KI_CVU_FREQ => return Some(meter.setup.hertz),
        KI_CVU_ACV => return Some(meter.setup.ac_volts),
        _ => return meter.cvu_status(site, parameter),
    };
    let is_conductance = matches!(parameter, KI_GPRANGE | KI_GARANGE | KI_GMRANGE);
    Some(if is_conductance { range * meter.radians_per_second() } else { range })
}

/// A 4200's instruments have other model names there than in `tester.toml`.
fn model_number(id: i32, profile: Profile) -> &'static str {
    match profile {
        Profile::Dc(DcProfile { model_4200: Some(model), .. }) => model,
        Profile::Cap(CapProfile { cvu: Some((model, _)), .. }) if ids::is_cvu(id) => model,
        Profile::Card(card) => card.model_4200,
        Profile::Cviv => "KICVIV",
        _ => profile.model(),
    }
}

impl Rig {
    /// The seconds from `devint` to an instrument's last reading.
    pub(super) fn reading_time(&self, id: i32) -> Result<f64> {
        let site = self.lanes[0].unwrap_or(0);
        let time = match self.directory.find(id)?.slot {
            Slot::Dc(index) => self.smus[index].sites[site].reading_time,
            Slot::Meter(index) => self.meters[index].last[site].map(|reading| reading.time),
            _ => return Err(unsupported(id)),
        };
        let nothing =
            || Code::NothingToTimestamp.with(format!("{} has no measurement to time.", ids::label(id)));
        time.map(|time| time - self.session.began).ok_or_else(nothing)
    }

    /// `None` for a unit that has no limit.
    fn present_compliance(&mut self, index: usize, site: usize) -> Result<Option<u8>> {
        let unit = &self.smus[index];
        if unit.profile.role != Role::Source {
            return Ok(None);
        }
        let is_limited = self.rack.is_at_limit(unit.twins[site], unit.setup.function.other())?;
        Ok(Some(unit.compliance_bits(is_limited)))
    }

    pub(super) fn status(&mut self, id: i32, parameter: u32, out: &mut Outcome) -> Result<()> {
        let listing = self.claim(id)?;
        if matches!((listing.slot, parameter), (Slot::Meter(_), KI_CVU_MEASURE_TSTAMP)) {
            return self.answer(out, self.reading_time(id)?);
        }
        for (lane, site) in each(self.lanes) {
            let value = match listing.slot {
                Slot::Dc(index) if matches!(parameter, KI_COMPLNC | KI_RANGE_COMPLIANCE) => {
                    let bits = self.present_compliance(index, site)?;
                    bits.map(|bits| {
                        if parameter == KI_COMPLNC { bits } else { (bits == AT_RANGE_LIMIT).into() }.into()
                    })
                }
                Slot::Dc(index) => dc_status(&self.smus[index], site, parameter),
                Slot::Meter(index) => {
                    meter_status(&self.meters[index], site, listing.lead as usize, parameter)
                }
                Slot::Card(_) => self.card_status(id, parameter)?,
                _ => None,
            };
            out.lane(lane)
                .values
                .push(value.ok_or_else(|| Error::bad_parameter(2, "a code that this instrument has"))?);
        }
        Ok(())
    }

    pub(super) fn id_of(&self, name: &str) -> Result<i32> {
        let id = ids::by_name(name.trim())
            .ok_or_else(|| Code::UnknownName.with(format!("No instrument is named {name}.")))?;
        self.name_of(id).map(|_| id)
    }

    pub(super) fn name_of(&self, id: i32) -> Result<String> {
        let is_always_there = ids::decode(id).is_none_or(|decoded| decoded.family == Family::Timer);
        match ids::name(id) {
            Some(name) if is_always_there => Ok(name),
            _ => self.directory.find(id).map(|_| ids::label(id)),
        }
    }

    /// Empty for an attribute that the instrument lacks.
    pub(super) fn attribute(&self, id: i32, attribute: &str) -> Result<String> {
        let name = self.name_of(id)?;
        let unit = self.directory.get(id).map(|listing| &self.inventory.units[listing.twins[0]]);
        Ok(match (attribute.to_ascii_uppercase().as_str(), unit) {
            ("MODELNUM", Some(unit)) => model_number(id, unit.profile).to_owned(),
            ("MODELNUM", None) if id == ids::GND => "GNDU".to_owned(),
            ("NAME", _) => name,
            _ => String::new(),
        })
    }
}
