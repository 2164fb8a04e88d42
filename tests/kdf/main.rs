//! Tests of kdf.
