//! The data pool.
