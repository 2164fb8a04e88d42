//! One channel of a 2600B or 2657A: its settings, the rules between them, and its readings.

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::profile::{DcProfile, SOURCE_OVERRANGE};
use lpt_instrument::{Reading, Setup};

use super::blender::Blenders;
use super::buffer::{Buffer, Entry};
use super::sweep::TriggerModel;
use crate::device::Context;
use crate::numbers::within;
use crate::smu::{Both, Settings, Terminals};
use crate::status::{Verdict, refuse};

pub(super) const OVERFLOW: f64 = 9.91e37;
pub(super) const AUTO_DELAY: f64 = -1.0;
pub(super) const OFF_ZERO: u8 = 1;
pub(super) const OFF_HIGH_Z: u8 = 2;
const MEDIAN_FILTER: u8 = 2;
/// For this many seconds after the interlock closes, whatever needs it is refused.
const INTERLOCK_SETTLING: f64 = 0.25;
/// High-capacitance mode has no lower current range.
const HIGH_C_FLOOR: f64 = 1e-6;

/// What a measure function returns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Measure {
    One(Quantity),
    Resistance,
    Power,
    /// The current, then the voltage.
    Both,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub core: Settings,
    /// The level and limit of a sweep, while it holds them.
    pub swept: Option<(Quantity, f64, f64)>,
    pub power_limit: f64,
    pub protect_volts: f64,
    pub off_mode: u8,
    pub off_function: Quantity,
    pub off_limits: Both<f64>,
    /// The output was turned off with `OUTPUT_HIGH_Z`.
    pub is_isolated: bool,
    pub high_c: bool,
    pub source_delay: f64,
    pub auto_zero: u8,
    pub count: f64,
    pub interval: f64,
    pub filters: bool,
    pub filter_count: f64,
    pub filter_type: u8,
    pub subtracts: Both<bool>,
    pub offsets: Both<f64>,
}

impl State {
    fn new(profile: &DcProfile) -> Self {
        let delay = (!profile.resets_to_auto_delay).then_some(0.0);
        Self {
            core: Settings { delay, ..Settings::new(profile) },
            swept: None,
            power_limit: 0.0,
            protect_volts: 0.0,
            off_mode: 0,
            off_function: Voltage,
            off_limits: Both([40.0, 1e-3]),
            is_isolated: false,
            high_c: false,
            source_delay: 0.0,
            auto_zero: 2,
            count: 1.0,
            interval: 0.0,
            filters: false,
            filter_count: 1.0,
            filter_type: 1,
            subtracts: Both::default(),
            offsets: Both::default(),
        }
    }

    /// The settings in force: a sweep's and the special modes' laid over the programmed ones.
    pub fn effective(&self, profile: &DcProfile) -> Settings {
        let mut settings = Settings { auto_zero: self.auto_zero == 2, ..self.core };
        if let Some((function, level, limit)) = self.swept {
            settings.function = function;
            settings.sides[function].level = level;
            settings.sides[function.other()].limit = limit;
        }
        if self.high_c {
            let amps = &mut settings.sides[Current];
            for least in
                [&mut amps.source_floor, &mut amps.measure_floor, &mut amps.measure_range, &mut amps.limit]
            {
                *least = least.max(HIGH_C_FLOOR);
            }
        }
        settings.autorange(profile);
        settings
    }

    fn setup(&self, profile: &DcProfile) -> Setup {
        let settings = self.effective(profile);
        if !settings.is_on {
            let function = if self.off_mode == OFF_ZERO { Voltage } else { self.off_function };
            let limit = match self.off_mode {
                OFF_ZERO => settings.sides[Current].limit,
                _ => self.off_limits[function.other()],
            };
            return settings.resting_setup(profile, function, limit);
        }
        let mut setup = settings.setup(profile);
        if self.protect_volts > 0.0 {
            let volts = if setup.function == Voltage { &mut setup.level } else { &mut setup.limit };
            *volts = volts.clamp(-self.protect_volts, self.protect_volts);
        }
        if self.power_limit > 0.0 {
            setup.limit = setup.limit.min(self.power_limit / setup.level.abs());
        }
        setup
    }
}

pub(super) struct Channel {
    pub profile: &'static DcProfile,
    pub state: State,
    pub trigger: TriggerModel,
    pub blenders: Blenders,
    pub terminals: Terminals,
    pub has_overflowed: bool,
}

impl Channel {
    pub fn new(
        context: &Context,
        unit: usize,
        profile: &'static DcProfile,
        blenders: Blenders,
    ) -> Verdict<Self> {
        let (state, terminals) = (State::new(profile), Terminals::new(context, unit));
        let mut channel = Self {
            profile,
            state,
            trigger: TriggerModel::default(),
            blenders,
            terminals,
            has_overflowed: false,
        };
        channel.reset()?;
        Ok(channel)
    }

    pub fn reset(&mut self) -> Verdict {
        self.trigger = TriggerModel::default();
        self.has_overflowed = false;
        let fresh = State::new(self.profile);
        self.change(|state| *state = fresh)
    }

    pub fn has_interlock(&self) -> bool {
        self.profile.interlock_volts.is_finite()
    }

    fn needs_interlock(&self, settings: &Settings) -> bool {
        let volts = &settings.sides[Voltage];
        let reach = if settings.function == Voltage { volts.source_range } else { volts.limit };
        settings.is_on && reach > self.profile.interlock_volts
    }

    fn is_settling(&self) -> bool {
        let context = &self.terminals.context;
        context.now() < INTERLOCK_SETTLING + context.bench.lock().interlock_closed_at
    }

    fn is_locked_out(&self, settings: &Settings) -> bool {
        self.needs_interlock(settings) && self.terminals.context.bench.is_interlock_open()
    }

    /// Drops an output that needs the interlock, once that has opened.
    pub fn watch_interlock(&mut self) -> Verdict {
        if self.is_locked_out(&self.state.effective(self.profile)) {
            self.change(|state| state.core.is_on = false)?;
        }
        Ok(())
    }

    /// Changes the settings and the output with them, or refuses and changes nothing.
    pub fn change(&mut self, edit: impl FnOnce(&mut State)) -> Verdict {
        let mut state = self.state;
        edit(&mut state);
        state.core.autorange(self.profile);
        let settings = state.effective(self.profile);
        let source = settings.sides[settings.function];
        if settings.is_on && !within(source.level.abs(), [0.0, source.source_range * SOURCE_OVERRANGE]) {
            return refuse(5005, "Value too big for range");
        }
        if settings.is_on && settings.exceeds_envelope(self.profile, SOURCE_OVERRANGE) {
            return refuse(5007, "Operation would exceed safe operating area of the instrument");
        }
        if self.is_locked_out(&settings) {
            return refuse(802, "OUTPUT blocked by interlock");
        }
        if self.needs_interlock(&settings) && self.is_settling() {
            return refuse(5052, "Interlock engaged; system stabilizing");
        }
        let (before, after) = (self.state.setup(self.profile), state.setup(self.profile));
        self.state = state;
        let is_isolated = !settings.is_on && (state.is_isolated || state.off_mode == OFF_HIGH_Z);
        self.terminals.apply(after, settings.is_on, is_isolated)?;
        if before.level != after.level && settings.is_on {
            let scale = self.profile.scale(after.function);
            let settling = scale.ranges[scale.fit_or_top(after.source_range)].settling;
            self.terminals.context.wait(if state.source_delay == AUTO_DELAY {
                settling
            } else {
                state.source_delay
            })?;
        }
        Ok(())
    }

    /// `status.measurement.instrument.smuX.condition`.
    pub fn condition(&mut self) -> Verdict<u32> {
        let limit = match self.terminals.limited()? {
            Some(Voltage) => 1,
            Some(Current) => 2,
            None => 0,
        };
        Ok(limit | if self.has_overflowed { 128 } else { 0 })
    }

    fn convert(&mut self, what: Measure) -> Verdict<Both<Reading>> {
        match what {
            Measure::One(quantity) => {
                self.terminals.read(quantity, self.state.core.plc).map(|one| Both([one; 2]))
            }
            _ => self.terminals.read_both(self.state.core.plc),
        }
    }

    /// A moving average is taken as a repeating one.
    fn filtered(&mut self, what: Measure) -> Verdict<Both<Reading>> {
        if !self.state.filters {
            return self.convert(what);
        }
        let stack =
            (0..self.state.filter_count as usize).map(|_| self.convert(what)).collect::<Verdict<Vec<_>>>()?;
        Ok(Both([0, 1].map(|side| {
            let mut values: Vec<f64> = stack.iter().map(|both| both.0[side].value).collect();
            values.sort_by(f64::total_cmp);
            let middle = &values[(values.len() - 1) / 2..=values.len() / 2];
            let used = if self.state.filter_type == MEDIAN_FILTER { middle } else { &values };
            Reading {
                value: used.iter().sum::<f64>() / used.len() as f64,
                overrange: stack.iter().any(|both| both.0[side].overrange),
                ..stack[stack.len() - 1].0[side]
            }
        })))
    }

    fn entry(&mut self, quantity: Quantity, reading: Reading) -> Entry {
        let (settings, state) = (self.state.effective(self.profile), &mut self.state);
        let (source, side) = (settings.sides[settings.function], &mut state.core.sides[quantity]);
        if side.measure_autorange && quantity != settings.function && settings.is_on {
            side.measure_range = reading.range;
        }
        let flags = [
            (side.measure_autorange, 0x04),
            (source.source_autorange, 0x08),
            (settings.four_wire, 0x10),
            (state.subtracts[quantity], 0x20),
            (reading.limited, 0x40),
            (state.filters, 0x80),
        ];
        let offset = if state.subtracts[quantity] { state.offsets[quantity] } else { 0.0 };
        Entry {
            reading: if reading.overrange { OVERFLOW } else { reading.value - offset },
            source_value: source.level,
            time: reading.time,
            status: flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(),
            measure_range: reading.range,
            source_range: source.source_range,
        }
    }

    fn take(&mut self, what: Measure) -> Verdict<Vec<Entry>> {
        let readings = self.filtered(what)?;
        self.has_overflowed = readings.0.iter().any(|reading| reading.overrange);
        if let Measure::One(quantity) = what {
            return Ok(vec![self.entry(quantity, readings[quantity])]);
        }
        let [amps, volts] = [Current, Voltage].map(|quantity| self.entry(quantity, readings[quantity]));
        let derived = match what {
            Measure::Resistance => volts.reading / amps.reading,
            Measure::Power => volts.reading * amps.reading,
            _ => return Ok(vec![amps, volts]),
        };
        let is_valid = derived.is_finite() && !self.has_overflowed;
        Ok(vec![Entry { reading: if is_valid { derived } else { OVERFLOW }, ..amps }])
    }

    /// Takes `measure.count` readings into the buffers, and returns the last.
    pub fn measure(&mut self, what: Measure, buffers: &[Option<Buffer>]) -> Verdict<Vec<f64>> {
        self.watch_interlock()?;
        let context = self.terminals.context.clone();
        let start = context.now();
        let mut entries = Vec::new();
        for index in 0..self.state.count as usize {
            if index > 0 {
                if context.port.is_interrupted() {
                    break;
                }
                context.wait(start + index as f64 * self.state.interval - context.now())?;
            }
            entries = self.take(what)?;
            for (buffer, &entry) in buffers.iter().zip(&entries) {
                buffer.iter().for_each(|buffer| buffer.contents.borrow_mut().push(entry));
            }
        }
        Ok(entries.iter().map(|entry| entry.reading).collect())
    }
}
