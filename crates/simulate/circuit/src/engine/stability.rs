//! Starts oscillators. A long implicit step lands on an equilibrium whether or not that is stable, and a
//! simulation has no noise to leave it by.

use std::ops::Range;

use super::linear::{LEAKAGE, Pattern};
use super::spectrum;
use super::system::System;
use super::terminal::Terminal;
use crate::models::Element;
use crate::models::stamp::Equations;

/// How implicit the search for growth is, and half its number of steps. A little more than the trapezoidal
/// rule lets only what truly grows grow. A resonance may grow by little in each cycle, so it gets longer.
const SEARCH: (f64, usize) = (0.52, 48);
const RESONANT_SEARCH: (f64, usize) = (0.502, 600);
const KICK_VOLTS: f64 = 0.01;
/// A circuit that comes back to rest after this many kicks is stable after all.
const MAX_KICKS: usize = 20;

/// A state just off an unstable one.
pub(super) struct Kick {
    pub x: Vec<f64>,
    pub first_step: f64,
}

pub(super) struct Stability {
    pub has_feedback: bool,
    /// The state and the step at the last examination.
    examined: Vec<f64>,
    examined_step: f64,
    was_still: bool,
    /// Examinations in a row that found nothing.
    passes: u32,
    /// The time scale of the last growth found, or 0.
    time_scale: f64,
    kicks: usize,
}

impl Stability {
    pub fn new(has_feedback: bool) -> Self {
        Self {
            has_feedback,
            examined: Vec::new(),
            examined_step: 0.0,
            was_still: false,
            passes: 0,
            time_scale: 0.0,
            kicks: 0,
        }
    }

    #[inline]
    pub fn forget(&mut self) {
        (self.examined_step, self.time_scale, self.kicks, self.passes) = (0.0, 0.0, 0, 0);
    }

    /// Looks for no more growth until the next change.
    pub fn give_up(&mut self) {
        self.kicks = MAX_KICKS;
    }

    /// Whether the circuit can only be creeping towards rest, with no second state or cycle to fall into.
    pub fn is_simple(&self, system: &System) -> bool {
        !self.has_feedback || self.time_scale == 0.0 && system.free_stores().nth(1).is_none()
    }

    /// Whether the state that a step with this `rate` has reached is the only one, and a stable one.
    pub fn is_sure(&self, system: &mut System, rate: f64) -> bool {
        !self.has_feedback || self.is_simple(system) && is_plainly_stable(system, rate)
    }

    /// Looks at a converged step for a growth that it has passed over, or that nothing has set off.
    #[inline]
    pub fn examine(&mut self, system: &mut System, step: f64, rate: f64, is_quiet: bool) -> Option<Kick> {
        if !self.has_feedback || self.kicks >= MAX_KICKS {
            return None;
        }
        // The more often the circuit has proved stable, the further it must move to be examined again.
        let far = 0.02 * f64::from(1 << self.passes.min(5));
        let has_moved = || {
            self.examined
                .iter()
                .zip(&system.x)
                .any(|(before, now)| (before - now).abs() > far * (1.0 + 0.2 * before.abs()))
        };
        let is_still = is_quiet || system.largest_motion() < 1e-8;
        let is_news = step > 100.0 * self.examined_step || is_still && !self.was_still || has_moved();
        if !is_news || is_reciprocal(system) {
            return None;
        }
        let shortest = shortest_time(system)?;
        let is_resolved = step < 100.0 * self.time_scale.max(0.1 * shortest);
        if is_resolved && !is_still || is_plainly_stable(system, rate) {
            return None;
        }
        self.examined.clone_from(&system.x);
        (self.examined_step, self.was_still) = (step, is_still);
        self.passes += 1;

        let longest = 100.0 * step.max(shortest);
        let scales = |ratio: f64| {
            std::iter::successors(Some(0.25 * shortest), move |scale| Some(ratio * scale))
                .take_while(move |&scale| scale <= longest)
        };
        if system.pattern.size <= spectrum::MAX_UNKNOWNS
            && !scales(spectrum::REACH).any(|scale| spectrum::grows(system, &[], 1.0 / scale))
        {
            return None;
        }
        let is_resonant = smallest_store(system, 1..system.pattern.first_voltage).is_some();
        let search = if is_resonant && is_still { RESONANT_SEARCH } else { SEARCH };
        let (scale, (growth_rate, mode)) =
            scales(4.0).find_map(|scale| Some((scale, growth(system, scale, search)?)))?;
        (self.time_scale, self.passes) = (scale, 0);
        if growth_rate * step < 3.0 && !is_still {
            return None;
        }
        self.kicks += 1;
        self.examined_step = 0.0;
        Some(Kick {
            x: system.x.iter().zip(mode).map(|(x, mode)| x + KICK_VOLTS * mode).collect(),
            first_step: 0.1 * scale,
        })
    }
}

impl System {
    /// The unknowns that store energy and that no port fixes.
    fn free_stores(&self) -> impl Iterator<Item = usize> {
        let size = self.pattern.size;
        (1..size)
            .filter(move |&at| self.equations.capacitance[at * (size + 1)] != 0.0 && self.linear.is_free(at))
    }
}

/// Whether the circuit acts as plain resistors do, every transistor being off or shorted out.
pub(super) fn is_reciprocal(system: &System) -> bool {
    let Equations { conductance, size, .. } = &system.equations;
    (1..*size).filter(|&row| system.linear.is_free(row)).all(|row| {
        let is_voltage = |at: usize| at == 0 || at >= system.pattern.first_voltage;
        system.pattern.row(row).iter().filter(|&&column| column != row).all(|&column| {
            let entry = conductance[row * size + column];
            let is_mutual = !system.linear.is_free(column) || entry == conductance[column * size + row];
            is_mutual && (entry <= 0.0 || !is_voltage(row) || !is_voltage(column))
        })
    })
}

/// Settles the matter for up to two stores, from the matrix of a step with this `rate`.
fn is_plainly_stable(system: &mut System, rate: f64) -> bool {
    let mut stores = system.free_stores();
    let (first, second, third) = (stores.next(), stores.next(), stores.next());
    drop(stores);
    let (Some(first), None) = (first, third) else { return first.is_none() };
    // What the step leaves of a unit disturbance in one store, in both.
    let mut remains = |origin: usize| {
        let System { pattern, equations, linear, residual, answer, .. } = system;
        for (row, residual) in residual.iter_mut().enumerate() {
            *residual = -rate * equations.capacitance[row * pattern.size + origin];
        }
        linear.respond(pattern, residual, answer);
        (answer.change[first], answer.change[second.unwrap_or(0)])
    };
    let (a, c) = remains(first);
    let (b, d) = second.map_or((0.0, 1.0), remains);
    // Routh and Hurwitz, for the circuit's own matrix: the inverse of this one, less the identity.
    let (trace, determinant) = (a + d, a * d - b * c);
    let slack = 1e-9 * determinant;
    determinant > 0.0 && trace - 2.0 * determinant >= -slack && 1.0 - trace + determinant >= -slack - 1e-15
}

/// The least inductance or capacitance that any of these unknowns has.
fn smallest_store(system: &System, unknowns: Range<usize>) -> Option<f64> {
    let stores = unknowns.map(|at| system.equations.capacitance[at * (system.pattern.size + 1)].abs());
    stores.filter(|&store| store > 0.0).reduce(f64::min)
}

/// The quickest that any node can move by itself, if any has a capacitance.
fn shortest_time(system: &System) -> Option<f64> {
    let Equations { conductance, capacitance, size, .. } = &system.equations;
    // A transconductance moves a node far faster than the node's own conductance does.
    let times = (1..*size).map(|row| {
        let pull = system
            .pattern
            .row(row)
            .iter()
            .fold(LEAKAGE, |most, &column| conductance[row * size + column].abs().max(most));
        capacitance[row * (size + 1)].abs() / pull
    });
    let Pattern { first_voltage, size, .. } = system.pattern;
    let resonance = smallest_store(system, 1..first_voltage)
        .zip(smallest_store(system, first_voltage..size))
        .map(|(henries, farads)| (henries * farads).sqrt());
    times.chain(resonance).filter(|&time| time > 0.0).reduce(f64::min).map(|time| time.clamp(1e-13, 1e-6))
}

/// Lets a disturbance evolve in the linearised circuit, in steps of `scale` seconds. If it grows, returns
/// the rate and the disturbance, with a largest voltage of 1.
fn growth(system: &mut System, scale: f64, (theta, steps): (f64, usize)) -> Option<(f64, Vec<f64>)> {
    let System { pattern, equations, linear, ports, residual, answer, .. } = system;
    let rate = 1.0 / (theta * scale);
    linear.assemble(pattern, equations, rate, 0.0);
    linear.tie_floating_groups(pattern, equations, rate);
    linear.factor(pattern, ports, |index| ports[index].holding());
    // Any values will do that no symmetry of a circuit shares.
    let mut mode: Vec<f64> =
        (0..pattern.size).map(|at| ((at * at) as f64 * 0.618_034).fract() - 0.5).collect();
    mode[..pattern.first_voltage].fill(0.0);
    let (mut logarithm, mut peaks) = (0.0, [f64::NEG_INFINITY; 2]);
    for round in 0..2 * steps {
        for (row, residual) in residual.iter_mut().enumerate().skip(1) {
            *residual = -rate * pattern.product(&equations.capacitance, row, &mode);
        }
        linear.respond(pattern, residual, answer);
        // The first round is fully implicit, to drop what the ports do not allow.
        let weight = if round == 0 { 1.0 } else { 1.0 / theta };
        mode.iter_mut().zip(&answer.change).for_each(|(mode, next)| *mode += weight * (next - *mode));
        let size = mode[pattern.first_voltage..].iter().fold(0.0, |most, volts| volts.abs().max(most));
        if !size.is_normal() {
            return None;
        }
        mode.iter_mut().for_each(|mode| *mode /= size);
        logarithm += size.ln();
        if round % steps >= steps / 2 {
            peaks[round / steps] = peaks[round / steps].max(logarithm);
        }
    }
    let gained = peaks[1] - peaks[0];
    (gained > 1.0).then(|| (gained / (steps as f64 * scale), mode))
}

/// Whether a signal can go round a loop through an amplifier.
/// A node with a port is taken for a supply, and breaks the loop, unless it is an amplifier's input.
pub(super) fn has_feedback(elements: &[Element], ports: &[Terminal], size: usize) -> bool {
    if elements.iter().any(Element::may_be_negative) {
        return true;
    }
    let mut is_blocked = vec![false; size];
    ports.iter().for_each(|port| is_blocked[port.high] = true);
    elements
        .iter()
        .for_each(|element| element.influences(|from, _, amplifies| is_blocked[from] &= !amplifies));
    is_blocked[0] = true;
    let mut edges = vec![Vec::new(); size];
    let mut amplifiers = Vec::new();
    for element in elements {
        element.influences(|from, to, amplifies| {
            if from != to && !is_blocked[from] && !is_blocked[to] {
                edges[from].push(to);
                amplifiers.extend(amplifies.then_some((from, to)));
            }
        });
    }
    amplifiers.sort_unstable();
    amplifiers.dedup();
    amplifiers.into_iter().any(|(input, output)| {
        let (mut seen, mut pending) = (vec![false; edges.len()], vec![output]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                pending.extend(&edges[node]);
            }
        }
        seen[input]
    })
}
