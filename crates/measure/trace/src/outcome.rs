//! All that one call gives back.

use lpt_instrument::prober::{ProberError, ProberReply};
use lpt_instrument::{Error, special};
use serde::{Deserialize, Serialize};

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// One site's numbers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Results {
    /// What the call stores through its own pointers, in argument order.
    #[serde(rename = "results")]
    pub values: Vec<f64>,
    /// What it appends to each array of the scan table, or its own output arrays.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub arrays: Vec<Vec<f64>>,
}

/// Reasons to doubt a call's results.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hazards {
    #[serde(skip_serializing_if = "is_default")]
    pub compliance: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub overrange: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub unsettled: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub unconnected: bool,
    /// The prober was asked to move with a source on.
    #[serde(skip_serializing_if = "is_default")]
    pub live_motion: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    /// The lowest enabled site's.
    #[serde(flatten)]
    pub results: Results,
    /// The second site's, when both are enabled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_site: Option<Results>,
    /// Text, or bytes from the bus.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bytes: Vec<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prober: Option<Result<ProberReply, ProberError>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Error>,
    #[serde(skip_serializing_if = "is_default")]
    pub hazards: Hazards,
    /// Some source is on after the call.
    #[serde(skip_serializing_if = "is_default")]
    pub live: bool,
}

impl Outcome {
    /// What the C function returns.
    pub fn status(&self) -> i32 {
        self.error.as_ref().map_or(0, Error::status)
    }

    /// One of the call's values, or "not measured" if it failed before it had one.
    pub fn value(&self, index: usize) -> f64 {
        self.results.values.get(index).copied().unwrap_or(special::NOT_MEASURED)
    }

    pub fn array(&self, index: usize) -> &[f64] {
        self.results.arrays.get(index).map_or(&[], Vec::as_slice)
    }

    pub fn checked(&self) -> Result<&Self, Error> {
        self.error.clone().map_or(Ok(self), Err)
    }

    /// Empties it for the next call, keeping the room for values.
    #[inline]
    pub fn clear(&mut self) {
        self.results.values.clear();
        self.results.arrays.clear();
        self.bytes.clear();
        (self.second_site, self.prober, self.error) = (None, None, None);
        self.hazards = Hazards::default();
    }

    /// The results of lane 0 or 1.
    pub fn lane(&mut self, lane: usize) -> &mut Results {
        if lane == 0 { &mut self.results } else { self.second_site.get_or_insert_default() }
    }
}
