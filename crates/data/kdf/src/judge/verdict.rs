//! The verdict on one value.

use crate::limits::{Bounds, NO_LIMIT, Pair};
use crate::{Special, number};

/// Above this, a limit is only a way to write "no limit", since the testers' own codes start here.
const LARGEST_MEANT_LIMIT: f32 = 1e22;

/// The two pairs of limits that decide whether a result passes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Criteria {
    pub valid: Bounds,
    pub spec: Bounds,
}

impl Criteria {
    /// The code that `value` stands for under these limits. A doping can be 1e20, which is also PARLib's "no
    /// current", or 1.2e21, which a module may have made up as a code. Such a value is a result if limits on
    /// that scale hold it.
    #[inline]
    pub fn special(self, value: f64) -> Option<Special> {
        let special = Special::of(value)?;
        let may_be_result = special == Special::NoCurrent || !lpt_special::is_code(value);
        let is_on_scale = |bound: f32| bound.abs() > NO_LIMIT && bound.abs() < LARGEST_MEANT_LIMIT;
        let (pairs, narrow) = ([self.valid, self.spec], number::narrow(value));
        let is_held = pairs.iter().all(|pair| pair.contains(narrow))
            && pairs.iter().any(|pair| is_on_scale(pair.low) || is_on_scale(pair.high))
            && narrow.abs() < LARGEST_MEANT_LIMIT;
        (!(may_be_result && is_held)).then_some(special)
    }

    /// The first of the valid and spec pairs that `value` fails. A code fails the first.
    #[inline]
    pub fn failed_pair(self, value: f32) -> Option<Pair> {
        if self.special(value.into()).is_some() || !self.valid.contains(value) {
            return Some(Pair::Valid);
        }
        (!self.spec.contains(value)).then_some(Pair::Spec)
    }
}

/// Why a result is kept out of the statistics.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exclusion {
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
pub struct Verdict {
    /// `None` for a parameter with no limits.
    pub passed: Option<bool>,
    pub failed: Option<Pair>,
    pub excluded: Option<Exclusion>,
}

impl Verdict {
    /// Judges a value as it stands in the lot file: see [`super::as_logged`].
    #[inline]
    pub fn of(logged: f64, criteria: Option<Criteria>) -> Self {
        let Some(criteria) = criteria else {
            return Self {
                passed: None,
                failed: None,
                excluded: Special::of(logged).map(Exclusion::Special),
            };
        };
        let failed = criteria.failed_pair(number::narrow(logged));
        let excluded = (failed == Some(Pair::Valid))
            .then(|| criteria.special(logged).map_or(Exclusion::Invalid, Exclusion::Special));
        Self { passed: Some(failed.is_none()), failed, excluded }
    }

    /// What the value stands for, if it is a code.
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

/// Counts of results or dies. Those that neither passed nor failed were not judged.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Count {
    pub total: u64,
    pub passed: u64,
    pub failed: u64,
}

impl Count {
    #[inline]
    pub fn add(&mut self, passed: Option<bool>) {
        self.total += 1;
        self.passed += u64::from(passed == Some(true));
        self.failed += u64::from(passed == Some(false));
    }

    pub(super) fn remove(&mut self, passed: Option<bool>) {
        self.total -= 1;
        self.passed -= u64::from(passed == Some(true));
        self.failed -= u64::from(passed == Some(false));
    }

    pub fn judged(self) -> u64 {
        self.passed + self.failed
    }

    /// The share of those judged that passed.
    pub fn yield_fraction(self) -> Option<f64> {
        (self.judged() > 0).then(|| self.passed as f64 / self.judged() as f64)
    }

    /// The yield for people, or `-`. It never rounds a failure up to 100 %, nor a pass down to 0 %.
    pub fn percent(self) -> String {
        self.yield_fraction().map_or("-".to_owned(), |share| {
            let is_mixed = self.passed > 0 && self.failed > 0;
            format!("{:.1}%", if is_mixed { (share * 100.0).clamp(0.1, 99.9) } else { share * 100.0 })
        })
    }
}

impl std::ops::AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.total += other.total;
        self.passed += other.passed;
        self.failed += other.failed;
    }
}
