//! Tests of prober.
