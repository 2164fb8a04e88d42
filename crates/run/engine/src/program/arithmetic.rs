//! The arithmetic of macros, all of it in double precision.

use lpt_kdf::{NOT_MEASURED, Special};
use lpt_plan::Scalar;
use lpt_plan::ktm::Operator;

use super::Operation;

/// What a division by zero gives, and any other operation with no finite result.
const UNDEFINED: f64 = NOT_MEASURED;

pub(super) fn unary_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "abs" | "fabs" => f64::abs,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" | "ln" => f64::ln,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "atan" => f64::atan,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        _ => return None,
    })
}

pub(super) fn binary_function(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "pow" => f64::powf,
        "fmin" | "min" => f64::min,
        "fmax" | "max" => f64::max,
        "atan2" => f64::atan2,
        _ => return None,
    })
}

pub(super) fn cast(scalar: Scalar) -> fn(f64) -> f64 {
    match scalar {
        Scalar::Char | Scalar::Int | Scalar::Long => f64::trunc,
        Scalar::Float => |value| (value as f32).into(),
        Scalar::Double => |value| value,
    }
}

/// Whether a reading is exactly one of the codes that stand for a failed measurement.
///
/// Arithmetic passes these on unchanged. Otherwise `1 / *r` would turn "not measured" into a small
/// conductance that looks right.
pub(super) fn is_error_code(value: f64) -> bool {
    const MODULES_OWN: [f32; 2] = [3e21, 5e21];
    Special::of(value)
        .is_some_and(|special| special != Special::Other || MODULES_OWN.contains(&(value as f32)))
}

pub(super) fn defined(value: f64) -> f64 {
    if value.is_finite() { value } else { UNDEFINED }
}

impl Operation {
    /// Comparisons are how a macro tests for an error code, so they do not pass one on.
    pub fn compares(self) -> bool {
        use Operator::*;
        matches!(self, Self::Operator(Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual))
    }

    pub fn apply(self, left: f64, right: f64) -> f64 {
        defined(match self {
            Self::Function(function) => function(left, right),
            Self::Operator(Operator::Add) => left + right,
            Self::Operator(Operator::Subtract) => left - right,
            Self::Operator(Operator::Multiply) => left * right,
            Self::Operator(Operator::Divide) => left / right,
            Self::Operator(Operator::Remainder) => left % right,
            Self::Operator(Operator::Power) => left.powf(right),
            Self::Operator(Operator::Less) => (left < right).into(),
            Self::Operator(Operator::LessOrEqual) => (left <= right).into(),
            Self::Operator(Operator::Greater) => (left > right).into(),
            Self::Operator(Operator::GreaterOrEqual) => (left >= right).into(),
            Self::Operator(Operator::Equal) => (left == right).into(),
            Self::Operator(Operator::NotEqual) => (left != right).into(),
        })
    }
}
