//! The operators and built-in functions of expressions, each with its partial derivatives.

use std::sync::Arc;

use crate::netlist::dialect::Dialect;

/// What stands in for a zero that a formula divides by, as it may when the circuit is at rest.
const LEAST_DIVISOR: f64 = 1e-32;
/// Past this argument `exp` goes on as a straight line, so that a product of two cannot overflow.
const LARGEST_EXPONENT: f64 = 228.0;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// `**`, `^` and `pow`: the power of the base's magnitude, but in LTspice the real part of the power.
    Power,
    /// `pwr`: the power of the magnitude, to which ngspice gives the base's sign.
    Pwr,
    /// `sqrt`: of a negative number, PSpice takes the magnitude's root and LTspice gives 0.
    Root,
    MagnitudePower,
    SignedPower,
    ExactPower,
    /// A number as the condition of `if`: true above 0.5 in LTspice, and unless it is 0 elsewhere.
    Truth,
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
    /// The middle one of three, so the bounds may come in either order.
    Limit,
    /// LTspice's `uplim` and `dnlim`: a bound with a parabolic corner.
    UpperLimit,
    LowerLimit,
    Atan2,
    Hypot,
    /// `ln(exp(a) + b)` and `ln(exp(a) + exp(b))`, which stay exact where the exponential is out of range.
    LogOfSum,
    LogOfExponentials,
    /// An index into `FUNCTIONS`.
    Function(usize),
    Table(Arc<Table>),
}

/// Straight lines between corners, which are in order of rising input.
#[derive(Debug, PartialEq)]
pub(crate) struct Table {
    pub corners: Vec<(f64, f64)>,
    /// Whether the first and last lines go on, as in `pwl`. In `table` the end values hold.
    pub extrapolates: bool,
}

impl Table {
    fn at(&self, x: f64) -> (f64, f64) {
        let (first, last) = (self.corners[0], self.corners[self.corners.len() - 1]);
        if self.corners.len() == 1 || !self.extrapolates && (x < first.0 || x >= last.0) {
            return (if x < first.0 { first.1 } else { last.1 }, 0.0);
        }
        let next = self.corners.partition_point(|corner| corner.0 <= x).clamp(1, self.corners.len() - 1);
        let (from, to) = (self.corners[next - 1], self.corners[next]);
        let slope = if to.0 == from.0 { 0.0 } else { (to.1 - from.1) / (to.0 - from.0) };
        (from.1 + slope * (x - from.0), slope)
    }
}

/// A function's value and derivative.
type Curve = fn(f64) -> (f64, f64);

fn exp(x: f64) -> (f64, f64) {
    let bounded = x.min(LARGEST_EXPONENT);
    let value = bounded.exp();
    (value * (1.0 + (x - bounded)), value)
}

/// Each under its names, which are separated by spaces.
const FUNCTIONS: [(&str, Curve); 28] = [
    ("exp", exp),
    ("ln log", |x| (x.ln(), 1.0 / x)),
    ("log10", |x| (x.log10(), std::f64::consts::LOG10_E / x)),
    ("abs", |x| (x.abs(), x.signum())),
    ("sqr square", |x| (x * x, 2.0 * x)),
    ("sin", |x| (x.sin(), x.cos())),
    ("cos", |x| (x.cos(), -x.sin())),
    ("tan", |x| (x.tan(), x.cos().powi(-2))),
    ("asin arcsin", |x| (x.asin(), 1.0 / (1.0 - x * x).sqrt())),
    ("acos arccos", |x| (x.acos(), -1.0 / (1.0 - x * x).sqrt())),
    ("atan arctan", |x| (x.atan(), 1.0 / (1.0 + x * x))),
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
    ("round", |x| (x.round(), 0.0)),
    ("sgn sign", |x| (if x == 0.0 { 0.0 } else { x.signum() }, 0.0)),
    ("u stp", |x| (if x == 0.0 { 0.5 } else { f64::from(x > 0.0) }, 0.0)),
    ("u2", |x| (x.clamp(0.0, 1.0), f64::from(x > 0.0 && x < 1.0))),
    ("uramp", |x| (x.max(0.0), f64::from(x > 0.0))),
    ("buf", |x| (f64::from(x > 0.5), 0.0)),
    ("inv", |x| (f64::from(x <= 0.5), 0.0)),
];

/// A value, and its partial derivative for each operand.
pub(crate) type Partials = (f64, [f64; 3]);

impl Operator {
    /// The built-in function of this name that takes `count` arguments.
    pub fn named(name: &str, count: usize, is_constant: bool) -> Option<Self> {
        Some(match (name, count) {
            // ngspice gives these two other meanings in parameters than in behavioural sources.
            ("pow", 2) if is_constant => Self::ExactPower,
            ("pwr", 2) if is_constant => Self::MagnitudePower,
            ("pow", 2) => Self::Power,
            ("pwr", 2) => Self::Pwr,
            ("pwrs", 2) => Self::SignedPower,
            ("sqrt", 1) => Self::Root,
            ("min", 2) => Self::Min,
            ("max", 2) => Self::Max,
            ("atan2", 2) => Self::Atan2,
            ("hypot", 2) => Self::Hypot,
            ("limit", 3) => Self::Limit,
            ("uplim", 3) => Self::UpperLimit,
            ("dnlim", 3) => Self::LowerLimit,
            ("if" | "ternary_fcn", 3) => Self::Choose,
            (_, 1) => Self::Function(
                FUNCTIONS.iter().position(|(names, _)| names.split(' ').any(|known| known == name))?,
            ),
            _ => return None,
        })
    }

    /// Whether it is the built-in function of one argument that has this name.
    pub fn is(&self, name: &str) -> bool {
        matches!(self, Self::Function(index) if FUNCTIONS[*index].0.split(' ').any(|known| known == name))
    }

    /// Whether its value is always 0 or 1.
    pub fn is_logical(&self) -> bool {
        use Operator::*;
        matches!(self, Not | And | Or | Equal | Unequal | Below | AtMost | Above | AtLeast)
    }

    /// Whether the dialects disagree about it.
    pub fn is_ambiguous(&self) -> bool {
        matches!(self, Self::Power | Self::Pwr | Self::Root | Self::Truth)
    }

    /// The value of constants, in which a division by zero is no number and so an error.
    pub fn fold(&self, operands: [f64; 3], dialect: Dialect) -> f64 {
        match self {
            Self::Divide => operands[0] / operands[1],
            _ if self.is("exp") => operands[0].exp(),
            _ => self.evaluate(operands, dialect).0,
        }
    }

    /// Operands that it does not take are ignored.
    #[inline]
    pub fn evaluate(&self, [a, b, c]: [f64; 3], dialect: Dialect) -> Partials {
        let truth = |holds: bool| (f64::from(holds), [0.0; 3]);
        let pick = |index: usize| ([a, b, c][index], std::array::from_fn(|at| f64::from(at == index)));
        let unary = |(value, slope): (f64, f64)| (value, [slope, 0.0, 0.0]);
        match self {
            Self::Add => (a + b, [1.0, 1.0, 0.0]),
            Self::Subtract => (a - b, [1.0, -1.0, 0.0]),
            Self::Multiply => (a * b, [b, a, 0.0]),
            Self::Divide if b == 0.0 => (a / LEAST_DIVISOR, [0.0; 3]),
            Self::Divide => (a / b, [1.0 / b, -a / b / b, 0.0]),
            Self::Remainder => unary((a % b, 1.0)),
            Self::Power if dialect == Dialect::Ltspice && a < 0.0 => match b.fract() == 0.0 {
                true => unary((a.powf(b), b * a.powf(b - 1.0))),
                false => (0.0, [0.0; 3]),
            },
            Self::Pwr if dialect == Dialect::Ngspice => power(a, b, a.signum()),
            Self::Power | Self::Pwr | Self::MagnitudePower => power(a, b, 1.0),
            Self::SignedPower => power(a, b, a.signum()),
            Self::ExactPower => unary((a.powf(b), b * a.powf(b - 1.0))),
            Self::Root if a > 0.0 => unary((a.sqrt(), 0.5 / a.sqrt())),
            Self::Root => match dialect {
                Dialect::Ngspice => unary((a.sqrt(), 0.0)),
                Dialect::Pspice => power(a, 0.5, 1.0),
                Dialect::Ltspice => (0.0, [0.0; 3]),
            },
            Self::Negate => unary((-a, -1.0)),
            Self::Truth => truth(if dialect == Dialect::Ltspice { a > 0.5 } else { a != 0.0 }),
            Self::Not => truth(a == 0.0),
            Self::And => truth(a != 0.0 && b != 0.0),
            Self::Or => truth(a != 0.0 || b != 0.0),
            Self::Equal => truth(a == b),
            Self::Unequal => truth(a != b),
            Self::Below => truth(a < b),
            Self::AtMost => truth(a <= b),
            Self::Above => truth(a > b),
            Self::AtLeast => truth(a >= b),
            Self::Choose => pick(if a != 0.0 { 1 } else { 2 }),
            Self::Min => pick(usize::from(a > b)),
            Self::Max => pick(usize::from(a < b)),
            Self::Limit => {
                let (low, high) = if b <= c { (1, 2) } else { (2, 1) };
                pick(match a {
                    _ if a < b.min(c) => low,
                    _ if a > b.max(c) => high,
                    _ => 0,
                })
            }
            Self::UpperLimit => soft_minimum(a, b, c),
            Self::LowerLimit => {
                let (value, [by_input, by_bound, by_width]) = soft_minimum(-a, -b, c);
                (-value, [by_input, by_bound, -by_width])
            }
            Self::Atan2 => {
                let square = (a * a + b * b).max(LEAST_DIVISOR);
                (a.atan2(b), [b / square, -a / square, 0.0])
            }
            Self::Hypot => {
                let length = a.hypot(b);
                (length, [a / length.max(LEAST_DIVISOR), b / length.max(LEAST_DIVISOR), 0.0])
            }
            Self::LogOfSum if a > LARGEST_EXPONENT => (a + (b * (-a).exp()).ln_1p(), [1.0, 0.0, 0.0]),
            Self::LogOfSum => {
                let power = a.exp();
                let sum = power + b;
                (if b == 1.0 { power.ln_1p() } else { sum.ln() }, [power / sum, 1.0 / sum, 0.0])
            }
            Self::LogOfExponentials => {
                let value = a.max(b) + (-(a - b).abs()).exp().ln_1p();
                (value, [(a - value).exp(), (b - value).exp(), 0.0])
            }
            Self::Function(index) => unary(FUNCTIONS[*index].1(a)),
            Self::Table(table) => unary(table.at(a)),
        }
    }
}

/// `sign` times the power of the base's magnitude.
fn power(base: f64, exponent: f64, sign: f64) -> Partials {
    if base == 0.0 {
        let value = if exponent < 0.0 { LEAST_DIVISOR.powf(exponent) } else { 0.0_f64.powf(exponent) };
        return (value, [f64::from(exponent == 1.0), 0.0, 0.0]);
    }
    let logarithm = base.abs().ln();
    let value = sign * if exponent == 2.0 { base * base } else { base.abs().powf(exponent) };
    (value, [exponent * value / base, value * logarithm, 0.0])
}

/// The lesser of `input` and `bound`, joined by a parabola within `width` of where they meet.
fn soft_minimum(input: f64, bound: f64, width: f64) -> Partials {
    let short = bound + width - input;
    if short <= 0.0 {
        return (bound, [0.0, 1.0, 0.0]);
    }
    if short >= 2.0 * width {
        return (input, [1.0, 0.0, 0.0]);
    }
    let slope = short / (2.0 * width);
    (bound - 0.5 * slope * short, [slope, 1.0 - slope, slope * (slope - 1.0)])
}
