//! Tests of hvlib.
