//! What a 4200's chassis has beyond a rack: pulse cards that play and measure waveforms, and the switches between
//! its instruments and the probes.

use std::ops::Range;
use std::sync::Arc;

use crate::profile::PULSER_OHMS;
use crate::{Lead, Result, Terminal};

/// Whole picoseconds keep a sample in its place after a million million cycles.
pub type Picos = i128;

pub fn picos(seconds: f64) -> Picos {
    (seconds * 1e12).round() as Picos
}

pub fn seconds(picos: Picos) -> f64 {
    picos as f64 / 1e12
}

/// What is left of the source's resistance where an RPM corrects the load line.
const CORRECTED_OHMS: f64 = 2.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CurrentRange {
    pub amps: f64,
    /// An RPM corrects the load line on this range, so the stated load does not count.
    pub is_corrected: bool,
}

impl CurrentRange {
    pub fn ohms(self) -> f64 {
        if self.is_corrected { CORRECTED_OHMS } else { PULSER_OHMS }
    }

    /// The source's own level for each volt that is wanted across `load_ohms`.
    pub fn gain(self, load_ohms: f64) -> f64 {
        if self.is_corrected { 1.0 } else { 1.0 + PULSER_OHMS / load_ohms }
    }
}

/// A steady level behind a resistance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hold {
    pub volts: f64,
    pub ohms: f64,
    pub clamp_amps: f64,
}

/// A ramp between two levels, which are meant for the stated load.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    pub from: f64,
    pub to: f64,
    pub length: Picos,
    /// The output floats while the relay is open.
    pub is_closed: bool,
}

/// Samples one period of the rate apart, the first at `start` from the beginning of their shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    pub start: Picos,
    pub samples: u64,
    /// One reading, the samples' mean, in place of one for each.
    pub is_mean: bool,
    /// The repeats of the shape are averaged into the readings of the first.
    pub is_averaged: bool,
}

/// The top of a two-level pulse.
#[derive(Debug, Clone, PartialEq)]
pub struct Top {
    pub volts: f64,
    /// The samples in this part of the shape are those that thresholds and compensation go by.
    pub gauge: Range<Picos>,
}

/// One sequence of segments, or one period of a pulse train.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shape {
    pub segments: Vec<Segment>,
    /// In time order.
    pub windows: Vec<Window>,
    pub top: Option<Top>,
}

impl Shape {
    pub fn length(&self) -> Picos {
        self.segments.iter().map(|segment| segment.length).sum()
    }
}

/// What one channel plays in one go: shapes, each with its number of loops, and all of that `repeats` times.
#[derive(Debug, Clone, PartialEq)]
pub struct Track {
    pub blocks: Vec<(Arc<Shape>, u64)>,
    pub repeats: u64,
}

impl Track {
    pub fn of(shape: Shape, loops: u64) -> Self {
        Self { blocks: vec![(Arc::new(shape), loops)], repeats: 1 }
    }

    /// The sum of `each` over every loop of every shape.
    pub fn total(&self, each: impl Fn(&Shape) -> i128) -> i128 {
        let once = self.blocks.iter().map(|(shape, loops)| each(shape).saturating_mul((*loops).into()));
        once.fold(0, i128::saturating_add).saturating_mul(self.repeats.into())
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.blocks.iter().flat_map(|(shape, _)| &shape.segments)
    }
}

/// Load-line compensation: the level is adjusted until the device's voltage is near the target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Compensation {
    pub iterations: u32,
    /// A share of the target.
    pub tolerance: f64,
    pub offset_volts: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TestChannel {
    pub unit: usize,
    pub load_ohms: f64,
    /// The highest level of the source itself.
    pub reach_volts: f64,
    pub measure_volts: f64,
    /// The ranges that it may use, in rising order. A fixed range is the only one.
    pub ranges: Vec<CurrentRange>,
    pub clamp_amps: f64,
    pub compensation: Option<Compensation>,
    /// The current, voltage and power that end a sweep. Infinite for none.
    pub thresholds: [f64; 3],
}

/// One burst of a test.
#[derive(Debug, Clone, PartialEq)]
pub struct TestPoint {
    /// One for each of the test's channels.
    pub tracks: Vec<Track>,
    /// The points of one sweep have the same number.
    pub sweep: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct PulseTest {
    pub channels: Vec<TestChannel>,
    pub points: Vec<TestPoint>,
    pub sample_period: Picos,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PulseReading {
    /// The voltage, then the current out of the channel; each clipped to its range.
    pub values: [f64; 2],
    /// For each value, the sign of an overflow, or 0.
    pub overflows: [i8; 2],
    /// Waveform time since the start of the test.
    pub seconds: f64,
    pub range_amps: f64,
    pub is_mean: bool,
    pub is_clamped: bool,
    /// Which of the channel's thresholds its burst reached.
    pub thresholds: [bool; 3],
    /// Whether compensation reached its target, if it was on.
    pub compensated: Option<bool>,
    /// A threshold ended the sweep before this point. It has no values, and only keeps later steps in place.
    pub is_skipped: bool,
}

/// How the RPMs, the SMUs' own relays and a CVIV change the cabling.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Routing {
    /// Terminals that are off their cables.
    pub detached: Vec<Terminal>,
    /// Terminals that are switched to a pin.
    pub links: Vec<(Terminal, u16)>,
    /// SMUs whose pins get the signal of one side of the capacitance meter, through a bias tee.
    pub coupled: Vec<(usize, Lead)>,
    /// Pins that a capacitor grounds.
    pub bypassed: Vec<u16>,
}

pub trait Chassis {
    fn route(&mut self, routing: &Routing);

    /// Sets where a channel rests while it plays nothing. `None` leaves it open.
    fn rest(&mut self, unit: usize, hold: Option<Hold>);

    /// Starts a test and returns at once. It goes on as the clock does, and replaces its channels' readings.
    fn start(&mut self, test: PulseTest);

    /// Takes a channel out of its test.
    fn stop(&mut self, unit: usize);

    fn is_playing(&mut self, unit: usize) -> Result<bool>;

    /// The readings of a channel's latest test, so far.
    fn readings(&mut self, unit: usize) -> Result<&[PulseReading]>;
}
