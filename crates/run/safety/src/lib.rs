//! Turns the outputs off when a process ends, and then winds up the run that it was making.
//!
//! A signal handler can do almost nothing safely, so ours only records the signal and wakes the supervisor, a
//! thread that was started beforehand. Its first act is the rack's emergency stop, which neither allocates nor
//! takes a lock. For a plain program that is all. A [`Run`], such as a lot, has more [`Step`]s. Each has a thread
//! and a deadline of its own, so one that hangs or crashes costs only itself.

mod ending;
mod exit;
mod guardian;
mod halt;
mod heap;
mod signals;
mod steps;
mod supervisor;
mod threads;
mod watchdog;

use std::fmt;
use std::time::Duration;

pub use ending::{checkpoint, give_up};
pub use halt::Halted;
pub use heap::Heap;
pub use supervisor::{arm, complete, stop_outputs, supervise};
pub use watchdog::{ModuleCall, enter_module};

/// The exit status of a run that was ended by anything but a signal.
pub const FAILED: i32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the engine is already running in this process")]
    AlreadyRunning,
    #[error("cannot start the threads and the process that end a run safely: {0}")]
    Thread(#[from] std::io::Error),
}

/// Why a run ends early.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Signal(i32),
    /// A module's call did not return within this time.
    Hang(Duration),
    /// A module called `exit` with this status.
    Exit(i32),
    /// The run itself called [`give_up`], and knows why.
    GivenUp,
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Signal(signal) => signals::describe(signal, out),
            Self::Hang(limit) => {
                write!(out, "a hang: no return after {} s (see --timeout)", limit.as_secs_f64())
            }
            Self::Exit(status) => write!(out, "exit({status}) was called"),
            Self::GivenUp => out.write_str("the run was given up"),
        }
    }
}

/// What follows the emergency stop, in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// Says what happened, and where.
    Report,
    /// Leaves the lot file valid and fit to be resumed.
    CloseLot,
    /// Opens the matrix, and turns no output on.
    ParkTester,
    LiftProbes,
    /// Runs the plan's abort handlers. The outputs are turned off again afterwards.
    RunHandlers,
    /// Writes out buffered output.
    Flush,
}

/// Work that has more to wind up than its outputs.
pub trait Run: Sync {
    /// Ends any wait for the operator. A signal handler calls it.
    fn interrupt(&self);
    /// Whether a person is being waited for, which is no hang.
    fn is_waiting(&self) -> bool;
    /// Whether some thread holds a lock that the steps need.
    fn is_busy(&self) -> bool;
    /// Frees what a thread held when it was halted.
    fn take_over(&self, proof: &Halted);
    /// Whether the tester has no real outputs or probes, so that it is not worth waiting for.
    fn is_in_process(&self) -> bool;
    fn perform(&self, step: Step, cause: Cause);
}
