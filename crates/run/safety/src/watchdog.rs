//! Notices a call of a module that does not return.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::checkpoint;

/// Counts the outermost calls, so that the watchdog can tell one from the next.
static CALLS: AtomicU64 = AtomicU64::new(0);
/// Above 1 while a module has the engine run a macro.
static DEPTH: AtomicU32 = AtomicU32::new(0);

/// A call of users' code that is under way.
pub struct ModuleCall(());

pub fn enter_module() -> ModuleCall {
    checkpoint();
    let depth = DEPTH.load(Relaxed);
    if depth == 0 {
        CALLS.store(CALLS.load(Relaxed) + 1, Relaxed);
    }
    DEPTH.store(depth + 1, Relaxed);
    ModuleCall(())
}

impl Drop for ModuleCall {
    fn drop(&mut self) {
        // A module that was interrupted may have been cut short, so nothing that it gave is used.
        checkpoint();
        DEPTH.store(DEPTH.load(Relaxed).saturating_sub(1), Relaxed);
    }
}

pub(crate) struct Watchdog {
    call: u64,
    since: Instant,
}

impl Watchdog {
    pub fn new() -> Self {
        Self { call: 0, since: Instant::now() }
    }

    /// How long the present call has been running, not counting any wait for the operator.
    pub fn running_for(&mut self, is_waiting: bool) -> Duration {
        let call = CALLS.load(Relaxed);
        if call != self.call || DEPTH.load(Relaxed) == 0 || is_waiting {
            *self = Self { call, since: Instant::now() };
        }
        self.since.elapsed()
    }
}
