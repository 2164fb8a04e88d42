//! The Miller plateau in a gate's voltage against time, at constant gate current.

use super::arrays::peak;
use super::fit::{Line, sliding};

const FEWEST_SAMPLES: usize = 5;
/// The part of each rise that is fitted, which leaves out the rounded corners.
const FITTED: std::ops::RangeInclusive<f64> = 0.1..=0.9;
/// A plateau is at most this steep, as a fraction of either rise.
const FLATNESS: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plateau {
    /// Where the slope is least.
    pub volts: f64,
    /// The times at which the lines before and after it cross that voltage.
    pub start: f64,
    pub end: f64,
}

/// The slope at each (time, volts) sample.
pub fn slopes(samples: &[(f64, f64)]) -> Vec<f64> {
    sliding(samples, 3).map(|line| line.slope).collect()
}

fn rise(samples: &[(f64, f64)]) -> Option<Line> {
    let (from, to) = (samples.first()?.1, samples.last()?.1);
    let is_inside = |sample: &(f64, f64)| FITTED.contains(&((sample.1 - from) / (to - from)));
    Line::fit(&samples.iter().copied().filter(is_inside).collect::<Vec<_>>())
}

impl Plateau {
    /// The voltage may rise or fall.
    pub fn find(samples: &[(f64, f64)]) -> Option<Self> {
        if samples.len() < FEWEST_SAMPLES {
            return None;
        }
        let (first, last) = (samples[0].1, samples[samples.len() - 1].1);
        let (sign, slopes) = ((last - first).signum(), slopes(samples));
        // The source's start and its voltage limit can flatten the ends.
        let is_inner = |volts: f64| (0.02..0.98).contains(&((volts - first) / (last - first)));
        let flatness = samples
            .iter()
            .zip(&slopes)
            .map(|(s, slope)| if is_inner(s.1) { -sign * slope } else { f64::NAN });
        let at = peak(flatness)?;
        let (before, after, volts) = (rise(&samples[..=at])?, rise(&samples[at..])?, samples[at].1);
        let plateau = Self { volts, start: before.x_at(volts), end: after.x_at(volts) };
        let is_flat = [before, after].iter().all(|line| sign * slopes[at] < FLATNESS * sign * line.slope);
        (is_flat && plateau.start < plateau.end).then_some(plateau)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::testing::assert_near;

    fn sampled(volts: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        (0..100).map(|k| f64::from(k) * 0.13).map(|time| (time, volts(time))).collect()
    }

    #[test]
    fn finds_corners_that_lie_between_samples() {
        for sign in [1.0, -1.0] {
            let curve = sampled(|t| sign * ((2.0 * t).min(4.0) + (t - 7.0).max(0.0)).min(9.0));
            let plateau = Plateau::find(&curve).unwrap();
            assert_near(plateau.volts, sign * 4.0, 1e-9);
            assert_near(plateau.start, 2.0, 1e-9);
            assert_near(plateau.end, 7.0, 1e-9);
        }
    }

    #[test]
    fn a_ramp_a_kink_and_an_unfinished_plateau_are_none() {
        let curves: [fn(f64) -> f64; 5] =
            [|t| t, |t| t.min(3.0 + t / 4.0), |t| t.min(4.0), f64::sqrt, |_| 0.0];
        for curve in curves {
            assert_eq!(Plateau::find(&sampled(curve)), None);
        }
    }
}
