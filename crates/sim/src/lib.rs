//! Simulated instruments on a virtual clock.
