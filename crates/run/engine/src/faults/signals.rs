//! The signal handlers. They touch only atomics and async-signal-safe calls.

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use libc::{SIGABRT, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGQUIT, SIGSEGV, SIGSYS, SIGTERM, SIGTRAP};

const INTERRUPTS: [(c_int, &str); 8] = [
    (SIGINT, "SIGINT"),
    (SIGTERM, "SIGTERM"),
    (SIGHUP, "SIGHUP"),
    (SIGQUIT, "SIGQUIT"),
    (libc::SIGALRM, "SIGALRM"),
    (libc::SIGUSR1, "SIGUSR1"),
    (libc::SIGUSR2, "SIGUSR2"),
    (libc::SIGXCPU, "SIGXCPU"),
];
const CRASHES: [(c_int, &str); 7] = [
    (SIGSEGV, "SIGSEGV, a bad memory access"),
    (SIGBUS, "SIGBUS, a bad memory access"),
    (SIGFPE, "SIGFPE, an integer division by zero"),
    (SIGILL, "SIGILL, an illegal instruction"),
    (SIGABRT, "SIGABRT"),
    (SIGTRAP, "SIGTRAP"),
    (SIGSYS, "SIGSYS"),
];
/// Room for a handler after a module has overflowed the stack.
const SIGNAL_STACK_BYTES: usize = 256 << 10;

static RECEIVED: AtomicI32 = AtomicI32::new(0);
static MAIN_CRASHED: AtomicBool = AtomicBool::new(false);
static PROCESS: AtomicI32 = AtomicI32::new(0);
static MAIN_THREAD: AtomicUsize = AtomicUsize::new(0);
static WATCHDOG_THREAD: AtomicUsize = AtomicUsize::new(0);
static MUST_FREEZE: AtomicBool = AtomicBool::new(false);
static IS_FROZEN: AtomicBool = AtomicBool::new(false);

pub(super) fn this_thread() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

/// Modules use the two user signals and, being older, know nothing of this one.
fn freeze_signal() -> c_int {
    libc::SIGRTMIN() + 4
}

/// Sets a signal's handler, and returns the one before.
fn handle(signal: c_int, handler: usize) -> usize {
    // SAFETY: zeros are a valid `sigaction`, and every handler given here is async-signal-safe.
    unsafe {
        let [mut action, mut before]: [libc::sigaction; 2] = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_ONSTACK | libc::SA_RESTART);
        libc::sigaction(signal, &action, &mut before);
        before.sa_sigaction
    }
}

fn use_signal_stack() {
    let memory = vec![0_u8; SIGNAL_STACK_BYTES].leak();
    let stack = libc::stack_t { ss_sp: memory.as_mut_ptr().cast(), ss_flags: 0, ss_size: memory.len() };
    // SAFETY: the memory is never freed.
    unsafe { libc::sigaltstack(&stack, ptr::null_mut()) };
}

pub(super) fn install() {
    PROCESS.store(std::process::id() as c_int, SeqCst);
    MAIN_THREAD.store(this_thread(), SeqCst);
    use_signal_stack();
    for (signal, _) in INTERRUPTS.into_iter().chain(CRASHES) {
        // Under nohup the run is meant to outlive its terminal.
        if handle(signal, on_signal as *const () as usize) == libc::SIG_IGN && signal == SIGHUP {
            handle(signal, libc::SIG_IGN);
        }
    }
    handle(freeze_signal(), on_freeze as *const () as usize);
}

pub(super) fn prepare_watchdog() {
    WATCHDOG_THREAD.store(this_thread(), SeqCst);
    use_signal_stack();
}

pub(super) fn on_exit(handler: extern "C" fn(c_int, *mut c_void)) {
    unsafe extern "C" {
        fn on_exit(handler: extern "C" fn(c_int, *mut c_void), argument: *mut c_void) -> c_int;
    }
    // SAFETY: this library is never unloaded.
    unsafe { on_exit(handler, ptr::null_mut()) };
}

/// A module's child inherits the handlers, but the tester and the lot are not its to close.
pub(super) fn is_forked_child() -> bool {
    std::process::id() as c_int != PROCESS.load(SeqCst)
}

extern "C" fn on_signal(signal: c_int) {
    if is_forked_child() || (is_crash(signal) && this_thread() == WATCHDOG_THREAD.load(SeqCst)) {
        die(signal);
    }
    let _ = RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst);
    lpt_kui::interrupt();
    if is_crash(signal) {
        MAIN_CRASHED.fetch_or(this_thread() == MAIN_THREAD.load(SeqCst), SeqCst);
        loop {
            // SAFETY: it has no preconditions. Returning would only repeat the crash.
            unsafe { libc::pause() };
        }
    }
}

extern "C" fn on_freeze(_: c_int) {
    IS_FROZEN.store(true, SeqCst);
    while MUST_FREEZE.load(SeqCst) {
        // SAFETY: with no descriptors, poll only sleeps.
        unsafe { libc::poll(ptr::null_mut(), 0, 1) };
    }
    IS_FROZEN.store(false, SeqCst);
}

fn wait_until_frozen_is(frozen: bool) -> bool {
    let start = Instant::now();
    while IS_FROZEN.load(SeqCst) != frozen && start.elapsed() < Duration::from_secs(5) {
        std::thread::sleep(Duration::from_micros(100));
    }
    IS_FROZEN.load(SeqCst) == frozen
}

/// Returns whether it is frozen, which it is not if a module has blocked the signal.
pub(super) fn freeze_main_thread() -> bool {
    if !MUST_FREEZE.swap(true, SeqCst) {
        // SAFETY: the thread that started the engine lasts as long as the process.
        unsafe { libc::pthread_kill(MAIN_THREAD.load(SeqCst) as libc::pthread_t, freeze_signal()) };
        return wait_until_frozen_is(true);
    }
    IS_FROZEN.load(SeqCst)
}

pub(super) fn thaw_main_thread() {
    MUST_FREEZE.store(false, SeqCst);
    wait_until_frozen_is(false);
}

/// The first signal that told the run to stop.
pub(super) fn received() -> Option<c_int> {
    Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
}

/// Whether the main thread has crashed, and so is stopped for good.
pub(super) fn has_crashed() -> bool {
    MAIN_CRASHED.load(SeqCst)
}

pub(super) fn is_crash(signal: c_int) -> bool {
    CRASHES.iter().any(|&(crash, _)| crash == signal)
}

pub(super) fn describe(signal: c_int) -> String {
    let name =
        INTERRUPTS.iter().chain(&CRASHES).find(|known| known.0 == signal).map_or("a signal", |known| known.1);
    if is_crash(signal) { format!("a crash ({name})") } else { format!("stopped by {name}") }
}

/// Kills the process in `seconds` unless it is called again. Zero cancels.
pub(super) fn deadline(seconds: u32) {
    handle(libc::SIGALRM, libc::SIG_DFL);
    // SAFETY: it has no preconditions.
    unsafe { libc::alarm(seconds) };
}

/// Dies of `signal`, so that a shell or job runner sees the true cause.
pub(super) fn die(signal: c_int) -> ! {
    handle(signal, libc::SIG_DFL);
    // SAFETY: neither has preconditions. The second is reached while the signal is blocked, as in its handler.
    unsafe {
        libc::raise(signal);
        libc::_exit(128 + signal)
    }
}
