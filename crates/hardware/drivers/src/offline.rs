//! Runs the drivers with no device and no socket, so that their reading of replies can be fuzzed.

use std::sync::OnceLock;

pub use crate::transport::{Fault, Received, Transport};

static CONNECT: OnceLock<fn() -> Box<dyn Transport>> = OnceLock::new();

/// From now on every link of this process goes to `connect`, whatever its address. Nothing is claimed, and
/// nonces are fixed so that a run repeats.
pub fn redirect(connect: fn() -> Box<dyn Transport>) {
    CONNECT.get_or_init(|| connect);
}

pub(crate) fn redirection() -> Option<fn() -> Box<dyn Transport>> {
    CONNECT.get().copied()
}
