//! SPICE netlists, device models and the solvers.

mod api;
mod error;

use std::path::Path;

pub use api::{Device, Drive, Node, Passive, Port, PortState, PulseTrain, Solver, SolverKind, Wiring};
pub use error::{NetlistError, SolveError};
pub use num_complex::Complex64;

/// A parsed netlist.
#[derive(Debug)]
pub struct Netlist {
    pads: Vec<u16>,
}

impl Netlist {
    /// Reads a netlist and the files that it includes.
    pub fn load(path: &Path) -> Result<Self, NetlistError> {
        Self::parse(&lpt_text::read(path, 1 << 26)?, path)
    }

    /// Parses `text`; `name` appears in errors and anchors relative includes.
    pub fn parse(_text: &str, name: &Path) -> Result<Self, NetlistError> {
        Err(NetlistError::Invalid { file: name.to_owned(), line: 1, cause: "no parser yet".into() })
    }

    /// The value of a top-level `.param`, in any letter case.
    pub fn parameter(&self, _name: &str) -> Option<f64> {
        None
    }

    /// The numbers of the pads that the netlist uses, in order.
    pub fn pads(&self) -> &[u16] {
        &self.pads
    }
}

/// A solver with no dies, no wiring and every port off.
pub fn solver(_kind: SolverKind) -> Box<dyn Solver> {
    unimplemented!("no solver yet")
}
