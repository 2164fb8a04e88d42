//! Exact time, and the sources that vary with it.

use std::f64::consts::TAU;

use crate::{Pattern, PulseTrain};

/// Attoseconds. Whole numbers keep a nanosecond edge in its place after days of simulated time.
pub(crate) type Ticks = i128;
pub(crate) const NEVER: Ticks = Ticks::MAX / 4;
const PER_SECOND: i64 = 1_000_000_000_000_000_000;
/// Far beyond any test, and far within what `Ticks` holds.
pub(crate) const LONGEST_SECONDS: f64 = 1e12;

#[inline]
pub(crate) fn ticks(seconds: f64) -> Ticks {
    let seconds = seconds.min(LONGEST_SECONDS);
    let whole = seconds as i64;
    let fraction = ((seconds - whole as f64) * PER_SECOND as f64 + 0.5) as i64;
    Ticks::from(whole) * Ticks::from(PER_SECOND) + Ticks::from(fraction)
}

pub(crate) fn seconds(ticks: Ticks) -> f64 {
    ticks as f64 / PER_SECOND as f64
}

/// Straight lines between corners, which may repeat.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Polyline {
    /// In time order, from the end of `delay`. The first and last values hold outside them.
    pub corners: Vec<(Ticks, f64)>,
    pub delay: Ticks,
    /// `NEVER` if it does not repeat.
    pub period: Ticks,
    /// When repeating stops, from the end of `delay`.
    pub end: Ticks,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sine {
    pub offset: f64,
    pub amplitude: f64,
    pub period: Ticks,
    pub delay: Ticks,
    pub damping: f64,
    pub radians: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Waveform {
    Constant(f64),
    Polyline(Polyline),
    Sine(Sine),
}

/// A smooth stretch of a waveform, in seconds from its start.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Piece {
    level: f64,
    slope: f64,
    amplitude: f64,
    angular: f64,
    radians: f64,
    damping: f64,
}

impl Piece {
    pub fn at(&self, time: f64) -> f64 {
        let line = self.level + self.slope * time;
        if self.amplitude == 0.0 {
            return line;
        }
        line + self.amplitude * (-self.damping * time).exp() * (self.radians + self.angular * time).sin()
    }

    pub fn is_flat(&self) -> bool {
        self.slope == 0.0 && self.amplitude == 0.0
    }

    /// The longest step that cannot miss a swing.
    pub fn longest_step(&self) -> f64 {
        if self.amplitude == 0.0 { f64::INFINITY } else { TAU / 40.0 / self.angular }
    }
}

impl Waveform {
    /// `None` if the train's numbers make no sense. Edges that overlap are cut short.
    pub fn pulses(train: &PulseTrain) -> Option<Self> {
        let times = [train.delay, train.rise, train.width, train.fall, train.period];
        if !(times.iter().all(|&time| time >= 0.0) && train.low.is_finite() && train.high.is_finite()) {
            return None;
        }
        if train.count == Some(0) || train.low == train.high {
            return Some(Self::Constant(train.low));
        }
        let (rise, fall) = (ticks(train.rise), ticks(train.fall));
        let top_ends = (ticks(train.width) + (rise - fall) / 2).max(rise);
        let corners =
            vec![(0, train.low), (rise, train.high), (top_ends, train.high), (top_ends + fall, train.low)];
        let period = if train.count == Some(1) { NEVER } else { ticks(train.period) };
        let end = train.count.map_or(NEVER, |count| period.saturating_mul(count.into()).min(NEVER));
        (period > 0).then(|| Self::Polyline(Polyline { corners, delay: ticks(train.delay), period, end }))
    }

    /// `None` for a pattern whose level never changes.
    pub fn of_pattern(pattern: &Pattern) -> Option<Self> {
        let corners: Vec<_> = pattern.corners.iter().map(|&(time, volts)| (ticks(time), volts)).collect();
        let &(length, last) = corners.last()?;
        let period = if pattern.repeats && length > 0 { length } else { NEVER };
        let varies = corners.iter().any(|&(_, volts)| volts != last);
        varies.then_some(Self::Polyline(Polyline { corners, delay: 0, period, end: NEVER }))
    }

    /// The piece that begins at `time`, and how long it lasts.
    pub fn piece(&self, time: Ticks) -> (Piece, Ticks) {
        let flat = |level| Piece { level, ..Piece::default() };
        match self {
            Self::Constant(level) => (flat(*level), NEVER),
            Self::Sine(sine) if time < sine.delay => {
                (flat(sine.offset + sine.amplitude * sine.radians.sin()), sine.delay - time)
            }
            Self::Sine(sine) => {
                let time = time - sine.delay;
                let angular = TAU / seconds(sine.period);
                let amplitude = sine.amplitude * (-sine.damping * seconds(time)).exp();
                let radians = sine.radians + angular * seconds(time % sine.period);
                (Piece { amplitude, angular, radians, damping: sine.damping, ..flat(sine.offset) }, NEVER)
            }
            Self::Polyline(line) if time < line.delay => (flat(line.corners[0].1), line.delay - time),
            Self::Polyline(line) if time - line.delay >= line.end => (flat(line.corners[0].1), NEVER),
            Self::Polyline(line) => {
                let phase = (time - line.delay) % line.period;
                let next = line.corners.partition_point(|&(at, _)| at <= phase);
                let (from, level) = line.corners[next.saturating_sub(1)];
                let (to, target) = line.corners.get(next).copied().unwrap_or((line.period, level));
                let slope = if target == level { 0.0 } else { (target - level) / seconds(to - from) };
                (Piece { slope, ..flat(level + slope * seconds(phase - from)) }, to.min(line.period) - phase)
            }
        }
    }

    /// The period with which the waveform repeats at `time`, if it does, and how long that stays so.
    pub fn rhythm(&self, time: Ticks) -> (Option<Ticks>, Ticks) {
        match self {
            Self::Polyline(line) if line.period < NEVER && (0..line.end).contains(&(time - line.delay)) => {
                (Some(line.period), line.delay + line.end - time)
            }
            Self::Sine(sine) if sine.damping == 0.0 && time >= sine.delay => (Some(sine.period), NEVER),
            _ => match self.piece(time) {
                (piece, lasts) if piece.is_flat() => (None, lasts),
                // A ramp or a dying sine never repeats.
                (_, lasts) => (Some(NEVER), lasts),
            },
        }
    }

    /// The integral of a waveform made of straight lines, between two times.
    pub fn area(&self, mut from: Ticks, to: Ticks) -> f64 {
        let mut area = 0.0;
        while from < to {
            let (period, lasts) = self.rhythm(from);
            let cycles = period.map_or(0, |period| lasts.min(to - from) / period);
            if let (Some(period), 2..) = (period, cycles) {
                area += cycles as f64 * self.area(from, from + period);
                from += cycles * period;
                continue;
            }
            let (piece, lasts) = self.piece(from);
            let span = lasts.min(to - from);
            area += seconds(span) * piece.at(0.5 * seconds(span));
            from += span;
        }
        area
    }
}
