//! The fuzz targets: each gives any bytes to one kind of reader, and panics if the reader breaks a promise.
//!
//! `fuzz/run.sh` searches for such bytes, and this crate's tests replay the ones that were kept.
#![forbid(unsafe_code)]

mod circuit;
mod data;
mod instrument;
mod prober;
mod script;
mod text;

use std::error::Error;
use std::path::Path;

/// Whether the input was accepted, or the refusal.
pub type Verdict<T = ()> = Result<T, Box<dyn Error>>;

/// Takes the input, and the only directory in which files may be read or written.
pub type Target = fn(&[u8], &Path) -> Verdict;

pub const TARGETS: &[(&str, Target)] = &[
    ("config", text::config),
    ("instrument", instrument::replies),
    ("kdf", data::lot),
    ("kdf_file", data::lot_file),
    ("limits", data::limits),
    ("macro", text::test_macro),
    ("module", text::module),
    ("netlist", circuit::netlist),
    ("plan", text::plan),
    ("prbcnfg", text::prbcnfg),
    ("prober", prober::replies),
    ("solver", circuit::solve),
    ("trace", text::trace),
];

/// Checks that an error can be shown, and that it names the file.
fn naming(file: &str, error: impl ToString) -> Box<dyn Error> {
    let message = error.to_string();
    assert!(message.contains(file), "the message does not name {file}: {message}");
    message.into()
}
