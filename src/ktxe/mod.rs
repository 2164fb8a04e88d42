//! The execution engine, and the routines that modules and plans call in it.

pub mod adaptive;
pub mod calls;
mod host;
pub mod programs;
pub mod subsites;
pub mod zones;
