//! Hands a track to the solver, a whole loop at a time, so that it can jump over the periods.

use std::sync::Arc;

use lpt_circuit::{Drive, Pattern, Solver};
use lpt_instrument::chassis::{self, Hold, Picos, Segment, Shape, Track};

/// A waveform of up to this many segments is unrolled, so that its repeats become one loop.
const MOST_UNROLLED: i128 = 1 << 16;

/// How a track's levels become the source's.
#[derive(Clone, Copy, PartialEq)]
pub struct Source {
    pub gain: f64,
    pub ohms: f64,
    pub clamp_amps: f64,
    pub reach_volts: f64,
    /// A level that compensation replaces, and the source's own level in its place.
    pub top: Option<(f64, f64)>,
}

impl Source {
    pub fn level(&self, volts: f64) -> f64 {
        let level = self.top.filter(|&(top, _)| top == volts).map_or(volts * self.gain, |(_, level)| level);
        level.clamp(-self.reach_volts, self.reach_volts)
    }

    /// The source at a segment's start, or `None` if its relay is open.
    pub fn before(&self, segment: &Segment) -> Option<Hold> {
        segment.is_closed.then(|| Hold {
            volts: self.level(segment.from),
            ohms: self.ohms,
            clamp_amps: self.clamp_amps,
        })
    }

    fn pattern(&self, segments: &[Segment], repeats: bool) -> Pattern {
        let mut time = 0;
        let mut corners = Vec::with_capacity(segments.len() + 1);
        for segment in segments {
            let start = (chassis::seconds(time), self.level(segment.from));
            corners.extend((corners.last() != Some(&start)).then_some(start));
            time += segment.length;
            corners.push((chassis::seconds(time), self.level(segment.to)));
        }
        Pattern { corners, repeats, resistance: self.ohms, current_limit: self.clamp_amps }
    }
}

/// The same output with as few changes of pattern as may be.
fn unrolled(track: &Track) -> Track {
    let once = Track { repeats: 1, ..track.clone() };
    match &track.blocks[..] {
        _ if track.repeats == 1 => once,
        [(shape, loops)] => {
            Track { blocks: vec![(shape.clone(), loops.saturating_mul(track.repeats))], repeats: 1 }
        }
        _ if once.total(|shape| shape.segments.len() as i128) > MOST_UNROLLED => track.clone(),
        blocks => {
            let laps = blocks.iter().flat_map(|(shape, loops)| (0..*loops).map(move |_| shape));
            let segments = laps.flat_map(|shape| &shape.segments).copied().collect();
            Track::of(Shape { segments, ..Shape::default() }, track.repeats)
        }
    }
}

/// A place in a track.
pub struct Playing {
    track: Track,
    repeat: u64,
    block: usize,
    lap: u64,
    segment: usize,
}

impl Playing {
    pub fn new(track: &Track) -> Self {
        Self { track: unrolled(track), repeat: 0, block: 0, lap: 0, segment: 0 }
    }

    /// Starts the next stretch on a port and returns its length, or `None` at the end of the track.
    pub fn next(&mut self, solver: &mut dyn Solver, port: usize, source: &Source) -> Option<Picos> {
        let (shape, loops): &(Arc<Shape>, u64) =
            self.track.blocks.get(self.block).filter(|_| self.repeat < self.track.repeats)?;
        let rest = &shape.segments[self.segment..];
        // Where the relay moves, each stretch between two moves is played on its own.
        let alike = &rest[..rest.iter().take_while(|segment| segment.is_closed == rest[0].is_closed).count()];
        let laps = if alike.len() == shape.segments.len() { *loops } else { 1 };
        match alike[0].is_closed {
            true => solver.play(port, &source.pattern(alike, laps > 1)),
            false => solver.drive(port, Drive::Off),
        }
        let length = alike.iter().map(|segment| segment.length).sum::<Picos>() * Picos::from(laps);
        self.segment += alike.len();
        if self.segment == shape.segments.len() {
            (self.segment, self.lap) = (0, self.lap + laps);
        }
        if self.lap == *loops {
            (self.lap, self.block) = (0, self.block + 1);
        }
        if self.block == self.track.blocks.len() {
            (self.block, self.repeat) = (0, self.repeat + 1);
        }
        Some(length)
    }
}
