//! Whether the linearised circuit is unstable, from the spectral radius of one step of the theta method.
//!
//! Squaring that step's matrix again and again follows every disturbance through millions of steps at once.

use super::linear::{Answer, Linear};
use super::system::System;
use crate::models::stamp::Equations;

/// Just more implicit than the trapezoidal rule, so that a lossless resonance decays.
const THETA: f64 = 0.5005;
/// The test takes 2 to this power of steps, and looks at the growth in their second half.
const DOUBLINGS: usize = 21;
/// The logarithm of a growth that cannot be a mere drift.
const TELLING_GROWTH: f64 = 5.0;
/// One test covers growth that is up to this much slower than its steps, with a margin of 40.
pub(super) const REACH: f64 = 1e4;
/// The work goes as the cube of the unknowns, so beyond this many it is quicker to follow one disturbance.
pub(super) const MAX_UNKNOWNS: usize = 80;

/// Whether some disturbance grows in steps of 1 / `rate` seconds. `fluxes` are entries to put in the
/// capacitance matrix first: row, column and value.
pub(super) fn grows(system: &System, fluxes: &[(usize, usize, f64)], rate: f64) -> bool {
    let (pattern, size) = (&system.pattern, system.pattern.size);
    let mut equations = Equations::with_matrices(size, pattern.first_voltage);
    equations.conductance.clone_from(&system.equations.conductance);
    equations.capacitance.clone_from(&system.equations.capacitance);
    for &(row, column, value) in fluxes {
        equations.capacitance[row * size + column] = value;
    }
    let mut linear = Linear::default();
    linear.assemble(pattern, &equations, rate, 0.0);
    linear.tie_floating_groups(pattern, &equations, rate);
    linear.factor(pattern, &system.ports, |index| system.ports[index].holding());
    let stores_energy =
        |column: usize| (1..size).any(|row| equations.capacitance[row * size + column] != 0.0);
    let states: Vec<_> = (1..size).filter(|&at| linear.is_free(at) && stores_energy(at)).collect();

    let count = states.len();
    let (mut step, mut answer) = (vec![0.0; count * count], Answer::new(size, system.ports.len()));
    for (column, &origin) in states.iter().enumerate() {
        let residual: Vec<_> =
            (0..size).map(|row| -rate * equations.capacitance[row * size + origin]).collect();
        linear.respond(pattern, &residual, &mut answer);
        for (row, &state) in states.iter().enumerate() {
            step[row * count + column] =
                (answer.change[state] - (1.0 - THETA) * f64::from(row == column)) / THETA;
        }
    }
    // The matrix is kept at a largest entry of 1, and `logarithm` is that of the factor taken out.
    let (mut square, mut logarithm, mut gained) = (step.clone(), 0.0, 0.0);
    for _ in 0..DOUBLINGS {
        square.fill(0.0);
        for (products, row) in square.chunks_mut(count.max(1)).zip(step.chunks(count.max(1))) {
            // Negligible factors are left out, since their products would be slow denormal numbers.
            for (factor, other) in
                row.iter().zip(step.chunks(count)).filter(|(factor, _)| factor.abs() > 1e-100)
            {
                for (product, value) in products.iter_mut().zip(other) {
                    *product += factor * value;
                }
            }
        }
        let largest = square.iter().fold(0.0, |most, entry| entry.abs().max(most));
        if !largest.is_normal() {
            return false;
        }
        for (entry, product) in step.iter_mut().zip(&square) {
            *entry = if product.abs() > 1e-100 * largest { product / largest } else { 0.0 };
        }
        gained = logarithm + largest.ln();
        logarithm += gained;
    }
    gained > TELLING_GROWTH
}
