//! Stops a thread for good, and outside any lock if it can be caught there.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crate::threads::{nap, sleep_for_good, this_thread, wait_until};
use crate::{Run, heap, signals};

/// How long a thread is given to stop by itself, at its next [`crate::checkpoint`].
const GRACE: Duration = Duration::from_millis(200);
/// How long it is then frozen and thawed, in the hope of catching it with no lock held.
const HUNT: Duration = Duration::from_millis(200);
/// A thread that has not frozen by now has blocked the signal.
const FREEZE_PATIENCE: Duration = Duration::from_secs(2);

/// The threads that have crashed, or have stopped at a checkpoint. There is room for every step and more.
static STOPPED: [AtomicUsize; 16] = [const { AtomicUsize::new(0) }; 16];
/// The thread that is to freeze, and the one that has.
static WANTED: AtomicUsize = AtomicUsize::new(0);
static FROZEN: AtomicUsize = AtomicUsize::new(0);
static HAS_FORCED: AtomicBool = AtomicBool::new(false);

/// Proof that the thread which was running the engine or a step will never run again.
pub struct Halted(());

/// Modules use the two user signals and, being older, know nothing of this one.
pub(crate) fn signal() -> c_int {
    libc::SIGRTMIN() + 4
}

fn note_stopped(thread: usize) {
    let _ = STOPPED.iter().find(|place| place.compare_exchange(0, thread, SeqCst, SeqCst).is_ok());
}

pub(crate) fn is_stopped(thread: usize) -> bool {
    STOPPED.iter().any(|place| place.load(SeqCst) == thread)
}

/// This thread cannot go on, and will do nothing more than wait to die.
pub(crate) fn note_stuck() {
    HAS_FORCED.store(true, SeqCst);
    note_stopped(this_thread());
}

pub(crate) fn stay_halted() -> ! {
    if !is_stopped(this_thread()) {
        note_stopped(this_thread());
    }
    sleep_for_good()
}

/// Whether some thread was stopped in the middle of its work, so that exit handlers could wait for it for ever.
pub(crate) fn has_forced() -> bool {
    HAS_FORCED.load(SeqCst)
}

extern "C" fn on_freeze(_: c_int) {
    let thread = this_thread();
    if WANTED.load(SeqCst) != thread {
        return;
    }
    FROZEN.store(thread, SeqCst);
    while WANTED.load(SeqCst) == thread || is_stopped(thread) {
        nap(1);
    }
    FROZEN.store(0, SeqCst);
}

fn freeze(thread: usize) -> bool {
    WANTED.store(thread, SeqCst);
    // SAFETY: the threads that are halted are never joined, so the id is still theirs.
    unsafe { libc::pthread_kill(thread as libc::pthread_t, signal()) };
    wait_until(FREEZE_PATIENCE, || FROZEN.load(SeqCst) == thread || is_stopped(thread))
}

fn thaw() {
    WANTED.store(0, SeqCst);
    wait_until(FREEZE_PATIENCE, || FROZEN.load(SeqCst) == 0);
    nap(1);
}

/// Returns whether the thread has stopped.
fn force(thread: usize, run: &dyn Run) -> bool {
    HAS_FORCED.store(true, SeqCst);
    // It may be caught inside `malloc`.
    heap::distrust();
    signals::handle(signal(), on_freeze);
    let start = Instant::now();
    while freeze(thread) {
        if is_stopped(thread) || !run.is_busy() || start.elapsed() > HUNT {
            note_stopped(thread);
            return true;
        }
        thaw();
    }
    false
}

/// Stops `thread`, and frees what it held.
pub(crate) fn halt(thread: usize, run: &dyn Run) {
    unsafe extern "C" {
        static stdout: *mut libc::FILE;
        static stderr: *mut libc::FILE;
        fn __fsetlocking(stream: *mut libc::FILE, kind: c_int) -> c_int;
    }
    const FSETLOCKING_BYCALLER: c_int = 2;
    if wait_until(GRACE, || is_stopped(thread)) || force(thread, run) {
        // A bad pointer given to `printf` is a common crash, and leaves the stream locked.
        // SAFETY: the streams are libc's own, and from now on one thread at a time runs.
        unsafe {
            __fsetlocking(stdout, FSETLOCKING_BYCALLER);
            __fsetlocking(stderr, FSETLOCKING_BYCALLER);
        }
        run.take_over(&Halted(()));
    }
}
