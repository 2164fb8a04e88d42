//! Closed formulas. Several are our reading of a manual that is unclear, so each is written only here.

use std::f64::consts::{LN_2, PI, TAU};

/// In farads per centimetre.
const OXIDE_PERMITTIVITY: f64 = 34.52e-14;
const ANGSTROMS_PER_CM: f64 = 1e8;

/// 0 where the divisor is.
pub fn ratio(dividend: f64, divisor: f64) -> f64 {
    if divisor == 0.0 { 0.0 } else { dividend / divisor }
}

pub fn percent_error(actual: f64, wanted: f64) -> f64 {
    100.0 * (actual - wanted) / wanted
}

/// Extrapolates the square root of the current from the gate voltages at one and four times a current.
pub fn square_law_threshold(at_one: f64, at_four: f64) -> f64 {
    2.0 * at_one - at_four
}

/// The body-effect coefficient from two (substrate bias, threshold) pairs. It has the threshold's sign.
pub fn body_effect([first, second]: [(f64, f64); 2], surface_potential: f64) -> f64 {
    let root = |bias: f64| (bias.abs() + surface_potential.abs()).sqrt();
    ratio(second.1 - first.1, root(second.0) - root(first.0))
}

/// What two drawn sizes lose, given that the second's effective size is `k` times the first's.
pub fn size_loss([first, second]: [f64; 2], k: f64) -> f64 {
    ratio(k * first - second, k - 1.0)
}

/// Van der Pauw's result for a symmetric sample.
pub fn sheet_resistance(volts: f64, amps: f64) -> f64 {
    PI / LN_2 * volts / amps
}

/// In angstroms, from a parallel reading of an oxide in series with a resistance. 0 if that is no capacitor.
pub fn oxide_thickness(farads: f64, siemens: f64, hertz: f64, square_cm: f64) -> f64 {
    if farads <= 0.0 {
        return 0.0;
    }
    let series = farads * (1.0 + (siemens / (TAU * hertz * farads)).powi(2));
    OXIDE_PERMITTIVITY * square_cm / series * ANGSTROMS_PER_CM
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::maths::testing::assert_near;

    #[test]
    fn transistor_formulas_invert_the_square_law() {
        let gate = |amps: f64| 0.7 + (amps / 1e-4).sqrt();
        assert_near(square_law_threshold(gate(1e-6), gate(4e-6)), 0.7, 1e-12);
        let point = |bias: f64| (bias, 0.7 + 0.45 * ((0.6 - bias).sqrt() - 0.6_f64.sqrt()));
        assert_near(body_effect([point(-1.0), point(-3.0)], 0.6), 0.45, 1e-12);
        assert_eq!(body_effect([point(-1.0); 2], 0.6), 0.0);
        assert_near(size_loss([1.0, 10.0], 9.8 / 0.8), 0.2, 1e-12);
        assert_eq!(size_loss([1.0, 10.0], 1.0), 0.0);
    }

    #[test]
    fn series_resistance_does_not_change_the_oxide() {
        // 100 angstroms over 1e-4 square centimetres are 34.52 pF.
        let omega = TAU * 1e6;
        let admittance = Complex64::new(3e3, -1.0 / (omega * 34.52e-12)).inv();
        assert_near(oxide_thickness(admittance.im / omega, admittance.re, 1e6, 1e-4), 100.0, 1e-12);
        assert_eq!(oxide_thickness(-1e-12, 0.0, 1e6, 1e-4), 0.0);
    }
}
