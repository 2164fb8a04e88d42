//! Which limits judged a lot.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use super::{Limit, Pair};
use crate::checksum::Checksum;
use crate::syntax::{split_tag, tidy};

/// Starts a stored checksum. It also keeps a spreadsheet from reading one as a number.
const METHOD: &str = "fnv:";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LimitsUsed {
    /// The limits file, as the run found it.
    pub path: String,
    pub checksum: u64,
}

impl LimitsUsed {
    /// The checksum covers each id and its four pairs of limits. It does not change with the order of the
    /// records, their names and comments, or the way in which the file was saved.
    pub fn new(path: &str, limits: impl IntoIterator<Item = impl Borrow<Limit>>) -> Self {
        let mut firsts = BTreeMap::new();
        for limit in limits {
            let limit = limit.borrow();
            firsts.entry(limit.id.clone()).or_insert(Pair::ALL.map(|pair| limit.bounds(pair)));
        }
        let mut sum = Checksum::default();
        for (id, pairs) in firsts {
            sum = sum.with(id.as_bytes()).with(&[0]);
            for bound in pairs.into_iter().flat_map(|bounds| [bounds.low, bounds.high]) {
                // Adding zero turns -0 into 0.
                sum = sum.with(&(bound + 0.0).to_le_bytes());
            }
        }
        Self { path: tidy(&path.replace(char::is_control, "?")).to_owned(), checksum: sum.0 }
    }

    /// For a wafer whose plan names no limits.
    pub fn none() -> Self {
        Self::new("", [] as [Limit; 0])
    }

    pub(crate) fn fields(&self) -> String {
        format!("{METHOD}{:016x},{}", self.checksum, self.path)
    }

    pub(crate) fn parse(fields: &str) -> Option<Self> {
        let (checksum, path) = split_tag(fields);
        let checksum = u64::from_str_radix(checksum.to_ascii_lowercase().strip_prefix(METHOD)?, 16).ok()?;
        Some(Self { path: path.to_owned(), checksum })
    }
}
