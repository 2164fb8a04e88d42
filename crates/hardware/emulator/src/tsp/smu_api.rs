//! `smua` and `smub`.

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::profile::DcProfile;

use super::binding::{Arguments, Binder, Outcome, bounded, flag, numbers, one_of};
use super::buffer::{Buffer, DEDICATED_CAPACITY};
use super::channel::{AUTO_DELAY, Channel, Measure, State};
use crate::smu::Side;
use crate::status::{Verdict, refuse};

pub(super) const SUFFIXES: [(Quantity, &str); 2] = [(Voltage, "v"), (Current, "i")];
pub(super) const MEASURES: [(&str, Measure); 5] = [
    ("v", Measure::One(Voltage)),
    ("i", Measure::One(Current)),
    ("r", Measure::Resistance),
    ("p", Measure::Power),
    ("iv", Measure::Both),
];

#[rustfmt::skip]
const CONSTANTS: &[(&str, i32)] = &[
    ("OUTPUT_DCAMPS", 0), ("OUTPUT_DCVOLTS", 1),
    ("OUTPUT_OFF", 0), ("OUTPUT_ON", 1), ("OUTPUT_NORMAL", 0), ("OUTPUT_ZERO", 1), ("OUTPUT_HIGH_Z", 2),
    ("AUTORANGE_OFF", 0), ("AUTORANGE_ON", 1),
    ("AUTOZERO_OFF", 0), ("AUTOZERO_ONCE", 1), ("AUTOZERO_AUTO", 2),
    ("SENSE_LOCAL", 0), ("SENSE_REMOTE", 1), ("DELAY_OFF", 0), ("DELAY_AUTO", -1),
    ("DISABLE", 0), ("ENABLE", 1), ("REL_OFF", 0), ("REL_ON", 1), ("FILTER_OFF", 0), ("FILTER_ON", 1),
    ("FILTER_MOVING_AVG", 0), ("FILTER_REPEAT_AVG", 1), ("FILTER_MEDIAN", 2),
    ("SETTLE_SMOOTH", 0), ("SETTLE_FAST_RANGE", 1), ("SETTLE_FAST_POLARITY", 2), ("SETTLE_DIRECT_IRANGE", 3),
    ("SETTLE_SMOOTH_100NA", 4), ("SETTLE_FAST_ALL", 128),
    ("SOURCE_IDLE", 0), ("SOURCE_HOLD", 1), ("LIMIT_AUTO", 0),
];

type Check = fn(&Channel, f64) -> Verdict<f64>;

impl Binder<'_, Channel> {
    /// An attribute that is checked on its own, then against the other settings.
    fn setting<V: 'static>(
        &self,
        path: &str,
        get: impl Fn(&State) -> f64 + 'static,
        check: impl Fn(&Channel, f64) -> Verdict<V> + 'static,
        set: impl Fn(&mut State, V) + 'static,
    ) -> mlua::Result<()> {
        self.attribute(
            path,
            move |channel| get(&channel.state),
            move |channel, value| {
                channel.trigger.require_idle()?;
                let value = check(channel, value)?;
                channel.change(|state| {
                    // A level that a sweep left on lasts until the next setting.
                    state.swept = None;
                    set(state, value);
                })
            },
        )
    }

    /// A setting that is one field.
    fn field<V: Copy + Into<f64> + 'static>(
        &self,
        path: &str,
        field: impl Fn(&mut State) -> &mut V + Copy + 'static,
        check: impl Fn(&Channel, f64) -> Verdict<V> + 'static,
    ) -> mlua::Result<()> {
        let get = move |state: &State| (*field(&mut { *state })).into();
        self.setting(path, get, check, move |state, value| *field(state) = value)
    }
}

fn switch(_: &Channel, value: f64) -> Verdict<bool> {
    flag(value)
}

fn span(lowest: f64, highest: f64) -> impl Fn(&Channel, f64) -> Verdict<f64> {
    move |_, value| bounded(value, [lowest, highest])
}

fn choice(choices: &'static [u8]) -> impl Fn(&Channel, f64) -> Verdict<u8> {
    move |_, value| one_of(value, choices)
}

fn function(_: &Channel, value: f64) -> Verdict<Quantity> {
    flag(value).map(|is_volts| if is_volts { Voltage } else { Current })
}

const DELAY: Check = |_, value| if value == AUTO_DELAY { Ok(value) } else { bounded(value, [0.0, 1e5]) };

pub(super) fn check_level(channel: &Channel, quantity: Quantity, value: f64) -> Verdict<f64> {
    let highest = channel.profile.scale(quantity).highest_level();
    bounded(value, [-highest, highest])
}

pub(super) fn check_limit(channel: &Channel, quantity: Quantity, value: f64) -> Verdict<f64> {
    let scale = channel.profile.scale(quantity);
    bounded(value, [scale.lowest_limit, scale.highest_limit])
}

pub(super) fn buffers(arguments: &Arguments) -> Outcome<[Option<Buffer>; 2]> {
    Ok([Buffer::argument(arguments, 0)?, Buffer::argument(arguments, 1)?])
}

fn bind_side(smu: &Binder<Channel>, quantity: Quantity, y: &str) -> mlua::Result<()> {
    fn side(state: &mut State, quantity: Quantity) -> &mut Side {
        &mut state.core.sides[quantity]
    }
    let level = move |channel: &Channel, value| check_level(channel, quantity, value);
    let limit = move |channel: &Channel, value| check_limit(channel, quantity, value);
    let range = move |channel: &Channel, value: f64| {
        level(channel, value.abs()).map(|value| channel.profile.scale(quantity).full_scale(value))
    };
    let source_range = move |channel: &Channel, value| {
        range(channel, value).map(|range| range.max(channel.profile.scale(quantity).lowest_source_range))
    };
    smu.field(&format!("source.level{y}"), move |state| &mut side(state, quantity).level, level)?;
    smu.field(&format!("source.limit{y}"), move |state| &mut side(state, quantity).limit, limit)?;
    smu.field(&format!("source.offlimit{y}"), move |state| &mut state.off_limits[quantity], limit)?;
    smu.field(
        &format!("source.autorange{y}"),
        move |state| &mut side(state, quantity).source_autorange,
        switch,
    )?;
    smu.field(
        &format!("source.lowrange{y}"),
        move |state| &mut side(state, quantity).source_floor,
        source_range,
    )?;
    smu.setting(
        &format!("source.range{y}"),
        move |state| state.core.sides[quantity].source_range,
        source_range,
        move |state, range| {
            let side = side(state, quantity);
            (side.source_range, side.source_autorange) = (range, false);
        },
    )?;
    smu.field(
        &format!("measure.autorange{y}"),
        move |state| &mut side(state, quantity).measure_autorange,
        switch,
    )?;
    smu.field(&format!("measure.lowrange{y}"), move |state| &mut side(state, quantity).measure_floor, range)?;
    smu.setting(
        &format!("measure.range{y}"),
        move |state| state.core.range_in_use(quantity),
        range,
        move |state, range| {
            let side = side(state, quantity);
            (side.measure_range, side.measure_autorange) = (range, false);
        },
    )?;
    smu.field(&format!("measure.rel.enable{y}"), move |state| &mut state.subtracts[quantity], switch)?;
    smu.field(&format!("measure.rel.level{y}"), move |state| &mut state.offsets[quantity], level)
}

fn bind_source(smu: &Binder<Channel>) -> mlua::Result<()> {
    let number = |quantity| f64::from(quantity == Voltage);
    smu.setting(
        "source.func",
        move |state| number(state.core.function),
        function,
        |state, function| {
            state.core.function = function;
        },
    )?;
    smu.setting(
        "source.offfunc",
        move |state| number(state.off_function),
        function,
        |state, function| {
            state.off_function = function;
        },
    )?;
    // The output can be turned off during a sweep too.
    smu.attribute(
        "source.output",
        |channel| channel.state.core.is_on.into(),
        |channel, value| {
            let choice = one_of(value, &[0, 1, 2])?;
            channel.change(|state| (state.core.is_on, state.is_isolated) = (choice == 1, choice == 2))
        },
    )?;
    smu.field("source.offmode", |state| &mut state.off_mode, choice(&[0, 1, 2]))?;
    smu.field("source.limitp", |state| &mut state.power_limit, span(0.0, 400.0))?;
    smu.field("source.delay", |state| &mut state.source_delay, DELAY)?;
    smu.field("source.settling", |state| &mut state.core.settle_mode, choice(&[0, 1, 2, 3, 4, 128]))?;
    smu.field(
        "source.highc",
        |state| &mut state.high_c,
        |channel, value| match flag(value)? {
            wanted if wanted != channel.state.high_c && channel.state.core.is_on => {
                refuse(5008, "Operation not permitted while output is on")
            }
            wanted => Ok(wanted),
        },
    )?;
    smu.read_only("source.compliance", |channel| Ok(channel.terminals.limited()?.is_some()))
}

fn bind_measure(smu: &Binder<Channel>) -> mlua::Result<()> {
    smu.field("measure.nplc", |state| &mut state.core.plc, span(0.001, 25.0))?;
    smu.setting(
        "measure.delay",
        |state| state.core.delay.unwrap_or(AUTO_DELAY),
        DELAY,
        |state, delay| {
            state.core.delay = (delay != AUTO_DELAY).then_some(delay);
        },
    )?;
    smu.field("measure.delayfactor", |state| &mut state.core.delay_factor, span(0.0, 1000.0))?;
    // "Once" refreshes the references and leaves autozero off.
    smu.field(
        "measure.autozero",
        |state| &mut state.auto_zero,
        |_, value| Ok(one_of(value, &[0, 1, 2])? & 2),
    )?;
    smu.field("measure.count", |state| &mut state.count, span(1.0, 1e6))?;
    smu.field("measure.interval", |state| &mut state.interval, span(0.0, 1.0))?;
    smu.field("measure.filter.enable", |state| &mut state.filters, switch)?;
    smu.field("measure.filter.count", |state| &mut state.filter_count, span(1.0, 100.0))?;
    smu.field("measure.filter.type", |state| &mut state.filter_type, choice(&[0, 1, 2]))?;
    for (name, what) in MEASURES {
        let measure = move |channel: &mut Channel, arguments: Arguments| -> Outcome<Vec<f64>> {
            channel.trigger.require_idle()?;
            let buffers = buffers(&arguments)?;
            for buffer in buffers.iter().flatten() {
                let mut contents = buffer.contents.borrow_mut();
                contents.clear_cache();
                contents.begin();
            }
            Ok(channel.measure(what, &buffers)?)
        };
        smu.function(&format!("measure.{name}"), move |channel, arguments| {
            numbers(measure(channel, arguments)?)
        })?;
        smu.function(&format!("measure.overlapped{name}"), move |channel, arguments| {
            measure(channel, arguments).and(numbers([]))
        })?;
    }
    Ok(())
}

pub(super) fn bind(smu: &Binder<Channel>, profile: &DcProfile) -> mlua::Result<()> {
    smu.constants(CONSTANTS)?;
    for (quantity, y) in SUFFIXES {
        bind_side(smu, quantity, y)?;
    }
    bind_source(smu)?;
    bind_measure(smu)?;
    smu.field("sense", |state| &mut state.core.four_wire, switch)?;
    for name in ["nvbuffer1", "nvbuffer2"] {
        smu.value(name, Buffer::new(smu.context, DEDICATED_CAPACITY).into_table(smu.lua)?)?;
    }
    smu.function("makebuffer", |channel, arguments| {
        arguments.answer(
            Buffer::of_size(&channel.terminals.context, arguments.number(0)?)?.into_table(arguments.lua)?,
        )
    })?;
    smu.action("reset", |channel| channel.terminals.context.permit_reset().and_then(|()| channel.reset()))?;
    if profile.is_high_voltage {
        smu.constants(&[("ADC_INTEGRATE", 0), ("ADC_FAST", 1)])?;
        smu.stored("measure.adc", 0, &[0, 1])?;
        let protection: Check =
            |_, value| if value == 0.0 { Ok(value) } else { bounded(value, [300.0, 3000.0]) };
        smu.field("source.protectv", |state| &mut state.protect_volts, protection)?;
    }
    if profile.has_analog_filter {
        smu.stored("measure.analogfilter", 1, &[0, 1])?;
    }
    Ok(())
}
