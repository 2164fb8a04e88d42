//! The arithmetic of macros, all of it in double precision.

use lpt_plan::Scalar;
use lpt_plan::ktm::Operator;
use lpt_special::{COMPLIANCE, NOT_MEASURED, is_code};

use crate::Operation;

/// What a division by zero gives, and any other operation with no finite result.
const UNDEFINED: f64 = NOT_MEASURED;

pub(crate) fn unary_function(name: &str) -> Option<fn(f64) -> f64> {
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

pub(crate) fn binary_function(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "pow" => f64::powf,
        "fmin" | "min" => f64::min,
        "fmax" | "max" => f64::max,
        "atan2" => f64::atan2,
        _ => return None,
    })
}

pub(crate) fn cast(scalar: Scalar) -> fn(f64) -> f64 {
    match scalar {
        Scalar::Char | Scalar::Int | Scalar::Long => f64::trunc,
        Scalar::Float => |value| (value as f32).into(),
        Scalar::Double => |value| value,
    }
}

/// A value, and whether it stands for a failed measurement.
///
/// Arithmetic passes such a code on unchanged. Otherwise `1 / *r` would turn "not measured" into a small conductance
/// that looks right. A doping of 1e20 has the value of a code too, so what counts is where a number came from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Number {
    pub value: f64,
    pub is_code: bool,
}

impl Number {
    /// One that may have come from a measurement.
    pub fn read(value: f64) -> Self {
        Self { value, is_code: is_code(value) }
    }

    /// One that a user wrote, or that was worked out from such numbers. People write two of the codes to mean them.
    pub fn stated(value: f64) -> Self {
        Self {
            value,
            is_code: [NOT_MEASURED, COMPLIANCE].iter().any(|&code| code as f32 == value.abs() as f32),
        }
    }

    pub fn map(self, function: fn(f64) -> f64) -> Self {
        if self.is_code { self } else { Self::stated(defined(function(self.value))) }
    }
}

pub(crate) fn defined(value: f64) -> f64 {
    if value.is_finite() { value } else { UNDEFINED }
}

impl Operation {
    /// Comparisons are how a macro tests for an error code, so they do not pass one on.
    fn compares(self) -> bool {
        use Operator::*;
        matches!(self, Self::Operator(Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual))
    }

    pub fn combine(self, left: Number, right: Number) -> Number {
        let code = [left, right].into_iter().find(|number| number.is_code && !self.compares());
        code.unwrap_or_else(|| Number::stated(self.apply(left.value, right.value)))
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
