//! Two-level mode: a pulse's shape and windows, and the sweeps and steps that change it from point to point.

use lpt_instrument::chassis::{Picos, Segment, Shape, TestPoint, Top, Track, Window, picos};
use lpt_instrument::{Code, Error, PulseSetup, Result, ids};

use super::channel::{Channel, Program};
use super::segments::TICK;
use crate::constants_4200::*;
use crate::rig::check;

const MOST_POINTS: usize = 65_536;
const LONGEST_EDGE: f64 = 33e-3;
const SPOT_WINDOW: [f64; 2] = [0.75, 0.9];
const FASTEST_SAMPLE: Picos = 5_000;

/// The shortest times of a pulse, in seconds, and the slowest edge in volts a second.
pub struct Limits {
    pub period: f64,
    pub width: f64,
    pub edge: f64,
    pub gap: f64,
    pub slew: f64,
}

/// For a test, on the low and the high range.
const TEST_LIMITS: [Limits; 2] = [
    Limits { period: 60e-9, width: 40e-9, edge: 20e-9, gap: 40e-9, slew: 362.0 },
    Limits { period: 280e-9, width: 250e-9, edge: 50e-9, gap: 40e-9, slew: 1800.0 },
];

/// One period: delay, rise, top, fall and base. The width is taken at half height.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pulse {
    pub base: f64,
    pub top: f64,
    pub period: f64,
    pub delay: f64,
    pub width: f64,
    pub rise: f64,
    pub fall: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    SpotMeans { top: bool, base: bool },
    Waveform,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measure {
    kind: Kind,
    is_averaged: bool,
    pub llec: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Sweep {
    /// A `PULSE_*_SP` that is not dual.
    what: i32,
    values: Vec<f64>,
    is_step: bool,
}

impl Pulse {
    /// The same card's as under `pgu_init`.
    pub const DEFAULT: Self = {
        let PulseSetup { low, high, period, delay, width, rise, fall, .. } = PulseSetup::DEFAULT;
        Self { base: low, top: high, period, delay, width, rise, fall }
    };

    fn with(self, what: i32, value: f64) -> Self {
        match what {
            PULSE_BASE_SP => Self { base: value, ..self },
            PULSE_AMPLITUDE_SP => Self { top: value, ..self },
            PULSE_DC_SP => Self { base: value, top: value, ..self },
            PULSE_PERIOD_SP => Self { period: value, ..self },
            PULSE_WIDTH_SP => Self { width: value, ..self },
            PULSE_RISE_SP => Self { rise: value, ..self },
            _ => Self { fall: value, ..self },
        }
    }

    /// The lengths of the five parts. Those of a pulse that does not fit its period are negative.
    fn parts(&self) -> [Picos; 5] {
        let [period, delay, width, rise, fall] =
            [self.period, self.delay, self.width, self.rise, self.fall].map(picos);
        let top = width - (rise + fall) / 2;
        [delay, rise, top, fall, period - delay - rise - top - fall]
    }

    /// What is wrong with the times, if anything.
    pub fn fault(&self, limits: &Limits) -> Option<&'static str> {
        let [_, rise, top, fall, base] = self.parts();
        let rules = [
            (
                (picos(limits.period)..=picos(1.0)).contains(&picos(self.period)),
                "the period is outside the range's limits",
            ),
            (picos(self.width) >= picos(limits.width), "the width is too short for the range"),
            (rise.min(fall) >= picos(limits.edge), "an edge is too fast for the range"),
            (rise.max(fall) <= picos(LONGEST_EDGE), "an edge is longer than 33 ms"),
            (top >= picos(limits.gap).min(1) && rise <= picos(self.width), "the edges do not fit the width"),
            (base >= picos(limits.gap), "the delay, the width and the edges do not fit the period"),
        ];
        rules.into_iter().find(|(holds, _)| !holds).map(|(_, cause)| cause)
    }

    pub fn is_too_slow(&self, limits: &Limits) -> bool {
        // Less than the source can resolve is no edge at all.
        let span = (self.top - self.base).abs();
        span > 1e-4 && span / self.rise.max(self.fall) < limits.slew
    }

    pub fn segments(&self) -> Vec<Segment> {
        let levels = [self.base, self.base, self.top, self.top, self.base, self.base];
        let segment =
            |(ends, length): (&[f64], Picos)| Segment { from: ends[0], to: ends[1], length, is_closed: true };
        levels.windows(2).zip(self.parts()).map(segment).filter(|segment| segment.length > 0).collect()
    }
}

impl Channel {
    /// The times depend on each other and on the range, so `pulse_exec` checks them together.
    pub fn set_timing(&mut self, period: f64, times: [f64; 4]) -> Result<()> {
        self.require_mode(PULSE_MODE_PULSE)?;
        [period]
            .into_iter()
            .chain(times)
            .zip(3..)
            .try_for_each(|(time, position)| check::seconds(time, position).map(drop))?;
        let [delay, width, rise, fall] = times;
        self.settings.pulse = Pulse { period, delay, width, rise, fall, ..self.settings.pulse };
        Ok(())
    }

    pub fn set_train(&mut self, base: f64, top: f64) -> Result<()> {
        self.require_mode(PULSE_MODE_PULSE)?;
        (self.settings.pulse.base, self.settings.pulse.top) =
            (check::finite(base, 3)?, check::finite(top, 4)?);
        self.settings.dc_volts = None;
        // A sweep of a time takes its levels from the train.
        let sweeps_time =
            matches!(&self.settings.program, Some(Program::Sweep(sweep)) if sweep.what >= PULSE_PERIOD_SP);
        if !sweeps_time || self.settings.is_spent {
            self.set_program(Program::Train);
        }
        Ok(())
    }

    pub fn set_sweep(&mut self, is_step: bool, what: i32, [start, stop, step]: [f64; 3]) -> Result<()> {
        self.require_mode(PULSE_MODE_PULSE)?;
        let is_dual = check::within(what, PULSE_BASE_SP..=PULSE_DUAL_DC_SP, 3)? >= PULSE_DUAL_BASE_SP;
        let what = if is_dual { what - PULSE_DUAL_BASE_SP + PULSE_BASE_SP } else { what };
        let span = check::finite(stop, 5)? - check::finite(start, 4)?;
        let steps = if span == 0.0 { 0.0 } else { (span / check::finite(step, 6)? + 1e-6).floor() };
        if span != 0.0 && !(1.0..f64::INFINITY).contains(&steps) {
            return Err(self.error(
                Code::BadSweepStep,
                format_args!("steps of {step:?} do not lead from {start:?} to {stop:?}"),
            ));
        }
        if steps >= MOST_POINTS as f64 {
            return Err(
                self.error(Code::TooManyPulsePoints, format_args!("a sweep has up to {MOST_POINTS} points"))
            );
        }
        if what >= PULSE_PERIOD_SP {
            check::seconds(start, 4).and(check::seconds(stop, 5))?;
            if steps > 0.0 && picos(step) % TICK != 0 {
                return Err(self.error(Code::BadTimeStep, "a time's step must be a multiple of 10 ns"));
            }
        }
        if matches!(&self.settings.program, Some(Program::Sweep(other)) if other.is_step != is_step && !self.settings.is_spent)
        {
            return Err(self.error(Code::BadStepMix, "a channel cannot both sweep and step"));
        }
        let mut values: Vec<_> = (0..=steps as usize)
            .map(|index| if index == 0 { start } else { start + step * index as f64 })
            .collect();
        if is_dual {
            values.extend(values.clone().into_iter().rev());
        }
        self.set_program(Program::Sweep(Sweep { what, values, is_step }));
        Ok(())
    }

    pub fn set_measure(&mut self, kind: Kind, acquire: i32, llec: bool) -> Result<()> {
        let is_averaged =
            check::within(acquire, PULSE_ACQ_PPERIOD..=PULSE_ACQ_PBURST, 3)? == PULSE_ACQ_PBURST;
        match self.profile.measures {
            true => self.settings.measure = Some(Measure { kind, is_averaged, llec }),
            false => log::warn!("W0812: {} cannot measure", ids::label(self.id)),
        }
        Ok(())
    }

    /// What the fractions mean depends on the kind of measurement, which may be chosen later.
    pub fn set_window(&mut self, start: f64, stop: f64, pulses: i32) -> Result<()> {
        let fractions = [check::within(start, 0.0..=1.0, 3)?, check::within(stop, 0.0..=1.0, 4)?];
        self.settings.window = Some((fractions, check::within(pulses, 1..=10_000, 5)? as u64));
        Ok(())
    }

    /// A threshold of 0 is none.
    pub fn set_thresholds(&mut self, limits: [f64; 3]) -> Result<()> {
        if let Some(index) = limits.iter().position(|limit| limit.is_nan()) {
            return Err(Error::bad_parameter(index + 3, "a number"));
        }
        let [volts, amps, watts] = limits.map(|limit| if limit == 0.0 { f64::INFINITY } else { limit.abs() });
        self.settings.thresholds = [amps, volts, watts];
        Ok(())
    }

    fn sweep(&self) -> Option<&Sweep> {
        if let Some(Program::Sweep(sweep)) = &self.settings.program { Some(sweep) } else { None }
    }

    /// The pulse at one point of the sweep, within one step.
    fn pulse_at(&self, point: usize, step: usize) -> Pulse {
        let pulse = self.settings.pulse;
        self.sweep().map_or(pulse, |sweep| {
            pulse.with(sweep.what, sweep.values[if sweep.is_step { step } else { point }])
        })
    }

    fn shape(&self, pulse: Pulse, sample_period: Picos) -> Result<Shape> {
        let limits = &TEST_LIMITS[usize::from(self.settings.is_high_range)];
        if let Some(cause) = pulse.fault(limits) {
            return Err(self.error(Code::BadWindow, cause));
        }
        if pulse.is_too_slow(limits) {
            return Err(self
                .error(Code::SlewTooSlow, format_args!("an edge must move by {} V/s or more", limits.slew)));
        }
        let [delay, rise, top, fall, base] = pulse.parts();
        let part = |from: Picos, length: Picos, [start, stop]: [f64; 2]| {
            from + (length as f64 * start).round() as Picos..from + (length as f64 * stop).round() as Picos
        };
        let mut gauge = part(delay + rise, top, SPOT_WINDOW);
        gauge.start = gauge.start.min(gauge.end - sample_period);
        let fractions = self.settings.window.map(|(fractions, _)| fractions);
        let mut windows = Vec::new();
        if let Some(Measure { kind, is_averaged, .. }) = self.settings.measure {
            let spans = match kind {
                Kind::SpotMeans { top: on_top, base: on_base } => {
                    let fractions = fractions.unwrap_or(SPOT_WINDOW);
                    if fractions[0] >= fractions[1] && (on_top || on_base) {
                        return Err(
                            self.error(Code::BadWindow, "a spot mean's window must stop after it starts")
                        );
                    }
                    gauge = part(delay + rise, top, fractions);
                    let on_base = on_base.then(|| part(delay + rise + top + fall, base, fractions));
                    [on_top.then(|| gauge.clone()), on_base]
                }
                Kind::Waveform => {
                    let whole = rise + top + fall;
                    let extra = part(0, whole, fractions.unwrap_or_default());
                    [Some(delay - extra.start.min(delay)..delay + whole + extra.end.min(base)), None]
                }
            };
            for span in spans.into_iter().flatten() {
                // No faster rate exists, so at that one even the shortest pulse gets its sample.
                let samples = ((span.end - span.start + 1) / sample_period)
                    .max((sample_period == FASTEST_SAMPLE).into()) as u64;
                if samples == 0 {
                    let code = if picos(pulse.width) < sample_period {
                        Code::PulseUnsampled
                    } else {
                        Code::WindowUnsampled
                    };
                    return Err(
                        self.error(code, "the measured part of the pulse is too short for the sample rate")
                    );
                }
                windows.push(Window {
                    start: span.start,
                    samples,
                    is_mean: kind != Kind::Waveform,
                    is_averaged,
                });
            }
        }
        Ok(Shape { segments: pulse.segments(), windows, top: Some(Top { volts: pulse.top, gauge }) })
    }

    /// A level that is out of reach is the first thing to be wrong with a pulse, so this is checked after that.
    pub fn check_span(&self, track: &Track) -> Result<()> {
        match track
            .segments()
            .find(|segment| (segment.to - segment.from).abs() > self.reach_volts() * (1.0 + 1e-9))
        {
            Some(_) => Err(self.error(
                Code::SpanTooLarge,
                format_args!("base and top are more than {} V apart", self.reach_volts()),
            )),
            None => Ok(()),
        }
    }
}

/// The number of points that all sweeps, or all steps, share.
fn common_count(channels: &[&Channel], is_step: bool) -> Result<Option<usize>> {
    let sweeps =
        channels.iter().filter_map(|channel| channel.sweep()).filter(|sweep| sweep.is_step == is_step);
    let counts: Vec<_> = sweeps.map(|sweep| sweep.values.len()).collect();
    if counts.iter().all(|&count| count == counts[0]) {
        return Ok(counts.first().copied());
    }
    let (code, what) =
        if is_step { (Code::BadStepMix, "steps") } else { (Code::SweepLengthsDiffer, "sweeps") };
    Err(code.with(format!("The channels' {what} have different numbers of points: {counts:?}.")))
}

/// Every point of a test. The sweeps advance together, and the steps are the outer loop.
pub fn points(channels: &[&Channel], sample_period: Picos) -> Result<Vec<TestPoint>> {
    let no_sweep =
        || Code::NoSweep.with("No channel sweeps. For one level, sweep from it to itself with a step of 0.");
    let (count, steps) =
        (common_count(channels, false)?.ok_or_else(no_sweep)?, common_count(channels, true)?.unwrap_or(1));
    if count * steps > MOST_POINTS {
        return Err(Code::TooManyPulsePoints.with(format!("A test has up to {MOST_POINTS} points.")));
    }
    let stated =
        channels.iter().filter_map(|channel| channel.settings.window.map(|(_, pulses)| pulses)).max();
    let pulses = stated.or(channels.iter().map(|channel| channel.settings.burst).max()).unwrap_or(1);
    let card = |channel: &Channel| ids::decode(channel.id).and_then(ids::Decoded::card_channels);
    let point = |index: usize| {
        let (step, point) = (index / count, index % count);
        let track = |channel: &&Channel| {
            let sweeps_period = |other: &&&Channel| {
                card(other) == card(channel)
                    && other.sweep().is_some_and(|sweep| sweep.what == PULSE_PERIOD_SP)
            };
            let period = channels.iter().find(sweeps_period).unwrap_or(channel).pulse_at(point, step).period;
            Ok(Track::of(
                channel.shape(Pulse { period, ..channel.pulse_at(point, step) }, sample_period)?,
                pulses,
            ))
        };
        Ok(TestPoint { tracks: channels.iter().map(track).collect::<Result<_>>()?, sweep: step })
    };
    (0..count * steps).map(point).collect()
}
