//! Least-squares lines.

/// A smaller slope, in siemens, is none.
pub const LEAST_SLOPE: f64 = 1e-15;

/// y = intercept + slope * x
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Line {
    pub intercept: f64,
    pub slope: f64,
    /// The correlation coefficient; 0 if y is constant.
    pub r: f64,
}

impl Line {
    /// `None` unless there are two different values of x.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        // Measured from the first point, a constant coordinate has no spread at all, not a rounding error.
        let &(x0, y0) = points.first()?;
        let shifted = || points.iter().map(|&(x, y)| (x - x0, y - y0));
        let count = points.len() as f64;
        let (mean_x, mean_y) =
            shifted().fold((0.0, 0.0), |sum, (x, y)| (sum.0 + x / count, sum.1 + y / count));
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for (x, y) in shifted().map(|(x, y)| (x - mean_x, y - mean_y)) {
            (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
        }
        (xx > 0.0).then(|| {
            let slope = xy / xx;
            let r = if yy > 0.0 { (xy / xx.sqrt() / yy.sqrt()).clamp(-1.0, 1.0) } else { 0.0 };
            Self { intercept: y0 + mean_y - slope * (x0 + mean_x), slope, r }
        })
    }

    pub fn x_at(&self, y: f64) -> f64 {
        (y - self.intercept) / self.slope
    }
}

/// At each point, the line through the `width` points nearest to it in order; all zeros where there is none.
pub fn sliding(points: &[(f64, f64)], width: usize) -> impl Iterator<Item = Line> {
    let width = width.min(points.len());
    (0..points.len()).map(move |index| {
        let first = index.saturating_sub(width / 2).min(points.len() - width);
        Line::fit(&points[first..first + width]).unwrap_or_default()
    })
}

/// Why a curve gives no resistance. The numbers are the flags of `rcsat` and `re`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoResistance {
    TooFewPoints = 1,
    ZeroSlope = 2,
}

/// The resistance and correlation of (volts, amps) points, without the flyback at low currents, where the
/// voltage falls as the current rises.
pub fn resistance_past_flyback(mut points: Vec<(f64, f64)>) -> Result<(f64, f64), NoResistance> {
    const FEWEST: usize = 3;
    const LEAST_SWING: f64 = 1e-9;
    if points.len() < FEWEST {
        return Err(NoResistance::TooFewPoints);
    }
    points.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let (first, last) = (points[0], points[points.len() - 1]);
    if first.1 == last.1 || points.iter().all(|point| (point.0 - first.0).abs() < LEAST_SWING) {
        return Err(NoResistance::ZeroSlope);
    }
    let forward = |index: usize| points[index].0 * last.1.signum();
    let turn = (0..points.len()).min_by(|&a, &b| forward(a).total_cmp(&forward(b))).unwrap_or(0);
    if points.len() - turn < FEWEST {
        return Err(NoResistance::TooFewPoints);
    }
    let line = Line::fit(&points[turn..]).filter(|line| line.slope.abs() >= LEAST_SLOPE);
    line.map(|line| (1.0 / line.slope, line.r)).ok_or(NoResistance::ZeroSlope)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::maths::testing::{assert_near, seeded};

    #[test]
    fn fits_anscombes_first_set() {
        let x = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0];
        let y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
        let line = Line::fit(&x.into_iter().zip(y).collect::<Vec<_>>()).unwrap();
        assert_near(line.intercept, 3.0, 1e-3);
        assert_near(line.slope, 0.5, 1e-3);
        assert_near(line.r, 0.816, 1e-3);
    }

    #[test]
    fn constant_coordinates_are_exact() {
        assert_eq!(Line::fit(&[]), None);
        assert_eq!(Line::fit(&[(0.1, 1.0), (0.1, 2.0), (0.1, 3.0)]), None);
        assert_eq!(
            Line::fit(&[(1.0, 0.1), (2.0, 0.1), (4.0, 0.1)]),
            Some(Line { intercept: 0.1, slope: 0.0, r: 0.0 })
        );
    }

    #[test]
    fn a_centred_window_gives_a_parabolas_derivative() {
        let points: Vec<_> = (0..7).map(f64::from).map(|x| (x, x * x)).collect();
        for (line, slope) in sliding(&points, 5).zip([4.0, 4.0, 4.0, 6.0, 8.0, 8.0, 8.0]) {
            assert_near(line.slope, slope, 1e-12);
        }
    }

    #[test]
    fn flyback_is_dropped_in_either_polarity_and_direction() {
        let curve = [(0.09, 1e-3), (0.05, 2e-3), (0.03, 3e-3), (0.04, 4e-3), (0.05, 5e-3)];
        let mirrored = curve.iter().rev().map(|&(volts, amps)| (-volts, -amps)).collect();
        for points in [curve.to_vec(), mirrored] {
            assert_near(resistance_past_flyback(points).unwrap().0, 10.0, 1e-12);
        }
        assert_eq!(resistance_past_flyback(curve[..4].to_vec()), Err(NoResistance::TooFewPoints));
        assert_eq!(
            resistance_past_flyback(curve.map(|(_, amps)| (0.0, amps)).to_vec()),
            Err(NoResistance::ZeroSlope)
        );
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn recovers_a_line_far_from_the_origin(slope in 1e-9..1e-3, origin in -3e3..3e3_f64, count in 2..50) {
            let points: Vec<_> = (0..count).map(|k| f64::from(k) * 0.01).map(|x| (origin + x, slope * (x - 1.0))).collect();
            let line = Line::fit(&points).unwrap();
            assert_near(line.slope, slope, 1e-8);
            prop_assert!((line.x_at(0.0) - origin - 1.0).abs() < 1e-6);
        }
    }
}
