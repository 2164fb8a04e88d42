//! The callers' arrays behind the scan table.

use lpt_instrument::special;
use lpt_sweep::{ScanEntry, ScanTable};
use lpt_trace::Outcome;

use crate::Call;

/// A caller's array. Dropping it must not touch the array, which may be gone by then.
pub trait Sink: Send {
    /// Stores values in the next free slots.
    fn append(&mut self, values: &[f64]);
    /// Where the array begins.
    fn address(&self) -> usize;
}

struct Registered {
    entry: ScanEntry,
    sinks: Vec<Box<dyn Sink>>,
    /// How many more points the arrays hold. C does not say.
    room: usize,
}

/// Old code often forgets that a sweep has one point more than it has steps.
const FORGIVEN_POINTS: usize = 2;

/// Entries are kept even when registering them fails, so that a skipped sweep leaves no stale numbers.
#[derive(Default)]
pub(crate) struct Arrays {
    entries: Vec<Registered>,
    pub has_overflowed: bool,
}

impl Arrays {
    pub fn register(&mut self, entry: ScanEntry, sinks: Vec<Box<dyn Sink>>) {
        if self.entries.len() < ScanTable::CAPACITY {
            self.entries.push(Registered { entry, sinks, room: usize::MAX });
        }
    }

    pub fn bound_last(&mut self, room: usize) {
        if let Some(last) = self.entries.last_mut() {
            last.room = last.room.min(room);
        }
    }

    /// Stops filling the entries that have an array which `is_gone`, and returns their places in the table.
    pub fn retire(&mut self, is_gone: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let mut retired = Vec::new();
        for (index, registered) in self.entries.iter_mut().enumerate() {
            if registered.sinks.iter().any(|sink| is_gone(sink.address())) {
                registered.sinks.clear();
                registered.room = usize::MAX;
                retired.push(index);
            }
        }
        retired
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// Hands over a sweep's results. Points that a failed sweep did not reach read "not measured".
    pub fn deliver(&mut self, call: &Call, points: usize, outcome: &Outcome) {
        let mut first = 0;
        for Registered { entry, sinks, room } in &mut self.entries {
            if entry.is_filled_by_search() || !matches!(call, Call::Search { .. }) {
                let made =
                    if outcome.error.is_some() { points } else { outcome.array(first).len().min(points) };
                self.has_overflowed |= made.saturating_sub(*room) > FORGIVEN_POINTS;
                let points = points.min(*room);
                *room = room.saturating_sub(made);
                for (index, sink) in sinks.iter_mut().enumerate() {
                    let values = outcome.array(first + index);
                    // A trace is a user's file, so its arrays may be too long.
                    let values = &values[..values.len().min(points)];
                    sink.append(values);
                    if outcome.error.is_some() {
                        sink.append(&vec![special::NOT_MEASURED; points - values.len()]);
                    }
                }
            }
            first += entry.width();
        }
    }
}
