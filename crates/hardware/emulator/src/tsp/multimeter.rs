//! The DMM7510 in its TSP mode: DC readings, and no more.

use lpt_instrument::profile::{DcProfile, Role};
use lpt_instrument::{Quantity, Setup};

use super::binding::{Binder, bounded, numbers};
use super::buffer::{Buffer, Entry};
use crate::device::Context;
use crate::smu::Terminals;
use crate::status::{Verdict, refuse};

const OVERFLOW: f64 = 9.9e37;
const FUNCTIONS: &[(&str, Quantity)] =
    &[("dmm.FUNC_DC_VOLTAGE", Quantity::Voltage), ("dmm.FUNC_DC_CURRENT", Quantity::Current)];
const SWITCH: &[(&str, bool)] = &[("dmm.ON", true), ("dmm.OFF", false)];

pub(super) struct Multimeter {
    profile: &'static DcProfile,
    terminals: Terminals,
    buffers: [Buffer; 2],
    function: Quantity,
    range: f64,
    autoranges: bool,
    plc: f64,
}

impl Multimeter {
    pub fn new(context: &Context, unit: usize, profile: &'static DcProfile) -> Self {
        let (terminals, buffers) =
            (Terminals::new(context, unit), [(); 2].map(|()| Buffer::continuous(context, 100_000)));
        let mut meter = Self {
            profile,
            terminals,
            buffers,
            function: Quantity::Voltage,
            range: 0.0,
            autoranges: true,
            plc: 1.0,
        };
        meter.reset();
        meter
    }

    pub fn reset(&mut self) {
        self.range = self.profile.scale(self.cabled()).full_scale(f64::MAX);
        (self.function, self.autoranges, self.plc) = (Quantity::Voltage, true, 1.0);
        self.buffers.iter().for_each(Buffer::clear);
    }

    fn cabled(&self) -> Quantity {
        if self.profile.role == Role::Ammeter { Quantity::Current } else { Quantity::Voltage }
    }

    fn read(&mut self, buffer: Option<Buffer>) -> Verdict<f64> {
        if self.function != self.cabled() {
            return refuse(-221, "Settings conflict: the leads are in the terminals of the other function");
        }
        let measure_range = (!self.autoranges).then_some(self.range);
        self.terminals.apply(Setup { measure_range, ..self.profile.default_setup() }, false, false)?;
        let taken = self.terminals.read(self.function, self.plc)?;
        self.range = taken.range;
        let reading = if taken.overrange { OVERFLOW } else { taken.value };
        let entry = Entry {
            reading,
            source_value: 0.0,
            time: taken.time,
            status: 0,
            measure_range: taken.range,
            source_range: 0.0,
        };
        buffer.as_ref().unwrap_or(&self.buffers[0]).contents.borrow_mut().push(entry);
        Ok(reading)
    }
}

pub(super) fn bind(node: &Binder<Multimeter>, meter: &Multimeter) -> mlua::Result<()> {
    for (name, buffer) in ["defbuffer1", "defbuffer2"].into_iter().zip(&meter.buffers) {
        node.value(name, buffer.clone().into_table(node.lua)?)?;
    }
    node.named(
        "dmm.measure.func",
        FUNCTIONS,
        |meter| meter.function,
        |meter, function| {
            meter.function = function;
            Ok(())
        },
    )?;
    node.named(
        "dmm.measure.autorange",
        SWITCH,
        |meter| meter.autoranges,
        |meter, on| {
            meter.autoranges = on;
            Ok(())
        },
    )?;
    node.attribute(
        "dmm.measure.range",
        |meter| meter.range,
        |meter, value| {
            let scale = meter.profile.scale(meter.cabled());
            (meter.range, meter.autoranges) =
                (scale.full_scale(bounded(value.abs(), [0.0, scale.highest_limit])?), false);
            Ok(())
        },
    )?;
    node.attribute(
        "dmm.measure.nplc",
        |meter| meter.plc,
        |meter, value| bounded(value, [0.0005, 15.0]).map(|plc| meter.plc = plc),
    )?;
    node.function("dmm.measure.read", |meter, arguments| {
        numbers([meter.read(Buffer::argument(&arguments, 0)?)?])
    })
}
