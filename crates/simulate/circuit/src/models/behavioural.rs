//! Elements given by a formula: controlled sources, `B` sources, and resistors and capacitors that vary.

use super::dual::Dual;
use super::formula::Tape;
use super::stamp::{Bias, INTEGRATED, Memory, Stamp};
use crate::netlist::dialect::{Dialect, Reading};
use crate::warning;

pub(crate) const MAX_INPUTS: usize = 32;
/// A Newton step is shortened if it gives more than this, plus ten times what the tangent promised.
const CREDIBLE_AMPS: f64 = 1e-3;
const CREDIBLE_VOLTS: f64 = 1e3;
/// Two dialects give different values if they differ by more than this share, and this amount.
const TELLING_SHARE: f64 = 1e-3;
const TELLING_AMOUNT: f64 = 1e-12;

/// What the formula gives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Output {
    Current,
    /// The right-hand side of a branch's equation.
    Voltage,
    Charge,
    Capacitance,
}

/// Pins: the two that the output acts between, then a pair for each input.
#[derive(Debug)]
pub(crate) struct Behavioural {
    pub tape: Tape,
    pub output: Output,
    pub reading: Reading,
    /// The element's place and name, if its dialect is a guess and may matter.
    pub guessed: Option<String>,
}

impl Behavioural {
    /// The value with every input at zero.
    pub fn at_rest(&self) -> f64 {
        self.tape.value(&[0.0; MAX_INPUTS], self.reading.dialect, &mut Vec::new())
    }

    /// Warns if another dialect would have given another value at the evaluation that left `memory`.
    pub fn review_guess(&self, memory: &[f64], slots: &mut Vec<super::formula::Slot>) {
        let Some(element) = &self.guessed else { return };
        let ours = memory[2 * self.tape.inputs.len()];
        for other in Dialect::ALL.into_iter().filter(|&other| other != self.reading.dialect) {
            let theirs = self.tape.value(memory, other, slots);
            if (theirs - ours).abs() > TELLING_SHARE * ours.abs() + TELLING_AMOUNT {
                return warning::once(element, || {
                    format!("{element}: {}", self.reading.guess_warning(ours, other, theirs))
                });
            }
        }
    }

    /// The inputs, the slopes and the value of the last evaluation, then an integrated capacitance.
    pub fn memory(&self) -> usize {
        2 * self.tape.inputs.len() + 1 + INTEGRATED
    }

    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) {
        let (path, count) = ((pins[0], pins[1]), self.tape.inputs.len());
        let pair = |input: usize| (pins[2 + 2 * input], pins[3 + 2 * input]);
        let (last, rest) = memory.present.split_at_mut(count);
        let (slopes, rest) = rest.split_at_mut(count);
        let [mut from, mut wanted] = [[0.0; MAX_INPUTS]; 2];
        let mut promised = rest[0];
        for input in 0..count {
            (from[input], wanted[input]) = (last[input], stamp.across(pair(input)));
            promised += slopes[input] * (wanted[input] - last[input]);
        }
        let floor = if self.output == Output::Current { CREDIBLE_AMPS } else { CREDIBLE_VOLTS };
        let is_newton = stamp.is_newton();
        let slots = &mut stamp.equations.slots;
        let ceiling = floor + 10.0 * promised.abs().max(rest[0].abs());
        let mut try_share = |share: f64| {
            for input in 0..count {
                last[input] = part_way(from[input], wanted[input], share);
            }
            rest[0] = self.tape.value(last, self.reading.dialect, slots);
            rest[0].abs()
        };
        if is_newton {
            stamp.held_back |= approach(ceiling, try_share) < 1.0;
        } else {
            try_share(1.0);
        }
        self.tape.slopes(slots, slopes);

        let value = rest[0];
        if self.output == Output::Capacitance {
            return stamp.capacitance(path, path, value, memory, 2 * count + 1);
        }
        let mut add = |amount: Dual<1>, bias: Bias<1>| match self.output {
            Output::Charge => stamp.charge(path, amount, &bias),
            _ => stamp.current(path, amount, &bias),
        };
        add(Dual::constant(value), Bias::exact([(0, 0)]));
        for input in 0..count {
            let bias = Bias { pairs: [pair(input)], excess: [wanted[input] - last[input]] };
            add(Dual { value: 0.0, slopes: [slopes[input]] }, bias);
        }
    }
}

pub(crate) fn part_way(from: f64, to: f64, share: f64) -> f64 {
    if share == 1.0 { to } else { from + share * (to - from) }
}

/// Limits a Newton step on a curve of unknown shape. `magnitude` evaluates the curve at a share of the
/// step. The share returned, which is also the last one evaluated, keeps it from far exceeding `ceiling`.
pub(crate) fn approach(ceiling: f64, mut magnitude: impl FnMut(f64) -> f64) -> f64 {
    let mut beyond = magnitude(1.0);
    if beyond <= ceiling {
        return 1.0;
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..30 {
        let share = 0.5 * (low + high);
        match magnitude(share) {
            size if size < 0.01 * ceiling => low = share,
            size if size <= ceiling => return share,
            size => (high, beyond) = (share, size),
        }
    }
    // The curve jumps here. Cross the jump unless there is no number beyond it.
    let share = if beyond.is_finite() { high } else { low };
    magnitude(share);
    share
}
