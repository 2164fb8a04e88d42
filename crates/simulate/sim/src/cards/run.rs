//! One test, as the card's firmware runs it: burst after burst, repeating one to find its range or its level.

use lpt_instrument::chassis::{self, Hold, Picos, PulseReading, PulseTest, Shape, TestChannel, Track};
use lpt_instrument::profile::MEASURE_OVERRANGE;

use super::capture::{Capture, Tally};
use super::playing::{Playing, Source};
use super::{Bench, hold};
use crate::switch::port;

/// A burst that starts from a new level holds that level for this long first. It is not waveform time.
const LEAD_IN: Picos = 100_000_000;
/// The last level stays on for this long.
const TAIL: Picos = 10_000;
/// Modules take a time of 0 to mean that there is no reading.
const EARLIEST_STAMP: f64 = 1e-15;
/// Compensation with no offset and a target of 0 V still has to end.
const FINEST_VOLTS: f64 = 1e-6;

/// The search for one point's range and level.
#[derive(Default)]
struct Search {
    range: usize,
    /// Lower ranges have overflowed.
    lowest_range: usize,
    /// The source's level on the top, once compensation has moved it.
    level: Option<f64>,
    /// The level and the voltage of the trial before.
    earlier: Option<(f64, f64)>,
    trials: u32,
    is_on_target: bool,
}

/// One channel's part in a burst.
struct Burst {
    source: Source,
    playing: Playing,
    capture: Capture,
    /// What it holds before the burst starts, until that has been put on.
    lead_in: Option<Option<Hold>>,
    /// When the stretch that is playing ends.
    next_change: Option<Picos>,
    is_in_tail: bool,
    published: usize,
}

struct Lane {
    /// Its place among the test's channels.
    index: usize,
    search: Search,
    burst: Option<Burst>,
    /// How the last burst left the output.
    left_at: Option<Option<Hold>>,
}

pub struct Run {
    test: PulseTest,
    lanes: Vec<Lane>,
    point: usize,
    /// The burst's start and end on the cards' clock, and the waveform time before it.
    start: Picos,
    end: Picos,
    elapsed: Picos,
    /// Whether a burst may be repeated or may end a sweep, so that its readings wait for its end.
    is_adaptive: bool,
}

fn top_volts(track: &Track) -> Option<f64> {
    Some(track.blocks.first()?.0.top.as_ref()?.volts)
}

impl Search {
    /// Moves to the range that fits, and tells whether the burst must be repeated for that.
    fn settle_range(&mut self, channel: &TestChannel, capture: &Capture) -> bool {
        let peak = capture.tallies.iter().fold(0.0, |most, tally| tally.peaks[1].abs().max(most));
        let ranges = &channel.ranges;
        let fitting = (self.lowest_range..ranges.len()).find(|&index| peak <= ranges[index].amps);
        let tried = std::mem::replace(&mut self.range, fitting.unwrap_or(ranges.len() - 1));
        // Ranges with the same source resistance would all give the device the same pulse.
        let is_different = ranges[tried].is_corrected != ranges[self.range].is_corrected;
        if is_different {
            self.lowest_range = ranges.iter().take_while(|range| range.is_corrected).count();
        }
        is_different
    }

    /// Moves the level by the secant method, and tells whether the burst must be repeated for that.
    fn settle_level(&mut self, channel: &TestChannel, burst: &Burst, target: Option<f64>) -> bool {
        let gauge = &burst.capture.gauge;
        let Some((rule, target)) = channel.compensation.zip(target).filter(|_| gauge.taken > 0) else {
            return false;
        };
        let (level, volts) = (burst.source.level(target), gauge.means()[0]);
        self.trials += 1;
        self.is_on_target =
            (volts - target).abs() <= (rule.tolerance * target.abs() + rule.offset_volts).max(FINEST_VOLTS);
        if self.is_on_target || self.trials >= rule.iterations || channel.ranges[self.range].is_corrected {
            return false;
        }
        // A passive device's voltage moves by less than the source's, so the first step cannot overshoot.
        let slope = self
            .earlier
            .replace((level, volts))
            .map_or(1.0, |earlier| (volts - earlier.1) / (level - earlier.0));
        let next = (level + (target - volts) / slope.clamp(0.01, 1.0))
            .clamp(-channel.reach_volts, channel.reach_volts);
        self.level = Some(if next.is_nan() { level + target - volts } else { next });
        self.level != Some(level)
    }
}

impl Run {
    pub fn new(test: PulseTest, now: Picos) -> Self {
        let lane = |index| Lane { index, search: Search::default(), burst: None, left_at: None };
        let adapts = |channel: &TestChannel| {
            channel.ranges.len() > 1
                || channel.compensation.is_some()
                || channel.thresholds != [f64::INFINITY; 3]
        };
        let (lanes, is_adaptive) =
            ((0..test.channels.len()).map(lane).collect(), test.channels.iter().any(adapts));
        let mut run = Self { test, lanes, point: 0, start: now, end: now, elapsed: 0, is_adaptive };
        run.begin_burst(now);
        run
    }

    pub fn has(&self, unit: usize) -> bool {
        self.lanes.iter().any(|lane| self.test.channels[lane.index].unit == unit)
    }

    pub fn remove(&mut self, unit: usize) {
        self.lanes.retain(|lane| self.test.channels[lane.index].unit != unit);
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.lanes.is_empty()
    }

    /// The run lasts at least until this time.
    pub fn burst_end(&self) -> Picos {
        self.end
    }

    #[inline]
    pub fn next_event(&self) -> Picos {
        let bursts = self.lanes.iter().filter_map(|lane| lane.burst.as_ref());
        let events = bursts
            .flat_map(|burst| [burst.next_change, burst.capture.next_time().map(|time| self.start + time)]);
        events.flatten().fold(self.end, Picos::min)
    }

    fn begin_burst(&mut self, now: Picos) {
        let (tracks, mut length, mut has_moved) = (&self.test.points[self.point].tracks, 0, false);
        for lane in &mut self.lanes {
            let (channel, track) = (&self.test.channels[lane.index], &tracks[lane.index]);
            let range = channel.ranges[lane.search.range];
            let source = Source {
                gain: range.gain(channel.load_ohms),
                ohms: range.ohms(),
                clamp_amps: channel.clamp_amps,
                reach_volts: channel.reach_volts,
                top: top_volts(track).zip(lane.search.level),
            };
            let first = track.segments().next().and_then(|segment| source.before(segment));
            has_moved |= lane.left_at.replace(first) != Some(first);
            length = length.max(track.total(Shape::length));
            lane.burst = Some(Burst {
                source,
                playing: Playing::new(track),
                capture: Capture::new(track, self.test.sample_period),
                lead_in: Some(first),
                next_change: None,
                is_in_tail: false,
                published: 0,
            });
        }
        self.start = now + if has_moved { LEAD_IN } else { 0 };
        self.end = self.start + length + if self.point + 1 == self.test.points.len() { TAIL } else { 0 };
        self.lanes
            .iter_mut()
            .flat_map(|lane| &mut lane.burst)
            .for_each(|burst| burst.next_change = Some(self.start));
    }

    /// Does all that is due at this time.
    #[inline]
    pub fn serve(&mut self, now: Picos, bench: &mut Bench) {
        while !self.is_over() {
            self.serve_burst(now, bench);
            if now < self.end {
                return;
            }
            self.end_burst(now, bench);
        }
    }

    fn serve_burst(&mut self, now: Picos, bench: &mut Bench) {
        let is_last = self.point + 1 == self.test.points.len() && !self.is_adaptive;
        for lane in &mut self.lanes {
            let (channel, Some(burst)) = (&self.test.channels[lane.index], &mut lane.burst) else { continue };
            let (unit, port) = (channel.unit, port(channel.unit, 0));
            while burst.capture.next_time().is_some_and(|time| self.start + time <= now) {
                burst.capture.take(bench.solver.state(port));
            }
            if !self.is_adaptive {
                publish(channel, &lane.search, burst, self.elapsed, [false; 3], bench);
            }
            if let Some(level) = burst.lead_in.take() {
                hold(bench.solver, unit, level);
            }
            if burst.next_change.is_some_and(|time| time <= now) {
                let length = burst.playing.next(bench.solver, port, &burst.source);
                if length.is_none() {
                    // A channel whose waveform is shorter than the others' goes to rest on its own.
                    let last = self.test.points[self.point].tracks[lane.index].segments().last();
                    let held = last
                        .and_then(|last| burst.source.before(&chassis::Segment { from: last.to, ..*last }));
                    hold(bench.solver, unit, if burst.is_in_tail { bench.channels[unit].rest } else { held });
                }
                let has_tail = length.is_none() && is_last && !std::mem::replace(&mut burst.is_in_tail, true);
                burst.next_change = length.or(has_tail.then_some(TAIL)).map(|length| now + length);
            }
        }
    }

    fn end_burst(&mut self, now: Picos, bench: &mut Bench) {
        let PulseTest { channels, points, .. } = &self.test;
        let mut repeats = false;
        for lane in self.lanes.iter_mut().filter(|_| self.is_adaptive) {
            let (channel, Some(burst)) = (&channels[lane.index], &lane.burst) else { continue };
            let target = top_volts(&points[self.point].tracks[lane.index]);
            repeats |= lane.search.settle_range(channel, &burst.capture)
                || lane.search.settle_level(channel, burst, target);
        }
        if !repeats {
            let mut ends_sweep = false;
            for lane in &mut self.lanes {
                let (channel, Some(burst)) = (&channels[lane.index], &mut lane.burst) else { continue };
                // With no sample on the top these are not numbers, and reach nothing.
                let [volts, amps] = burst.capture.gauge.means();
                let sizes = [amps, volts, volts * amps];
                let reached = std::array::from_fn(|index| sizes[index].abs() >= channel.thresholds[index]);
                publish(channel, &std::mem::take(&mut lane.search), burst, self.elapsed, reached, bench);
                ends_sweep |= reached.contains(&true);
            }
            let sweep = points[self.point].sweep;
            let later = &points[self.point + 1..];
            let skipped = later.iter().take_while(|point| ends_sweep && point.sweep == sweep).count();
            // Modules find a step's readings by counting, so the points before a later step keep their places.
            for point in later[..skipped].iter().filter(|_| skipped < later.len()) {
                for lane in &self.lanes {
                    let capture = Capture::new(&point.tracks[lane.index], self.test.sample_period);
                    publish_skipped(&channels[lane.index], &capture, bench);
                }
            }
            self.point += 1 + skipped;
        }
        self.elapsed += self.end - self.start;
        if self.point < points.len() {
            return self.begin_burst(now);
        }
        for unit in self.lanes.drain(..).map(|lane| channels[lane.index].unit) {
            hold(bench.solver, unit, bench.channels[unit].rest);
        }
    }
}

/// Hands over the readings that are complete.
#[inline]
fn publish(
    channel: &TestChannel,
    search: &Search,
    burst: &mut Burst,
    elapsed: Picos,
    thresholds: [bool; 3],
    bench: &mut Bench,
) {
    let ranges = [channel.measure_volts, channel.ranges[search.range].amps];
    while let Some(tally) =
        burst.capture.tallies.get(burst.published).filter(|tally| Tally::is_complete(tally))
    {
        let overflows = [0, 1].map(|at| match tally.peaks[at].abs() > ranges[at] * MEASURE_OVERRANGE {
            true => tally.peaks[at].signum() as i8,
            false => 0,
        });
        let means = tally.means();
        let values = [0, 1].map(|at| match overflows[at] {
            0 => means[at] + bench.noise.sampled(channel.unit, ranges[at], tally.taken),
            _ => means[at].clamp(-ranges[at], ranges[at]),
        });
        bench.channels[channel.unit].readings.push(PulseReading {
            values,
            overflows,
            seconds: chassis::seconds(elapsed + tally.time).max(EARLIEST_STAMP),
            range_amps: ranges[1],
            is_mean: tally.is_mean,
            is_clamped: tally.is_clamped,
            thresholds,
            compensated: channel.compensation.map(|_| search.is_on_target),
            is_skipped: false,
        });
        burst.published += 1;
    }
}

fn publish_skipped(channel: &TestChannel, capture: &Capture, bench: &mut Bench) {
    bench.channels[channel.unit].readings.extend(capture.tallies.iter().map(|tally| PulseReading {
        values: [0.0; 2],
        overflows: [0; 2],
        seconds: 0.0,
        range_amps: channel.ranges[0].amps,
        is_mean: tally.is_mean,
        is_clamped: false,
        thresholds: [false; 3],
        compensated: None,
        is_skipped: true,
    }));
}
