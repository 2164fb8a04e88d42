//! The one judge. `ktxe`, the summary, the report and the exports all take their verdicts from here, on the
//! values as the lot file holds them.

mod catalog;
mod choice;
mod lot;
mod tally;
mod verdict;

pub use catalog::Parameter;
pub use choice::{LimitsFile, LimitsSource};
pub use lot::{Event, Lot, Measurement, Unfinished};
pub use tally::{Die, Dies, Tally, Test, WaferTally};
pub use verdict::{Count, Criteria, Exclusion, Verdict};

pub use crate::number::as_logged;
