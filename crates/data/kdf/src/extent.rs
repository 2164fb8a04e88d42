//! A position in a lot that can be stored and gone back to.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::checksum::Checksum;
use crate::syntax::unquote;

/// A place between sites or wafers. It counts records, so a new comment or line ending does not move it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Extent {
    pub(crate) trail: Trail,
    /// How many marks the ledger has.
    pub(crate) marks: usize,
}

/// What moves a position on.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    Wafer,
    /// A whole site, by its id.
    Site(&'a str),
    /// A tag outside any site.
    Tag,
    EndWafer,
}

/// How many steps lead to a place, and a sum of them that an edit of the lot would change.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Trail {
    pub steps: usize,
    sum: Checksum,
}

impl Trail {
    pub fn add(&mut self, step: Step) {
        self.steps += 1;
        self.sum = match step {
            Step::Wafer => self.sum.with(b"\nW"),
            Step::Site(id) => self.sum.with(b"\nS").with(unquote(id).as_bytes()),
            Step::Tag => self.sum.with(b"\nT"),
            Step::EndWafer => self.sum.with(b"\nE"),
        };
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.{}.{:x}", self.trail.steps, self.marks, self.trail.sum.0)
    }
}

impl FromStr for Extent {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            let [steps, marks, sum] = text.split('.').collect::<Vec<_>>()[..] else { return None };
            let trail =
                Trail { steps: steps.parse().ok()?, sum: Checksum(u64::from_str_radix(sum, 16).ok()?) };
            Some(Self { trail, marks: marks.parse().ok()? })
        };
        parse().ok_or_else(|| Error::BadExtent(text.to_owned()))
    }
}

impl From<Extent> for String {
    fn from(extent: Extent) -> Self {
        extent.to_string()
    }
}

impl TryFrom<String> for Extent {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}
