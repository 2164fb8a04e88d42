//! Turns real outputs off when the process ends: by `exit`, by `abort`, by a crash or by a signal.
//!
//! A signal handler can do almost nothing safely, so ours only wakes a thread that was started beforehand,
//! waits for it within a bound, and lets the signal take its course. Signals that the program handles or
//! ignores are left to it.

use std::ffi::c_int;
use std::io::{Read, Write};
use std::os::fd::IntoRawFd;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::sync::{Arc, Once};
use std::time::Duration;
use std::{io, mem, ptr};

use libc::{
    SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGIO, SIGPIPE, SIGPROF, SIGPWR, SIGQUIT,
    SIGSEGV, SIGSTKFLT, SIGSYS, SIGTERM, SIGTRAP, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ,
};
use lpt_instrument::EmergencyStop;
use parking_lot::Mutex;

/// The signals, besides the real-time ones, that end a process unless it handles them.
const FATAL_SIGNALS: [c_int; 22] = [
    SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGUSR1, SIGSEGV, SIGUSR2, SIGPIPE,
    SIGALRM, SIGTERM, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGSYS, SIGIO, SIGPWR, SIGSTKFLT,
];
/// A stop takes less even with dead instruments, unless the crash has left a lock held.
const LONGEST_STOP_MS: c_int = 30_000;
/// Lets the handler run after a stack overflow.
const SIGNAL_STACK_BYTES: usize = 64 << 10;

static STOP: Mutex<Option<Arc<dyn EmergencyStop>>> = Mutex::new(None);
/// The process that opened the rack. Its forked children inherit the handlers, and must not use them.
static OWNER: AtomicI32 = AtomicI32::new(0);
/// The handler's end of the socket to the watching thread.
static WATCHER: AtomicI32 = AtomicI32::new(-1);

/// Runs after every `atexit` handler, one of which may have used the rack again.
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_UNLOAD: extern "C" fn() = at_exit;

unsafe extern "C" {
    fn at_quick_exit(handler: extern "C" fn()) -> c_int;
}

fn is_owner() -> bool {
    // SAFETY: getpid has no preconditions, and may be called in a signal handler.
    OWNER.load(SeqCst) == unsafe { libc::getpid() }
}

/// Called once a rack with real outputs is open.
pub fn arm(stop: Arc<dyn EmergencyStop>) {
    static AT_EXIT: Once = Once::new();
    *STOP.lock() = Some(stop);
    AT_EXIT.call_once(|| {
        stay_loaded();
        // SAFETY: the function takes nothing, and the library stays loaded. Registered now, it runs before
        // the transports' libraries are finalised.
        unsafe {
            libc::atexit(at_exit);
            at_quick_exit(at_exit);
        }
    });
    if !is_owner() {
        OWNER.store(std::process::id() as i32, SeqCst);
        if let Err(error) = start_watcher() {
            log::warn!("a signal will not turn the outputs off: {error}");
        }
    }
    FATAL_SIGNALS.into_iter().chain(libc::SIGRTMIN()..=libc::SIGRTMAX()).for_each(catch);
}

/// Turns every real output off without the tester lock.
pub fn emergency_stop() {
    if is_owner()
        && let Some(stop) = STOP.try_lock_for(Duration::from_secs(1)).and_then(|stop| stop.clone())
    {
        stop.stop();
    }
}

extern "C" fn at_exit() {
    // There is nobody left to report a panic to.
    let _ = std::panic::catch_unwind(emergency_stop);
}

/// The handlers and the thread would outlive a `dlclose`.
fn stay_loaded() {
    // SAFETY: `info` is plain data that dladdr fills in, and its name is that of a loaded library.
    unsafe {
        let mut info: libc::Dl_info = mem::zeroed();
        if libc::dladdr(at_exit as *const libc::c_void, &mut info) != 0 {
            libc::dlopen(info.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    }
}

fn start_watcher() -> io::Result<()> {
    let (ours, mut theirs) = UnixStream::pair()?;
    let watch = move || {
        if theirs.read_exact(&mut [0]).is_ok() {
            at_exit();
            // It stays unread, so that it releases every thread that is in the handler.
            let _ = theirs.write_all(&[0]);
        }
    };
    // SAFETY: the sets are plain data. The thread inherits a full mask, so no handler ever runs on it.
    let spawned = unsafe {
        let (mut all, mut before) = (mem::zeroed(), mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        let spawned = std::thread::Builder::new().name("lpt-shutdown".into()).spawn(watch);
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut());
        spawned
    };
    spawned?;
    WATCHER.store(ours.into_raw_fd(), SeqCst);
    give_signal_stack();
    Ok(())
}

fn give_signal_stack() {
    // SAFETY: the structures are plain data, and the new stack is never unmapped.
    unsafe {
        let mut present: libc::stack_t = mem::zeroed();
        if libc::sigaltstack(ptr::null(), &mut present) != 0 || present.ss_flags & libc::SS_DISABLE == 0 {
            return;
        }
        let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        let ss_sp = libc::mmap(ptr::null_mut(), SIGNAL_STACK_BYTES, access, kind, -1, 0);
        if ss_sp != libc::MAP_FAILED {
            libc::sigaltstack(
                &libc::stack_t { ss_sp, ss_flags: 0, ss_size: SIGNAL_STACK_BYTES },
                ptr::null_mut(),
            );
        }
    }
}

fn catch(signal: c_int) {
    // SAFETY: the structures are plain data, and the handler makes only async-signal-safe calls.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL {
            action.sa_sigaction = on_signal as extern "C" fn(c_int) as usize;
            action.sa_flags = libc::SA_ONSTACK;
            // A second Ctrl-C must not cut the stop short.
            libc::sigfillset(&mut action.sa_mask);
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

extern "C" fn on_signal(signal: c_int) {
    let fd = WATCHER.load(SeqCst);
    // SAFETY: all of these are async-signal-safe, and the pointers are to locals.
    unsafe {
        if is_owner() && fd >= 0 {
            libc::send(fd, [0u8].as_ptr().cast(), 1, libc::MSG_NOSIGNAL);
            libc::poll(&mut libc::pollfd { fd, events: libc::POLLIN, revents: 0 }, 1, LONGEST_STOP_MS);
        }
        // The signal is blocked here, and ends the process as the handler returns.
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
