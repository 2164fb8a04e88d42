//! How the end of a cycle depends on its start, found by carrying small disturbances through its steps.

use super::history::{Trail, Weights};
use super::system::System;

/// What became of a unit change in one unknown.
pub(super) struct Disturbance {
    pub origin: usize,
    pub x: Vec<f64>,
    /// The change in the ports' sums.
    pub sums: Vec<f64>,
    trail: Trail,
}

pub(super) struct Sensitivity {
    pub disturbances: Vec<Disturbance>,
    offset: Vec<f64>,
}

impl Sensitivity {
    /// Starts from the last solution. Only an unknown that moves some charge can matter later.
    pub fn new(system: &System) -> Self {
        let (size, sums) = (system.pattern.size, 2 * system.ports.len());
        let disturbances = (1..size).filter_map(|origin| {
            let mut trail = Trail::new(size, sums);
            for (row, charge) in trail.last().iter_mut().enumerate().skip(1) {
                *charge = system.equations.capacitance[row * size + origin];
            }
            let matters = trail.last().iter().any(|&charge| charge != 0.0);
            matters.then(|| Disturbance { origin, x: vec![0.0; size], sums: vec![0.0; sums], trail })
        });
        Self { disturbances: disturbances.collect(), offset: vec![0.0; size + sums] }
    }

    /// Takes each disturbance through the step that `system` has just solved.
    pub fn follow(&mut self, system: &mut System, weights: &Weights) {
        let System { pattern, equations, linear, ports, residual, answer, .. } = system;
        for Disturbance { x, sums, trail, .. } in &mut self.disturbances {
            trail.combine(weights, 2, &mut self.offset);
            for ((residual, offset), charge) in residual.iter_mut().zip(&self.offset).zip(trail.last()) {
                *residual = offset - weights[0] * *charge;
            }
            linear.respond(pattern, residual, answer);
            x.copy_from_slice(&answer.change);
            let charges = &mut *residual;
            for (row, charge) in charges.iter_mut().enumerate().skip(1) {
                *charge = pattern.product(&equations.capacitance, row, x);
            }
            let readings =
                ports.iter().zip(&answer.amps).flat_map(|(port, &amps)| [x[port.high] - x[port.low], amps]);
            trail.propose(charges, readings, weights[0], &self.offset);
            trail.accept(sums);
        }
    }
}
