//! One instrument of a TSP-Link system, and the objects that every such instrument has.

use lpt_instrument::profile::Role;

use super::binding::{Binder, Shared, bounded, nothing, numbers, one_of, shared};
use super::blender::{self, Blenders};
use super::channel::Channel;
use super::matrix::{self, Matrix};
use super::multimeter::{self, Multimeter};
use super::smu2450::{self, Smu2450};
use super::{event_log, smu_api, sweep};
use crate::device::Context;
use crate::layout::TspNode;
use crate::status::Verdict;

const INTERLOCK_ENGAGED: u32 = 2048;
/// Of the instruments with an error queue, and of those with an event log.
const FIRMWARE: [&str; 2] = ["3.3.5", "1.7.12b"];
const CHANNEL_NAMES: [&str; 2] = ["smua", "smub"];

#[derive(Clone)]
pub(super) struct Node {
    pub number: usize,
    pub model: &'static str,
    pub has_tsp_link: bool,
    pub has_event_log: bool,
    pub channels: Vec<Shared<Channel>>,
    blenders: Blenders,
    smu2450: Option<Shared<Smu2450>>,
    multimeter: Option<Shared<Multimeter>>,
    matrix: Option<(Shared<Matrix>, usize)>,
    context: Context,
}

impl Node {
    pub fn new(context: &Context, number: usize, plan: &TspNode) -> Verdict<Self> {
        let mut node = Self {
            number,
            model: plan.model(),
            has_tsp_link: plan.has_tsp_link(),
            has_event_log: plan.has_event_log(),
            channels: Vec::new(),
            blenders: Blenders::default(),
            smu2450: None,
            multimeter: None,
            matrix: None,
            context: context.clone(),
        };
        match plan {
            TspNode::Smu { profile, units } if profile.role != Role::Source => {
                node.multimeter = Some(shared(Multimeter::new(context, units[0], profile)));
            }
            TspNode::Smu { profile, units } if node.has_event_log => {
                node.smu2450 = Some(shared(Smu2450::new(context, units[0], profile)?));
            }
            TspNode::Smu { profile, units } => {
                for &unit in units {
                    node.channels.push(shared(Channel::new(context, unit, profile, node.blenders.clone())?));
                }
            }
            TspNode::Matrix(frame) => {
                node.matrix = Some((shared(Matrix::new(context, number, frame)?), frame.slots))
            }
        }
        Ok(node)
    }

    fn firmware(&self) -> &'static str {
        FIRMWARE[usize::from(self.has_event_log)]
    }

    /// The answer to `*IDN?`.
    pub fn identity(&self) -> String {
        let (model, serial, firmware) = (self.model, self.serial_number(), self.firmware());
        match self.has_event_log {
            true => format!("KEITHLEY INSTRUMENTS,MODEL {model},{serial},{firmware}"),
            false => format!("Keithley Instruments Inc., Model {model}, {serial}, {firmware}"),
        }
    }

    /// Lets each output notice an interlock that has opened.
    pub fn watch_interlock(&self) {
        self.each_channel(Channel::watch_interlock);
        if let Some(Ok(mut smu)) = self.smu2450.as_ref().map(|smu| smu.try_borrow_mut()) {
            self.context.report(smu.apply());
        }
    }

    /// As [`Node::sweeping`], with the sweeps that ended before anyone could see them. From now on they have been seen.
    pub fn observe_sweeps(&self) -> u32 {
        let was_unseen = |channel: &Shared<Channel>| {
            channel.try_borrow_mut().is_ok_and(|mut channel| std::mem::take(&mut channel.trigger.is_unseen))
        };
        let unseen = self.channels.iter().zip([2, 4]).filter(|(channel, _)| was_unseen(channel));
        unseen.fold(self.sweeping(), |bits, (_, bit)| bits | bit)
    }

    fn serial_number(&self) -> String {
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
        if let Ok(mut blenders) = self.blenders.try_borrow_mut() {
            *blenders = Default::default();
        }
        if let Some(Ok(mut smu)) = self.smu2450.as_ref().map(|smu| smu.try_borrow_mut()) {
            self.context.report(smu.reset());
        }
        if let Some(Ok(mut meter)) = self.multimeter.as_ref().map(|meter| meter.try_borrow_mut()) {
            meter.reset();
        }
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
            Ok(node.observe_sweeps())
        })?;
        blender::bind(&node.with("", &self.blenders))?;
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
    fn bind_error_queue(node: &Binder<Node>) -> mlua::Result<()> {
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
        })
    }

    fn bind_status(node: &Binder<Node>) -> mlua::Result<()> {
        let port = node.with("", &shared(node.context.port.clone()));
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
        node.value(if self.has_event_log { "version" } else { "revision" }, self.firmware())?;
        node.action("reset", |node| node.context.permit_reset().map(|()| node.reset()))?;
        node.with("", &shared(self.context.bench.inventory.line_frequency)).attribute(
            "linefreq",
            |&hertz| hertz,
            |hertz, value| one_of(value, &[50, 60]).map(|value| *hertz = value.into()),
        )?;
        let timer = node.with("timer.", &shared((self.context.clone(), self.context.now())));
        let (elapsed, restart) =
            if self.has_event_log { ("gettime", "cleartime") } else { ("measure.t", "reset") };
        timer.function(elapsed, |(context, start), _| numbers([context.now() - *start]))?;
        timer.action(restart, |(context, start)| {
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
        // Clients clear the data queue as they start. Nothing can be put in it.
        node.function("dataqueue.clear", |_, _| nothing())?;
        node.value("dataqueue.count", 0)?;
        if self.has_event_log { event_log::bind(node) } else { Self::bind_error_queue(node) }?;
        match (&self.matrix, &self.smu2450, &self.multimeter) {
            (Some((matrix, slots)), ..) => matrix::bind(&node.with("", matrix), *slots),
            (_, Some(smu), _) => smu2450::bind(&node.with("", smu), &smu.borrow()),
            (.., Some(meter)) => multimeter::bind(&node.with("", meter), &meter.borrow()),
            _ => self.bind_channels(node),
        }
    }
}
