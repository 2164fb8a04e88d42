//! One channel of a TSP instrument.

use lpt_instrument::profile::{DcProfile, Driver, Profile};
use lpt_instrument::{Quantity, Reading, Setup};

use crate::device::{Channel, reading};
use crate::transition::{Known, Step};

/// On a fixed measure range, the 2450 series raises a limit that is below this share of the range.
const LEAST_LIMIT_SHARE: f64 = 0.106;
/// The numbers that the runtime sends for each reading.
pub const READING: usize = 4;

pub fn letter(quantity: Quantity) -> char {
    match quantity {
        Quantity::Voltage => 'v',
        Quantity::Current => 'i',
    }
}

pub fn readings(values: &[f64]) -> Vec<Reading> {
    let numbers = values.as_chunks::<READING>().0.iter();
    numbers
        .map(|&[value, range, limited, time]| Reading {
            limited: limited != 0.0,
            time,
            ..reading(value, range)
        })
        .collect()
}

pub struct Smu {
    pub profile: &'static DcProfile,
    /// The global that holds its table in the runtime.
    pub handle: String,
    pub known: Known,
    /// Its interlock was engaged when last needed, and the runtime watches its output.
    pub armed: bool,
    four_wire: bool,
}

impl Smu {
    pub fn new(channel: &Channel) -> Option<Self> {
        let Profile::Dc(profile) = channel.profile else { return None };
        let handle = format!("lpt_u{}", channel.unit);
        Some(Self { profile, handle, known: Known::default(), armed: false, four_wire: channel.four_wire })
    }

    pub fn forget(&mut self) {
        (self.known, self.armed) = (Known::default(), false);
    }

    fn is_2450(&self) -> bool {
        self.profile.driver == Some(Driver::Tsp2450)
    }

    /// `peak` is the largest magnitude that will be sourced under `setup`.
    pub fn needs_interlock(&self, setup: &Setup, peak: f64) -> bool {
        let volts = match (setup.function, self.is_2450()) {
            (Quantity::Current, _) => setup.limit,
            // The 2450 series looks at the level, and the 2600 series at the range.
            (Quantity::Voltage, true) => peak,
            (Quantity::Voltage, false) => setup.source_range,
        };
        volts.max(self.profile.voltage.lowest_source_range) > self.profile.interlock_volts
    }

    /// `setup` with no measure range or floor that would make a 2450 change its limit.
    fn with_ranges_for_limit(&self, setup: &Setup) -> Setup {
        let scale = self.profile.scale(setup.function.other());
        let suits = |range: &f64| setup.limit > range * LEAST_LIMIT_SHARE;
        let mut floors = scale.ranges.iter().map(|range| range.full_scale).filter(suits);
        Setup {
            measure_range: setup
                .measure_range
                .map(|range| range.min(scale.full_scale(setup.limit)))
                .filter(suits),
            measure_floor: floors
                .rfind(|floor| *floor <= setup.measure_floor)
                .unwrap_or(scale.full_scale(0.0)),
            ..*setup
        }
    }

    fn steps(&mut self, setup: &Setup) -> Vec<Step> {
        if !self.is_2450() {
            return self.known.change_to(setup);
        }
        let setup = self.with_ranges_for_limit(setup);
        if self.known.setup.is_some_and(|old| old.function == setup.function) {
            return self.known.change_by_autoranging(&setup);
        }
        // Every setting belongs to a function, so the function comes first and all of them are made again.
        self.known = Known::default();
        let function = Step::Function(setup.function);
        let settings = self.known.change_to(&setup).into_iter().filter(|step| *step != function);
        [function].into_iter().chain(settings).collect()
    }

    /// The statements that bring the channel to `setup`.
    pub fn change_to(&mut self, setup: &Setup, peak: f64) -> Vec<String> {
        let mut statements = Vec::new();
        if self.known.setup.is_none() {
            statements.push(format!("lpt.reset({})", self.handle));
        }
        statements.extend(self.steps(setup).into_iter().filter_map(|step| self.statement(step)));
        let armed = self.needs_interlock(setup, peak);
        if std::mem::replace(&mut self.armed, armed) != armed {
            statements.push(format!("{}.armed={armed}", self.handle));
        }
        statements
    }

    /// Numbers go in exponent form with every digit, so that no small setting is rounded away.
    fn statement(&self, step: Step) -> Option<String> {
        let number = |value: Option<f64>| value.map_or("nil".into(), |value| format!("{value:e}"));
        let of = |quantity, value| format!("\"{}\",{}", letter(quantity), number(value));
        let (function, arguments) = match step {
            Step::OutputOn => return Some(format!("lpt.on({})", self.handle)),
            Step::DelayFactor(_) | Step::SettleMode(_) if !self.profile.has_2600_modes => return None,
            Step::Level(quantity, level) => ("level", of(quantity, Some(level))),
            Step::Limit(quantity, limit) => ("limit", of(quantity, Some(limit))),
            Step::SourceRange(quantity, range) => ("source_range", of(quantity, Some(range))),
            Step::Function(quantity) => {
                let lowest_range = self.profile.scale(quantity).lowest_source_range;
                let lowest_floor = self.profile.scale(quantity.other()).full_scale(0.0);
                ("source", format!("{},{lowest_floor:e}", of(quantity, Some(lowest_range))))
            }
            Step::MeasureRange(quantity, range) => ("measure_range", of(quantity, range)),
            Step::MeasureFloor(quantity, range) => ("floor", of(quantity, Some(range))),
            Step::Delay(seconds) => ("delay", number(seconds)),
            Step::DelayFactor(factor) => ("delay_factor", number(Some(factor))),
            Step::FourWire(remote) => ("four_wire", remote.unwrap_or(self.four_wire).to_string()),
            Step::SettleMode(mode) => ("settling", mode.to_string()),
            Step::AutoZero(on) => ("auto_zero", on.to_string()),
        };
        Some(format!("lpt.{function}({},{arguments})", self.handle))
    }

    /// The most seconds that one reading can take, with its range changes and reference conversions.
    pub fn longest_reading(&self, plc: f64) -> f64 {
        const TRIALS: f64 = 4.0;
        let setup = self.known.setup.unwrap_or_else(|| self.profile.default_setup());
        let scale = self.profile.scale(setup.function.other());
        let slowest = scale.ranges[scale.fit_or_top(setup.measure_range.unwrap_or(setup.measure_floor))];
        // A 2450 also reads its source back.
        let conversions = if self.is_2450() { 6.0 } else { 3.0 };
        TRIALS
            * (conversions * plc / 50.0
                + setup.measure_delay.unwrap_or(slowest.settling * setup.delay_factor))
    }
}
