//! Expressions with their names resolved: constants, and functions of the circuit's state.

use super::dual::Dual;

/// Derivatives are taken for this many inputs at a time.
const BATCH: usize = 4;
type Number = Dual<BATCH>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// The magnitude of the base to a power, as in ngspice.
    Power,
    /// The same, with the sign of the base.
    SignedPower,
    ExactPower,
    Negate,
    Not,
    And,
    Or,
    Equal,
    Unequal,
    Below,
    AtMost,
    Above,
    AtLeast,
    Choose,
    Min,
    Max,
    Limit,
    /// An index into `FUNCTIONS`.
    Function(usize),
}

/// A function's value and derivative.
type Curve = fn(f64) -> (f64, f64);

const FUNCTIONS: [(&str, Curve); 25] = [
    ("sqrt", |x| (x.sqrt(), if x > 0.0 { 0.5 / x.sqrt() } else { 0.0 })),
    ("exp", |x| (x.exp(), x.exp())),
    ("ln", |x| (x.ln(), 1.0 / x)),
    ("log", |x| (x.ln(), 1.0 / x)),
    ("log10", |x| (x.log10(), std::f64::consts::LOG10_E / x)),
    ("abs", |x| (x.abs(), x.signum())),
    ("sin", |x| (x.sin(), x.cos())),
    ("cos", |x| (x.cos(), -x.sin())),
    ("tan", |x| (x.tan(), x.cos().powi(-2))),
    ("asin", |x| (x.asin(), 1.0 / (1.0 - x * x).sqrt())),
    ("acos", |x| (x.acos(), -1.0 / (1.0 - x * x).sqrt())),
    ("atan", |x| (x.atan(), 1.0 / (1.0 + x * x))),
    ("sinh", |x| (x.sinh(), x.cosh())),
    ("cosh", |x| (x.cosh(), x.sinh())),
    ("tanh", |x| (x.tanh(), x.cosh().powi(-2))),
    ("asinh", |x| (x.asinh(), 1.0 / x.hypot(1.0))),
    ("acosh", |x| (x.acosh(), 1.0 / (x * x - 1.0).sqrt())),
    ("atanh", |x| (x.atanh(), 1.0 / (1.0 - x * x))),
    ("floor", |x| (x.floor(), 0.0)),
    ("ceil", |x| (x.ceil(), 0.0)),
    ("int", |x| (x.trunc(), 0.0)),
    ("nint", |x| (x.round_ties_even(), 0.0)),
    ("sgn", |x| (if x == 0.0 { 0.0 } else { x.signum() }, 0.0)),
    ("u", |x| (if x == 0.0 { 0.5 } else { f64::from(x > 0.0) }, 0.0)),
    ("uramp", |x| (x.max(0.0), f64::from(x > 0.0))),
];

impl Operator {
    /// The built-in function of this name that takes these arguments.
    pub fn named(name: &str, arguments: &[Formula]) -> Option<Self> {
        let is_constant = arguments.iter().all(|argument| matches!(argument, Formula::Constant(_)));
        match (name, arguments.len()) {
            // ngspice gives these two other meanings in parameters than in behavioural sources.
            ("pow", 2) if is_constant => Some(Self::ExactPower),
            ("pwr", 2) if is_constant => Some(Self::Power),
            ("min", 2) => Some(Self::Min),
            ("max", 2) => Some(Self::Max),
            ("pow", 2) => Some(Self::Power),
            ("pwr", 2) => Some(Self::SignedPower),
            ("limit", 3) => Some(Self::Limit),
            ("if" | "ternary_fcn", 3) => Some(Self::Choose),
            (_, 1) => FUNCTIONS.iter().position(|&(known, _)| known == name).map(Self::Function),
            _ => None,
        }
    }

    fn evaluate(self, operand: impl Fn(usize) -> Number) -> Number {
        let truth = |holds: bool| Number::constant(f64::from(holds));
        let a = operand(0);
        match self {
            Self::Add => a + operand(1),
            Self::Subtract => a - operand(1),
            Self::Multiply => a * operand(1),
            Self::Divide => a / operand(1),
            Self::Remainder => a.chain(a.value % operand(1).value, 1.0),
            Self::Power => power(a, operand(1)),
            Self::SignedPower => power(a, operand(1)) * a.value.signum(),
            Self::ExactPower => a.powf(operand(1).value),
            Self::Negate => -a,
            Self::Not => truth(a.value == 0.0),
            Self::And => truth(a.value != 0.0 && operand(1).value != 0.0),
            Self::Or => truth(a.value != 0.0 || operand(1).value != 0.0),
            Self::Equal => truth(a.value == operand(1).value),
            Self::Unequal => truth(a.value != operand(1).value),
            Self::Below => truth(a.value < operand(1).value),
            Self::AtMost => truth(a.value <= operand(1).value),
            Self::Above => truth(a.value > operand(1).value),
            Self::AtLeast => truth(a.value >= operand(1).value),
            Self::Choose => operand(if a.value != 0.0 { 1 } else { 2 }),
            Self::Min => a.min(operand(1)),
            Self::Max => a.max(operand(1)),
            Self::Limit => a.max(operand(1)).min(operand(2)),
            Self::Function(index) => {
                let (value, slope) = FUNCTIONS[index].1(a.value);
                a.chain(value, slope)
            }
        }
    }
}

fn power(base: Number, exponent: Number) -> Number {
    let magnitude = base * base.value.signum();
    let result = magnitude.powf(exponent.value);
    if magnitude.value == 0.0 {
        return result;
    }
    result + exponent.chain(0.0, result.value * magnitude.value.ln())
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Formula {
    Constant(f64),
    Input(usize),
    Apply(Operator, Vec<Formula>),
}

impl Formula {
    /// Applies an operator, at once if the operands are constants.
    pub fn apply(operator: Operator, operands: Vec<Self>) -> Self {
        let is_constant = operands.iter().all(|operand| matches!(operand, Self::Constant(_)));
        let formula = Self::Apply(operator, operands);
        if is_constant { Self::Constant(formula.batch(&[], 0).value) } else { formula }
    }

    pub fn times(self, factor: Self) -> Self {
        if factor == Self::Constant(1.0) { self } else { Self::apply(Operator::Multiply, vec![self, factor]) }
    }

    /// The number of terms, and the depth.
    pub fn size(&self) -> (usize, usize) {
        let Self::Apply(_, operands) = self else { return (1, 1) };
        let sizes = operands.iter().map(Self::size);
        sizes.fold((1, 1), |(terms, depth), size| (terms + size.0, depth.max(size.1 + 1)))
    }

    /// The value at `inputs`, with the derivative for each input in `slopes`.
    pub fn evaluate(&self, inputs: &[f64], slopes: &mut [f64]) -> f64 {
        let mut value = if slopes.is_empty() { self.batch(inputs, 0).value } else { 0.0 };
        for (index, chunk) in slopes.chunks_mut(BATCH).enumerate() {
            let number = self.batch(inputs, index * BATCH);
            chunk.copy_from_slice(&number.slopes[..chunk.len()]);
            value = number.value;
        }
        value
    }

    fn batch(&self, inputs: &[f64], first: usize) -> Number {
        match self {
            Self::Constant(value) => Number::constant(*value),
            Self::Input(index) => Number::variable(inputs[*index], index.wrapping_sub(first)),
            Self::Apply(operator, operands) => operator.evaluate(|at| operands[at].batch(inputs, first)),
        }
    }
}
