//! The signal handler. It touches only atomics and async-signal-safe calls.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, Ordering::SeqCst};
use std::time::Duration;
use std::{fmt, mem, ptr};

use crate::guardian::{self, News};
use crate::threads::{this_thread, wait_until};
use crate::{ending, halt, heap, supervisor};

/// A run takes these even from a program that handles them.
const INTERRUPTS: [(c_int, &str); 8] = [
    (libc::SIGINT, "SIGINT"),
    (libc::SIGTERM, "SIGTERM"),
    (libc::SIGHUP, "SIGHUP"),
    (libc::SIGQUIT, "SIGQUIT"),
    (libc::SIGALRM, "SIGALRM"),
    (libc::SIGUSR1, "SIGUSR1"),
    (libc::SIGUSR2, "SIGUSR2"),
    (libc::SIGXCPU, "SIGXCPU"),
];
/// A run takes these too. The thread that gets one cannot go on.
const CRASHES: [(c_int, &str); 7] = [
    (libc::SIGSEGV, "SIGSEGV, a bad memory access"),
    (libc::SIGBUS, "SIGBUS, a bad memory access"),
    (libc::SIGFPE, "SIGFPE, an integer division by zero"),
    (libc::SIGILL, "SIGILL, an illegal instruction"),
    (libc::SIGABRT, "SIGABRT"),
    (libc::SIGTRAP, "SIGTRAP"),
    (libc::SIGSYS, "SIGSYS"),
];
/// The other signals that end a process, besides the real-time ones.
const OTHERS: [(c_int, &str); 7] = [
    (libc::SIGPIPE, "SIGPIPE"),
    (libc::SIGXFSZ, "SIGXFSZ"),
    (libc::SIGVTALRM, "SIGVTALRM"),
    (libc::SIGPROF, "SIGPROF"),
    (libc::SIGIO, "SIGIO"),
    (libc::SIGPWR, "SIGPWR"),
    (libc::SIGSTKFLT, "SIGSTKFLT"),
];
/// Longer than all the deadlines of an ending. It matters only if the supervisor itself is stuck.
const LONGEST_ENDING: Duration = Duration::from_secs(180);

/// The first signal that told the process to end, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);
static INTERRUPTIONS: AtomicU32 = AtomicU32::new(0);
static MAY_DIE: AtomicBool = AtomicBool::new(false);

pub fn received() -> Option<c_int> {
    Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
}

/// How many signals other than crashes have come.
pub fn interruptions() -> u32 {
    INTERRUPTIONS.load(SeqCst)
}

pub fn is_crash(signal: c_int) -> bool {
    CRASHES.iter().any(|&(crash, _)| crash == signal)
}

pub fn describe(signal: c_int, out: &mut fmt::Formatter) -> fmt::Result {
    match INTERRUPTS.iter().chain(&CRASHES).chain(&OTHERS).find(|known| known.0 == signal) {
        Some((_, name)) if is_crash(signal) => write!(out, "a crash ({name})"),
        Some((_, name)) => write!(out, "stopped by {name}"),
        None => write!(out, "stopped by signal {signal}"),
    }
}

/// Every signal but those that a thread brings on itself, and the one that halts it.
pub fn from_outside() -> libc::sigset_t {
    // SAFETY: the set is plain data.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigfillset(&mut set);
        for signal in CRASHES.map(|crash| crash.0).into_iter().chain([halt::signal()]) {
            libc::sigdelset(&mut set, signal);
        }
        set
    }
}

fn present_action(signal: c_int) -> libc::sigaction {
    // SAFETY: the structure is plain data, and nothing is changed.
    unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action
    }
}

fn present_handler(signal: c_int) -> libc::sighandler_t {
    present_action(signal).sa_sigaction
}

fn is_ours(action: &libc::sigaction) -> bool {
    action.sa_sigaction == on_signal as extern "C" fn(c_int) as libc::sighandler_t
}

/// `handler` must be async-signal-safe. Returns the action that it replaces.
pub fn handle(signal: c_int, handler: extern "C" fn(c_int)) -> libc::sigaction {
    // SAFETY: the structures are plain data.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        let mut replaced = mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_ONSTACK | libc::SA_RESTART;
        action.sa_mask = from_outside();
        libc::sigaction(signal, &action, &mut replaced);
        replaced
    }
}

/// C code guards a section by changing a signal's action, and then "restores" it with `signal`: to the default, or
/// to our handler without its stack. This takes such signals back.
pub fn catch_again() {
    let is_lost = |action: &libc::sigaction| {
        action.sa_sigaction == libc::SIG_DFL || (is_ours(action) && action.sa_flags & libc::SA_ONSTACK == 0)
    };
    for (signal, _) in INTERRUPTS.into_iter().chain(CRASHES) {
        if is_lost(&present_action(signal)) {
            let replaced = handle(signal, on_signal);
            // The program may have set a handler of its own in between.
            if !is_lost(&replaced) {
                // SAFETY: the kernel has just given this action.
                unsafe { libc::sigaction(signal, &replaced, ptr::null_mut()) };
            }
        }
    }
}

/// Takes a signal that is meant to end the run, but that a module has blocked, as received.
pub fn receive_blocked() {
    // SAFETY: the set is plain data.
    let pending = unsafe {
        let mut set = mem::zeroed();
        libc::sigpending(&mut set);
        set
    };
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
        // SAFETY: as above.
        if unsafe { libc::sigismember(&pending, signal) } == 1 && is_ours(&present_action(signal)) {
            let _ = RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst);
            supervisor::run().inspect(|run| run.interrupt());
        }
    }
}

/// Takes the signals that would end the process. Those that the program handles or ignores are left to it.
pub fn catch_unhandled() {
    let named = INTERRUPTS.iter().chain(&CRASHES).chain(&OTHERS).map(|known| known.0);
    for signal in named.chain(libc::SIGRTMIN()..=libc::SIGRTMAX()) {
        if present_handler(signal) == libc::SIG_DFL {
            handle(signal, on_signal);
        }
    }
}

pub fn catch_for_run() {
    for (signal, _) in INTERRUPTS.into_iter().chain(CRASHES) {
        // Under nohup the run is meant to outlive its terminal.
        if signal != libc::SIGHUP || present_handler(signal) != libc::SIG_IGN {
            handle(signal, on_signal);
        }
    }
    catch_unhandled();
}

extern "C" fn on_signal(signal: c_int) {
    // Before anything on the heap is touched. Later signals find the stop under way, or over.
    if received().is_none() {
        guardian::tell(News::Ending);
    }
    // A forked child inherits the handlers, but the tester and the lot are not its to close.
    let Some(supervisor) = supervisor::ours().filter(|it| it.thread() != this_thread()) else { die(signal) };
    if is_crash(signal) {
        heap::distrust();
        halt::note_stuck();
        if ending::is_in_step() {
            halt::stay_halted();
        }
    } else {
        INTERRUPTIONS.fetch_add(1, SeqCst);
    }
    let _ = RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst);
    ending::bar();
    supervisor.wake();
    let run = supervisor::run();
    run.inspect(|run| run.interrupt());
    // A run goes on to a place where it holds no lock. Returning from a crash would only repeat it.
    if run.is_none() || is_crash(signal) {
        wait_until(LONGEST_ENDING, || MAY_DIE.load(SeqCst));
        die(RECEIVED.load(SeqCst));
    }
}

/// Ends the process with the signal. A thread that crashed does it, so that a core dump shows that thread.
pub fn let_die(signal: c_int) -> ! {
    MAY_DIE.store(true, SeqCst);
    if is_crash(signal) {
        crate::threads::nap(500);
    }
    die(signal)
}

/// Dies of `signal`, so that a shell or a job runner sees the true cause.
fn die(signal: c_int) -> ! {
    // SAFETY: all of these are async-signal-safe, and the set is plain data.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
        libc::raise(signal);
        libc::_exit(128 + signal)
    }
}
