//! The one tester of the process. Its lock is never held while a user's code runs.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use lpt_tester::Tester;
use parking_lot::{Mutex, MutexGuard};

/// How long making safe waits for a call that is under way.
const PATIENCE: Duration = Duration::from_millis(500);

/// Empty until the first call that needs the tester.
pub static TESTER: OnceLock<Mutex<Tester>> = OnceLock::new();
/// The only thread that may still use the tester, or 0 for any.
static RESERVED_FOR: AtomicUsize = AtomicUsize::new(0);
static OPENED_BY: OnceLock<u32> = OnceLock::new();

/// Locks the tester, opening it first if need be.
#[inline]
pub fn tester() -> MutexGuard<'static, Tester> {
    let reserved = RESERVED_FOR.load(Ordering::Acquire);
    if reserved != 0 && reserved != this_thread() {
        loop {
            std::thread::sleep(PATIENCE);
        }
    }
    TESTER.get_or_init(open).lock()
}

fn this_thread() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

/// Stops every other thread at its next tester call, where it holds no lock and can force nothing again.
pub fn reserve() {
    RESERVED_FOR.store(this_thread(), Ordering::Release);
}

#[cold]
fn open() -> Mutex<Tester> {
    OPENED_BY.get_or_init(std::process::id);
    // SAFETY: the handler is a plain function of this library, which libc runs at exit or unloading.
    unsafe { libc::atexit(judge_replay) };
    Mutex::new(lpt_station::open(crate::shutdown::arm))
}

/// Whether the readings are simulated. It opens no instrument.
pub fn is_simulated() -> bool {
    static SIMULATED: OnceLock<bool> = OnceLock::new();
    *SIMULATED.get_or_init(lpt_station::is_simulated)
}

/// Zeroes every source, even if another thread is stuck with the tester.
pub fn make_safe() {
    let Some(tester) = TESTER.get() else { return };
    if tester.try_lock_for(PATIENCE).is_none_or(|mut tester| tester.make_safe().is_err()) {
        crate::shutdown::emergency_stop();
    }
}

/// Old programs ignore LPT's statuses, so a run that left its trace would otherwise end as a success.
extern "C" fn judge_replay() {
    crate::boundary::guard(|| {
        let tester = TESTER.get().filter(|_| OPENED_BY.get() == Some(&std::process::id()));
        if tester.and_then(Mutex::try_lock).and_then(|mut tester| tester.finish_replay()) == Some(false) {
            // SAFETY: flushes all of stdio, and ends a process that is already exiting.
            unsafe {
                libc::fflush(std::ptr::null_mut());
                libc::_exit(1);
            }
        }
    });
}
