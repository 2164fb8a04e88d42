//! The execution engine: checks a plan, runs it over a lot, and calls user modules.
//!
//! `plan` loads files and `program` binds their statements to C functions; `lot` runs them and `faults` ends a
//! run that goes wrong. Modules share the engine's structures and call back into it, so `unsafe` is confined
//! to `native`, which touches C memory and code, and to `faults`, which handles signals. No lock is held while
//! a module runs.

pub mod adaptive;
pub mod constants;
mod faults;
mod host;
mod items;
mod lot;
pub mod messages;
mod native;
pub mod nested;
mod options;
mod plan;
mod program;
pub mod trial;
pub mod types;
pub mod wdf_types;

pub use host::{Host, Pass};
pub use lot::{check, run, show_status};
pub use plan::limits::bucket;

/// The exit status of a job that was begun and not completed, or of a check that found errors.
pub const FAILED: i32 = 1;
/// The exit status when nothing was run: bad flags, a faulty plan or no tester.
pub const REFUSED: i32 = 2;
