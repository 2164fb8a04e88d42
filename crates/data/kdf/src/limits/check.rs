//! Judges a result against a pair of limits.

use super::NO_LIMIT;
use crate::NOT_MEASURED;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pair {
    Valid,
    Spec,
    Control,
    Engineering,
}

impl Pair {
    pub const ALL: [Self; 4] = [Self::Valid, Self::Spec, Self::Control, Self::Engineering];

    pub fn tag(self) -> &'static str {
        ["VAL", "SPC", "CNT", "ENG"][self as usize]
    }
}

/// From here on, a bound means "no limit".
pub(super) const ENORMOUS: f32 = 1e30;

/// A pair of limits; a side with no limit is infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: f32,
    pub high: f32,
}

impl Bounds {
    pub const OPEN: Self = Self { low: f32::NEG_INFINITY, high: f32::INFINITY };

    /// Files say "no limit" with exactly 1e16 or with something enormous. 5e17 is a limit: doping has such.
    #[inline]
    pub(crate) fn of_pair(pair: Pair, low: f32, high: f32) -> Self {
        // What a zeroed LIMIT holds. Nobody means that only 0 is a valid reading.
        if pair == Pair::Valid && low == 0.0 && high == 0.0 {
            return Self::OPEN;
        }
        let upper = |bound: f32| if bound == NO_LIMIT || bound >= ENORMOUS { f32::INFINITY } else { bound };
        Self { low: -upper(-low), high: upper(high) }
    }

    /// A value equal to a bound is inside. None is inside a bound that was not a number in its file.
    #[inline]
    pub fn contains(self, value: f32) -> bool {
        (self.low..=self.high).contains(&value) && self.high != NOT_MEASURED as f32
    }

    pub fn low(self) -> Option<f32> {
        self.low.is_finite().then_some(self.low)
    }

    pub fn high(self) -> Option<f32> {
        self.high.is_finite().then_some(self.high)
    }
}

/// What a failure gives up on. The numbers are those of the engine's `abort_level_t`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AbortAction {
    Lot = 1,
    Wafer = 2,
    Site = 3,
    Subsite = 4,
    SubsiteId = 5,
}

/// A limit's abort rule: take `action` when a result fails `pair`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Abort {
    pub action: AbortAction,
    pub pair: Pair,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadAbort {
    #[error("abort limit {0:?} is not VAL, SPC, CNT, ENG or 0 to 3")]
    Pair(String),
    #[error("abort action {0:?} is not N, SS, S, W, L or 0 to 5")]
    Action(String),
}

impl Abort {
    /// The rule that `AF` and `AL` texts give, if any, or what is wrong with them.
    pub fn parse(action: &str, pair: &str) -> Result<Option<Self>, BadAbort> {
        let plain = |text: &str| {
            crate::number::parse_whole(text.trim())
                .map_or(text.trim().to_ascii_uppercase(), |n| n.to_string())
        };
        let pair = match plain(pair).as_str() {
            "" | "0" | "VAL" => Pair::Valid,
            "1" | "SPC" => Pair::Spec,
            "2" | "CNT" => Pair::Control,
            "3" | "ENG" => Pair::Engineering,
            _ => return Err(BadAbort::Pair(pair.to_owned())),
        };
        let action = match plain(action).as_str() {
            "" | "0" | "N" => return Ok(None),
            "1" | "L" => AbortAction::Lot,
            "2" | "W" => AbortAction::Wafer,
            "3" | "S" => AbortAction::Site,
            "4" | "SS" => AbortAction::Subsite,
            "5" => AbortAction::SubsiteId,
            _ => return Err(BadAbort::Action(action.to_owned())),
        };
        Ok(Some(Self { action, pair }))
    }
}
