//! PRBLib's state and rules, over any [`Prober`](lpt_instrument::prober::Prober).
//!
//! The engine and C modules share one state, so that either may move the prober:
//!
//! ```text
//! lpt_prober::session(&mut *tester).move_to_die(3, 2)?;
//! ```
//!
//! Methods take the C functions' arguments and constants, and lengths in the program's units.
#![forbid(unsafe_code)]

pub mod config;
pub mod constants;
pub mod errors;
mod handling;
mod journal;
mod motion;
mod place;
mod raw;
mod session;
mod setup;

pub use handling::Load;
pub use motion::Arrival;
pub use session::{Session, session};

/// A failed call. It has already been logged.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{call}: {cause} (prober error {code})")]
pub struct PrError {
    /// The name of the C function.
    pub call: &'static str,
    /// One of [`errors`].
    pub code: i32,
    pub cause: String,
}

impl PrError {
    /// Whether the prober merely lacks the function.
    pub fn is_unsupported(&self) -> bool {
        self.code == errors::FEAT_NOT_SUPPORT
    }

    /// Whether the prober's answer was lost or garbled, so that the command may or may not have happened.
    pub fn went_unanswered(&self) -> bool {
        matches!(self.code, errors::TIME_GONE | errors::GPIB_ERROR | errors::UNINTEL_RESP)
    }
}

pub type Result<T> = std::result::Result<T, PrError>;
