//! Open, short and load correction of an admittance.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// A capacitance in farads and a conductance in siemens, in parallel.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Parallel {
    pub cp: f64,
    pub gp: f64,
}

impl From<[f64; 2]> for Parallel {
    fn from([cp, gp]: [f64; 2]) -> Self {
        Self { cp, gp }
    }
}

impl Parallel {
    pub fn admittance(self, hertz: f64) -> Complex64 {
        Complex64::new(self.gp, TAU * hertz * self.cp)
    }

    /// The dissipation factor; 0 without a capacitance.
    pub fn dissipation(self, hertz: f64) -> f64 {
        super::formulas::ratio(self.gp, TAU * hertz * self.cp)
    }

    pub fn minus(self, other: Self) -> Self {
        Self { cp: self.cp - other.cp, gp: self.gp - other.gp }
    }
}

/// The readings of the standards. One that is left out counts as ideal.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Standards {
    pub open: Option<Parallel>,
    pub short: Option<Parallel>,
    /// As it was read, and as it truly is.
    pub load: Option<[Parallel; 2]>,
}

impl Standards {
    /// `None` if the standards cannot be told apart.
    pub fn correct(&self, reading: Parallel, hertz: f64) -> Option<Parallel> {
        /// Keeps a reading of the short itself finite.
        const LEAST_DIVISOR: f64 = 1e-12;
        if *self == Self::default() {
            return Some(reading);
        }
        // In admittances, so that a perfect open is no special case.
        let series = self.short.map_or(Complex64::ZERO, |short| short.admittance(hertz).inv());
        let without_series = |reading: Parallel| {
            let divisor = 1.0 - reading.admittance(hertz) * series;
            reading.admittance(hertz)
                / if divisor.norm() < LEAST_DIVISOR { LEAST_DIVISOR.into() } else { divisor }
        };
        let stray = without_series(self.open.unwrap_or_default());
        let gain = self
            .load
            .map_or(Complex64::ONE, |[read, truth]| truth.admittance(hertz) / (without_series(read) - stray));
        let result = (without_series(reading) - stray) * gain;
        let are_distinct = gain != Complex64::ZERO && (self.short.is_none() || self.short != self.open);
        (are_distinct && result.is_finite())
            .then(|| Parallel { cp: result.im / (TAU * hertz), gp: result.re })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::maths::testing::{assert_near, seeded};

    const HERTZ: f64 = 1e5;

    #[test]
    fn an_open_alone_is_subtracted() {
        let standards = Standards { open: Some([2e-12, 1e-9].into()), ..Standards::default() };
        let result = standards.correct([12e-12, 5e-9].into(), HERTZ).unwrap();
        assert_near(result.cp, 10e-12, 1e-12);
        assert_near(result.gp, 4e-9, 1e-12);
    }

    #[test]
    fn standards_that_are_alike_correct_nothing() {
        let (reading, open) = ([12e-12, 0.0].into(), Parallel::from([2e-12, 0.0]));
        let base = Standards { open: Some(open), ..Standards::default() };
        for load in [[open, reading], [reading, Parallel::default()]] {
            assert_eq!(Standards { load: Some(load), ..base }.correct(reading, HERTZ), None);
        }
        for short in [open, Parallel::default()] {
            assert_eq!(Standards { short: Some(short), ..base }.correct(reading, HERTZ), None);
        }
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn three_standards_undo_any_linear_fixture(
            gain in 0.3..2.0, phase in -1.0..1.0, ohms in 1.0..1e3, reactance in -1e3..1e3,
            stray in 0.0..50e-12, cp in 1e-12..1e-8, gp in 1e-8..1e-4,
        ) {
            let (gain, series) = (Complex64::from_polar(gain, phase), Complex64::new(ohms, reactance));
            let through = |device: Parallel| {
                let seen = gain / (series + (device.admittance(HERTZ) + Complex64::new(1e-9, TAU * HERTZ * stray)).inv());
                Parallel { cp: seen.im / (TAU * HERTZ), gp: seen.re }
            };
            let load = Parallel::from([100e-12, 1e-7]);
            let standards = Standards {
                open: Some(through(Parallel::default())),
                short: Some(through([0.0, 1e12].into())),
                load: Some([through(load), load]),
            };
            let result = standards.correct(through(Parallel { cp, gp }), HERTZ).unwrap();
            assert_near(result.cp, cp, 1e-6);
            assert_near(result.gp, gp, 1e-6);
        }
    }
}
