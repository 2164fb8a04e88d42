//! Finds the signals in a spectrum.

use lpt_instrument::Spectrum;

/// A peak must stand this far above the valley between it and any higher point.
const EXCURSION_DB: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Peak {
    pub hertz: f64,
    pub dbm: f64,
}

fn falls_away<'a>(top: f64, side: impl Iterator<Item = &'a f64>) -> bool {
    side.take_while(|&&level| level <= top).any(|&level| level <= top - EXCURSION_DB)
}

/// The peaks of at least `min_dbm`, strongest first.
pub(crate) fn find(spectrum: &Spectrum, min_dbm: f64) -> Vec<Peak> {
    let levels = &spectrum.dbm;
    let refine = |index: usize| {
        let [before, top, after] = [levels[index - 1], levels[index], levels[index + 1]];
        let is_peak = top > before && top >= after && top >= min_dbm - EXCURSION_DB;
        (is_peak && falls_away(top, levels[..index].iter().rev()) && falls_away(top, levels[index..].iter()))
            .then(|| {
                // A parabola through three points places the peak between them. A lone spike has no shape to fit.
                let is_shaped = top - before.min(after) < 3.0 * EXCURSION_DB;
                let shift =
                    if is_shaped { 0.5 * (before - after) / (before - 2.0 * top + after) } else { 0.0 };
                let hertz = spectrum.start + (index as f64 + shift) * spectrum.step;
                Peak { hertz, dbm: top - 0.25 * (before - after) * shift }
            })
    };
    let mut peaks: Vec<Peak> =
        (1..levels.len().saturating_sub(1)).filter_map(refine).filter(|peak| peak.dbm >= min_dbm).collect();
    peaks.sort_by(|a, b| b.dbm.total_cmp(&a.dbm));
    peaks
}
