//! A second process that turns the outputs off if this one cannot.
//!
//! A module that writes past an array can destroy the emergency stop itself, whose data is on the same heap. So a
//! copy of the process is made while it is sound. It is told when an ending begins and how that goes, and it acts
//! only if the process then stalls, or dies before its own stop is over.

use std::ffi::c_int;
use std::io;
use std::os::fd::IntoRawFd;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::SeqCst};
use std::{mem, ptr};

use lpt_instrument::EmergencyStop;

/// How long a process may take to begin its own stop.
const STALL_MILLISECONDS: c_int = 600;
/// A vendor's library may hang in a forked process.
const LONGEST_STOP_SECONDS: u32 = 60;
/// Descriptors are given out from the lowest, so none that matters is higher.
const MOST_DESCRIPTORS: c_int = 4096;

/// The guardian's socket, and the process that it guards. Neither is on the heap.
static SOCKET: AtomicI32 = AtomicI32::new(-1);
static GUARDED: AtomicU32 = AtomicU32::new(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum News {
    Ending,
    StopBegun,
    /// Every instrument has confirmed, or has been named as out of reach.
    StopOver,
}

/// A signal handler may call it.
pub fn tell(news: News) {
    if GUARDED.load(SeqCst) == std::process::id() {
        let (byte, flags) = (news as u8, libc::MSG_NOSIGNAL | libc::MSG_DONTWAIT);
        // SAFETY: it sends the one byte. A descriptor that has been closed gives an error.
        unsafe { libc::send(SOCKET.load(SeqCst), (&raw const byte).cast(), 1, flags) };
    }
}

pub fn start(stop: &dyn EmergencyStop) -> io::Result<()> {
    let (ours, theirs) = UnixStream::pair()?;
    run_in_child(|| {
        // SAFETY: the copy never returns from here or runs an exit handler, and glibc keeps `malloc` usable in it.
        // As a grandchild it is hidden from the program's own `wait`.
        if unsafe { libc::fork() } == 0 {
            let socket = theirs.into_raw_fd();
            detach(socket);
            watch(socket, stop);
        }
    })?;
    SOCKET.store(ours.into_raw_fd(), SeqCst);
    GUARDED.store(std::process::id(), SeqCst);
    // SAFETY: the handler is async-signal-safe, and the library stays loaded.
    unsafe { libc::pthread_atfork(None, None, Some(let_go)) };
    Ok(())
}

/// A child of the program must not keep the guardian waiting after the program has ended.
extern "C" fn let_go() {
    // SAFETY: the descriptor is this module's, or -1.
    unsafe { libc::close(SOCKET.swap(-1, SeqCst)) };
}

/// Waits for the child, and keeps its SIGCHLD from the program's handler.
fn run_in_child(work: impl FnOnce()) -> io::Result<()> {
    // SAFETY: the structures are plain data. The child never returns, and runs no exit handler.
    unsafe {
        let (mut only_child, mut before, mut cause) = (mem::zeroed(), mem::zeroed(), mem::zeroed());
        libc::sigemptyset(&mut only_child);
        libc::sigaddset(&mut only_child, libc::SIGCHLD);
        libc::pthread_sigmask(libc::SIG_BLOCK, &only_child, &mut before);
        let child = libc::fork();
        if child == 0 {
            let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
            libc::_exit(0);
        }
        let outcome = if child < 0 { Err(io::Error::last_os_error()) } else { Ok(()) };
        if child > 0 {
            libc::waitpid(child, ptr::null_mut(), 0);
            if libc::sigtimedwait(&only_child, &mut cause, &mem::zeroed()) > 0 && cause.si_pid() != child {
                libc::raise(libc::SIGCHLD);
            }
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut());
        outcome
    }
}

/// Lets go of the program's signals, connections and locks.
fn detach(socket: c_int) {
    // SAFETY: the set is plain data. Nothing that owns one of the descriptors is used or dropped in this process.
    unsafe {
        let mut blocked = mem::zeroed();
        libc::sigfillset(&mut blocked);
        libc::sigdelset(&mut blocked, libc::SIGALRM);
        libc::signal(libc::SIGALRM, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_SETMASK, &blocked, ptr::null_mut());
        libc::setsid();
        for descriptor in (0..MOST_DESCRIPTORS).filter(|it| ![socket, libc::STDERR_FILENO].contains(it)) {
            libc::close(descriptor);
        }
    }
}

fn watch(socket: c_int, stop: &dyn EmergencyStop) {
    let mut last = News::StopOver;
    loop {
        let patience = if last == News::Ending { STALL_MILLISECONDS } else { -1 };
        let (mut waited, mut byte) = (libc::pollfd { fd: socket, events: libc::POLLIN, revents: 0 }, 0u8);
        // SAFETY: there is one descriptor, and room for one byte.
        let has_news = unsafe {
            libc::poll(&mut waited, 1, patience) == 1 && libc::read(socket, (&raw mut byte).cast(), 1) == 1
        };
        if !has_news {
            break;
        }
        last = match [News::Ending, News::StopBegun].into_iter().find(|&news| news as u8 == byte) {
            // A second signal does not start a second stop.
            Some(News::Ending) if last == News::StopBegun => last,
            news => news.unwrap_or(News::StopOver),
        };
    }
    if last != News::StopOver {
        // SAFETY: it has no preconditions.
        unsafe { libc::alarm(LONGEST_STOP_SECONDS) };
        stop.stop_from_copy();
    }
}
