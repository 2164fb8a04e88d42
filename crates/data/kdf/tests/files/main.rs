//! The lot and limits formats, through the Rust interface. `tests/kdf` covers the C one.

mod gaps;
mod judging;
mod limits;
mod reading;
mod resuming;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4471), failure_persistence: None, ..Config::default() }
}
