//! All of a lot that users' code can see. The floor shows it before that code runs, and reads edits back after.

use std::ops::Deref;

use lpt_kdf::limits::Pair;
use lpt_kdf::{Site, Wafer};

use crate::cassette::Slot;
use crate::{Abort, Name, Schedule};

#[derive(Debug, Default)]
pub struct State {
    pub stage: Stage,
    /// The wafer under test, or next to be, and those after it.
    pub slots: Tracked<Vec<Slot>>,
    /// The wafers that the plan names and the cassette lacks, until the lot file has been told.
    pub absent: Vec<Slot>,
    /// The wafer and the site, under the names that they are logged by.
    pub wafer: Tracked<Wafer>,
    pub site: Tracked<Site>,
    /// The subsite's id and offset.
    pub subsite: Tracked<(Name, (f32, f32))>,
    pub schedule: Schedule,
    /// Of the last macro.
    pub results: Tracked<Vec<Value>>,
    /// The die's so far.
    pub failures: Tracked<Vec<Failure>>,
    pub abort: Abort,
    pub counts: Counts,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The cassette has not been mapped yet.
    #[default]
    Starting,
    BetweenWafers,
    /// A wafer is on the chuck, and its id is not settled.
    Preparing,
    OnWafer,
    OnDie,
}

/// A value that counts its changes, so that it is shown again only after one.
#[derive(Debug, Default)]
pub struct Tracked<T> {
    value: T,
    revision: u64,
}

impl<T> Tracked<T> {
    pub fn edit(&mut self) -> &mut T {
        self.revision += 1;
        &mut self.value
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }
}

impl<T> Deref for Tracked<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// One result of a macro.
#[derive(Debug, Clone, PartialEq)]
pub struct Value {
    pub id: Name,
    pub value: f32,
    pub is_logged: bool,
    /// The macro's `USER_ON` switch, which only modules read.
    pub is_for_user: bool,
}

/// A result that is outside a pair of its limits.
#[derive(Debug, Clone, PartialEq)]
pub struct Failure {
    pub id: Name,
    pub value: f32,
    pub pair: Pair,
    pub low: f32,
    pub high: f32,
    /// The limit's `AF`.
    pub abort_action: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    pub total_wafers: i32,
    pub wafers_tested: i32,
    pub total_sites: i32,
    pub sites_tested: i32,
}
