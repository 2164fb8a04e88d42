//! The settings of one SMU, voltmeter or ammeter, and the rules for changing them.

use lpt_instrument::profile::{DcProfile, Role, SOURCE_OVERRANGE, Scale};
use lpt_instrument::{Cap, Code, Error, Quantity, Reading, Result, Setup, ids, special};

use super::check;
use super::directory::{Twins, unsupported};

/// One quantity's settings.
#[derive(Debug, Clone, Copy)]
pub struct Side {
    pub limit: f64,
    pub fixed: Option<f64>,
    pub floor: f64,
}

/// What one site's unit is doing. The sites differ after a triggered sweep, and in their readings.
#[derive(Debug, Clone, Copy, Default)]
pub struct Activity {
    pub level: f64,
    /// The range now in use and that of the last reading, by quantity.
    pub active_range: [f64; 2],
    pub reading_range: [f64; 2],
    /// `KI_COMPLNC` of the last reading.
    pub compliance: u8,
    pub reading_time: Option<f64>,
}

pub const AT_LIMIT: u8 = 2;
pub const AT_RANGE_LIMIT: u8 = 4;

#[derive(Debug, Clone, Copy)]
pub struct DcUnit {
    pub id: i32,
    pub twins: Twins,
    pub profile: &'static DcProfile,
    /// What the instrument gets, but for its level. [`DcUnit::derive_setup`] keeps it true.
    pub setup: Setup,
    pub sides: [Side; 2],
    pub sites: [Activity; 2],
    pub plc: f64,
    pub averages_integrate: bool,
    pub indicator: f64,
    pub true_values: bool,
    pub max_voltage: f64,
    /// The lowest of its own cap and those of the pins that it reaches.
    pub cap: Cap,
    pub is_connected: bool,
    /// It has forced a level since its node was last drained.
    pub has_charged: bool,
    is_range_limited: bool,
}

impl DcUnit {
    pub fn new(id: i32, twins: Twins, profile: &'static DcProfile) -> Self {
        let side = |quantity, limit| {
            let limit =
                if profile.role == Role::Source { limit } else { profile.scale(quantity).highest_limit };
            Side { limit, fixed: None, floor: profile.default_floor(quantity) }
        };
        let sides = [
            side(Quantity::Voltage, DcProfile::DEFAULT_VOLTAGE_LIMIT),
            side(Quantity::Current, DcProfile::DEFAULT_CURRENT_LIMIT),
        ];
        let active_range =
            [profile.voltage.full_scale(sides[0].limit), profile.current.full_scale(sides[1].limit)];
        Self {
            id,
            twins,
            profile,
            setup: profile.default_setup(),
            sides,
            sites: [Activity { active_range, ..Activity::default() }; 2],
            plc: 1.0,
            averages_integrate: false,
            indicator: special::COMPLIANCE,
            true_values: false,
            max_voltage: profile.voltage.highest_level(),
            cap: Cap::NONE,
            is_connected: false,
            has_charged: false,
            is_range_limited: false,
        }
    }

    /// 0 V at the default limit, or as near as the caps allow.
    pub fn draining_setup(&self) -> Setup {
        let default = self.profile.default_setup();
        Setup { limit: default.limit.min(self.cap.amps), four_wire: self.setup.four_wire, ..default }
    }

    fn error(&self, code: Code, text: std::fmt::Arguments) -> Error {
        code.with(format!("{}: {text}.", ids::label(self.id)))
    }

    #[inline]
    pub fn require_source(&self) -> Result<()> {
        if self.profile.role == Role::Source { Ok(()) } else { Err(unsupported(self.id)) }
    }

    #[inline]
    pub fn scale(&self, quantity: Quantity) -> Result<&'static Scale> {
        let scale = self.profile.scale(quantity);
        if scale.ranges.is_empty() { Err(unsupported(self.id)) } else { Ok(scale) }
    }

    #[inline]
    pub fn ceiling(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Voltage => self.cap.volts.min(self.max_voltage),
            Quantity::Current => self.cap.amps,
        }
    }

    fn check_ceiling(&self, quantity: Quantity, magnitude: f64, code: Code) -> Result<()> {
        let (ceiling, unit) = (self.ceiling(quantity), quantity.symbol());
        if magnitude <= ceiling {
            return Ok(());
        }
        let origin = match quantity {
            Quantity::Voltage if ceiling == self.cap.volts => {
                ", which `max_voltage` or a matrix card's rating sets"
            }
            _ => "",
        };
        Err(self
            .error(code, format_args!("{magnitude:?} {unit} is past the cap of {ceiling:?} {unit}{origin}")))
    }

    /// Works out the limit and the measure range that the settings imply.
    #[inline]
    pub fn derive_setup(&mut self) {
        let measured = self.setup.function.other();
        let side = self.sides[measured as usize];
        self.setup.measure_range = side.fixed;
        self.setup.measure_floor = side.floor;
        if self.profile.role == Role::Source {
            let envelope = self.profile.envelope(self.setup.function, self.setup.source_range);
            let limit = side.limit.min(self.ceiling(measured)).min(envelope);
            let range_limit = side.fixed.filter(|&range| range * (1.0 + 1e-9) < limit);
            self.is_range_limited = range_limit.is_some();
            self.setup.limit = range_limit.unwrap_or(limit);
        }
    }

    /// Chooses the source function and the range for levels up to `magnitude`. A refusal changes nothing.
    #[inline]
    pub fn prepare_source(&mut self, quantity: Quantity, magnitude: f64) -> Result<()> {
        self.require_source()?;
        let (scale, side, unit) =
            (self.profile.scale(quantity), self.sides[quantity as usize], quantity.symbol());
        if magnitude > scale.highest_level() {
            return Err(
                self.error(Code::LevelTooLarge, format_args!("{magnitude:?} {unit} is above the top range"))
            );
        }
        self.check_ceiling(quantity, magnitude, Code::LevelTooLarge)?;
        let range = side.fixed.unwrap_or_else(|| scale.full_scale(magnitude).max(side.floor));
        let range = range.max(scale.lowest_source_range);
        if magnitude > range * SOURCE_OVERRANGE && scale.full_scale(magnitude) > range {
            let text = format_args!("{magnitude:?} {unit} does not fit the fixed {range:?} {unit} range");
            return Err(self.error(Code::RangeTooSmall, text));
        }
        (self.setup.function, self.setup.source_range) = (quantity, range);
        self.has_charged |= magnitude > 0.0;
        self.sites.iter_mut().for_each(|site| site.active_range[quantity as usize] = range);
        self.derive_setup();
        Ok(())
    }

    /// Applies new range settings for `quantity` to the level that is on.
    fn rerange(&mut self, quantity: Quantity) -> Result<()> {
        if quantity == self.setup.function && self.profile.role == Role::Source {
            return self.prepare_source(quantity, self.sites[0].level.abs().max(self.sites[1].level.abs()));
        }
        let side = self.sides[quantity as usize];
        for active in self.sites.iter_mut().map(|site| &mut site.active_range[quantity as usize]) {
            *active = side.fixed.unwrap_or(active.max(side.floor));
        }
        Ok(())
    }

    pub fn set_limit(&mut self, quantity: Quantity, limit: f64) -> Result<()> {
        self.require_source()?;
        let limit = check::finite(limit, 2)?.abs();
        let Scale { lowest_limit, highest_limit, .. } = *self.profile.scale(quantity);
        let (too_small, too_large) = match quantity {
            Quantity::Voltage => (Code::VoltageLimitTooSmall, Code::VoltageLimitTooLarge),
            Quantity::Current => (Code::CurrentLimitTooSmall, Code::CurrentLimitTooLarge),
        };
        if limit < lowest_limit * (1.0 - 1e-9) || limit > highest_limit {
            let text =
                format_args!("the limit must be {lowest_limit:?} to {highest_limit:?} {}", quantity.symbol());
            return Err(self.error(if limit > highest_limit { too_large } else { too_small }, text));
        }
        self.check_ceiling(quantity, limit, too_large)?;
        self.sides[quantity as usize].limit = limit;
        Ok(())
    }

    fn fitting_range(&self, quantity: Quantity, largest: f64) -> Result<f64> {
        let scale = self.scale(quantity)?;
        let code = match quantity {
            Quantity::Voltage => Code::VoltageRangeTooLarge,
            Quantity::Current => Code::CurrentRangeTooLarge,
        };
        match scale.fit(check::finite(largest, 2)?.abs()) {
            Some(index) => Ok(scale.ranges[index].full_scale),
            None => Err(self.error(code, format_args!("no range holds {largest:?} {}", quantity.symbol()))),
        }
    }

    /// 0 restores autoranging.
    pub fn set_range(&mut self, quantity: Quantity, largest: f64) -> Result<()> {
        let range = self.fitting_range(quantity, largest)?;
        self.sides[quantity as usize].fixed = (largest != 0.0).then_some(range);
        self.rerange(quantity)
    }

    pub fn set_floor(&mut self, quantity: Quantity, largest: f64) -> Result<()> {
        self.sides[quantity as usize].floor = self.fitting_range(quantity, largest)?;
        self.rerange(quantity)
    }

    pub fn set_auto(&mut self) -> Result<()> {
        self.sides.iter_mut().for_each(|side| side.fixed = None);
        self.rerange(self.setup.function)
    }

    /// What replaces a reading in compliance.
    #[inline]
    pub fn compliance_value(&self) -> Option<f64> {
        (!self.true_values).then_some(if self.is_range_limited { special::OVERRANGE } else { self.indicator })
    }

    #[inline]
    pub fn note(&mut self, site: usize, quantity: Quantity, reading: &Reading) {
        let compliance = self.compliance_bits(reading.limited);
        let activity = &mut self.sites[site];
        activity.active_range[quantity as usize] = reading.range;
        activity.reading_range[quantity as usize] = reading.range;
        (activity.compliance, activity.reading_time) = (compliance, Some(reading.time));
    }

    #[inline]
    pub fn compliance_bits(&self, is_limited: bool) -> u8 {
        match (is_limited, self.is_range_limited) {
            (false, _) => 0,
            (true, false) => AT_LIMIT,
            (true, true) => AT_RANGE_LIMIT,
        }
    }
}
