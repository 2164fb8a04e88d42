//! How an element adds its currents and charges, and their derivatives, to the circuit's equations.

use super::dual::Dual;
use super::formula::Slot;

/// Two unknowns whose difference matters: `(plus, minus)`. Unknown 0 is ground.
pub(crate) type Pair = (usize, usize);

/// The memory that an integrated capacitance takes.
pub(crate) const INTEGRATED: usize = 4;

/// What an evaluation is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Currents and charges, with no history behind them.
    Start,
    /// Currents and charges.
    Values,
    /// The same, but a capacitance that is costly to find may keep its last value.
    Currents,
    /// Those and their derivatives. An element may hold back from a large change in its voltages.
    /// An integrated capacitance has no derivative of its own, so it must be held for the end to converge.
    Newton { holds_capacitance: bool },
    /// The derivatives at this frequency.
    SmallSignal(f64),
}

/// The equations `current(x) + d charge(x) / dt = 0`, one for each unknown. For a branch they are in
/// volts and flux.
#[derive(Debug, Default)]
pub(crate) struct Equations {
    pub size: usize,
    /// The unknowns between ground and this one are currents.
    first_voltage: usize,
    pub current: Vec<f64>,
    pub charge: Vec<f64>,
    /// How wrong `charge` may be where it is integrated from a capacitance that varies.
    pub charge_error: Vec<f64>,
    /// The summed magnitudes of the terms of `current` and of `charge`. It is filled with the matrices.
    pub bulk: Vec<[f64; 2]>,
    /// How often in this interval a device that ngspice evaluates has jumped to another state.
    pub jumps: usize,
    /// Row by row, `size` by `size`.
    pub conductance: Vec<f64>,
    pub capacitance: Vec<f64>,
    /// Whether the inductance of package leads is left out.
    pub shorts_leads: bool,
    /// Room for evaluating a formula.
    pub slots: Vec<Slot>,
}

impl Equations {
    /// Room for values alone.
    pub fn vectors(size: usize) -> Self {
        Self {
            size,
            current: vec![0.0; size],
            charge: vec![0.0; size],
            charge_error: vec![0.0; size],
            ..Self::default()
        }
    }

    pub fn with_matrices(size: usize, first_voltage: usize) -> Self {
        Self {
            first_voltage,
            bulk: vec![[0.0; 2]; size],
            conductance: vec![0.0; size * size],
            capacitance: vec![0.0; size * size],
            ..Self::vectors(size)
        }
    }
}

pub(crate) struct Stamp<'a> {
    pub x: &'a [f64],
    pub equations: &'a mut Equations,
    pub purpose: Purpose,
    /// Set by an element that was evaluated short of `x`.
    pub held_back: bool,
}

/// An element's private numbers.
pub(crate) struct Memory<'a> {
    /// As they were at the last accepted time.
    pub past: &'a [f64],
    /// As they were at the last evaluation.
    pub present: &'a mut [f64],
}

/// The voltages at which an element is evaluated.
pub(crate) struct Bias<const N: usize> {
    pub pairs: [Pair; N],
    /// How far the circuit's voltages lie beyond them.
    pub excess: [f64; N],
}

impl<const N: usize> Bias<N> {
    #[inline]
    pub fn exact(pairs: [Pair; N]) -> Self {
        Self { pairs, excess: [0.0; N] }
    }
}

impl Stamp<'_> {
    #[inline]
    pub fn across(&self, (plus, minus): Pair) -> f64 {
        self.x[plus] - self.x[minus]
    }

    #[inline]
    pub fn is_newton(&self) -> bool {
        matches!(self.purpose, Purpose::Newton { .. })
    }

    #[inline]
    fn wants_slopes(&self) -> bool {
        matches!(self.purpose, Purpose::Newton { .. } | Purpose::SmallSignal(_))
    }

    /// The bias of an element that is evaluated at `used` rather than at the circuit's voltages.
    #[inline]
    pub fn bias<const N: usize>(&mut self, pairs: [Pair; N], used: [f64; N]) -> Bias<N> {
        let mut bias = Bias::exact(pairs);
        if self.is_newton() {
            for at in 0..N {
                bias.excess[at] = self.across(pairs[at]) - used[at];
                self.held_back |= bias.excess[at] != 0.0;
            }
        }
        bias
    }

    /// A current through the element from `path.0` to `path.1`.
    #[inline]
    pub fn current<const N: usize>(&mut self, path: Pair, amps: Dual<N>, bias: &Bias<N>) {
        let slopes = self.wants_slopes();
        let Equations { size, first_voltage, current, conductance, bulk, .. } = self.equations;
        add(current, slopes.then_some((conductance, bulk, 0)), (*size, *first_voltage), path, amps, bias);
    }

    /// A charge on `plates.0`, and its opposite on `plates.1`.
    #[inline]
    pub fn charge<const N: usize>(&mut self, plates: Pair, coulombs: Dual<N>, bias: &Bias<N>) {
        let slopes = self.wants_slopes();
        let Equations { size, first_voltage, charge, capacitance, bulk, .. } = self.equations;
        add(
            charge,
            slopes.then_some((capacitance, bulk, 1)),
            (*size, *first_voltage),
            plates,
            coulombs,
            bias,
        );
    }

    /// A current of `gain` times the voltage across `control`.
    #[inline]
    pub fn linear(&mut self, path: Pair, control: Pair, gain: f64) {
        let amps = Dual { value: gain * self.across(control), slopes: [gain] };
        self.current(path, amps, &Bias::exact([control]));
    }

    /// A charge known only by its derivative, `farads`, which is integrated from the last accepted time.
    /// `slot` is where `INTEGRATED` numbers of `memory` begin.
    #[inline]
    pub fn capacitance(
        &mut self,
        plates: Pair,
        control: Pair,
        farads: f64,
        memory: &mut Memory,
        slot: usize,
    ) {
        let volts = self.across(control);
        let (charge, past_volts, past_farads) = match self.purpose {
            Purpose::Start | Purpose::SmallSignal(_) => (0.0, volts, farads),
            _ => (memory.past[slot], memory.past[slot + 1], memory.past[slot + 2]),
        };
        let is_held = self.purpose == Purpose::Newton { holds_capacitance: true };
        let used = if is_held { memory.present[slot + 3] } else { farads };
        let mean = 0.5 * (used + past_farads);
        let coulombs = Dual { value: charge + mean * (volts - past_volts), slopes: [mean] };
        memory.present[slot..slot + INTEGRATED].copy_from_slice(&[coulombs.value, volts, farads, used]);
        self.charge(plates, coulombs, &Bias::exact([control]));
        let charge_error = (farads - past_farads) * (volts - past_volts);
        self.equations.charge_error[plates.0] += charge_error;
        self.equations.charge_error[plates.1] -= charge_error;
    }
}

/// A matrix, the bulk of the terms, and which of those this is.
type Slopes<'a> = (&'a mut Vec<f64>, &'a mut Vec<[f64; 2]>, usize);

#[inline]
fn add<const N: usize>(
    vector: &mut [f64],
    matrix: Option<Slopes>,
    (size, first_voltage): (usize, usize),
    (from, to): Pair,
    amount: Dual<N>,
    bias: &Bias<N>,
) {
    // Adding and taking away a large amount would wipe out a small one.
    if from == to {
        return;
    }
    let mut value = amount.value;
    if let Some((matrix, bulk, kind)) = matrix {
        bulk[from][kind] += value.abs();
        bulk[to][kind] += value.abs();
        for at in 0..N {
            let ((plus, minus), slope) = (bias.pairs[at], amount.slopes[at]);
            value += slope * bias.excess[at];
            if plus != minus {
                matrix[from * size + plus] += slope;
                matrix[to * size + plus] -= slope;
                // A current is not measured against ground, whose column must keep its tiny leakages exact.
                if plus == 0 || plus >= first_voltage {
                    matrix[from * size + minus] -= slope;
                    matrix[to * size + minus] += slope;
                }
            }
        }
    }
    vector[from] += value;
    vector[to] -= value;
}
