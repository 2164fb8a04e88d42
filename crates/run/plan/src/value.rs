//! Typed values, as global data, probe cards, test structures, parameter sets and macro constants give them.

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

    fn parse(self, field: &str) -> Result<f64, String> {
        match self {
            Self::Char => match *field.trim_matches('\'').as_bytes() {
                [byte] => Ok(byte.into()),
                _ => Err(format!("a CHAR must be one character, not `{field}`")),
            },
            Self::Int => integer(field, "an INT").map(f64::from),
            Self::Long => match number(field, "a LONG")? {
                whole if whole.fract() == 0.0 => Ok(whole),
                _ => Err(format!("a LONG must be a whole number, not `{field}`")),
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
    pub(crate) fn parse(typed: &str) -> Result<Self, String> {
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
            _ => Err(format!(
                "unknown type `{name}`: expected INT, LONG, FLOAT, DOUBLE or CHAR, one of them with _P, \
                 or INT_ARRAY, FLOAT_ARRAY or DOUBLE_ARRAY"
            )),
        }
    }
}
