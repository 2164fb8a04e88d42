//! A request to give up part of the lot.

use serde::{Deserialize, Serialize};

/// What is given up, from the least to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    /// The subsite's other macros on this die.
    Subsite,
    /// That subsite on the rest of the wafer.
    SubsiteId,
    Site,
    Wafer,
    Lot,
}

impl Level {
    /// In the order of C's `abort_level_t`, from 1.
    const BY_CODE: [Self; 5] = [Self::Lot, Self::Wafer, Self::Site, Self::Subsite, Self::SubsiteId];

    pub fn from_code(code: i32) -> Option<Self> {
        (1..).zip(Self::BY_CODE).find(|known| known.0 == code).map(|known| known.1)
    }

    pub fn code(self) -> i32 {
        (1..).zip(Self::BY_CODE).find(|known| known.1 == self).map_or(0, |known| known.0)
    }
}

/// The abort that is pending, if any.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Abort {
    pub level: Option<Level>,
    /// What asked for it. It outlasts the level.
    pub cause: String,
}

impl Abort {
    /// A request counts only if it gives up more than the pending one.
    pub fn request(&mut self, level: Level, cause: impl FnOnce() -> String) {
        if Some(level) > self.level {
            *self = Self { level: Some(level), cause: cause() };
        }
    }

    /// Whether at least this much is being given up.
    pub fn gives_up(&self, level: Level) -> bool {
        self.level >= Some(level)
    }

    /// Forgets a request that gives up less than `level`, once it has been carried out.
    pub(crate) fn clear_below(&mut self, level: Level) {
        self.level = self.level.filter(|&pending| pending >= level);
    }

    pub(crate) fn is_none(&self) -> bool {
        self.level.is_none()
    }
}
