//! The execution engine: loads and checks a plan, and gives the lot that it describes a floor to run on.
//!
//! `lpt_lot` decides what is tested, `lpt_macros` runs macros, `lpt_modules` touches C, and `lpt_safety` ends a run
//! that goes wrong. This crate joins them to the plan's files, the prober and the operator. What modules reach when
//! they call back is in one [`session::Session`], and no lock is held while a module runs.
#![forbid(unsafe_code)]

pub mod adaptive;
mod ending;
mod error;
mod floor;
mod host;
mod ktxe;
pub mod messages;
pub mod nested;
mod options;
mod plan;
mod session;
mod start;
mod summary;
pub mod trial;

pub use floor::show_status;
pub use host::Host;
pub use ktxe::{check, run};
pub use lpt_safety::FAILED;
pub use session::{note_prober_use, note_tester_use};

/// The exit status when nothing was run: bad flags, a faulty plan or no tester.
pub const REFUSED: i32 = 2;
