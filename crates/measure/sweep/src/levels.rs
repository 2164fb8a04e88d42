//! The level at each point.

use lpt_instrument::Levels;

/// The level at point `index`, given the one before it and whether a trigger was true there.
/// A search also has a level after its last point.
pub(crate) fn at(levels: &Levels, index: usize, previous: f64, fired: bool) -> f64 {
    match *levels {
        Levels::Linear { start, .. } if index == 0 => start,
        // Modules compare the last level with `end` exactly.
        Levels::Linear { end, points, .. } if index + 1 == points => end,
        Levels::Linear { start, end, points } => start + index as f64 * (end - start) / (points - 1) as f64,
        Levels::List(levels) => levels[index],
        Levels::Bisect { min, max, .. } if index == 0 => (min + max) / 2.0,
        Levels::Bisect { min, max, .. } => {
            let step = (max - min) / 2f64.powi(index as i32 + 1);
            if fired { previous - step } else { previous + step }
        }
        Levels::Unchanged { .. } => previous,
    }
}
