//! The 2400, 2401 and 2410 SourceMeters.

mod commands;

use lpt_instrument::Quantity::{self, Current, Voltage};
use lpt_instrument::profile::DcProfile;

use super::{Call, Commands, Instrument, OVERFLOW};
use crate::device::{Context, Device};
use crate::link::Variant;
use crate::numbers::push_binary;
use crate::smu::{Both, QUANTITIES, Settings, Terminals};
use crate::status::{Verdict, refuse};

const NOT_MEASURED: f64 = 9.91e37;
/// Ranges source and measure this far past full scale.
const OVERRANGE: f64 = 1.05;
const MOST_READINGS: usize = 2500;
const ELEMENTS: [&str; 5] = ["VOLTage", "CURRent", "RESistance", "TIME", "STATus"];
const BUFFER_FULL: usize = 512;

/// Bits of the status element.
mod status {
    pub const OVERFLOW: u32 = 1;
    pub const FILTER: u32 = 1 << 1;
    pub const FRONT: u32 = 1 << 2;
    pub const COMPLIANCE: u32 = 1 << 3;
    pub const MEASURES_VOLTS: u32 = 1 << 11;
    pub const SOURCES_VOLTS: u32 = 1 << 14;
    pub const RANGE_COMPLIANCE: u32 = 1 << 16;
    pub const FOUR_WIRE: u32 = 1 << 22;
}

/// A value for each of [`ELEMENTS`].
type Row = [f64; 5];

#[derive(Clone, Default)]
struct Sweep {
    mode: &'static str,
    list: Vec<f64>,
    start: f64,
    stop: f64,
}

/// The settings other than those that every SMU has.
struct Panel {
    /// Volts, amperes and ohms.
    senses: [bool; 3],
    is_concurrent: bool,
    elements: [bool; 5],
    data_format: &'static str,
    byte_order: &'static str,
    off_mode: &'static str,
    terminals: &'static str,
    turns_off_after: bool,
    obeys_interlock: bool,
    source_delay: f64,
    has_auto_delay: bool,
    trigger_delay: f64,
    trigger_count: usize,
    arm_count: usize,
    arm_source: &'static str,
    is_armed: bool,
    sweeps: Both<Sweep>,
    sweep_points: usize,
    filters: bool,
    filter_count: usize,
    filter_type: &'static str,
    trace_points: usize,
    trace_control: &'static str,
    is_display_on: bool,
}

impl Default for Panel {
    fn default() -> Self {
        Self {
            senses: [false, true, false],
            is_concurrent: true,
            elements: [true; 5],
            data_format: "ASC",
            byte_order: "NORM",
            off_mode: "NORM",
            terminals: "FRON",
            turns_off_after: false,
            obeys_interlock: false,
            source_delay: 0.0,
            has_auto_delay: true,
            trigger_delay: 0.0,
            trigger_count: 1,
            arm_count: 1,
            arm_source: "IMM",
            is_armed: false,
            sweeps: Both([(); 2].map(|()| Sweep { mode: "FIX", list: vec![0.0], ..Sweep::default() })),
            sweep_points: MOST_READINGS,
            filters: false,
            filter_count: 10,
            filter_type: "REP",
            trace_points: 100,
            trace_control: "NEV",
            is_display_on: true,
        }
    }
}

pub(crate) struct SourceMeter {
    profile: &'static DcProfile,
    terminals: Terminals,
    settings: Settings,
    /// The last settings that did not conflict.
    accepted: Settings,
    panel: Panel,
    line_frequency: usize,
    time_origin: f64,
    latest: Vec<Row>,
    trace: Vec<Row>,
    measurement_events: usize,
    measurement_enable: usize,
}

impl SourceMeter {
    pub fn start(
        context: &Context,
        unit: usize,
        profile: &'static DcProfile,
    ) -> Result<Box<dyn Device>, String> {
        let settings = Settings::new(profile);
        let meter = Self {
            profile,
            terminals: Terminals::new(context, unit),
            settings,
            accepted: settings,
            panel: Panel::default(),
            line_frequency: context.bench.inventory.line_frequency as usize,
            time_origin: context.now(),
            latest: Vec::new(),
            trace: Vec::new(),
            measurement_events: 0,
            measurement_enable: 0,
        };
        super::start(context, meter)
    }

    fn highest(&self, quantity: Quantity) -> f64 {
        self.profile.scale(quantity).highest_limit
    }

    fn range_for(&self, quantity: Quantity, value: f64) -> f64 {
        self.profile.scale(quantity).full_scale(value.abs() / OVERRANGE)
    }

    /// The limit that a fixed measure range imposes, if it is below the programmed one.
    fn range_compliance(&self) -> Option<f64> {
        let sense = self.settings.sides[self.settings.function.other()];
        Some(sense.measure_range * OVERRANGE).filter(|&most| !sense.measure_autorange && most < sense.limit)
    }

    fn apply(&mut self) -> Verdict {
        for quantity in QUANTITIES {
            let mut side = self.settings.sides[quantity];
            if side.source_autorange {
                side.source_range = self.range_for(quantity, side.level);
            }
            side.measure_range = side.measure_range.min(self.range_for(quantity, side.limit));
            self.settings.sides[quantity] = side;
        }
        if self.settings.is_on && self.settings.exceeds_envelope(self.profile, OVERRANGE) {
            return refuse(826, "Attempt to exceed power limit");
        }
        if self.panel.obeys_interlock
            && self.terminals.context.bench.is_interlock_open()
            && self.settings.is_on
        {
            self.accepted.is_on = false;
            return refuse(802, "OUTPUT blocked by interlock");
        }
        let (settings, profile) = (&self.settings, self.profile);
        let amps = settings.sides[Current];
        let mut setup = match (settings.is_on, self.panel.off_mode) {
            (true, _) => settings.setup(profile),
            (false, "ZERO") => settings.resting_setup(profile, Voltage, amps.limit),
            (false, "GUAR") => {
                settings.resting_setup(profile, Current, settings.sides[Voltage].source_range * 0.005)
            }
            (false, _) => settings.resting_setup(profile, Voltage, amps.measure_range * 0.005),
        };
        // A fixed range clamps the output where a 2600B's would overflow, so it acts as a floor and a limit.
        setup.measure_floor = setup.measure_range.take().unwrap_or(setup.measure_floor);
        setup.limit = self.range_compliance().filter(|_| settings.is_on).unwrap_or(setup.limit);
        setup.measure_delay = (!self.panel.has_auto_delay).then_some(self.panel.source_delay);
        let is_on_empty_jacks =
            (self.panel.terminals == "REAR") != self.terminals.context.port.is(Variant::RearCables);
        self.terminals.apply(
            setup,
            settings.is_on,
            is_on_empty_jacks || (!settings.is_on && self.panel.off_mode == "HIMP"),
        )
    }

    fn take_row(&mut self) -> Verdict<Row> {
        let Panel { senses, filters, filter_count, .. } = self.panel;
        let (function, count) = (self.settings.function, if filters { filter_count } else { 1 });
        let reads_source = senses[function as usize] || senses[2];
        let (mut sums, mut is_limited, mut time) = (Both([0.0; 2]), false, 0.0);
        for _ in 0..count {
            let readings = match reads_source {
                true => self.terminals.read_both(self.settings.plc)?,
                false => Both([self.terminals.read(function.other(), self.settings.plc)?; 2]),
            };
            QUANTITIES.into_iter().for_each(|quantity| sums[quantity] += readings[quantity].value);
            let (sensed, side) = (readings[function.other()], &mut self.settings.sides[function.other()]);
            (is_limited, time) = (is_limited || sensed.limited, sensed.time);
            if side.measure_autorange {
                side.measure_range = sensed.range;
            }
        }
        let [volts, amps] = sums.0.map(|sum| sum / count as f64);
        let mut row = [volts, amps, volts / amps, time - self.time_origin, 0.0];
        let limit =
            if self.range_compliance().is_some() { status::RANGE_COMPLIANCE } else { status::COMPLIANCE };
        let flags = [
            (filters, status::FILTER),
            (self.panel.terminals == "FRON", status::FRONT),
            (is_limited, limit),
            (self.settings.four_wire, status::FOUR_WIRE),
            (true, status::SOURCES_VOLTS << function as u32),
        ];
        let mut word: u32 = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum();
        for (index, value) in row[..3].iter_mut().enumerate() {
            if !senses[index] {
                *value = if index == function as usize {
                    self.settings.sides[function].level
                } else {
                    NOT_MEASURED
                };
                continue;
            }
            word |= status::MEASURES_VOLTS << index;
            if !value.is_finite() {
                (*value, word) = (OVERFLOW, word | status::OVERFLOW);
            }
        }
        row[4] = word.into();
        Ok(row)
    }

    fn level_at(&self, point: usize) -> Option<f64> {
        let (sweep, points) = (&self.panel.sweeps[self.settings.function], self.panel.sweep_points);
        match sweep.mode {
            "LIST" => Some(sweep.list[point % sweep.list.len()]),
            "SWE" => {
                Some(sweep.start + (sweep.stop - sweep.start) * (point % points) as f64 / (points - 1) as f64)
            }
            _ => None,
        }
    }

    fn take_rows(&mut self) -> Verdict {
        let function = self.settings.function;
        self.latest.clear();
        for point in (0..self.panel.arm_count).flat_map(|_| 0..self.panel.trigger_count).collect::<Vec<_>>() {
            self.terminals.context.wait(self.panel.trigger_delay)?;
            if let Some(level) = self.level_at(point) {
                let source = &mut self.settings.sides[function];
                (source.level, source.source_autorange) = (level, true);
            }
            self.apply()?;
            let row = self.take_row()?;
            self.latest.push(row);
            if self.panel.trace_control == "NEXT" {
                self.trace.push(row);
                if self.trace.len() >= self.panel.trace_points {
                    self.panel.trace_control = "NEV";
                    self.measurement_events |= BUFFER_FULL;
                }
            }
        }
        Ok(())
    }

    /// Runs the trigger model to its end. A sweep goes back to the fixed level.
    fn run(&mut self) -> Verdict {
        let (function, source) = (self.settings.function, self.settings.sides[self.settings.function]);
        self.settings.is_on = true;
        let verdict = self.take_rows();
        self.settings.sides[function] = source;
        self.settings.is_on = !self.panel.turns_off_after;
        verdict
    }

    fn initiate(&mut self) -> Verdict {
        if !self.settings.is_on && !self.panel.turns_off_after {
            return refuse(803, "Not permitted with OUTPUT off");
        }
        if self.panel.arm_count * self.panel.trigger_count > MOST_READINGS {
            return refuse(-221, "Settings conflict");
        }
        self.panel.is_armed = self.panel.arm_source == "BUS";
        if self.panel.is_armed { Ok(()) } else { self.run() }
    }

    fn send(&self, rows: &[Row], call: &mut Call) -> Verdict {
        if rows.is_empty() {
            return refuse(-230, "Data corrupt or stale");
        }
        let chosen = rows.iter().flat_map(|row| row.iter().zip(self.panel.elements)).filter(|item| item.1);
        let values = chosen.map(|item| *item.0);
        if self.panel.data_format == "ASC" {
            return call.answer_numbers(values);
        }
        let mut bytes = b"#0".to_vec();
        values.for_each(|value| push_binary(&mut bytes, value, false, self.panel.byte_order == "SWAP"));
        call.answer(bytes)
    }

    fn read(&mut self, call: &mut Call) -> Verdict {
        if self.panel.arm_source == "BUS" {
            return refuse(-215, "Arm deadlock");
        }
        self.initiate()?;
        self.send(&self.latest, call)
    }

    /// Turns on one of the three measure functions, alone unless they are concurrent.
    fn sense(&mut self, index: usize) {
        if !self.panel.is_concurrent {
            self.panel.senses = [false; 3];
        }
        self.panel.senses[index] = true;
    }

    /// `:CONFigure` puts the function's controls back to their defaults, the limit among them.
    fn configure(&mut self, index: usize) -> Verdict {
        self.sense(index);
        if let Some(&quantity) = QUANTITIES.get(index) {
            let side = &mut self.settings.sides[quantity];
            (side.limit, side.measure_autorange) = (self.profile.reset_limits[index], true);
        }
        let panel = &mut self.panel;
        (panel.trigger_count, panel.arm_count, panel.arm_source, panel.trigger_delay) = (1, 1, "IMM", 0.0);
        (self.settings.plc, self.settings.is_on) = (1.0, true);
        self.after_command()
    }
}

impl Instrument for SourceMeter {
    fn commands(table: &mut Commands<Self>) {
        commands::add(table);
    }

    fn identity(&self) -> String {
        format!("KEITHLEY INSTRUMENTS INC.,MODEL {}", self.profile.model)
    }

    fn firmware(&self) -> &'static str {
        match self.terminals.context.port.is(Variant::OldFirmware) {
            true => "C11   Oct 10 1997 09:51:36/A02  /D/B",
            false => "C30   Mar 17 2006 09:29:29/A02  /K/J",
        }
    }

    fn reset(&mut self) -> Verdict {
        (self.settings, self.panel) = (Settings::new(self.profile), Panel::default());
        self.latest.clear();
        Ok(())
    }

    fn after_command(&mut self) -> Verdict {
        let verdict = self.apply();
        if verdict.is_err() {
            self.settings = self.accepted;
            self.apply()?;
        }
        self.accepted = self.settings;
        let has_event = self.measurement_events & self.measurement_enable != 0;
        self.terminals.context.port.status(|status| status.summary = has_event.into());
        verdict
    }

    fn trigger(&mut self, _: &mut Call) -> Verdict {
        if std::mem::take(&mut self.panel.is_armed) { self.run() } else { refuse(-211, "Trigger ignored") }
    }
}
