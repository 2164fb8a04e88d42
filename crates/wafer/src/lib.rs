//! The simulated wafer and prober.
