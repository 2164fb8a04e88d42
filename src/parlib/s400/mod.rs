//! PARLIB400: the S400's routines, under names that end in `_400`.
//!
//! The library binds its own calls, so a site's function of the plain name does not capture these.

pub mod bipolar;
pub mod breakdown;
pub mod jfet;
pub mod mosfet;
pub mod own;
pub mod passive;
pub mod support;
pub mod threshold;
pub mod untyped;
