//! The threshold by maximum slope.

use super::fit::LEAST_SLOPE;

pub const WINDOW: usize = 5;
/// The share of Vds that is taken off the intercept. Physics says 0.5; what the vendor does is not known.
const VDS_SHARE: f64 = 0.0;
/// The slope has peaked once it is below this fraction of its largest value.
const PAST_PEAK: f64 = 0.98;
/// Slopes this close are equal, so that rounding does not choose among the windows of a straight line.
const TIE: f64 = 1e-6;

/// The tangent to Id against Vg at its steepest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tangent {
    pub slope: f64,
    intercept: f64,
    pub is_first: bool,
    pub is_last: bool,
}

impl Tangent {
    /// `None` if the curve is flat.
    pub fn threshold(&self, vds: f64) -> Option<f64> {
        (self.slope >= LEAST_SLOPE).then_some(self.intercept - VDS_SHARE * vds)
    }
}

/// Slides a five-point least-squares window along currents at evenly spaced gate voltages.
#[derive(Debug)]
pub struct PeakFinder {
    /// Of the next point.
    index: usize,
    start: f64,
    step: f64,
    window: [f64; WINDOW],
    best: Option<Tangent>,
    windows_since_best: usize,
}

impl PeakFinder {
    pub fn new(start: f64, step: f64) -> Self {
        Self { index: 0, start, step, window: [0.0; WINDOW], best: None, windows_since_best: 0 }
    }

    /// Takes the next current, and tells whether the peak is now clearly past.
    pub fn push(&mut self, amps: f64) -> bool {
        self.window.rotate_left(1);
        self.window[WINDOW - 1] = amps;
        self.index += 1;
        if self.index < WINDOW {
            return false;
        }
        let [a, b, c, d, e] = self.window;
        let slope = (2.0 * (e - a) + d - b) / (10.0 * self.step);
        if let Some(best) = self.best.as_mut().filter(|best| slope <= best.slope + TIE * best.slope.abs()) {
            best.is_last = false;
            self.windows_since_best += 1;
            return self.windows_since_best >= 2 && slope < PAST_PEAK * best.slope;
        }
        let centre = self.start + (self.index - 3) as f64 * self.step;
        let intercept = centre - (a + b + c + d + e) / 5.0 / slope;
        self.best = Some(Tangent { slope, intercept, is_first: self.best.is_none(), is_last: true });
        self.windows_since_best = 0;
        false
    }

    /// `None` until there are five points.
    pub fn steepest(&self) -> Option<Tangent> {
        self.best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::testing::assert_near;

    fn steepest(start: f64, step: f64, points: i32, curve: impl Fn(f64) -> f64) -> Option<Tangent> {
        let mut finder = PeakFinder::new(start, step);
        (0..points).any(|k| finder.push(curve(start + f64::from(k) * step)));
        finder.steepest()
    }

    #[test]
    fn finds_the_tangent_at_an_inflection_in_both_polarities() {
        // At x = 2 the curve is 1 and its slope is 1, so the tangent crosses zero at x = 1.
        for sign in [1.0, -1.0] {
            let tangent =
                steepest(sign, sign * 0.01, 200, |x| sign * (1.0 + (sign * x - 2.0).tanh())).unwrap();
            assert_near(tangent.slope, 1.0, 1e-3);
            assert_near(tangent.threshold(0.1).unwrap(), sign, 1e-3);
            assert!(!tangent.is_first && !tangent.is_last);
        }
    }

    #[test]
    fn tells_when_the_peak_is_outside_the_data() {
        assert!(steepest(1.0, 0.1, 20, f64::sqrt).unwrap().is_first);
        assert!(steepest(1.0, 0.1, 20, f64::exp).unwrap().is_last);
        assert_eq!(steepest(1.0, 0.1, 4, f64::exp), None);
        assert_eq!(steepest(1.0, 0.1, 9, |_| 1.0).unwrap().threshold(0.1), None);
    }

    #[test]
    fn stops_at_the_first_clear_peak() {
        let two_steps = |x: f64| (x - 2.0).tanh() + 5.0 * (x - 12.0).tanh();
        assert_near(steepest(0.0, 0.05, 400, two_steps).unwrap().slope, 1.0, 0.01);
    }
}
