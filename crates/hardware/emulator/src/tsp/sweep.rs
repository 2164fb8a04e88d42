//! The trigger model: sweeps that run beside the commands, and the events that pace them.

use lpt_instrument::Quantity;

use super::binding::{Arguments, Binder, Outcome, Shared, as_number, bounded, flag, nothing};
use super::blender::BLENDERS;
use super::buffer::Buffer;
use super::channel::{Channel, Measure};
use super::smu_api::{MEASURES, SUFFIXES, buffers, check_level, check_limit};
use crate::smu::Both;
use crate::status::{Refusal, Verdict, refuse};

/// The event of `*TRG` and of a GPIB trigger.
pub(super) const BUS_EVENT: u8 = 29;
const FIRST_SMU_EVENT: u8 = 45;
pub(super) const FIRST_BLENDER_EVENT: u8 = FIRST_SMU_EVENT + 2 * EVENTS.len() as u8;
/// Blenders that feed each other would otherwise go on for ever.
const MOST_BLENDED_EVENTS: usize = 64;
const MOST_POINTS: f64 = 1e6;

/// A channel's events, in the order of their numbers.
const EVENTS: [&str; 7] =
    ["SWEEPING", "ARMED", "SOURCE_COMPLETE", "MEASURE_COMPLETE", "PULSE_COMPLETE", "SWEEP_COMPLETE", "IDLE"];

#[derive(Clone, Copy)]
enum Emitted {
    Sweeping,
    Armed,
    SourceComplete,
    MeasureComplete,
    PulseComplete,
    SweepComplete,
    Idle,
}

/// The places where a sweep can wait for an event.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Stage {
    Arm,
    Source,
    Measure,
    EndPulse,
}

const STAGES: [(Stage, &str); 4] = [
    (Stage::Arm, "arm"),
    (Stage::Source, "source"),
    (Stage::Measure, "measure"),
    (Stage::EndPulse, "endpulse"),
];

pub(super) struct TriggerModel {
    levels: Option<(Quantity, Vec<f64>)>,
    readings: Option<(Measure, [Option<Buffer>; 2])>,
    /// 0 keeps the normal limit.
    limits: Both<f64>,
    sources: bool,
    measures: bool,
    holds_after_point: bool,
    holds_after_sweep: bool,
    /// 0 is endless.
    count: f64,
    arm_count: f64,
    stimuli: [u8; 4],
    detected: [bool; 4],
    /// `None` when idle.
    stage: Option<Stage>,
    /// No client has seen this sweep under way, or waited for it. A real one would last long enough for that.
    pub is_unseen: bool,
    point: usize,
    pass: usize,
    emitted: Vec<Emitted>,
}

impl Default for TriggerModel {
    fn default() -> Self {
        Self {
            levels: None,
            readings: None,
            limits: Both::default(),
            sources: false,
            measures: false,
            holds_after_point: true,
            holds_after_sweep: false,
            count: 1.0,
            arm_count: 1.0,
            stimuli: [0; 4],
            detected: [false; 4],
            stage: None,
            is_unseen: false,
            point: 0,
            pass: 0,
            emitted: Vec::new(),
        }
    }
}

impl TriggerModel {
    pub fn is_running(&self) -> bool {
        self.stage.is_some()
    }

    pub fn require_idle(&self) -> Verdict {
        if self.is_running() {
            return refuse(
                5042,
                "Cannot perform requested action while an overlapped operation is in progress",
            );
        }
        Ok(())
    }

    fn detect(&mut self, event: u8) {
        for (detected, stimulus) in self.detected.iter_mut().zip(self.stimuli) {
            *detected |= stimulus == event;
        }
    }
}

impl Channel {
    fn initiate(&mut self) -> Verdict {
        let model = &mut self.trigger;
        model.require_idle()?;
        if (model.sources && model.levels.is_none()) || (model.measures && model.readings.is_none()) {
            return refuse(-221, "Settings conflict: an enabled trigger action is not configured");
        }
        for buffer in model.readings.iter().filter(|_| model.measures).flat_map(|set| set.1.iter().flatten())
        {
            buffer.contents.borrow_mut().begin();
        }
        (model.stage, model.point, model.pass, model.detected) = (Some(Stage::Arm), 0, 0, [false; 4]);
        model.is_unseen = true;
        model.emitted.push(Emitted::Sweeping);
        Ok(())
    }

    /// Ends a sweep. The output stays on, at the programmed level.
    pub fn abort(&mut self) -> Verdict {
        (self.trigger.stage, self.trigger.is_unseen) = (None, false);
        self.change(|state| state.swept = None)
    }

    fn force_point(&mut self) -> Verdict {
        let Some((function, levels)) = self.trigger.levels.as_ref().filter(|_| self.trigger.sources) else {
            return Ok(());
        };
        let limited = function.other();
        let (normal, own) = (self.state.core.sides[limited].limit, self.trigger.limits[limited]);
        // The limit range is fixed for the sweep, and no limit is below a tenth of it.
        let least = self.profile.scale(limited).full_scale(normal.max(own)) / 10.0;
        let limit = if own > 0.0 { own.max(least) } else { normal };
        let swept = (*function, levels[self.trigger.point % levels.len()], limit);
        self.change(|state| state.swept = Some(swept))
    }

    fn end_point(&mut self) -> Verdict<Option<Stage>> {
        let model = &mut self.trigger;
        model.emitted.push(Emitted::PulseComplete);
        model.point += 1;
        let (mut next, mut holds) = (Some(Stage::Source), model.holds_after_point);
        if model.point as f64 == model.count {
            model.emitted.push(Emitted::SweepComplete);
            (model.point, model.pass) = (0, model.pass + 1);
            holds &= model.holds_after_sweep;
            next = (model.pass as f64 != model.arm_count).then_some(Stage::Arm);
            model.emitted.extend(next.is_none().then_some(Emitted::Idle));
        }
        if !holds {
            self.change(|state| state.swept = None)?;
        }
        Ok(next)
    }

    /// Does one stage, unless it is idle or waiting for an event.
    fn step(&mut self) -> Verdict<bool> {
        let model = &mut self.trigger;
        let Some(stage) = model.stage else { return Ok(false) };
        if model.stimuli[stage as usize] != 0 && !std::mem::take(&mut model.detected[stage as usize]) {
            return Ok(false);
        }
        let (next, event) = match stage {
            Stage::Arm => (Stage::Source, Emitted::Armed),
            Stage::Source => self.force_point().map(|()| (Stage::Measure, Emitted::SourceComplete))?,
            Stage::Measure => {
                if let Some((what, buffers)) = model.readings.clone().filter(|_| model.measures) {
                    self.measure(what, &buffers)?;
                }
                (Stage::EndPulse, Emitted::MeasureComplete)
            }
            Stage::EndPulse => {
                self.trigger.stage = self.end_point()?;
                return Ok(true);
            }
        };
        self.trigger.stage = Some(next);
        self.trigger.emitted.push(event);
        Ok(true)
    }
}

fn event_number(position: usize, event: usize) -> u8 {
    FIRST_SMU_EVENT + (position * EVENTS.len() + event) as u8
}

pub(super) fn check_event(value: f64) -> Verdict<u8> {
    let mut known = [0, BUS_EVENT].into_iter().chain(FIRST_SMU_EVENT..FIRST_BLENDER_EVENT + BLENDERS as u8);
    known.find(|&event| f64::from(event) == value).ok_or_else(Refusal::out_of_range)
}

/// Tells an instrument's channels of an event, and of those that its blenders make of it.
pub(super) fn broadcast(channels: &[Shared<Channel>], event: u8) {
    let mut listeners: Vec<_> = channels.iter().filter_map(|channel| channel.try_borrow_mut().ok()).collect();
    let mut events = vec![event];
    for _ in 0..MOST_BLENDED_EVENTS {
        let Some(event) = events.pop() else { return };
        listeners.iter_mut().for_each(|listener| listener.trigger.detect(event));
        if let Some(Ok(mut blenders)) = listeners.first().map(|listener| listener.blenders.try_borrow_mut()) {
            let numbered = (FIRST_BLENDER_EVENT..).zip(blenders.iter_mut());
            events.extend(
                numbered.filter_map(|(own_event, blender)| blender.detect(event).then_some(own_event)),
            );
        }
    }
}

/// Moves the sweeps of one instrument's channels on by a stage. False if none can move.
pub(super) fn step(channels: &[Shared<Channel>]) -> bool {
    let mut has_moved = false;
    for (position, channel) in channels.iter().enumerate() {
        let Ok(mut channel) = channel.try_borrow_mut() else { return false };
        has_moved |= channel.step().unwrap_or_else(|refusal| {
            let verdict = channel.abort().and(Err(refusal));
            channel.terminals.context.report(verdict);
            true
        });
        let emitted = std::mem::take(&mut channel.trigger.emitted);
        drop(channel);
        for event in emitted {
            has_moved = true;
            broadcast(channels, event_number(position, event as usize));
        }
    }
    has_moved
}

fn spaced(arguments: &Arguments, at: impl Fn(f64, f64, f64) -> f64) -> Outcome<Vec<f64>> {
    let (start, stop) = (arguments.number(0)?, arguments.number(1)?);
    let points = bounded(arguments.number(2)?, [1.0, MOST_POINTS])? as usize;
    Ok((0..points).map(|point| at(start, stop, point as f64 / (points - 1).max(1) as f64)).collect())
}

fn linear(arguments: &Arguments) -> Outcome<Vec<f64>> {
    spaced(arguments, |start, stop, share| start + (stop - start) * share)
}

fn logarithmic(arguments: &Arguments) -> Outcome<Vec<f64>> {
    let asymptote = arguments.number(3)?;
    spaced(arguments, |start, stop, share| {
        asymptote + (start - asymptote) * ((stop - asymptote) / (start - asymptote)).powf(share)
    })
}

fn list(arguments: &Arguments) -> Outcome<Vec<f64>> {
    let levels = arguments.get(0).and_then(|value| value.as_table()).and_then(|table| {
        (1..=table.raw_len()).map(|index| as_number(&table.raw_get(index).ok()?)).collect::<Option<Vec<_>>>()
    });
    levels.filter(|levels| !levels.is_empty()).map_or_else(|| Arguments::expected(0, "table of numbers"), Ok)
}

impl Binder<'_, Channel> {
    fn trigger_setting<V: Copy + Into<f64> + 'static>(
        &self,
        path: &str,
        field: impl Fn(&mut TriggerModel) -> &mut V + Copy + 'static,
        check: impl Fn(&Channel, f64) -> Verdict<V> + 'static,
    ) -> mlua::Result<()> {
        let path = format!("trigger.{path}");
        self.read_only(&path, move |channel| Ok(Into::<f64>::into(*field(&mut channel.trigger))))?;
        self.write_only(&path, move |channel, value| {
            channel.trigger.require_idle()?;
            *field(&mut channel.trigger) = check(channel, value)?;
            Ok(())
        })
    }
}

type Levels = fn(&Arguments) -> Outcome<Vec<f64>>;

fn bind_actions(smu: &Binder<Channel>) -> mlua::Result<()> {
    for (quantity, y) in SUFFIXES {
        for (name, levels) in [("linear", linear as Levels), ("log", logarithmic), ("list", list)] {
            smu.function(&format!("trigger.source.{name}{y}"), move |channel, arguments| {
                channel.trigger.require_idle()?;
                let levels = levels(&arguments)?;
                levels.iter().try_for_each(|&level| check_level(channel, quantity, level).map(drop))?;
                channel.trigger.levels = Some((quantity, levels));
                nothing()
            })?;
        }
        smu.trigger_setting(
            &format!("source.limit{y}"),
            move |model| &mut model.limits[quantity],
            move |channel, value| {
                if value == 0.0 { Ok(value) } else { check_limit(channel, quantity, value) }
            },
        )?;
    }
    for (name, what) in MEASURES {
        smu.function(&format!("trigger.measure.{name}"), move |channel, arguments| {
            channel.trigger.require_idle()?;
            let buffers = buffers(&arguments)?;
            let needed = if what == Measure::Both { 2 } else { 1 };
            if let Some(missing) = buffers[..needed].iter().position(Option::is_none) {
                return Arguments::expected(missing, "reading buffer");
            }
            buffers.iter().flatten().for_each(|buffer| buffer.contents.borrow_mut().clear_cache());
            channel.trigger.readings = Some((what, buffers));
            nothing()
        })?;
    }
    Ok(())
}

/// `position` is 0 for `smua`.
pub(super) fn bind(smu: &Binder<Channel>, position: usize) -> mlua::Result<()> {
    bind_actions(smu)?;
    let switch = |_: &Channel, value| flag(value);
    let count = |_: &Channel, value: f64| bounded(value.floor(), [0.0, 268_435_455.0]);
    smu.trigger_setting("source.action", |model| &mut model.sources, switch)?;
    smu.trigger_setting("measure.action", |model| &mut model.measures, switch)?;
    smu.trigger_setting("endpulse.action", |model| &mut model.holds_after_point, switch)?;
    smu.trigger_setting("endsweep.action", |model| &mut model.holds_after_sweep, switch)?;
    smu.trigger_setting("count", |model| &mut model.count, count)?;
    smu.trigger_setting("arm.count", |model| &mut model.arm_count, count)?;
    for (stage, name) in STAGES {
        smu.trigger_setting(
            &format!("{name}.stimulus"),
            move |model| &mut model.stimuli[stage as usize],
            |_, value| check_event(value),
        )?;
        smu.action(&format!("trigger.{name}.set"), move |channel| {
            channel.trigger.detected[stage as usize] = true;
            Ok(())
        })?;
    }
    for (event, name) in EVENTS.iter().enumerate() {
        smu.value(&format!("trigger.{name}_EVENT_ID"), event_number(position, event))?;
    }
    smu.action("trigger.initiate", Channel::initiate)?;
    smu.action("abort", Channel::abort)
}
