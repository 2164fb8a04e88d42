//! What can go wrong in reading and solving a circuit.

use std::path::PathBuf;

/// Why a netlist cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum NetlistError {
    #[error(transparent)]
    Read(#[from] lpt_text::ReadError),
    #[error("{}:{line}: {cause}", file.display())]
    Invalid { file: PathBuf, line: u32, cause: String },
}

/// Why a circuit has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum SolveError {
    /// The netlist is at fault with these parameter values, or is beyond the chosen solver.
    #[error("{0}")]
    Netlist(String),
    #[error("invalid request to the circuit solver: {0}")]
    Request(&'static str),
    #[error("the circuit solver did not converge: {0}")]
    NoConvergence(&'static str),
    #[error(
        "{need}, but libngspice could not be loaded ({cause}); install the package libngspice0 (Debian, \
         Ubuntu) or libngspice (Fedora)"
    )]
    NgspiceMissing { need: String, cause: String },
    #[error("ngspice: {0}")]
    Ngspice(String),
}
