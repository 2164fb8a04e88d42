//! The threads that perform the steps of an ending.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use crate::threads::{self, Bell};
use crate::{Cause, Run, Step};

/// The handlers are users' code, which expects the stack of a main thread.
const STACK_BYTES: usize = 8 << 20;

impl Step {
    pub(crate) const ALL: [Self; 6] =
        [Self::Report, Self::CloseLot, Self::ParkTester, Self::LiftProbes, Self::RunHandlers, Self::Flush];

    pub(crate) fn deadline(self, is_hurried_simulation: bool) -> Duration {
        Duration::from_secs(match self {
            Self::ParkTester | Self::LiftProbes if is_hurried_simulation => 1,
            Self::Report | Self::Flush => 3,
            Self::CloseLot | Self::ParkTester | Self::LiftProbes | Self::RunHandlers => 20,
        })
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Report => "reporting the cause",
            Self::CloseLot => "closing the lot file",
            Self::ParkTester => "opening the matrix",
            Self::LiftProbes => "lifting the probes",
            Self::RunHandlers => "UAP_ABORT_EXIT_HDLR",
            Self::Flush => "flushing the output",
        }
    }
}

/// A thread that waits to perform one step, once. Starting it during the ending could hang on a corrupt heap.
pub struct Performer {
    pub step: Step,
    run: &'static dyn Run,
    bell: &'static Bell,
    cause: OnceLock<Cause>,
    thread: AtomicUsize,
    is_done: AtomicBool,
}

impl Performer {
    pub fn start(step: Step, run: &'static dyn Run) -> std::io::Result<&'static Self> {
        let performer: &Self = Box::leak(Box::new(Self {
            step,
            run,
            bell: Bell::leak(),
            cause: OnceLock::new(),
            thread: AtomicUsize::new(0),
            is_done: AtomicBool::new(false),
        }));
        performer.thread.store(threads::spawn(STACK_BYTES, Self::work, performer)?, SeqCst);
        Ok(performer)
    }

    fn work(&'static self) {
        let cause = loop {
            self.bell.wait();
            match self.cause.get() {
                Some(&cause) => break cause,
                // The first use of any thread-local variable takes memory for all of them from `malloc`.
                None => _ = std::hint::black_box(std::thread::current()),
            }
        };
        // A step that panics has said why, and the rest are still worth trying.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.run.perform(self.step, cause)));
        self.is_done.store(true, SeqCst);
        // Ending the thread would free memory, and the heap may be corrupt.
        threads::sleep_for_good();
    }

    /// Has the thread take from `malloc` now what it would otherwise need during the ending. That costs an arena.
    pub fn prepare(&self) {
        self.bell.ring();
    }

    pub fn begin(&self, cause: Cause) {
        self.cause.get_or_init(|| cause);
        self.bell.ring();
    }

    pub fn thread(&self) -> usize {
        self.thread.load(SeqCst)
    }

    pub fn is_done(&self) -> bool {
        self.is_done.load(SeqCst)
    }
}
