//! The simulated wafer, and the prober that puts its dies under the probes.
//!
//! What a touchdown finds depends only on the seed, the lot, the wafer's first slot and the place on the
//! wafer, never on the order of visits.
#![forbid(unsafe_code)]

mod accretech;
mod config;
mod loader;
mod model;
mod prober;
mod random;
mod stage;

use lpt_circuit::{Device, NetlistError};

pub use config::{
    DefectConfig, DefectKind, ProberConfig, Scale, Start, SubsiteConfig, Timing, Variation, WaferConfig,
};
pub use prober::SimulatedProber;

/// What is under the probes.
#[derive(Debug, Clone)]
pub struct Touchdown {
    pub device: Device,
    /// Pins are the netlist's own numbers, before any `pad_offset`.
    pub faults: Vec<Fault>,
    /// For the instruments' noise at this place.
    pub seed: u64,
}

/// A defect between the probes and the devices.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    /// The probe does not reach its pad.
    Open { pin: u16 },
    /// Two pads are bridged on the die.
    Short { pins: [u16; 2], ohms: f64 },
    /// A resistance lies between the probe and its pad.
    Contact { pin: u16, ohms: f64 },
}

/// Why a wafer or prober description cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum WaferError {
    #[error(transparent)]
    Netlist(#[from] NetlistError),
    #[error("{key}: {rule}")]
    Invalid { key: String, rule: String },
}
