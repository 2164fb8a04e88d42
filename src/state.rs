//! The one tester of the process. Its lock is never held while a user's code runs.

use std::sync::OnceLock;
use std::time::Duration;

use lpt_instrument::{Code, Result};
use lpt_tester::{Opened, Tester};
use parking_lot::{Mutex, MutexGuard};

/// How long a panic waits for another thread's call.
const PATIENCE: Duration = Duration::from_millis(500);

/// Empty until the first call that needs the tester.
pub static TESTER: OnceLock<Mutex<Tester>> = OnceLock::new();
/// Empty until a tester has opened.
static KIND: OnceLock<Kind> = OnceLock::new();
static OPENED_BY: OnceLock<u32> = OnceLock::new();

struct Kind {
    is_simulated: bool,
    has_real_outputs: bool,
}

/// Locks the tester for a call that users' code makes.
#[inline]
pub fn tester() -> MutexGuard<'static, Tester> {
    lpt_engine::note_tester_use();
    tester_for_engine()
}

/// Locks the tester, opening it first if need be. While the process is ending, it does not return.
#[inline]
pub fn tester_for_engine() -> MutexGuard<'static, Tester> {
    lpt_safety::checkpoint();
    TESTER.get_or_init(open).lock()
}

#[cold]
fn open() -> Mutex<Tester> {
    OPENED_BY.get_or_init(std::process::id);
    // SAFETY: the handler is a plain function of this library, which libc runs at exit or unloading.
    unsafe { libc::atexit(judge_replay) };
    Mutex::new(lpt_station::open(admit))
}

fn admit(opened: &Opened) -> Result<()> {
    let (is_simulated, stop) = match opened {
        Opened::Rack { rack, simulated } => (*simulated, rack.emergency_stop()),
        Opened::Replay(_) => (true, None),
    };
    if is_simulated && lpt_kdf::open_lot::with(|lot| Ok(!lot.header().simulated)).unwrap_or(false) {
        let cause = "The tester is simulated, but the open lot was begun under a configuration that is not.";
        return Err(Code::BadConfiguration.with(cause));
    }
    KIND.get_or_init(|| Kind { is_simulated, has_real_outputs: stop.is_some() });
    stop.map_or(Ok(()), lpt_safety::arm).map_err(|error| Code::Internal.with(error.to_string()))
}

/// Whether the readings are simulated. The open tester says so. Until there is one the configuration does, and
/// no instrument is opened.
pub fn is_simulated() -> bool {
    static CONFIGURED: OnceLock<bool> = OnceLock::new();
    KIND.get().map_or_else(|| *CONFIGURED.get_or_init(lpt_station::is_simulated), |kind| kind.is_simulated)
}

/// Whether the open tester is a rack of instruments, even an emulated one.
pub fn has_real_outputs() -> bool {
    KIND.get().is_some_and(|kind| kind.has_real_outputs)
}

/// Zeroes every source and latches an error, or turns the outputs off if another thread is stuck with the tester.
pub fn contain_panic() {
    match TESTER.get().map(|tester| tester.try_lock_for(PATIENCE)) {
        Some(Some(mut tester)) => tester.fail_internally(),
        Some(None) => lpt_safety::stop_outputs(),
        None => {}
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
