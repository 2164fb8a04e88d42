//! Checks on plain arguments. `position` counts the C function's arguments from 1.

use std::ops::RangeInclusive;

use lpt_instrument::{Code, Error, Result};

/// Longer than any test, and shorter than a negative `int` taken as milliseconds.
const LONGEST_WAIT: f64 = 1e6;
/// The most readings in an average, a steady-state reading or a breakdown sweep.
pub const MOST_READINGS: u32 = 32767;

#[inline]
pub fn finite(value: f64, position: usize) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::bad_parameter(position, "a finite number")) }
}

pub fn within<T: PartialOrd + std::fmt::Debug>(
    value: T,
    bounds: RangeInclusive<T>,
    position: usize,
) -> Result<T> {
    if bounds.contains(&value) {
        return Ok(value);
    }
    Err(Error::bad_parameter(position, &format!("{:?} to {:?}, not {value:?}", bounds.start(), bounds.end())))
}

pub fn seconds(value: f64, position: usize) -> Result<f64> {
    within(value, 0.0..=LONGEST_WAIT, position)
}

pub fn too_many(position: usize) -> Error {
    Code::TooManyPoints.with(format!("The count in parameter #{position} is too large."))
}

/// A count of points, at least 1.
pub fn points(count: i64, position: usize) -> Result<usize> {
    match usize::try_from(count) {
        Ok(1..=crate::MOST_POINTS) => Ok(count as usize),
        Ok(0) | Err(_) => Err(Error::bad_parameter(position, "a count of at least 1")),
        Ok(_) => Err(too_many(position)),
    }
}
