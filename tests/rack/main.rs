//! Tests of rack.
