//! The KDF library.
