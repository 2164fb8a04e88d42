//! Tests of lptlib.
