//! HVLib: breakdown, gate charge and capacitance at up to 3 kV.
//!
//! Arguments are checked before anything is sourced, because their order in C is not certain.

mod bias;
pub mod breakdown;
pub mod calibration;
mod checks;
pub mod constants;
pub mod cv;
mod fixture;
pub mod gate_charge;
pub mod meter;
pub mod standards;

use lpt_instrument::special::NOT_MEASURED;

use crate::report::Fault;

/// Why a routine failed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{text}")]
pub struct Failure {
    pub status: Status,
    text: String,
}

/// What a routine returns when it fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    HighPin = -1,
    LowPin = -2,
    OutOfRange = -3,
    BadArray = -4,
    UnknownMode = -5,
    NoCompensation = -6,
    Tester = -7,
    TimedOut = -8,
    TooLittleData = -9,
}

impl Status {
    pub fn because(self, text: impl Into<String>) -> Failure {
        Failure { status: self, text: text.into() }
    }

    /// What stands in for the results.
    pub fn filler(self) -> f64 {
        if self == Self::Tester { NOT_MEASURED } else { 0.0 }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Status::Tester.because(fault.to_string())
    }
}

pub type Result<T> = std::result::Result<T, Failure>;
