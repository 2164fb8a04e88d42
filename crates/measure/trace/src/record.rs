//! One line of a trace.

use lpt_instrument::TimeSpent;
use serde::{Deserialize, Serialize};

use crate::Outcome;
use crate::outcome::is_default;

/// The format's version. Readers take every version up to their own, and ignore keys that they do not know.
pub const VERSION: u32 = 1;

/// Which calls liblpt's own routines and engine make, and in which order. A replay must make the calls of
/// the release that recorded it, so code that changes them asks for the revision and keeps the earlier way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Revision(u32);

impl Revision {
    /// That of a trace that names none.
    pub const FIRST: Self = Self(1);
    /// PARLib waits for a slow device to settle, and confirms what a search finds. Dual site keeps the plan's order
    /// of the dies and of each die's macros.
    pub const SECOND: Self = Self(2);
    /// What a live tester uses.
    pub const LATEST: Self = Self::SECOND;

    fn first() -> Self {
        Self::FIRST
    }
}

/// What the first line says about the whole trace.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub version: u32,
    #[serde(default = "Revision::first")]
    pub revision: Revision,
    pub simulated: bool,
    /// The second die's offset, on a dual-site tester.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub die_offset: Option<(i32, i32)>,
}

/// Where in a lot a call was made. Outside a plan all three are empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scope {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub module: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub wafer: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub site: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub call: String,
    pub args: serde_json::Value,
    pub status: i32,
    #[serde(flatten)]
    pub outcome: Outcome,
    /// Tester time when the call returned, in seconds.
    pub time: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub spent: TimeSpent,
    #[serde(flatten)]
    pub scope: Scope,
    /// On the first line only.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trace: Option<Origin>,
}
