//! SPICE netlists, device models and the solver.
//!
//! A [`Netlist`] is read once. For each die, `build` expands it into the elements of `models`, and `engine`
//! solves whichever of them the wiring connects. Devices that the built-in models do not cover are
//! evaluated by `ngspice`.
#![deny(unsafe_code)]

mod api;
mod build;
mod engine;
mod error;
mod models;
mod netlist;
mod ngspice;
mod warning;
mod waveform;

pub use api::{
    Device, Drive, Node, Passive, Pattern, Port, PortState, PulseTrain, Solver, SolverKind, Wiring,
};
pub use error::{NetlistError, SolveError};
pub use netlist::Netlist;
pub use ngspice::ngspice_loads;
pub use num_complex::Complex64;

/// A solver with no dies, no wiring and every port off.
pub fn solver(kind: SolverKind) -> Box<dyn Solver> {
    Box::new(engine::Engine::new(kind))
}
