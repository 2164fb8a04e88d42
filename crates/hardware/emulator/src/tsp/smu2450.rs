//! The one channel of a 2450, 2460 or 2470: its settings, the rules between them, and its readings.

mod api;

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::profile::DcProfile;

pub(super) use self::api::bind;
use super::buffer::{Buffer, Entry};
use crate::device::Context;
use crate::link::Variant;
use crate::numbers::within;
use crate::smu::{Both, QUANTITIES, Settings, Terminals};
use crate::status::{Refusal, Verdict, refuse};

const OVERFLOW: f64 = 9.9e37;
/// Ranges source and measure this far past full scale.
const OVERRANGE: f64 = 1.05;
/// A fixed measure range needs a limit of at least this share of it.
const LEAST_LIMIT_SHARE: f64 = 0.106;
const BUFFER_CAPACITY: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum OffMode {
    Normal,
    Zero,
    HighZ,
    Guard,
}

/// The settings that exist once for each measure function, or for each source function.
#[derive(Clone, Copy)]
struct Function {
    plc: f64,
    auto_zero: bool,
    four_wire: bool,
    source_delay: f64,
    has_auto_delay: bool,
    reads_back: bool,
}

#[derive(Clone, Copy)]
struct Panel {
    core: Settings,
    measured: Quantity,
    functions: Both<Function>,
    uses_rear: bool,
    off_mode: OffMode,
    requires_interlock: bool,
    count: f64,
}

impl Panel {
    fn new(profile: &DcProfile) -> Self {
        let function = Function {
            plc: 1.0,
            auto_zero: true,
            four_wire: false,
            source_delay: 0.0,
            has_auto_delay: true,
            reads_back: true,
        };
        let mut core = Settings::new(profile);
        for quantity in QUANTITIES {
            core.sides[quantity].measure_range = range_for(profile, quantity, core.sides[quantity].limit);
        }
        Self {
            core,
            measured: Current,
            functions: Both([function; 2]),
            uses_rear: false,
            off_mode: OffMode::Normal,
            requires_interlock: false,
            count: 1.0,
        }
    }

    fn four_wire(&self) -> bool {
        self.functions[self.measured].four_wire
    }
}

fn range_for(profile: &DcProfile, quantity: Quantity, value: f64) -> f64 {
    profile.scale(quantity).full_scale(value.abs() / OVERRANGE)
}

pub(super) struct Smu2450 {
    profile: &'static DcProfile,
    terminals: Terminals,
    panel: Panel,
    buffers: [Buffer; 2],
    /// The interlock is holding the output below its setting.
    is_held_down: bool,
}

impl Smu2450 {
    pub fn new(context: &Context, unit: usize, profile: &'static DcProfile) -> Verdict<Self> {
        let (terminals, buffers) =
            (Terminals::new(context, unit), [(); 2].map(|()| Buffer::continuous(context, BUFFER_CAPACITY)));
        let mut smu = Self { profile, terminals, panel: Panel::new(profile), buffers, is_held_down: false };
        smu.apply().map(|()| smu)
    }

    pub fn reset(&mut self) -> Verdict {
        self.buffers.iter().for_each(Buffer::clear);
        self.panel = Panel::new(self.profile);
        self.apply()
    }

    fn warn(&self, code: i32, text: &str) {
        self.terminals.context.port.status(|status| status.warn(Refusal::new(code, text)));
    }

    fn is_interlock_open(&self) -> bool {
        self.terminals.context.bench.is_interlock_open()
    }

    /// Changes the settings and the output with them, or refuses and changes nothing.
    fn change(&mut self, edit: impl FnOnce(&mut Panel)) -> Verdict {
        let mut panel = self.panel;
        edit(&mut panel);
        let (function, profile) = (panel.core.function, self.profile);
        let source = &mut panel.core.sides[function];
        if source.source_autorange {
            source.source_range = range_for(profile, function, source.level);
        }
        let is_top = source.source_range == profile.scale(function).full_scale(f64::MAX);
        if !is_top && !within(source.level.abs(), [0.0, source.source_range * OVERRANGE]) {
            return Err(Refusal::out_of_range());
        }
        if panel.core.is_on && panel.requires_interlock && self.is_interlock_open() {
            return refuse(5074, "The output is blocked by the interlock");
        }
        let most = OVERRANGE * profile.envelope(function, panel.core.sides[function].source_range);
        let sense = &mut panel.core.sides[function.other()];
        let is_fixed = panel.measured != function && !sense.measure_autorange;
        let least = if is_fixed { LEAST_LIMIT_SHARE * sense.measure_range } else { 0.0 };
        if !within(sense.limit, [least, most]) {
            sense.limit = sense.limit.max(least).min(most);
            self.warn(5080, "The limit has been changed to suit the ranges");
        }
        panel.core.is_on &=
            (panel.uses_rear, panel.four_wire()) == (self.panel.uses_rear, self.panel.four_wire());
        let has_moved =
            panel.core.is_on && panel.core.sides[function].level != self.panel.core.sides[function].level;
        self.panel = panel;
        self.apply()?;
        self.terminals.context.wait(if has_moved { panel.functions[function].source_delay } else { 0.0 })
    }

    /// Brings the terminals into line with the settings, the interlock and the cables.
    pub fn apply(&mut self) -> Verdict {
        self.panel.core.is_on &= !(self.panel.requires_interlock && self.is_interlock_open());
        let (Panel { core, measured, functions, uses_rear, off_mode, .. }, profile) =
            (self.panel, self.profile);
        let delay = (!functions[core.function].has_auto_delay).then_some(0.0);
        let settings = Settings {
            delay,
            four_wire: self.panel.four_wire(),
            auto_zero: functions[measured].auto_zero,
            ..core
        };
        let mut setup = match (core.is_on, off_mode) {
            (true, _) => settings.setup(profile),
            (false, OffMode::Zero) => settings.resting_setup(profile, Voltage, core.sides[Current].limit),
            (false, OffMode::Guard) => settings.resting_setup(profile, Current, profile.voltage.lowest_limit),
            (false, _) => settings.resting_setup(profile, Voltage, 0.1 * core.sides[Current].measure_range),
        };
        // The simulator's fixed ranges end sooner than this instrument's, so the overflow is found in `read`.
        setup.measure_floor = setup.measure_range.take().unwrap_or(setup.measure_floor);
        let volts = if setup.function == Voltage { &mut setup.level } else { &mut setup.limit };
        let is_held_down = self.is_interlock_open() && volts.abs() > profile.interlock_volts;
        if is_held_down {
            *volts = profile.interlock_volts.copysign(*volts);
        }
        if is_held_down && !self.is_held_down {
            self.warn(5074, "Output voltage limited by interlock");
        }
        self.is_held_down = is_held_down;
        let is_on_empty_jacks = uses_rear != self.terminals.context.port.is(Variant::RearCables);
        self.terminals.apply(
            setup,
            core.is_on,
            is_on_empty_jacks || (!core.is_on && off_mode == OffMode::HighZ),
        )
    }

    fn take(&mut self) -> Verdict<Entry> {
        let Panel { core, measured, functions, .. } = self.panel;
        let readings = self.terminals.read_both(functions[measured].plc)?;
        let (taken, side) = (readings[measured], &mut self.panel.core.sides[measured]);
        if side.measure_autorange && measured != core.function {
            side.measure_range = taken.range;
        }
        let range = self.panel.core.range_in_use(measured);
        let has_overflowed = taken.overrange || !within(taken.value.abs(), [0.0, 1.1 * range]);
        let flags = [(taken.limited, 32), (self.panel.four_wire(), 64), (core.is_on, 128)];
        let source = core.sides[core.function];
        Ok(Entry {
            reading: if has_overflowed { OVERFLOW } else { taken.value },
            source_value: if functions[core.function].reads_back {
                readings[core.function].value
            } else {
                source.level
            },
            time: taken.time,
            status: flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(),
            measure_range: range,
            source_range: source.source_range,
        })
    }

    /// Takes `measure.count` readings into a buffer, and returns the last.
    fn read(&mut self, buffer: Option<Buffer>) -> Verdict<f64> {
        self.apply()?;
        let (buffer, mut last) = (buffer.unwrap_or_else(|| self.buffers[0].clone()), OVERFLOW);
        for _ in 0..self.panel.count as usize {
            let entry = self.take()?;
            buffer.contents.borrow_mut().push(entry);
            last = entry.reading;
            if self.terminals.context.port.is_interrupted() {
                break;
            }
        }
        Ok(last)
    }
}
