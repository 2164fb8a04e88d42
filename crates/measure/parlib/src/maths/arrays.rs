//! Looking through arrays.

/// The pairs whose x (`code` X) or y (`code` Y) lies between the bounds, which are included and in any order.
pub fn between(pairs: &[(f64, f64)], bounds: [f64; 2], code: u8) -> impl Iterator<Item = (f64, f64)> {
    let range = bounds[0].min(bounds[1])..=bounds[0].max(bounds[1]);
    pairs.iter().copied().filter(move |(x, y)| match code.to_ascii_uppercase() {
        b'X' => range.contains(x),
        b'Y' => range.contains(y),
        _ => false,
    })
}

/// The index of the first of the largest values.
pub fn peak(values: impl IntoIterator<Item = f64>) -> Option<usize> {
    let numbers = values.into_iter().enumerate().filter(|(_, value)| !value.is_nan());
    numbers.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(index, _)| index)
}

pub fn nearest(values: &[f64], target: f64) -> Option<usize> {
    peak(values.iter().map(|value| -(value - target).abs()))
}

/// The least and the greatest.
pub fn extremes(values: &[f64]) -> Option<(f64, f64)> {
    values.iter().map(|&value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn selects_by_either_coordinate() {
        let pairs = [(1.0, 30.0), (2.0, 20.0), (3.0, 10.0)];
        assert_eq!(between(&pairs, [3.0, 2.0], b'x').collect::<Vec<_>>(), pairs[1..]);
        assert_eq!(between(&pairs, [25.0, 35.0], b'Y').collect::<Vec<_>>(), pairs[..1]);
        assert_eq!(between(&pairs, [0.0, 99.0], b'Z').count(), 0);
    }

    #[test]
    fn the_first_of_equals_wins_and_nan_never_does() {
        assert_eq!(peak([f64::NAN, 2.0, 1.0, 2.0]), Some(1));
        assert_eq!(nearest(&[0.0, 2.0, 4.0], 3.0), Some(1));
        assert_eq!((extremes(&[2.0, -1.0, 5.0]), extremes(&[])), (Some((-1.0, 5.0)), None));
    }
}
