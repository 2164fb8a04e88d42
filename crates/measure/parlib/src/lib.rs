//! PARLib and HVLib over the tester. Routines make LPTLib calls only, so they run on any back end.
//!
//! A routine has its C name. The C boundary documents the arguments.
#![forbid(unsafe_code)]

pub mod bipolar;
pub mod breakdown;
pub mod capacitor;
mod charging;
mod device;
mod first_revision;
pub mod gain;
pub mod hv;
pub mod jfet;
pub mod maths;
pub mod mosfet;
mod report;
pub mod resistor;
mod session;
mod settling;
pub mod threshold;

pub use device::{Bipolar, Fet, Span, TwoTerminal};
pub use report::Report;
pub use session::{DEFAULT_AMPS, MAX_AMPS, kdelay};
