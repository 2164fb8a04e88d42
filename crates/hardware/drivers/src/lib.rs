//! Transports, bench instruments and probers.
//!
//! `bench` orders calls across devices; `tsp`, `scpi` and `prober` speak to one each, over a `link`.
#![deny(unsafe_code)]

mod address;
mod bench;
mod bus;
mod claim;
mod device;
mod doctor;
mod emergency;
mod link;
#[cfg(feature = "offline")]
pub mod offline;
mod prober;
mod scpi;
mod settings;
mod shutoff;
mod transition;
mod transport;
mod tsp;
mod verify;
mod wiring;

use lpt_config::Config;
use lpt_instrument::{Rack, Result};

pub use address::{Address, AddressError};
pub use device::Finding;
pub use doctor::diagnose;
pub use verify::{Check, Verdict, verify};

/// Connects to every instrument of a bench configuration, turns its outputs off, opens the matrix and
/// resets the rack. Dropping the rack turns the outputs off again.
pub fn open(config: &Config) -> Result<Box<dyn Rack>> {
    Ok(Box::new(bench::Bench::open(config)?))
}

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2636);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
