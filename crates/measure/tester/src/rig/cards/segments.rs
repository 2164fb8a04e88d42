//! Segment mode: sequences of ramps, and waveforms made of them.

use std::sync::Arc;

use lpt_instrument::chassis::{Picos, Segment, Shape, Track, Window, picos};
use lpt_instrument::{Code, Error, Result};

use super::channel::{Channel, Program};
use crate::Segments;
use crate::constants_4200::*;
use crate::rig::check;

/// The card's clock: every segment is a whole number of these.
pub const TICK: Picos = 10_000;
const SHORTEST_SEGMENT: Picos = 2 * TICK;
const LONGEST_SECONDS: f64 = 40.0;
const RELAY_SECONDS: f64 = 25e-6;
const MOST_SEGMENTS: usize = 2048;
const MOST_DEFINED_SEGMENTS: usize = 1024;
const MOST_SEQUENCES: i64 = 512;
const MOST_LOOPS: f64 = 1e12;
const MOST_ARBITRARY_POINTS: usize = 262_144;
/// Levels that were computed in two ways, or that passed through a `float`, still meet.
const SAME_VOLTS: f64 = 1e-5;

/// A part of a segment that is measured. Its samples depend on the rate, which may be set later.
#[derive(Debug, Clone, Copy)]
struct Measured {
    segment: usize,
    start: Picos,
    length: Picos,
    /// A `PULSE_MEAS_*`.
    kind: i32,
}

#[derive(Debug, Clone, Default)]
pub struct Sequence {
    segments: Vec<Segment>,
    measured: Vec<Measured>,
}

fn on_the_clock(seconds: f64) -> Picos {
    (picos(seconds) + TICK / 2) / TICK * TICK
}

/// A value from one of the `long` arrays.
fn code(value: i64, most: i32, position: usize) -> Result<i32> {
    if i32::try_from(value).is_err() {
        return Err(Error::bad_parameter(
            position,
            "an array of `long`, not of `int`: build the module with `kte build`",
        ));
    }
    check::within(value as i32, 0..=most, position)
}

impl Channel {
    /// The arguments' positions are those of `seg_arb_sequence`, less `shift`.
    fn read_segments(&self, given: &Segments, shift: usize) -> Result<Sequence> {
        let (mut sequence, mut time) = (Sequence::default(), 0);
        for (index, (&from, &to)) in given.starts.iter().zip(&given.stops).enumerate() {
            let fault = |code, text: &str| self.error(code, format_args!("segment {} {text}", index + 1));
            let seconds = check::within(given.seconds[index], 0.0..=LONGEST_SECONDS, 7 - shift)?;
            let length = on_the_clock(seconds);
            if length < SHORTEST_SEGMENT {
                return Err(Error::bad_parameter(
                    7 - shift,
                    &format!("segments of 20 ns or more, not {seconds:?} s"),
                ));
            }
            code(given.triggers[index], i32::MAX, 8 - shift)?;
            let is_closed = code(given.relays[index], 1, 9 - shift)? == 1;
            let (mut from, to) = (check::finite(from, 5 - shift)?, check::finite(to, 6 - shift)?);
            if let Some(before) = sequence.segments.last() {
                if (from - before.to).abs() > SAME_VOLTS {
                    return Err(fault(
                        Code::SegmentJump,
                        &format!("starts at {from:?} V, but the one before ends at {:?} V", before.to),
                    ));
                }
                if is_closed != before.is_closed && length < picos(RELAY_SECONDS) {
                    return Err(fault(
                        Code::BadPulseTiming,
                        "moves the relay, and so must last 25 us or more",
                    ));
                }
                from = before.to;
            }
            sequence.segments.push(Segment { from, to, length, is_closed });

            if let Some(&kind) = given.measures.get(index).filter(|_| self.profile.measures) {
                let (start, stop) = (given.window_starts[index], given.window_stops[index]);
                let kind = code(kind, PULSE_MEAS_WFM_BURST, 10)?;
                if kind == PULSE_MEAS_NONE {
                    if start != 0.0 || stop != 0.0 {
                        return Err(fault(Code::WindowWithoutType, "has a window but no measure type"));
                    }
                } else if !(start >= 0.0 && stop > start) {
                    return Err(fault(
                        Code::BadWindow,
                        "is measured, but its window does not run forward from 0 s or later",
                    ));
                } else if stop * (1.0 - 1e-6) > seconds.max(length as f64 / 1e12) {
                    return Err(fault(Code::WindowPastSegment, "ends before its window does"));
                } else {
                    // A window that ends with its segment does so after rounding too.
                    let end = if stop >= seconds * (1.0 - 1e-6) { length } else { picos(stop).min(length) };
                    let start = picos(start).min(end);
                    sequence.measured.push(Measured {
                        segment: index,
                        start: time + start,
                        length: end - start,
                        kind,
                    });
                }
            }
            time += length;
        }
        Ok(sequence)
    }

    /// `seg_arb_sequence`, or with no number `seg_arb_define`.
    pub fn set_sequence(&mut self, number: Option<i32>, given: &Segments) -> Result<()> {
        self.require_mode(PULSE_MODE_SARB)?;
        let number = number.map(|number| check::within(number.into(), 1..=MOST_SEQUENCES, 3)).transpose()?;
        if given.starts.len() < 3 {
            return Err(self.error(Code::TooFewPulsePoints, "a sequence has at least 3 segments"));
        }
        let others = self
            .settings
            .sequences
            .iter()
            .filter(|(other, _)| number.is_some_and(|number| number != **other));
        let most = if number.is_some() { MOST_SEGMENTS } else { MOST_DEFINED_SEGMENTS };
        if others.map(|(_, sequence)| sequence.segments.len()).sum::<usize>() + given.starts.len() > most {
            return Err(self.error(Code::TooManySegments, format_args!("a channel holds {most} segments")));
        }
        let sequence = self.read_segments(given, usize::from(number.is_none()))?;
        match number {
            Some(number) => drop(self.settings.sequences.insert(number, sequence)),
            None => self.settings.defined = Some(Shape { segments: sequence.segments, ..Shape::default() }),
        }
        Ok(())
    }

    /// The listed sequences, if each exists and begins where the one before ends.
    fn listed(&self, list: &[(i64, u64)]) -> Result<Vec<&Sequence>> {
        let mut level = None;
        let find = |&(number, loops): &(i64, u64)| {
            let missing = || Error::bad_parameter(4, &format!("sequences that are defined, not {number}"));
            let sequence = self.settings.sequences.get(&number).ok_or_else(missing)?;
            let (first, last) =
                (sequence.segments[0].from, sequence.segments[sequence.segments.len() - 1].to);
            let mut before = level.replace(last).into_iter().chain((loops > 1).then_some(last));
            match before.find(|before| (first - before).abs() > SAME_VOLTS) {
                Some(before) => Err(self.error(
                    Code::SequenceJump,
                    format_args!("sequence {number} starts at {first:?} V after {before:?} V"),
                )),
                None => Ok(sequence),
            }
        };
        list.iter().map(find).collect()
    }

    pub fn set_waveform(&mut self, sequences: &[i64], loops: &[f64]) -> Result<()> {
        self.require_mode(PULSE_MODE_SARB)?;
        check::within(sequences.len() as i64, 1..=MOST_SEQUENCES, 3)?;
        let entry = |(&number, &loops): (&i64, &f64)| {
            Ok((
                code(number, MOST_SEQUENCES as i32, 4)?.into(),
                check::within(loops, 1.0..=MOST_LOOPS, 5)?.round() as u64,
            ))
        };
        let list: Vec<_> = sequences.iter().zip(loops).map(entry).collect::<Result<_>>()?;
        self.listed(&list)?;
        self.settings.defined = None;
        self.set_program(Program::Waveform(list));
        Ok(())
    }

    /// `arb_array`: each point is reached in one tick, and held.
    pub fn set_arbitrary(&mut self, interval: f64, levels: &[f64]) -> Result<()> {
        self.require_mode(PULSE_MODE_ARB)?;
        let length = on_the_clock(check::within(interval, 19.9e-9..=1.0, 3)?);
        let mut before = match levels {
            [] => return Err(self.error(Code::TooFewPulsePoints, "a waveform needs a point")),
            _ if levels.len() > MOST_ARBITRARY_POINTS => {
                return Err(self.error(
                    Code::TooManyPulsePoints,
                    format_args!("a waveform has up to {MOST_ARBITRARY_POINTS} points"),
                ));
            }
            [first, ..] => *first,
        };
        let mut segments = Vec::with_capacity(2 * levels.len());
        for &level in levels {
            let to = check::finite(level, 5)?;
            segments.push(Segment {
                from: std::mem::replace(&mut before, to),
                to,
                length: TICK,
                is_closed: true,
            });
            segments.push(Segment { from: to, to, length: length - TICK, is_closed: true });
        }
        self.settings.defined = Some(Shape { segments, ..Shape::default() });
        Ok(())
    }

    /// A waveform as the rack plays it. With no sample period nothing is measured.
    pub fn track(&self, list: &[(i64, u64)], sample_period: Option<Picos>) -> Result<Track> {
        let mut blocks: Vec<(Arc<Shape>, u64)> = Vec::new();
        for (sequence, &(number, loops)) in self.listed(list)?.into_iter().zip(list) {
            let window = |(measured, period): (&Measured, Picos)| {
                // The margin is for a window that was rounded to whole picoseconds at both ends.
                let samples = ((measured.length + 1) / period) as u64;
                if samples == 0 {
                    let text = format_args!(
                        "segment {} of sequence {number} gets no sample at this rate",
                        measured.segment + 1
                    );
                    return Err(self.error(Code::SegmentUnsampled, text));
                }
                let is_mean = matches!(measured.kind, PULSE_MEAS_SMEAN_PER | PULSE_MEAS_SMEAN_BURST);
                Ok(Window {
                    start: measured.start,
                    samples,
                    is_mean,
                    is_averaged: measured.kind >= PULSE_MEAS_SMEAN_BURST,
                })
            };
            let shape = match list[..blocks.len()].iter().position(|&(earlier, _)| earlier == number) {
                Some(earlier) => blocks[earlier].0.clone(),
                None => {
                    let windows = sequence.measured.iter().zip(sample_period.into_iter().cycle()).map(window);
                    Arc::new(Shape {
                        segments: sequence.segments.clone(),
                        windows: windows.collect::<Result<_>>()?,
                        top: None,
                    })
                }
            };
            blocks.push((shape, loops));
        }
        Ok(Track { blocks, repeats: self.settings.burst })
    }
}
