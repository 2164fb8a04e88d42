//! Running statistics.

/// Welford's method, which keeps a small spread around a large mean.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Statistics {
    count: u64,
    mean: f64,
    squares: f64,
    range: Option<(f64, f64)>,
}

impl Statistics {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
        self.range = Some(self.range.map_or((value, value), |(min, max)| (min.min(value), max.max(value))));
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample standard deviation.
    pub fn sigma(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }

    pub fn min(&self) -> Option<f64> {
        self.range.map(|range| range.0)
    }

    pub fn max(&self) -> Option<f64> {
        self.range.map(|range| range.1)
    }

    /// The distance from the mean to the nearer limit, in units of three sigma.
    pub fn cpk(&self, low: Option<f64>, high: Option<f64>) -> Option<f64> {
        let sigma = self.sigma().filter(|&sigma| sigma > 0.0)?;
        let margins = [low.map(|low| self.mean - low), high.map(|high| high - self.mean)];
        margins.into_iter().flatten().reduce(f64::min).map(|margin| margin / (3.0 * sigma))
    }
}
