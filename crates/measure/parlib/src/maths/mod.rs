//! The extraction maths. Nothing here touches a tester.

pub mod arrays;
pub mod compensation;
pub mod fit;
pub mod formulas;
pub mod plateau;
pub mod slope;
pub mod smooth;
pub mod steps;

#[cfg(test)]
pub(crate) mod testing {
    use proptest::test_runner::{Config, RngSeed};

    #[track_caller]
    pub fn assert_near(actual: f64, expected: f64, fraction: f64) {
        assert!((actual - expected).abs() <= fraction * expected.abs(), "{actual:e} is not {expected:e}");
    }

    pub fn seeded() -> Config {
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
    }
}
