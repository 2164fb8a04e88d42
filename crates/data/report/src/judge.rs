//! What passes: the one rule behind every yield and flag.

use lpt_kdf::limits::{Limit, Pair};
use lpt_kdf::{Special, number};

/// Why a result is kept out of the statistics.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exclusion {
    Special(Special),
    Invalid,
}

impl Exclusion {
    pub fn cause(self) -> &'static str {
        match self {
            Self::Special(special) => special.cause(),
            Self::Invalid => "outside valid limits",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Verdict {
    /// `None` for a parameter with no limits.
    pub passed: Option<bool>,
    pub excluded: Option<Exclusion>,
}

impl Verdict {
    pub fn of(value: f64, limit: Option<&Limit>) -> Self {
        let failed = limit.map(|limit| limit.failed_pair(number::narrow(value)));
        let invalid = (failed == Some(Some(Pair::Valid))).then_some(Exclusion::Invalid);
        Self {
            passed: failed.map(|pair| pair.is_none()),
            excluded: Special::of(value).map(Exclusion::Special).or(invalid),
        }
    }

    pub fn special(self) -> Option<&'static str> {
        self.excluded.filter(|&why| why != Exclusion::Invalid).map(Exclusion::cause)
    }

    pub fn status(self) -> Option<&'static str> {
        self.passed.map(|passed| match self.excluded {
            _ if passed => "pass",
            Some(Exclusion::Invalid) => "invalid",
            _ => "fail",
        })
    }
}

/// Counts of results or dies.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub total: u64,
    pub passed: u64,
    pub failed: u64,
}

impl Tally {
    pub fn add(&mut self, passed: Option<bool>) {
        self.total += 1;
        self.passed += u64::from(passed == Some(true));
        self.failed += u64::from(passed == Some(false));
    }

    pub fn judged(self) -> u64 {
        self.passed + self.failed
    }

    /// The share of those judged that passed.
    pub fn yield_fraction(self) -> Option<f64> {
        (self.judged() > 0).then(|| self.passed as f64 / self.judged() as f64)
    }

    /// The verdict on a die with these results. One that was cut off can fail but cannot pass.
    pub fn die_passed(self, complete: bool) -> Option<bool> {
        if self.failed > 0 { Some(false) } else { (complete && self.passed > 0).then_some(true) }
    }
}
