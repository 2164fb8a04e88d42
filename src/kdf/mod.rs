//! The KDF library.

pub mod codes;
pub mod constants;
pub mod editing;
pub mod limits;
pub mod lists;
pub mod logging;
pub mod node;
pub mod reading;
mod status;
pub mod tags;
