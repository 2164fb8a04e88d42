//! What routines give back: results, flags and sentinels.

use lpt_instrument::{Error, special};

pub(crate) const BAD_TYPE: f64 = -1.0;
pub(crate) const NO_CURRENT: f64 = special::NO_CURRENT;
pub(crate) const AT_START: f64 = special::AT_START;
pub(crate) const AT_STOP: f64 = special::VOLTAGE_LIMIT;
pub(crate) const VOLTAGE_LIMIT: f64 = special::VOLTAGE_LIMIT;
pub(crate) const CURRENT_LIMIT: f64 = special::CURRENT_LIMIT;

pub(crate) fn is_sentinel(value: f64) -> bool {
    value >= NO_CURRENT
}

/// Why a routine could not go on.
#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Tester(#[from] Error),
    #[error("an instrument gave {0:e} in place of a reading")]
    Special(f64),
}

impl Fault {
    /// What stands in for every result.
    pub fn value(&self) -> f64 {
        match *self {
            Self::Tester(_) => special::NOT_MEASURED,
            Self::Special(value) => value,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// A routine's result, its `N` further outputs in the order of the C arguments, and its flag if it has one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Report<const N: usize> {
    pub value: f64,
    pub outputs: [f64; N],
    pub flag: i32,
}

impl<const N: usize> Report<N> {
    pub(crate) fn new(value: f64, outputs: [f64; N]) -> Self {
        Self { value, outputs, flag: 0 }
    }

    pub(crate) fn sentinel(value: f64) -> Self {
        Self::new(value, [0.0; N])
    }

    pub(crate) fn flagged(flag: i32) -> Self {
        Self::sentinel(0.0).with_flag(flag)
    }

    pub(crate) fn with_flag(self, flag: i32) -> Self {
        Self { flag, ..self }
    }

    pub const fn all(value: f64, flag: i32) -> Self {
        Self { value, outputs: [value; N], flag }
    }
}
