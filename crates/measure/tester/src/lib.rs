//! LPTLib's state and rules over the instrument traits.
//!
//! Every LPTLib call is a [`Call`] given to [`Tester::call`], so that one path traces, replays and mirrors them all.
#![forbid(unsafe_code)]

mod arrays;
mod call;
mod card_call;
pub mod constants;
pub mod constants_4200;
mod error_log;
mod names;
mod passes;
mod peaks;
mod rig;
mod tester;

pub use arrays::Sink;
pub use call::{AnalyzerCall, BusCall, Call, ListOperation, Pass, PulseSetting, PulserCall, SiteCall};
pub use card_call::{CardCall, CardSetting, FrequencyOrder, Segments};
pub use lpt_sweep::{MeterFact, Probe, ScanEntry, Style, What};
pub use lpt_trace::{Outcome, Revision, Scope};
pub use passes::Tape;
pub use tester::{Opened, Opener, Tester};

/// The most points in one sweep or block of readings.
pub const MOST_POINTS: usize = 1_000_001;
/// The most bytes in one GPIB transfer.
pub const MOST_BUS_BYTES: usize = 16 << 20;
