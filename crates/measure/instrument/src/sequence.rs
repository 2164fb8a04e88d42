//! A sweep, search or block of readings, described so that an instrument can run it alone.

use crate::{CapSetup, ReadRequest, Reading, Setup, special};

/// One result: the mean of `count` readings, `interval` seconds apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measurement {
    pub request: ReadRequest,
    pub count: u32,
    pub interval: f64,
    /// The value that replaces a reading in compliance; `None` reports true values.
    pub indicator: Option<f64>,
}

impl Measurement {
    /// The special value that stands in for this reading, if any. In a mean, the first one met wins.
    pub fn reported(&self, reading: &Reading) -> Option<f64> {
        match self.indicator {
            Some(indicator) if reading.limited => Some(indicator),
            Some(_) if reading.overrange => Some(special::OVERRANGE),
            _ => (!reading.value.is_finite()).then_some(special::OVERRANGE),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Condition {
    AtLeast(f64),
    Below(f64),
    /// True when the last reading's compliance state is this.
    Compliance(bool),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trigger {
    /// With `absolute`, magnitudes are compared.
    Measured { measurement: Measurement, condition: Condition, absolute: bool },
    /// Compares the seconds since the clock read `origin`.
    Elapsed { origin: f64, condition: Condition },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Levels<'a> {
    /// Both ends are included; a single point is `start`.
    Linear {
        start: f64,
        end: f64,
        points: usize,
    },
    List(&'a [f64]),
    /// Starts at the midpoint. After point k, counted from 0, the level moves by (max - min) / 2^(k + 2):
    /// toward `min` if a trigger is true, else toward `max`. The level after the last move is left on.
    Bisect {
        min: f64,
        max: f64,
        points: usize,
    },
    /// Nothing is forced.
    Unchanged {
        points: usize,
    },
}

impl Levels<'_> {
    pub fn points(&self) -> usize {
        match *self {
            Self::Linear { points, .. } | Self::Bisect { points, .. } | Self::Unchanged { points } => points,
            Self::List(levels) => levels.len(),
        }
    }
}

/// What a true trigger does to a linear or list sweep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OnTrigger {
    /// The level stays, and the remaining points are still measured.
    Freeze,
    /// That point is the last. The level stays on.
    Stop,
}

/// The swept unit and its state, in which the level is replaced at each point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Swept {
    Smu(usize, Setup),
    /// A capacitance meter's own bias, on its high (0) or low (1) terminal.
    MeterBias {
        unit: usize,
        setup: CapSetup,
        terminal: usize,
    },
}

/// At each point: force the level, wait, take every scan in order, then evaluate every trigger in order.
#[derive(Debug, Clone, PartialEq)]
pub struct Sequence<'a> {
    pub source: Option<Swept>,
    pub levels: Levels<'a>,
    /// The wait at each point. Without a source there is none at the first.
    pub delay: f64,
    /// Further waits by point; missing ones are 0.
    pub extra_delays: &'a [f64],
    pub scans: Vec<Measurement>,
    pub triggers: Vec<Trigger>,
    pub on_trigger: OnTrigger,
}
