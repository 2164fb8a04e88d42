//! Call traces: their format, recording, replay and profiling.
#![forbid(unsafe_code)]

mod file;
mod outcome;
mod profile;
mod record;
mod replay;

pub use file::{Reader, TraceError, Writer};
pub use outcome::{Hazards, Outcome, Results};
pub use profile::Profile;
pub use record::{Origin, Record, Revision, Scope, VERSION};
pub use replay::Replay;
