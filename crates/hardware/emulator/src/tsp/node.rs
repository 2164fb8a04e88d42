//! One instrument of a TSP-Link system, and the objects that every such instrument has.

use super::binding::{Binder, Shared, bounded, nothing, numbers, one_of, shared};
use super::channel::Channel;
use super::matrix::{self, Matrix};
use super::{FIRMWARE, smu_api, sweep};
use crate::device::Context;
use crate::layout::TspNode;
use crate::status::Verdict;

const INTERLOCK_ENGAGED: u32 = 2048;
const CHANNEL_NAMES: [&str; 2] = ["smua", "smub"];

#[derive(Clone)]
pub(super) struct Node {
    pub number: usize,
    pub model: &'static str,
    pub has_tsp_link: bool,
    pub channels: Vec<Shared<Channel>>,
    matrix: Option<(Shared<Matrix>, usize)>,
    context: Context,
}

impl Node {
    pub fn new(context: &Context, number: usize, plan: &TspNode) -> Verdict<Self> {
        let mut node = Self {
            number,
            model: plan.model(),
            has_tsp_link: plan.has_tsp_link(),
            channels: Vec::new(),
            matrix: None,
            context: context.clone(),
        };
        match plan {
            TspNode::Smu { profile, units } => {
                for &unit in units {
                    node.channels.push(shared(Channel::new(context, unit, profile)?));
                }
            }
            TspNode::Matrix(frame) => {
                node.matrix = Some((shared(Matrix::new(context, number, frame)?), frame.slots))
            }
        }
        Ok(node)
    }

    pub fn serial_number(&self) -> String {
        format!("EMULATED{}", self.number)
    }

    /// Runs `work` on each channel. One that is in use further up the stack is left out.
    pub fn each_channel(&self, work: impl Fn(&mut Channel) -> Verdict) {
        for mut channel in self.channels.iter().filter_map(|channel| channel.try_borrow_mut().ok()) {
            self.context.report(work(&mut channel));
        }
    }

    pub fn reset(&self) {
        self.each_channel(Channel::reset);
        if let Some(Ok(mut matrix)) = self.matrix.as_ref().map(|matrix| matrix.0.try_borrow_mut()) {
            self.context.report(matrix.reset());
        }
    }

    /// Bit 1 for `smua`, bit 2 for `smub`.
    pub fn sweeping(&self) -> u32 {
        let is_running =
            |channel: &Shared<Channel>| channel.try_borrow().is_ok_and(|c| c.trigger.is_running());
        self.channels.iter().zip([2, 4]).filter(|(channel, _)| is_running(channel)).map(|(_, bit)| bit).sum()
    }

    fn measurement_condition(&self) -> Verdict<u32> {
        let mut condition = 0;
        for mut channel in self.channels.iter().filter_map(|channel| channel.try_borrow_mut().ok()) {
            condition |= channel.condition()?;
            if channel.has_interlock() && !self.context.bench.is_interlock_open() {
                condition |= INTERLOCK_ENGAGED;
            }
        }
        Ok(condition)
    }

    fn bind_channels(&self, node: &Binder<Node>) -> mlua::Result<()> {
        for (position, (channel, name)) in self.channels.iter().zip(CHANNEL_NAMES).enumerate() {
            let smu = node.with(&format!("{name}."), channel);
            let profile = channel.borrow().profile;
            smu_api::bind(&smu, profile)?;
            sweep::bind(&smu, position)?;
            node.with("status.measurement.instrument.", channel)
                .read_only(&format!("{name}.condition"), Channel::condition)?;
            node.stored(&format!("display.{name}.measure.func"), 1, &[0, 1, 2, 3])?;
        }
        node.read_only("status.measurement.condition", |node| node.measurement_condition())?;
        // A script that polls this must see the sweep move on.
        node.read_only("status.operation.sweeping.condition", |node| {
            sweep::step(&node.channels);
            Ok(node.sweeping())
        })?;
        #[rustfmt::skip]
        let constants = [
            ("status.measurement.VOLTAGE_LIMIT", 1), ("status.measurement.VLMT", 1),
            ("status.measurement.CURRENT_LIMIT", 2), ("status.measurement.ILMT", 2),
            ("status.measurement.READING_OVERFLOW", 128), ("status.measurement.ROF", 128),
            ("status.measurement.INTERLOCK", INTERLOCK_ENGAGED as i32), ("status.measurement.INT", INTERLOCK_ENGAGED as i32),
            ("display.SMUA", 0), ("display.SMUB", 1), ("display.SMUA_SMUB", 2), ("display.USER", 3),
            ("display.MEASURE_DCAMPS", 0), ("display.MEASURE_DCVOLTS", 1), ("display.MEASURE_OHMS", 2),
            ("display.MEASURE_WATTS", 3), ("trigger.EVENT_ID", sweep::BUS_EVENT.into()),
        ];
        node.constants(&constants)
    }

    /// The master's error queue and status byte serve the whole system.
    fn bind_status(node: &Binder<Node>) -> mlua::Result<()> {
        let port = node.with("", &shared(node.context.port.clone()));
        port.read_only("errorqueue.count", |port| Ok(port.status(|status| status.errors.len())))?;
        port.action("errorqueue.clear", |port| {
            port.status(|status| status.errors.clear());
            Ok(())
        })?;
        port.function("errorqueue.next", |port, arguments| {
            match port.status(|status| status.errors.pop_front()) {
                Some(error) => arguments.answer((error.code, error.text, 20, 1)),
                None => arguments.answer((0, "Queue Is Empty", 0, 1)),
            }
        })?;
        port.read_only("status.condition", |port| Ok(port.status_byte()))?;
        port.read_only("status.standard.event", |port| {
            Ok(port.status(|status| std::mem::take(&mut status.events)))
        })?;
        let mask = |value| bounded(value, [0.0, 255.0]).map(|mask| mask as u8);
        port.attribute(
            "status.request_enable",
            |port| port.status(|status| status.request_enable.into()),
            move |port, value| mask(value).map(|mask| port.status(|status| status.request_enable = mask)),
        )?;
        port.attribute(
            "status.standard.enable",
            |port| port.status(|status| status.event_enable.into()),
            move |port, value| mask(value).map(|mask| port.status(|status| status.event_enable = mask)),
        )?;
        port.action("status.reset", |port| {
            port.status(|status| (status.events, status.event_enable, status.request_enable) = (0, 0, 0));
            Ok(())
        })?;
        port.constants(&[
            ("status.EAV", 4),
            ("status.MAV", 16),
            ("status.ESB", 32),
            ("status.standard.OPC", 1),
        ])
    }

    pub fn bind(&self, node: &Binder<Node>) -> mlua::Result<()> {
        node.value("model", self.model)?;
        node.value("serialno", self.serial_number())?;
        node.value("revision", FIRMWARE)?;
        node.action("reset", |node| node.context.permit_reset().map(|()| node.reset()))?;
        node.with("", &shared(self.context.bench.inventory.line_frequency)).attribute(
            "linefreq",
            |&hertz| hertz,
            |hertz, value| one_of(value, &[50, 60]).map(|value| *hertz = value.into()),
        )?;
        let timer = node.with("timer.", &shared((self.context.clone(), self.context.now())));
        timer.function("measure.t", |(context, start), _| numbers([context.now() - *start]))?;
        timer.action("reset", |(context, start)| {
            *start = context.now();
            Ok(())
        })?;
        // There is no front panel to show or sound these.
        for name in
            ["display.clear", "display.settext", "display.setcursor", "display.sendkey", "beeper.beep"]
        {
            node.function(name, |_, _| nothing())?;
        }
        node.stored("display.screen", 0, &[0, 1, 2, 3])?;
        node.stored("beeper.enable", 1, &[0, 1])?;
        node.constants(&[("beeper.OFF", 0), ("beeper.ON", 1)])?;
        Self::bind_status(node)?;
        match &self.matrix {
            Some((matrix, slots)) => matrix::bind(&node.with("", matrix), *slots),
            None => self.bind_channels(node),
        }
    }
}
