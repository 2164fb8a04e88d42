//! What LPTLib needs from instruments, whether simulated or on a bench: traits, IDs, errors and model profiles.
//!
//! Every trait method names its instrument by `unit`, an index into [`Inventory::units`].
#![forbid(unsafe_code)]

pub mod chassis;
mod dc;
mod error;
pub mod ids;
mod inventory;
pub mod prober;
pub mod profile;
mod rack;
mod sequence;
pub mod special;

pub use dc::{CapSetup, CapSpeed, Quantity, ReadRequest, Reading, Setup, Signal};
pub use error::{Code, Error, Result};
pub use inventory::{Attachment, Cap, Crosspoint, DualSite, Inventory, Lead, MatrixLayout, Terminal, Unit};
pub use rack::{
    Analyzers, Bus, BusAddress, Clock, EmergencyStop, Meters, PulseSetup, Pulsers, Rack, Scan, Spectrum,
    Switch, TimeSpent,
};
pub use sequence::{Condition, Levels, Measurement, OnTrigger, Sequence, Swept, Trigger};
