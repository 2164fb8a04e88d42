//! The order of an ending.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};

use crate::steps::Performer;
use crate::supervisor::{self, Supervised};
use crate::threads::{this_thread, wait_until};
use crate::{Cause, Step, halt, signals};

/// Set from the moment that an ending is certain.
static IS_BARRED: AtomicBool = AtomicBool::new(false);
/// The thread of the step that is under way, or 0.
static PERFORMER: AtomicUsize = AtomicUsize::new(0);

pub(crate) fn bar() {
    IS_BARRED.store(true, SeqCst);
}

/// The ending is over, and the process goes on.
pub(crate) fn lift_bar() {
    IS_BARRED.store(false, SeqCst);
    if signals::received().is_some() {
        bar();
    }
}

pub(crate) fn is_in_step() -> bool {
    PERFORMER.load(SeqCst) == this_thread()
}

/// Stops this thread for good if the process is ending. Call it where no lock is held: before each use of the
/// tester, and around each call of a module.
#[inline]
pub fn checkpoint() {
    #[cold]
    fn stop_unless_performing() {
        if !is_in_step() && supervisor::ours().is_some() {
            halt::stay_halted();
        }
    }
    if IS_BARRED.load(Relaxed) {
        stop_unless_performing();
    }
}

/// Ends the run that this thread is making. It returns, unless a signal or a stuck step ends the process.
pub fn give_up() {
    supervisor::request_ending(Cause::GivenUp);
}

/// Writes straight to standard error, whose locks a halted thread may hold. It does not wait for a full pipe.
fn say(parts: &[&str]) {
    for part in parts {
        let mut output = libc::pollfd { fd: libc::STDERR_FILENO, events: libc::POLLOUT, revents: 0 };
        // SAFETY: there is one descriptor, and the pointer and the length are a string's.
        unsafe {
            if libc::poll(&mut output, 1, 0) == 1 {
                libc::write(output.fd, part.as_ptr().cast(), part.len());
            }
        }
    }
}

/// Takes a run through its steps. The emergency stop has begun, and no reset can undo it yet.
pub(crate) fn wind_up(supervised: &Supervised, cause: Cause, is_main_waiting: bool) {
    if !is_main_waiting {
        halt::halt(supervised.main_thread, supervised.run);
    }
    for performer in &supervised.performers {
        match performer.step {
            // Relays and probes move only once the sources have confirmed that they are off.
            Step::ParkTester => supervisor::await_stop(),
            Step::Flush => supervisor::stop_outputs(),
            _ => {}
        }
        supervisor::hold_stop(false);
        let is_done = perform(supervised, performer, cause);
        supervisor::hold_stop(true);
        PERFORMER.store(0, SeqCst);
        if !is_done {
            supervisor::begin_stop();
            halt::halt(performer.thread(), supervised.run);
            if performer.step == Step::RunHandlers || !supervised.run.is_in_process() {
                say(&["liblpt: ", performer.step.description(), " did not finish\n"]);
            }
        }
    }
}

/// Returns whether the step came to its end.
fn perform(supervised: &Supervised, performer: &Performer, cause: Cause) -> bool {
    let is_hurried = matches!(cause, Cause::Signal(_)) && supervised.run.is_in_process();
    let interruptions = signals::interruptions();
    // A second Ctrl-C cuts the user's own handlers short, and nothing else.
    let is_cut_short = || performer.step == Step::RunHandlers && signals::interruptions() != interruptions;
    PERFORMER.store(performer.thread(), SeqCst);
    performer.begin(cause);
    wait_until(performer.step.deadline(is_hurried), || {
        performer.is_done() || halt::is_stopped(performer.thread()) || is_cut_short()
    });
    performer.is_done()
}
