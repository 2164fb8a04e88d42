//! Parsers for test plan files and the macro language.
//!
//! Each format has a `parse` function that takes decoded text and a [`Report`]. It always returns what it could
//! read and lists every fault with its line, so that one pass shows a user all that is wrong with a plan.
#![forbid(unsafe_code)]

pub mod access;
pub mod cassette;
mod coincidence;
pub mod data;
mod fault;
pub mod ktm;
pub mod limits;
mod line_error;
pub mod recipe;
mod records;
mod search;
mod value;
pub mod wafer_description;
pub mod wafer_plan;

pub use fault::{Fault, Faults, Report, Severity};
pub use line_error::LineError;
pub use records::{Header, Reference};
pub use search::{FileKind, MAX_FILE_BYTES, NotFound, find};
pub use value::{Scalar, Value};
