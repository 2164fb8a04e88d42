//! Smoothing of evenly spaced values.

/// The weights, in 35ths, that give a least-squares parabola's value at each of its five points.
const WEIGHTS: [[f64; 5]; 5] = [
    [31.0, 9.0, -3.0, -5.0, 3.0],
    [9.0, 13.0, 12.0, 6.0, -5.0],
    [-3.0, 12.0, 17.0, 12.0, -3.0],
    [-5.0, 6.0, 12.0, 13.0, 9.0],
    [3.0, -5.0, -3.0, 9.0, 31.0],
];

/// Each value as the parabola through the five nearest gives it. Fewer than five are left as they are.
pub fn savitzky_golay(values: &[f64]) -> impl Iterator<Item = f64> {
    (0..values.len()).map(move |index| {
        let Some(last_start) = values.len().checked_sub(WEIGHTS.len()) else { return values[index] };
        let start = index.saturating_sub(2).min(last_start);
        WEIGHTS[index - start].iter().zip(&values[start..]).map(|(weight, value)| weight * value).sum::<f64>()
            / 35.0
    })
}
