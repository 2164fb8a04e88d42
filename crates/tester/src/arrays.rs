//! The callers' arrays behind the scan table.

use lpt_instrument::special;
use lpt_sweep::{ScanEntry, ScanTable};
use lpt_trace::Outcome;

use crate::Call;

/// A caller's array. Dropping it must not touch the array, which may be gone by then.
pub trait Sink: Send {
    /// Stores values in the next free slots.
    fn append(&mut self, values: &[f64]);
}

struct Registered {
    entry: ScanEntry,
    sinks: Vec<Box<dyn Sink>>,
}

/// Entries are kept even when registering them fails, so that a skipped sweep leaves no stale numbers.
#[derive(Default)]
pub(crate) struct Arrays(Vec<Registered>);

impl Arrays {
    pub fn register(&mut self, entry: ScanEntry, sinks: Vec<Box<dyn Sink>>) {
        if self.0.len() < ScanTable::CAPACITY {
            self.0.push(Registered { entry, sinks });
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Hands over a sweep's results. Points that a failed sweep did not reach read "not measured".
    pub fn deliver(&mut self, call: &Call, points: usize, outcome: &Outcome) {
        let mut first = 0;
        for Registered { entry, sinks } in &mut self.0 {
            if entry.is_filled_by_search() || !matches!(call, Call::Search { .. }) {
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
