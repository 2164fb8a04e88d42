//! How far two values may differ.

use std::str::FromStr;

use lpt_kdf::{Special, number};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadTolerance {
    #[error("{0:?} is not a number of 0 or more")]
    Amount(String),
    #[error("expected PATTERN=REL or PATTERN=REL,ABS")]
    Rule,
}

/// Two values agree if they differ by at most `absolute`, or by at most `relative` times the first.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tolerance {
    pub relative: f64,
    pub absolute: f64,
}

impl Tolerance {
    /// No tolerance stretches to a special value, which agrees only with itself.
    pub(super) fn accepts(self, expected: f64, found: f64) -> bool {
        match (Special::of(expected), Special::of(found)) {
            (None, None) => {
                // The slack lets a difference of exactly the tolerance pass despite binary rounding.
                let allowed = self.absolute.max(self.relative * expected.abs()) * (1.0 + 1e-9);
                (found - expected).abs() <= allowed
            }
            _ => number::narrow(expected) == number::narrow(found),
        }
    }
}

/// A number that is not negative, which may end in `%`.
pub fn parse_fraction(text: &str) -> Result<f64, BadTolerance> {
    match text.trim().strip_suffix('%') {
        Some(percent) => parse_amount(percent).map(|percent| percent / 100.0),
        None => parse_amount(text),
    }
}

pub fn parse_amount(text: &str) -> Result<f64, BadTolerance> {
    number::parse(text.trim()).filter(|&value| value >= 0.0).ok_or(BadTolerance::Amount(text.to_owned()))
}

/// A tolerance for the parameters that match a pattern: `PATTERN=RELATIVE[,ABSOLUTE]`.
#[derive(Debug, Clone)]
pub struct Rule {
    pub(super) pattern: String,
    pub(super) tolerance: Tolerance,
}

impl FromStr for Rule {
    type Err = BadTolerance;

    fn from_str(text: &str) -> Result<Self, BadTolerance> {
        let (pattern, amounts) = text.rsplit_once('=').ok_or(BadTolerance::Rule)?;
        let (relative, absolute) = amounts.split_once(',').unwrap_or((amounts, "0"));
        let tolerance = Tolerance { relative: parse_fraction(relative)?, absolute: parse_amount(absolute)? };
        Ok(Self { pattern: pattern.to_owned(), tolerance })
    }
}
