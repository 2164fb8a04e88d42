//! Elements given by a formula: controlled sources, `B` sources, and resistors and capacitors that vary.

use super::dual::Dual;
use super::formula::Formula;
use super::stamp::{Bias, INTEGRATED, Memory, Stamp};

pub(crate) const MAX_INPUTS: usize = 32;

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
    pub formula: Formula,
    pub output: Output,
    pub inputs: usize,
}

impl Behavioural {
    /// The inputs, the slopes and the value of the last evaluation, then an integrated capacitance.
    pub fn memory(&self) -> usize {
        2 * self.inputs + 1 + INTEGRATED
    }

    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) {
        let (path, count) = ((pins[0], pins[1]), self.inputs);
        let pair = |input: usize| (pins[2 + 2 * input], pins[3 + 2 * input]);
        let (last, rest) = memory.present.split_at_mut(count);
        let (slopes, rest) = rest.split_at_mut(count);
        let [mut from, mut wanted] = [[0.0; MAX_INPUTS]; 2];
        let mut promised = rest[0];
        for input in 0..count {
            (from[input], wanted[input]) = (last[input], stamp.across(pair(input)));
            promised += slopes[input] * (wanted[input] - last[input]);
        }
        let floor = if self.output == Output::Current { 1e-3 } else { 1e3 };
        let ceiling = floor + 10.0 * promised.abs().max(rest[0].abs());
        let mut try_share = |share: f64| {
            for input in 0..count {
                last[input] = part_way(from[input], wanted[input], share);
            }
            rest[0] = self.formula.evaluate(last, slopes);
            rest[0].abs()
        };
        if stamp.is_newton() {
            stamp.held_back |= approach(ceiling, try_share) < 1.0;
        } else {
            try_share(1.0);
        }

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
