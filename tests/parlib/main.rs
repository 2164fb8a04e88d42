//! Tests of parlib.
