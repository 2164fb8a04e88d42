//! Generates the C headers from the Rust source.
