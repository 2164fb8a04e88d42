//! Sweeps, searches and their triggers, and the scan table that they fill.
//!
//! Everything runs in up to two lanes, in step: one for each live site of the tester.
#![forbid(unsafe_code)]

mod bench;
mod levels;
mod run;
mod sample;
mod tables;

pub use run::{Point, run};
pub use sample::{Sample, measure};
pub use tables::{MeterFact, Probe, ScanEntry, ScanTable, Style, TriggerEntry, TriggerTable, What};

/// A value for each lane in use.
pub type Lanes<T> = [Option<T>; 2];
