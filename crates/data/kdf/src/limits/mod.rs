//! Limits files, and the checks that they define.

mod check;
mod read;
mod remembered;
mod used;
mod write;

pub use check::{Abort, AbortAction, BadAbort, Bounds, Pair};
pub use remembered::{recall, remember};
pub use used::LimitsUsed;
pub use write::{delete, write};

use crate::Warnings;
use crate::judge::Criteria;

/// What a file says for "no limit", with either sign.
pub const NO_LIMIT: f32 = 1e16;
const END_OF_LIMIT: &str = "<EOL>";

/// One parameter's limits.
#[derive(Debug, Clone, PartialEq)]
pub struct Limit {
    pub id: String,
    pub name: String,
    pub units: String,
    pub category: String,
    pub target: f32,
    /// Low and high as stored, in the order of [`Pair`]. Judge with [`Limit::bounds`].
    pub pairs: [(f32, f32); 4],
    pub abort_action: String,
    pub abort_limit: String,
    pub report: i32,
    pub critical: i32,
    /// Lines with other tags, such as `ena`, `cla` and `usr1`, kept for rewriting.
    pub other_lines: Vec<String>,
}

impl Default for Limit {
    fn default() -> Self {
        let (id, name, units, category, abort_action, abort_limit, other_lines) = Default::default();
        let (target, pairs, report, critical) = (0.0, [(-NO_LIMIT, NO_LIMIT); 4], 1, 0);
        Self {
            id,
            name,
            units,
            category,
            target,
            pairs,
            abort_action,
            abort_limit,
            report,
            critical,
            other_lines,
        }
    }
}

impl Limit {
    pub fn bounds(&self, pair: Pair) -> Bounds {
        let (low, high) = self.pairs[pair as usize];
        Bounds::of_pair(pair, low, high)
    }

    pub fn criteria(&self) -> Criteria {
        Criteria { valid: self.bounds(Pair::Valid), spec: self.bounds(Pair::Spec) }
    }

    /// The first of the valid and spec pairs that `value` fails.
    pub fn failed_pair(&self, value: f32) -> Option<Pair> {
        self.criteria().failed_pair(value)
    }
}

/// A limits file.
#[derive(Debug, Clone, Default)]
pub struct Limits {
    pub comment: String,
    /// In file order. Where an id repeats, the first record counts.
    pub limits: Vec<Limit>,
    /// Header lines with other tags, such as `RevID`, kept for rewriting.
    pub other_lines: Vec<String>,
    pub warnings: Warnings,
}
