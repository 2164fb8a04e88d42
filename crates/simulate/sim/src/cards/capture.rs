//! Takes one channel's samples in one burst, and gathers them into readings.

use lpt_circuit::PortState;
use lpt_instrument::chassis::{Picos, Track};

/// A sample is taken this long before its time. One on a corner then always sees the segment that ends there.
const EARLY: Picos = 1;

/// The samples of one reading so far: the voltage, then the current.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    sums: [f64; 2],
    /// The samples furthest from zero.
    pub peaks: [f64; 2],
    pub taken: u32,
    needed: u32,
    /// From the start of the burst.
    pub time: Picos,
    pub is_mean: bool,
    pub is_clamped: bool,
}

impl Tally {
    fn add(&mut self, state: PortState) {
        for (at, value) in [state.volts, state.amps].into_iter().enumerate() {
            self.sums[at] += value;
            if value.abs() > self.peaks[at].abs() {
                self.peaks[at] = value;
            }
        }
        self.taken += 1;
        self.is_clamped |= state.limited;
    }

    pub fn means(&self) -> [f64; 2] {
        self.sums.map(|sum| sum / f64::from(self.taken))
    }

    pub fn is_complete(&self) -> bool {
        self.taken == self.needed
    }
}

/// One window in one lap of its shape.
struct Visit {
    start: Picos,
    samples: u64,
    /// The reading of its first sample.
    first: usize,
    is_mean: bool,
    /// Which of its samples are on the settled part of a pulse's top.
    gauge: std::ops::Range<u64>,
}

pub struct Capture {
    period: Picos,
    visits: Vec<Visit>,
    visit: usize,
    sample: u64,
    pub tallies: Vec<Tally>,
    /// The samples on the tops.
    pub gauge: Tally,
}

impl Capture {
    /// The track has been checked to hold no more samples than a card does.
    pub fn new(track: &Track, period: Picos) -> Self {
        let (mut visits, mut tallies) = (Vec::new(), Vec::<Tally>::new());
        // For each window of each block, the first reading of its latest lap.
        let mut firsts: Vec<_> =
            track.blocks.iter().map(|(shape, _)| vec![None; shape.windows.len()]).collect();
        let is_measured = firsts.iter().any(|windows| !windows.is_empty());
        let mut origin = 0;
        for _ in 0..if is_measured { track.repeats } else { 0 } {
            for ((shape, loops), firsts) in track.blocks.iter().zip(&mut firsts) {
                let length = shape.length();
                for lap in 0..if firsts.is_empty() { 0 } else { *loops } {
                    for (window, first) in shape.windows.iter().zip(firsts.iter_mut()) {
                        let start = origin + length * Picos::from(lap) + window.start;
                        let (readings, each) =
                            if window.is_mean { (1, window.samples) } else { (window.samples, 1) };
                        let first =
                            *first.insert(first.filter(|_| window.is_averaged).unwrap_or(tallies.len()));
                        if first == tallies.len() {
                            let middle = start + period * Picos::from(each - 1) / 2;
                            let times = (0..readings).map(|index| middle + period * Picos::from(index));
                            tallies.extend(times.map(|time| Tally {
                                time,
                                is_mean: window.is_mean,
                                ..Tally::default()
                            }));
                        }
                        tallies[first..][..readings as usize]
                            .iter_mut()
                            .for_each(|tally| tally.needed += each as u32);
                        let index = |time: Picos| {
                            ((time - window.start).max(0) as u128).div_ceil(period as u128) as u64
                        };
                        let gauge = shape
                            .top
                            .as_ref()
                            .map_or(0..0, |top| index(top.gauge.start)..index(top.gauge.end));
                        visits.push(Visit {
                            start,
                            samples: window.samples,
                            first,
                            is_mean: window.is_mean,
                            gauge,
                        });
                    }
                }
                origin += length * Picos::from(*loops);
            }
        }
        Self { period, visits, visit: 0, sample: 0, tallies, gauge: Tally::default() }
    }

    /// When the next sample is due, from the start of the burst.
    #[inline]
    pub fn next_time(&self) -> Option<Picos> {
        let visit = self.visits.get(self.visit)?;
        Some((visit.start + self.period * Picos::from(self.sample) - EARLY).max(0))
    }

    #[inline]
    pub fn take(&mut self, state: PortState) {
        let visit = &self.visits[self.visit];
        self.tallies[visit.first + if visit.is_mean { 0 } else { self.sample as usize }].add(state);
        if visit.gauge.contains(&self.sample) {
            self.gauge.add(state);
        }
        self.sample += 1;
        if self.sample == visit.samples {
            (self.visit, self.sample) = (self.visit + 1, 0);
        }
    }
}
