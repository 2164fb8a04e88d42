//! Builds user libraries from C modules.
