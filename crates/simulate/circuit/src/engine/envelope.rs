//! Jumps over many cycles at once.
//!
//! One simulated cycle gives a linear map from a cycle's start to its end. Applying it a million times
//! costs twenty matrix squarings, and is exact for a linear circuit. For any other, the next simulated
//! cycle shows how far the map had drifted, which decides whether the jump stands and how long the next is.

use super::island::{Island, Tally};
use super::sensitivity::Sensitivity;
use super::system::Snapshot;
use crate::SolveError;

/// The error allowed in a jump, as a share of its size and of each unknown's scale.
const JUMP_TOLERANCE: f64 = 2e-3;
const STATE_TOLERANCE: f64 = 2e-4;
const FIRST_JUMP: u64 = 8;
/// Stands for "for ever" in deciding whether a cycle still changes.
const MANY_CYCLES: u64 = 1 << 36;

/// One simulated cycle. Its vectors list the unknowns, then the ports' sums, then the time.
pub(super) struct Cycle {
    pub start: Vec<f64>,
    /// What each entry gained in the cycle.
    pub gain: Vec<f64>,
    /// Row by row: how each entry at the end depends on each at the start.
    map: Vec<f64>,
}

impl Cycle {
    pub fn new(start: Vec<f64>, gain: Vec<f64>, sensitivity: &Sensitivity) -> Self {
        let size = gain.len();
        let mut map = vec![0.0; size * size];
        (start.len()..size).for_each(|at| map[at * (size + 1)] = 1.0);
        for disturbance in &sensitivity.disturbances {
            for (row, value) in disturbance.x.iter().chain(&disturbance.sums).enumerate() {
                map[row * size + disturbance.origin] = *value;
            }
        }
        Self { start, gain, map }
    }

    /// Makes the cycle end when `node` is back where it began, however long that takes. `rates` are how
    /// fast each entry is changing at the end.
    pub fn end_at_crossing(&mut self, node: usize, rates: &[f64]) {
        let size = self.gain.len();
        for column in 0..self.start.len() {
            let early = self.map[node * size + column] / rates[node];
            (0..size).for_each(|row| self.map[row * size + column] -= early * rates[row]);
        }
    }

    pub fn seconds(&self) -> f64 {
        self.gain[self.gain.len() - 1]
    }

    fn apply(map: &[f64], vector: &[f64]) -> Vec<f64> {
        map.chunks(vector.len()).map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
    }

    /// What `count` cycles gain if each adds `gain` to what the map makes of the gain so far.
    fn repeat(&self, gain: &[f64], mut count: u64) -> Vec<f64> {
        let size = gain.len();
        let (mut power, mut stride, mut total) = (self.map.clone(), gain.to_vec(), vec![0.0; size]);
        let then = |power: &[f64], first: &[f64], second: &[f64]| -> Vec<f64> {
            Self::apply(power, first).iter().zip(second).map(|(a, b)| a + b).collect()
        };
        loop {
            if count % 2 == 1 {
                total = then(&power, &total, &stride);
            }
            count /= 2;
            if count == 0 {
                return total;
            }
            stride = then(&power, &stride, &stride);
            let mut square = vec![0.0; size * size];
            for (square, row) in square.chunks_mut(size).zip(power.chunks(size)) {
                for (&factor, other) in
                    row.iter().zip(power.chunks(size)).filter(|(factor, _)| factor.abs() > 1e-150)
                {
                    square.iter_mut().zip(other).for_each(|(entry, value)| *entry += factor * value);
                }
            }
            power = square;
        }
    }
}

/// A jump that the next cycle has yet to confirm.
struct Pending {
    cycle: Cycle,
    cycles: u64,
    /// What was gained from the start of `cycle` to the landing.
    gain: Vec<f64>,
    before: (Snapshot, Tally),
}

/// What became of the time after a simulated cycle.
pub(super) enum Progress {
    Stayed,
    Jumped {
        cycles: u64,
        seconds: f64,
    },
    /// The last jump, and the cycle after it, are undone.
    Undone,
    /// Every further cycle will be like this one.
    Steady,
}

pub(super) struct Envelope {
    length: u64,
    pending: Option<Pending>,
    /// Jumps that failed in a row at the shortest length.
    pub failures: u32,
}

impl Envelope {
    pub fn new() -> Self {
        Self { length: FIRST_JUMP, pending: None, failures: 0 }
    }

    /// Goes back to before the last jump, if that is still unconfirmed.
    pub fn undo(&mut self, island: &mut Island, first_step: Option<f64>) -> Result<bool, SolveError> {
        let Some(Pending { cycles, before: (snapshot, tally), .. }) = self.pending.take() else {
            return Ok(false);
        };
        self.length = (cycles / 4).max(2);
        self.failures += u32::from(cycles <= FIRST_JUMP);
        island.system.restore(&snapshot);
        island.system.accept();
        island.tally = tally;
        island.place(&snapshot.x, first_step).map(|()| true)
    }

    /// Checks the last jump against `cycle`, which has just been simulated, and makes the next within
    /// `room` seconds.
    pub fn next(
        &mut self,
        island: &mut Island,
        cycle: Cycle,
        room: f64,
        first_step: Option<f64>,
    ) -> Result<Progress, SolveError> {
        let unknowns = cycle.start.len();
        let largest = |error: &[f64], jump: &[f64]| {
            let states = (1..unknowns).filter(|&at| island.system.is_state(at));
            let excess = |at: usize| {
                error[at].abs()
                    / (JUMP_TOLERANCE * jump[at].abs() + STATE_TOLERANCE * island.system.scale(at))
            };
            states
                .map(excess)
                .fold(0.0, |most, excess| if excess.is_nan() { f64::INFINITY } else { excess.max(most) })
        };
        if let Some(Pending { cycle: old, cycles, gain, .. }) = &self.pending {
            let carried = Cycle::apply(&old.map, gain);
            let surprise: Vec<_> =
                (0..gain.len()).map(|at| cycle.gain[at] - (old.gain[at] + carried[at] - gain[at])).collect();
            // The surprise grew from nothing during the jump, roughly as the square of time.
            let excess = largest(&old.repeat(&surprise, *cycles), gain) / 3.0;
            if excess > 1.0 {
                return self.undo(island, first_step).map(|_| Progress::Undone);
            }
            self.length = (*cycles as f64 * (0.8 / excess.sqrt()).min(16.0)).max(3.0) as u64;
            self.pending = None;
            self.failures = 0;
            if largest(&cycle.repeat(&cycle.gain, MANY_CYCLES), &vec![0.0; unknowns]) <= 0.1 {
                return Ok(Progress::Steady);
            }
        }

        let mut cycles = self.length.min((room / cycle.seconds()) as u64).min(u64::MAX / 2);
        while cycles >= 2 {
            let gain = cycle.repeat(&cycle.gain, cycles + 1);
            let seconds = gain[gain.len() - 1] - cycle.seconds();
            let reach = island.system.x.iter().fold(1.0, |most, x| x.abs().max(most));
            if !(seconds > 0.0
                && seconds <= room * 1.000_001
                && gain[..unknowns].iter().all(|gain| gain.abs() <= reach))
            {
                cycles = cycles / 4 * 3;
                continue;
            }
            let mut before = (Snapshot::default(), island.tally.clone());
            island.system.save(&mut before.0);
            let landing: Vec<_> = cycle.start.iter().zip(&gain).map(|(start, gain)| start + gain).collect();
            island.place(&landing, first_step)?;
            for (at, sum) in (unknowns..).zip(&mut island.tally.sums) {
                *sum += gain[at] - cycle.gain[at];
            }
            self.pending = Some(Pending { cycle, cycles, gain, before });
            return Ok(Progress::Jumped { cycles, seconds });
        }
        Ok(Progress::Stayed)
    }
}
