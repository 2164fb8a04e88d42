//! The equations of one connected piece of the circuit, and their solution at one instant.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::groups::adrift;
use super::linear::{Answer, LEAKAGE, Linear, Pattern};
use super::terminal::Terminal;
use crate::SolveError;
use crate::models::stamp::{Equations, Memory, Purpose, Stamp};
use crate::models::{Element, Model};

pub(super) const MAX_ITERATIONS: usize = 120;
/// Rounding errors may move a node by their share of its terms over this: about a part in a billion.
const ROUNDING_MARGIN: f64 = 2e-7;
/// What rounding may do to a number, with a margin.
pub(super) const ROUNDING: f64 = 32.0 * f64::EPSILON;
/// Iterations before cycles are suspected.
const PATIENCE: usize = 6;
/// Element evaluations that one advance may take, counting one by ngspice as `FOREIGN_WORK`.
const MAX_WORK: usize = 200_000_000;
const FOREIGN_WORK: usize = 500;
pub(super) const TOO_MUCH_WORK: &str =
    "the circuit keeps moving without repeating, too fast for so long a time";
/// Within this of the solution, integrated capacitances stop following the iteration.
const CLOSE_VOLTS: f64 = 0.02;
/// A Newton step is converged within an amount plus a share: for a current, and for a voltage.
const CURRENT_TOLERANCE: (f64, f64) = (1e-12, 1e-6);
const VOLTAGE_TOLERANCE: (f64, f64) = (2e-6, 1e-8);
/// Continuation first ties each node by this many siemens, and gives up if it needs more than the second.
const FIRST_TIE: f64 = 1e-2;
const FIRMEST_TIE: f64 = 1e12;
/// The siemens that hold a group of nodes with no other path to ground.
const MOORING: f64 = 1.0;
const MAX_RELAXATIONS: usize = 1000;

pub(super) struct Part {
    pub model: Model,
    pub pins: Vec<usize>,
    /// The same pins in the whole circuit's numbering.
    pub circuit_pins: Vec<usize>,
    pub memory: Range<usize>,
}

impl Part {
    /// The parts for some of the circuit's elements, each of which comes with its pins in the system's numbering.
    pub fn list(elements: impl Iterator<Item = (Element, Vec<usize>)>) -> Vec<Self> {
        let mut used = 0;
        let part = |(Element { model, pins: circuit_pins }, pins): (Element, _)| {
            let memory = used..used + model.memory();
            used = memory.end;
            Self { model, pins, circuit_pins, memory }
        };
        elements.map(part).collect()
    }
}

/// How a time step gives the charges' derivatives: `rate * (charge - base) + offset`.
pub(super) struct Rule<'a> {
    pub rate: f64,
    pub base: &'a [f64],
    pub offset: &'a [f64],
}

/// Everything that a solution consists of.
#[derive(Default)]
pub(super) struct Snapshot {
    pub x: Vec<f64>,
    memory: Vec<f64>,
    /// Each port's region and current.
    pub ports: Vec<(usize, f64)>,
}

pub(super) struct System {
    pub parts: Vec<Part>,
    pub ports: Vec<Terminal>,
    pub pattern: Pattern,
    pub x: Vec<f64>,
    pub memory: Vec<f64>,
    /// The solution at the last accepted time.
    pub accepted: Snapshot,
    pub equations: Equations,
    /// Factored at the last Newton iteration.
    pub linear: Linear<f64>,
    pub residual: Vec<f64>,
    pub answer: Answer<f64>,
    /// Where a relaxation ties the nodes to.
    anchor: Snapshot,
    last_change: Vec<f64>,
    /// What has been spent in this advance.
    pub work: usize,
    /// The Newton iterations that the engine has yet to count.
    pub iterations: u64,
}

impl System {
    pub fn new(mut parts: Vec<Part>, ports: Vec<Terminal>, size: usize, first_voltage: usize) -> Self {
        // Rounding in a model's micro-ohms would shake a disconnected part as a whole, and step control would follow
        // that for ever. A single path to ground holds it still, and carries no current.
        let used = parts.last().map_or(0, |part| part.memory.end);
        for node in adrift(&parts, &ports, size, first_voltage) {
            let (pins, circuit_pins) = (vec![node, 0], vec![0, 0]);
            parts.push(Part { model: Model::Conductor(MOORING), pins, circuit_pins, memory: used..used });
        }
        Self {
            pattern: Pattern::new(size, first_voltage, parts.iter().map(|part| part.pins.as_slice())),
            x: vec![0.0; size],
            memory: vec![0.0; used],
            accepted: Snapshot::default(),
            equations: Equations::with_matrices(size, first_voltage),
            linear: Linear::default(),
            residual: vec![0.0; size],
            answer: Answer::new(size, ports.len()),
            anchor: Snapshot::default(),
            last_change: Vec::new(),
            work: 0,
            iterations: 0,
            parts,
            ports,
        }
    }

    #[inline]
    pub fn volts(&self, port: usize) -> f64 {
        self.x[self.ports[port].high] - self.x[self.ports[port].low]
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        snapshot.x.clone_from(&self.x);
        snapshot.memory.clone_from(&self.memory);
        snapshot.ports.clear();
        snapshot.ports.extend(self.ports.iter().map(|port| (port.region, port.amps)));
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.x.copy_from_slice(&snapshot.x);
        self.memory.copy_from_slice(&snapshot.memory);
        for (port, &(region, amps)) in self.ports.iter_mut().zip(&snapshot.ports) {
            (port.region, port.amps) = (region, amps);
        }
    }

    pub fn accept(&mut self) {
        let mut accepted = std::mem::take(&mut self.accepted);
        self.save(&mut accepted);
        self.accepted = accepted;
    }

    pub fn reject(&mut self) {
        let accepted = std::mem::take(&mut self.accepted);
        self.restore(&accepted);
        self.accepted = accepted;
    }

    /// Fills `equations` at `x`. Returns whether some element held back from it.
    pub fn evaluate(&mut self, purpose: Purpose) -> Result<bool, SolveError> {
        let equations = &mut self.equations;
        for ((current, charge), charge_error) in
            equations.current.iter_mut().zip(&mut equations.charge).zip(&mut equations.charge_error)
        {
            (*current, *charge, *charge_error) = (0.0, 0.0, 0.0);
        }
        if !matches!(purpose, Purpose::Values | Purpose::Currents) {
            self.pattern.clear(equations);
            equations.bulk.fill([0.0; 2]);
        }
        let mut stamp = Stamp { x: &self.x, equations, purpose, held_back: false };
        for Part { model, pins, memory, .. } in &self.parts {
            let past = &self.accepted.memory[memory.clone()];
            model.stamp(pins, &mut stamp, &mut Memory { past, present: &mut self.memory[memory.clone()] })?;
        }
        Ok(stamp.held_back)
    }

    /// Newton's method from the present `x`, with each node tied to the anchor by `tie` siemens. Returns
    /// whether it converged.
    pub fn newton(&mut self, rule: &Rule, tie: Option<f64>, iterations: usize) -> Result<bool, SolveError> {
        let (is_relaxing, tie) = (tie.is_some(), tie.unwrap_or(0.0));
        let (size, first_voltage) = (self.pattern.size, self.pattern.first_voltage);
        let port_reach = self.ports.iter().fold(0.0, |most, port| port.reach().max(most));
        self.linear.tied.clear();
        let cost = |part: &Part| if let Model::Foreign(_) = part.model { FOREIGN_WORK } else { 1 };
        let cost = 5 + self.parts.iter().map(cost).sum::<usize>();
        let (mut is_close, mut damping, mut may_release) = (false, 1.0, true);
        for iteration in 0..iterations {
            self.work += cost;
            self.iterations += 1;
            if self.work > MAX_WORK {
                return Err(SolveError::NoConvergence(TOO_MUCH_WORK));
            }
            let held_back = self
                .evaluate(Purpose::Newton { holds_capacitance: is_relaxing || is_close && iteration >= 3 })?;
            is_close = !held_back;
            self.linear.assemble(&self.pattern, &self.equations, rule.rate, tie);
            let (mut reach, mut largest_terms) = (port_reach, 0.0_f64);
            for at in 1..size {
                let Equations { current, charge, bulk, .. } = &self.equations;
                self.residual[at] = current[at] + rule.rate * (charge[at] - rule.base[at]) + rule.offset[at];
                if at >= first_voltage {
                    self.residual[at] += LEAKAGE * self.x[at];
                    let [amps, coulombs] = bulk[at];
                    let terms = amps + rule.rate * (coulombs + rule.base[at].abs()) + rule.offset[at].abs();
                    self.linear.floors[at] = ROUNDING_MARGIN * terms / (1.0 + self.accepted.x[at].abs());
                    reach = reach.max(self.x[at].abs());
                    largest_terms = largest_terms.max(terms);
                    if tie > 0.0 {
                        self.residual[at] += tie * (self.x[at] - self.anchor.x[at]);
                    }
                }
            }

            let mut is_converged = self.solve_with_limits(iteration == 0 && !is_relaxing) && !held_back;

            is_converged &= self.is_step_tiny(ROUNDING * largest_terms);
            damping = if iteration < PATIENCE || is_converged { 1.0 } else { self.damping(damping) };
            if iteration + 1 >= PATIENCE {
                self.last_change.clone_from(&self.answer.change);
            }

            // A node that nothing holds yet would otherwise fly off to where all precision is lost.
            let reach = 2.0 * reach + 10.0;
            for at in 1..size {
                let (change, value) = (self.answer.change[at], self.x[at] + damping * self.answer.change[at]);
                if !value.is_finite() {
                    return Ok(false);
                }
                let is_voltage = at >= first_voltage;
                is_close &= !is_voltage || change.abs() < CLOSE_VOLTS;

                self.x[at] = if is_voltage { value.clamp(-reach, reach) } else { value };
            }
            if is_converged && may_release && self.linear.release_ties() {
                may_release = false;
            } else if is_converged {
                self.finish();
                return Ok(self.ports.iter().all(|port| port.amps.is_finite()));
            }
        }
        Ok(false)
    }

    /// Whether the step is so small that, once it is taken, nothing measurable is left. Newton's method squares
    /// the error, so 2 uV on a junction leaves 0.1 nV. No current can be known better than `rounding_amps`.
    fn is_step_tiny(&self, rounding_amps: f64) -> bool {
        (1..self.pattern.size).all(|at| {
            let is_current = at < self.pattern.first_voltage;
            let (floor, share) = if is_current {
                (CURRENT_TOLERANCE.0 + rounding_amps, CURRENT_TOLERANCE.1)
            } else {
                VOLTAGE_TOLERANCE
            };
            self.answer.change[at].abs() <= floor + share * self.x[at].abs()
        })
    }

    /// The share of a step to take: less than last time if it largely undoes the last, which is how a
    /// cycle around a kink shows.
    fn damping(&self, last: f64) -> f64 {
        let changes = self.answer.change.iter().zip(&self.last_change).skip(self.pattern.first_voltage);
        let (along, length) = changes
            .fold((0.0, 0.0), |(along, length), (now, last)| (along + now * last, length + last * last));
        if along < -0.3 * length { (0.4 * last).max(1e-3) } else { (1.5 * last).min(1.0) }
    }

    /// Solves the linearised circuit, moving ports in and out of compliance until each agrees with it.
    fn solve_with_limits(&mut self, is_first: bool) -> bool {
        let tries = 2 + 3 * self.ports.len();
        for attempt in 0..2 * tries {
            // A port on a corner, as when its limit is another's level, may seem just off both regions.
            let slack = if attempt < tries { 1e-9 } else { 1e-6 };
            let (ports, x) = (&self.ports, &self.x);
            self.linear.factor(&self.pattern, ports, |index| ports[index].holding());
            self.linear.keep_ties(if is_first { &self.accepted.x } else { x });
            let demand = |index: usize| {
                let port = &ports[index];
                port.level() - port.holding().map_or(0.0, |_| x[port.high] - x[port.low])
            };
            self.linear.solve(&self.pattern, &self.residual, demand, x, &mut self.answer);
            let Answer { change, amps } = &self.answer;
            // Always moving the first port that disagrees cannot cycle in a passive circuit.
            let disagreement = ports.iter().enumerate().find_map(|(index, port)| {
                let volts = (x[port.high] - x[port.low]) + (change[port.high] - change[port.low]);
                Some((index, port.next_region(volts, amps[index], slack)?))
            });
            let Some((index, region)) = disagreement else { return true };
            self.ports[index].region = region;
        }
        false
    }

    /// Carries the last, tiny Newton step over to the charges and the ports.
    fn finish(&mut self) {
        for row in 1..self.pattern.size {
            self.equations.charge[row] +=
                self.pattern.product(&self.equations.capacitance, row, &self.answer.change);
        }
        for (port, &amps) in self.ports.iter_mut().zip(&self.answer.amps) {
            port.amps = amps;
        }
    }

    /// Reaches a solution that Newton's method cannot, as stray capacitance on every node would: each round
    /// ties the nodes to where they were, ever more loosely, and the last one not at all.
    pub fn relax(&mut self, rule: &Rule) -> Result<bool, SolveError> {
        // Capacitances are held as they are here, so that every round is a passive circuit.
        self.evaluate(Purpose::Values)?;
        let mut anchor = std::mem::take(&mut self.anchor);
        self.save(&mut anchor);
        self.anchor = anchor;
        let (mut tie, mut loosening) = (FIRST_TIE, 10.0_f64);
        for _ in 0..MAX_RELAXATIONS {
            let is_last = tie < LEAKAGE;
            let is_converged =
                self.newton(rule, Some(if is_last { 0.0 } else { tie }), MAX_ITERATIONS / 2)?;
            let mut anchor = std::mem::take(&mut self.anchor);
            if is_converged {
                self.save(&mut anchor);
                tie /= loosening;
                loosening = (loosening * 1.5).min(100.0);
            } else {
                self.restore(&anchor);
                tie *= 8.0;
                loosening = 1.5;
            }
            self.anchor = anchor;
            if is_last && is_converged || tie > FIRMEST_TIE {
                return Ok(is_converged);
            }
        }
        Ok(false)
    }

    /// The small-signal current out of port `sensed` for 1 V on port `excited`.
    pub fn small_signal(
        &mut self,
        excited: usize,
        sensed: usize,
        hertz: f64,
    ) -> Result<Complex64, SolveError> {
        let shorts_leads = std::mem::take(&mut self.equations.shorts_leads);
        let evaluated = self.evaluate(Purpose::SmallSignal(hertz));
        self.equations.shorts_leads = shorts_leads;
        self.reject();
        evaluated?;
        let mut linear = Linear::default();
        linear.assemble(&self.pattern, &self.equations, Complex64::new(0.0, TAU * hertz), 0.0);
        let holding = |index: usize| {
            if index == excited || index == sensed { Some(0.0) } else { self.ports[index].holding() }
        };
        linear.factor(&self.pattern, &self.ports, holding);
        let mut answer = Answer::new(self.pattern.size, self.ports.len());
        let residual = answer.change.clone();
        linear.solve(
            &self.pattern,
            &residual,
            |index| Complex64::from(f64::from(index == excited)),
            &[],
            &mut answer,
        );
        Some(answer.amps[sensed])
            .filter(|amps| amps.is_finite())
            .ok_or(SolveError::NoConvergence("no small-signal solution"))
    }
}
