//! Smart ranging.

use lpt_instrument::profile::Scale;
use lpt_instrument::{Quantity, Reading, Setup};

/// One reading's search for its range.
pub(crate) struct Trial {
    pub unit: usize,
    pub quantity: Quantity,
    pub scale: &'static Scale,
    pub setup: Setup,
    pub range: usize,
    pub autoranges: bool,
    /// The last trial was too low as well.
    pub has_risen: bool,
    /// No range below this is tried.
    pub lowest: f64,
    pub reading: Option<Reading>,
}

impl Trial {
    #[inline]
    pub fn delay(&self) -> f64 {
        self.setup.measure_delay.unwrap_or(self.scale.ranges[self.range].settling * self.setup.delay_factor)
    }

    /// On overrange go up one, and if that is still too low, to the highest that the limit allows. From a
    /// range that is too high, jump to the one that fits.
    #[inline]
    pub fn better_range(&mut self, magnitude: f64) -> Option<usize> {
        let full_scale = |range: usize| self.scale.ranges[range].full_scale;
        let fits = |range: usize| magnitude <= full_scale(range) * (1.0 + 1e-9);
        if !self.autoranges {
            return None;
        }
        if !fits(self.range) {
            let highest = self.scale.fit_or_top(self.setup.limit);
            return (self.range < highest).then(|| {
                // Never coming back down to it keeps a reading at full scale from hunting.
                self.lowest = full_scale(self.range + 1);
                if std::mem::replace(&mut self.has_risen, true) { highest } else { self.range + 1 }
            });
        }
        let lower =
            self.range.checked_sub(1).filter(|&lower| fits(lower) && full_scale(lower) >= self.lowest)?;
        self.has_risen = false;
        Some(self.scale.fit_or_top(magnitude.max(self.lowest)).min(lower))
    }
}
