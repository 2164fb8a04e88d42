//! LPTLib.

pub mod connections;
