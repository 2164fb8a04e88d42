//! HVLib: high-voltage tests. Every prototype is provisional.

pub mod blocks;
pub mod capacitance;
pub mod dc;
mod glue;
