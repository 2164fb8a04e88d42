//! One channel of a 2600B or 2657A.

use lpt_instrument::profile::{DcProfile, Profile};
use lpt_instrument::{Quantity, Reading, Setup};

use super::session::node;
use crate::device::{Channel, reading};
use crate::transition::{Known, Step};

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

/// The expression for a channel, such as `node[2].smub`.
pub fn expression(channel: &Channel) -> String {
    format!("{}.smu{}", node(channel.node), ['a', 'b'][channel.index])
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

    pub fn has_interlock(&self) -> bool {
        self.profile.interlock_volts.is_finite()
    }

    pub fn needs_interlock(&self, setup: &Setup) -> bool {
        let volts = if setup.function == Quantity::Voltage { setup.source_range } else { setup.limit };
        volts.max(self.profile.voltage.lowest_source_range) > self.profile.interlock_volts
    }

    /// The statements that bring the channel to `setup`.
    pub fn change_to(&mut self, setup: &Setup) -> Vec<String> {
        let mut statements = Vec::new();
        if self.known.setup.is_none() {
            statements.push(format!("lpt.reset({})", self.handle));
        }
        statements.extend(self.known.change_to(setup).into_iter().map(|step| self.statement(step)));
        let armed = self.needs_interlock(setup);
        if std::mem::replace(&mut self.armed, armed) != armed {
            statements.push(format!("{}.armed={armed}", self.handle));
        }
        statements
    }

    /// Numbers go in exponent form with every digit, so that no small setting is rounded away.
    fn statement(&self, step: Step) -> String {
        let unit = &self.handle;
        let set = |attribute: String| format!("{unit}.smu.{attribute}");
        match step {
            Step::Level(quantity, level) => {
                format!("lpt.level({unit},\"level{}\",{level:e})", letter(quantity))
            }
            Step::Limit(quantity, limit) => {
                format!("lpt.limit({unit},\"limit{}\",{limit:e})", letter(quantity))
            }
            Step::OutputOn => format!("lpt.on({unit})"),
            Step::SourceRange(quantity, range) => set(format!("source.range{}={range:e}", letter(quantity))),
            Step::Function(quantity) => {
                set(format!("source.func={}", u8::from(quantity == Quantity::Voltage)))
            }
            Step::MeasureRange(quantity, None) => set(format!("measure.autorange{}=1", letter(quantity))),
            Step::MeasureRange(quantity, Some(range)) => {
                set(format!("measure.range{}={range:e}", letter(quantity)))
            }
            Step::MeasureFloor(quantity, range) => {
                set(format!("measure.lowrange{}={range:e}", letter(quantity)))
            }
            Step::Delay(seconds) => set(format!("measure.delay={:e}", seconds.unwrap_or(-1.0))),
            Step::DelayFactor(factor) => set(format!("measure.delayfactor={factor:e}")),
            Step::FourWire(remote) => set(format!("sense={}", u8::from(remote.unwrap_or(self.four_wire)))),
            Step::SettleMode(mode) => set(format!("source.settling={mode}")),
            Step::AutoZero(on) => set(format!("measure.autozero={}", if on { 2 } else { 0 })),
        }
    }

    /// The most seconds that one reading can take, with its range changes and reference conversions.
    pub fn longest_reading(&self, plc: f64) -> f64 {
        const TRIALS: f64 = 4.0;
        let setup = self.known.setup.unwrap_or_else(|| self.profile.default_setup());
        let scale = self.profile.scale(setup.function.other());
        let slowest = scale.ranges[scale.fit_or_top(setup.measure_range.unwrap_or(setup.measure_floor))];
        TRIALS * (3.0 * plc / 50.0 + setup.measure_delay.unwrap_or(slowest.settling * setup.delay_factor))
    }
}
