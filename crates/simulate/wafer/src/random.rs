//! Random numbers as a pure function of a path of keys.
//!
//! Stored lot files are compared with later runs, so these numbers must never change. That is why they do
//! not come from a general-purpose crate, whose streams may differ between releases.

use std::f64::consts::TAU;

/// No draw lies further out than this many standard deviations.
const MAX_SIGMAS: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Key(pub u64);

impl Key {
    /// A key below this one. The mixing is SplitMix64's finaliser.
    pub fn with(self, part: impl Into<i64>) -> Self {
        let mix = |mut bits: u64| {
            bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
            bits ^ (bits >> 31)
        };
        Self(mix(mix(self.0.wrapping_add(0x9E37_79B9_7F4A_7C15)) ^ part.into().cast_unsigned()))
    }

    pub fn with_text(self, text: &str) -> Self {
        text.bytes().fold(self, Self::with).with(-1)
    }

    /// In [0, 1).
    pub fn uniform(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Below `count`.
    pub fn index(self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// Standard normal, by Box and Muller's transform.
    pub fn normal(self) -> f64 {
        let radius = (-2.0 * (1.0 - self.with(0).uniform()).ln()).sqrt();
        (radius * (TAU * self.with(1).uniform()).cos()).clamp(-MAX_SIGMAS, MAX_SIGMAS)
    }
}
