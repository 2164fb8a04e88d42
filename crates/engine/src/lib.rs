//! The lot loop, access points and module calls.
