//! Typed values, as global data, probe cards, test structures, parameter sets and macro constants give them.

use crate::LineError;
use crate::records::{first_field, integer, number, unquote};

/// A C scalar type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Char,
    Int,
    Long,
    Float,
    Double,
}

impl Scalar {
    /// From `int`, `DOUBLE` and the like.
    pub fn named(name: &str) -> Option<Self> {
        let all = [
            ("char", Self::Char),
            ("int", Self::Int),
            ("long", Self::Long),
            ("float", Self::Float),
            ("double", Self::Double),
        ];
        all.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, scalar)| scalar)
    }

    pub fn c_name(self) -> &'static str {
        match self {
            Self::Char => "char",
            Self::Int => "int",
            Self::Long => "long",
            Self::Float => "float",
            Self::Double => "double",
        }
    }

    fn parse(self, field: &str) -> Result<f64, LineError> {
        match self {
            Self::Char => match *field.trim_matches('\'').as_bytes() {
                [byte] => Ok(byte.into()),
                _ => Err(LineError::invalid("a CHAR", "one character", field)),
            },
            Self::Int => integer(field, "an INT").map(f64::from),
            Self::Long => match number(field, "a LONG")? {
                whole if whole.fract() == 0.0 => Ok(whole),
                _ => Err(LineError::invalid("a LONG", "a whole number", field)),
            },
            Self::Float | Self::Double => number(field, "the value"),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Number(Scalar, f64),
    /// One number, held by pointer: `INT_P` and the like.
    Pointer(Scalar, f64),
    Array(Scalar, Vec<f64>),
    Text(String),
}

impl Value {
    /// Reads `TYPE,value`.
    pub(crate) fn parse(typed: &str) -> Result<Self, LineError> {
        let (name, rest) = first_field(typed);
        let upper = name.to_ascii_uppercase().replace(' ', "");
        if matches!(upper.as_str(), "CHAR_P" | "CHAR*" | "STRING") {
            return Ok(Self::Text(unquote(rest).to_owned()));
        }
        let (base, suffix) = upper.split_once('_').unwrap_or((&upper, ""));
        match (Scalar::named(base), suffix) {
            (Some(scalar), "") => Ok(Self::Number(scalar, scalar.parse(unquote(rest))?)),
            (Some(scalar), "P") => Ok(Self::Pointer(scalar, scalar.parse(unquote(rest))?)),
            (Some(scalar @ (Scalar::Int | Scalar::Float | Scalar::Double)), "ARRAY") => {
                let values = rest.split(',').map(|field| scalar.parse(unquote(field)));
                Ok(Self::Array(scalar, values.collect::<Result<_, _>>()?))
            }
            _ => Err(LineError::UnknownType(name.to_owned())),
        }
    }
}
