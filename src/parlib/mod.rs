//! PARLib: parametric test routines.

pub mod bipolar;
pub mod breakdown;
pub(crate) mod glue;
pub mod jfet;
pub mod mosfet;
pub mod passive;
pub mod s400;
pub mod support;
pub mod threshold;
