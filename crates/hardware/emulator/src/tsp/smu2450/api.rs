//! `smu`, and the reading buffers that go with it.

use lpt_instrument::Quantity::{self, Current, Voltage};

use super::{Function, OffMode, Panel, Smu2450, range_for};
use crate::smu::Side;
use crate::tsp::binding::{Binder, bounded, numbers};
use crate::tsp::buffer::Buffer;

const SWITCH: &[(&str, bool)] = &[("smu.ON", true), ("smu.OFF", false)];
const FUNCTIONS: &[(&str, Quantity)] = &[("smu.FUNC_DC_VOLTAGE", Voltage), ("smu.FUNC_DC_CURRENT", Current)];
const TERMINALS: &[(&str, bool)] = &[("smu.TERMINALS_FRONT", false), ("smu.TERMINALS_REAR", true)];
const SENSING: &[(&str, bool)] = &[("smu.SENSE_2WIRE", false), ("smu.SENSE_4WIRE", true)];
const OFF_MODES: &[(&str, OffMode)] = &[
    ("smu.OFFMODE_NORMAL", OffMode::Normal),
    ("smu.OFFMODE_ZERO", OffMode::Zero),
    ("smu.OFFMODE_HIGHZ", OffMode::HighZ),
    ("smu.OFFMODE_GUARD", OffMode::Guard),
];

/// The settings of the functions that are selected.
impl Panel {
    fn source(&mut self) -> &mut Side {
        &mut self.core.sides[self.core.function]
    }

    fn sense(&mut self) -> &mut Side {
        &mut self.core.sides[self.measured]
    }

    fn sourcing(&mut self) -> &mut Function {
        &mut self.functions[self.core.function]
    }

    fn measuring(&mut self) -> &mut Function {
        &mut self.functions[self.measured]
    }
}

impl Binder<'_, Smu2450> {
    fn choice<V: Copy + PartialEq + 'static>(
        &self,
        path: &str,
        choices: &'static [(&'static str, V)],
        field: fn(&mut Panel) -> &mut V,
    ) -> mlua::Result<()> {
        self.named(
            path,
            choices,
            move |smu| *field(&mut { smu.panel }),
            move |smu, value| smu.change(|panel| *field(panel) = value),
        )
    }

    fn number(&self, path: &str, span: [f64; 2], field: fn(&mut Panel) -> &mut f64) -> mlua::Result<()> {
        self.attribute(
            path,
            move |smu| *field(&mut { smu.panel }),
            move |smu, value| {
                bounded(value, span).and_then(|value| smu.change(|panel| *field(panel) = value))
            },
        )
    }

    /// A level or a range of the quantity that `which` picks. `set` gets the value and the range that holds it.
    fn scaled(
        &self,
        path: &str,
        which: fn(&Panel) -> Quantity,
        get: fn(&mut Panel) -> f64,
        set: fn(&mut Panel, f64, f64),
    ) -> mlua::Result<()> {
        self.attribute(
            path,
            move |smu| get(&mut { smu.panel }),
            move |smu, value| {
                let quantity = which(&smu.panel);
                let most = smu.profile.scale(quantity).highest_limit;
                let range = range_for(smu.profile, quantity, bounded(value, [-most, most])?);
                smu.change(|panel| set(panel, value, range))
            },
        )
    }
}

fn bind_source(smu: &Binder<Smu2450>) -> mlua::Result<()> {
    let sourced = |panel: &Panel| panel.core.function;
    smu.choice("smu.source.func", FUNCTIONS, |panel| &mut panel.core.function)?;
    smu.choice("smu.source.output", SWITCH, |panel| &mut panel.core.is_on)?;
    smu.choice("smu.source.offmode", OFF_MODES, |panel| &mut panel.off_mode)?;
    smu.choice("smu.source.autorange", SWITCH, |panel| &mut panel.source().source_autorange)?;
    smu.choice("smu.source.autodelay", SWITCH, |panel| &mut panel.sourcing().has_auto_delay)?;
    smu.choice("smu.source.readback", SWITCH, |panel| &mut panel.sourcing().reads_back)?;
    smu.number("smu.source.delay", [0.0, 1e4], |panel| &mut panel.sourcing().source_delay)?;
    smu.scaled(
        "smu.source.level",
        sourced,
        |panel| panel.source().level,
        |panel, level, _| panel.source().level = level,
    )?;
    smu.scaled(
        "smu.source.range",
        sourced,
        |panel| panel.source().source_range,
        |panel, _, range| {
            let source = panel.source();
            (source.source_range, source.source_autorange) = (range, false);
        },
    )?;
    for (name, limited) in [("smu.source.vlimit", Voltage), ("smu.source.ilimit", Current)] {
        smu.attribute(
            &format!("{name}.level"),
            move |smu| smu.panel.core.sides[limited].limit,
            move |smu, value| {
                let scale = smu.profile.scale(limited);
                let limit = bounded(value, [scale.lowest_limit, scale.highest_limit])?;
                smu.change(|panel| panel.core.sides[limited].limit = limit)
            },
        )?;
        smu.read_only(&format!("{name}.tripped"), move |smu| {
            let is_tripped = smu.panel.core.is_on && smu.terminals.limited()?.is_some();
            Ok((limited != smu.panel.core.function).then_some(SWITCH[usize::from(!is_tripped)].0))
        })?;
    }
    Ok(())
}

fn bind_measure(smu: &Binder<Smu2450>) -> mlua::Result<()> {
    let measured = |panel: &Panel| panel.measured;
    smu.choice("smu.measure.func", FUNCTIONS, |panel| &mut panel.measured)?;
    smu.choice("smu.measure.sense", SENSING, |panel| &mut panel.measuring().four_wire)?;
    smu.choice("smu.measure.autorange", SWITCH, |panel| &mut panel.sense().measure_autorange)?;
    smu.choice("smu.measure.autozero.enable", SWITCH, |panel| &mut panel.measuring().auto_zero)?;
    smu.number("smu.measure.nplc", [0.01, 10.0], |panel| &mut panel.measuring().plc)?;
    smu.number("smu.measure.count", [1.0, 300_000.0], |panel| &mut panel.count)?;
    smu.scaled(
        "smu.measure.range",
        measured,
        |panel| panel.core.range_in_use(panel.measured),
        |panel, _, range| {
            let sense = panel.sense();
            (sense.measure_range, sense.measure_autorange) = (range, false);
        },
    )?;
    smu.scaled(
        "smu.measure.autorangelow",
        measured,
        |panel| panel.sense().measure_floor,
        |panel, _, range| {
            panel.sense().measure_floor = range;
        },
    )?;
    smu.action("smu.measure.autozero.once", |_| Ok(()))?;
    smu.function("smu.measure.read", |smu, arguments| numbers([smu.read(Buffer::argument(&arguments, 0)?)?]))
}

pub fn bind(node: &Binder<Smu2450>, smu: &Smu2450) -> mlua::Result<()> {
    bind_source(node)?;
    bind_measure(node)?;
    node.choice("smu.terminals", TERMINALS, |panel| &mut panel.uses_rear)?;
    node.choice("smu.interlock.enable", SWITCH, |panel| &mut panel.requires_interlock)?;
    // Despite its name, this is on while the interlock is closed.
    node.read_only("smu.interlock.tripped", |smu| Ok(SWITCH[usize::from(smu.is_interlock_open())].0))?;
    node.action("smu.reset", |smu| smu.terminals.context.permit_reset().and_then(|()| smu.reset()))?;
    for (name, buffer) in ["defbuffer1", "defbuffer2"].into_iter().zip(&smu.buffers) {
        node.value(name, buffer.clone().into_table(node.lua)?)?;
    }
    node.function("buffer.make", |smu, arguments| {
        let capacity = bounded(arguments.number(0)?, [1.0, 1e6])? as usize;
        arguments.answer(Buffer::continuous(&smu.terminals.context, capacity).into_table(arguments.lua)?)
    })
}
