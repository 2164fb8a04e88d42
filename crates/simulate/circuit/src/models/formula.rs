//! Expressions with their names resolved: constants, and functions of the circuit's state.
//!
//! A formula is a graph in which a function's argument is shared by all its uses. For the solver it is
//! flattened to a tape, whose derivatives come from one backward pass (reverse-mode differentiation).

use std::collections::HashMap;
use std::sync::Arc;

use super::operator::Operator;
use crate::netlist::dialect::Dialect;

#[derive(Debug, Clone)]
pub(crate) enum Formula {
    Constant(f64),
    Input(usize),
    Apply(Arc<Application>),
}

#[derive(Debug)]
pub(crate) struct Application {
    operator: Operator,
    operands: Vec<Formula>,
    depth: usize,
}

impl Formula {
    /// Applies an operator, at once if the operands are constants.
    pub fn apply(operator: Operator, operands: Vec<Self>) -> Self {
        if let Some(values) = Self::constants(&operands) {
            return Self::Constant(operator.fold(values, Dialect::Ngspice));
        }
        if let Some(logarithm) = operands[0].logarithm_of_sum(&operator) {
            return logarithm;
        }
        let depth = 1 + operands.iter().map(Self::depth).max().unwrap_or(0);
        Self::Apply(Arc::new(Application { operator, operands, depth }))
    }

    /// The operands, if this applies an operator that `is_wanted`.
    fn operands_of(&self, is_wanted: impl Fn(&Operator) -> bool) -> Option<&[Self]> {
        let Self::Apply(application) = self else { return None };
        is_wanted(&application.operator).then_some(&application.operands)
    }

    /// Whether it is a comparison, or a combination of them.
    pub fn is_logical(&self) -> bool {
        self.operands_of(Operator::is_logical).is_some()
    }

    /// `operator` of this as one step, if that is a logarithm and this a sum with an exponential. Models turn a
    /// channel on with `log(1 + exp(x))`, whose exponential may be far out of range while the whole is just `x`.
    fn logarithm_of_sum(&self, operator: &Operator) -> Option<Self> {
        let scales = [("ln", 1.0), ("log10", std::f64::consts::LOG10_E)];
        let (_, scale) = scales.into_iter().find(|(name, _)| operator.is(name))?;
        let terms = self.operands_of(|operator| *operator == Operator::Add)?;
        let exponent = |term: &Self| Some(term.operands_of(|operator| operator.is("exp"))?[0].clone());
        let natural = match (exponent(&terms[0]), exponent(&terms[1])) {
            (Some(first), Some(second)) => first.with(Operator::LogOfExponentials, second),
            (Some(first), None) => first.with(Operator::LogOfSum, terms[1].clone()),
            (None, second) => second?.with(Operator::LogOfSum, terms[0].clone()),
        };
        Some(natural.times(Self::Constant(scale)))
    }

    /// The values of an operator's operands, if all are constants.
    pub fn constants(operands: &[Self]) -> Option<[f64; 3]> {
        let mut values = [0.0; 3];
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = operand.constant()?;
        }
        Some(values)
    }

    pub fn constant(&self) -> Option<f64> {
        if let Self::Constant(value) = self { Some(*value) } else { None }
    }

    /// `self`, an operator, and `other`.
    pub fn with(self, operator: Operator, other: Self) -> Self {
        Self::apply(operator, vec![self, other])
    }

    pub fn times(self, factor: Self) -> Self {
        if factor.constant() == Some(1.0) { self } else { self.with(Operator::Multiply, factor) }
    }

    pub fn depth(&self) -> usize {
        if let Self::Apply(application) = self { application.depth } else { 1 }
    }
}

#[derive(Debug)]
enum Term {
    Constant(f64),
    Input(usize),
    /// The operands are earlier terms.
    Apply(Operator, [usize; 3]),
}

/// What one evaluation knows about a term.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Slot {
    value: f64,
    partials: [f64; 3],
    /// The derivative of the result with respect to this term.
    adjoint: f64,
}

/// A formula's terms in the order of their evaluation. The last is the result.
#[derive(Debug, Default)]
pub(crate) struct Tape {
    terms: Vec<Term>,
    /// For each of the tape's inputs, its number in the formula. Those that the formula never reads are left out.
    pub inputs: Vec<usize>,
}

impl Tape {
    pub fn new(formula: &Formula) -> Self {
        let mut tape = Self::default();
        tape.record(formula, &mut HashMap::new());
        tape
    }

    fn record(&mut self, formula: &Formula, recorded: &mut HashMap<*const Application, usize>) -> usize {
        let term = match formula {
            Formula::Constant(value) => Term::Constant(*value),
            Formula::Input(number) => {
                if !self.inputs.contains(number) {
                    self.inputs.push(*number);
                }
                Term::Input(self.inputs.iter().take_while(|known| *known != number).count())
            }
            Formula::Apply(application) => {
                if let Some(&index) = recorded.get(&Arc::as_ptr(application)) {
                    return index;
                }
                let mut operands = [0; 3];
                for (index, operand) in operands.iter_mut().zip(&application.operands) {
                    *index = self.record(operand, recorded);
                }
                recorded.insert(Arc::as_ptr(application), self.terms.len());
                Term::Apply(application.operator.clone(), operands)
            }
        };
        self.terms.push(term);
        self.terms.len() - 1
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Whether the dialect may matter to the result.
    pub fn is_ambiguous(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Apply(operator, _) if operator.is_ambiguous()))
    }

    /// The value at `inputs`. What [`Self::slopes`] needs is left in `slots`.
    pub fn value(&self, inputs: &[f64], dialect: Dialect, slots: &mut Vec<Slot>) -> f64 {
        slots.clear();
        for term in &self.terms {
            let (value, partials) = match term {
                Term::Constant(value) => (*value, [0.0; 3]),
                Term::Input(index) => (inputs[*index], [0.0; 3]),
                Term::Apply(operator, [a, b, c]) => {
                    operator.evaluate([slots[*a].value, slots[*b].value, slots[*c].value], dialect)
                }
            };
            slots.push(Slot { value, partials, adjoint: 0.0 });
        }
        slots[slots.len() - 1].value
    }

    /// The derivative for each input, at the last value.
    pub fn slopes(&self, slots: &mut [Slot], slopes: &mut [f64]) {
        slopes.fill(0.0);
        slots[slots.len() - 1].adjoint = 1.0;
        for (index, term) in self.terms.iter().enumerate().rev() {
            let Slot { partials, adjoint, .. } = slots[index];
            match term {
                // A branch that was not taken may hold anything, even no number.
                _ if adjoint == 0.0 => {}
                Term::Constant(_) => {}
                Term::Input(input) => slopes[*input] += adjoint,
                Term::Apply(_, operands) => {
                    for (&operand, partial) in operands.iter().zip(partials) {
                        if partial != 0.0 && partial.is_finite() {
                            slots[operand].adjoint += adjoint * partial;
                        }
                    }
                }
            }
        }
    }
}
