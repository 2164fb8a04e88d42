//! LPTLib and KI_MultiSite.

pub mod analyzer;
pub mod bus;
pub mod connections;
pub mod control;
pub(crate) mod glue;
pub mod modes;
pub mod pulser;
pub mod readings;
pub mod scans;
pub mod sites;
pub mod sources;
pub mod sweeps;
pub mod time;
