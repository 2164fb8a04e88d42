//! Chooses an axis for some values.

use crate::spell;

/// Values of one sign that span more than this get a log axis.
const LOG_RATIO: f64 = 1e4;

pub(super) struct Axis {
    /// In decades if the axis is logarithmic.
    low: f64,
    high: f64,
    step: f64,
    log: bool,
    negative: bool,
}

impl Axis {
    pub fn fitting(values: &[f64]) -> Self {
        let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(0.0);
        let (mut min, mut max) = (extreme(f64::min), extreme(f64::max));
        let negative = max < 0.0;
        let (least, most) = if negative { (-max, -min) } else { (min, max) };
        // A straight line from near zero spans decades too, but its middle value is not far below its top.
        let small = values.iter().filter(|value| value.abs() < most / 20.0).count();
        let log = least > 0.0 && most / least > LOG_RATIO && small * 4 > values.len();
        if log {
            (min, max) = (least.log10(), most.log10());
        } else if max - min <= (max.abs() * 1e-9).max(1e-300) {
            let margin = if max.abs() < 1e-290 { 1.0 } else { max.abs() / 10.0 };
            (min, max) = (min - margin, max + margin);
        }
        let rough = (max - min) / 6.0;
        let decade = 10f64.powf(rough.log10().floor());
        let round =
            [1.0, 2.0, 5.0].map(|factor| factor * decade).into_iter().find(|&step| step >= rough * 0.999);
        let step = if log { rough.ceil() } else { round.unwrap_or(10.0 * decade) };
        let (low, high) = ((min / step + 1e-9).floor() * step, (max / step - 1e-9).ceil() * step);
        Self { low, high, step, log, negative }
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn place(&self, value: f64) -> f64 {
        (((if self.log { value.abs().log10() } else { value }) - self.low) / (self.high - self.low))
            .clamp(0.0, 1.0)
    }

    /// Places and labels, both ends included.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let (first, steps) = ((self.low / self.step).round(), ((self.high - self.low) / self.step).round());
        let tick = |at: u32| {
            let value = (first + f64::from(at)) * self.step + 0.0;
            (f64::from(at) / steps, if self.log { format!("1e{value}") } else { spell::rounded(value, 12) })
        };
        (0..=steps as u32).map(tick).collect()
    }

    pub fn remark(&self) -> &'static str {
        match (self.log, self.negative) {
            (false, _) => "",
            (true, false) => " (log scale)",
            (true, true) => " (magnitude, log scale)",
        }
    }
}
