//! Threads and waits that need neither the heap nor a lock once they exist.

use std::cell::UnsafeCell;
use std::ffi::{c_int, c_void};
use std::mem::{self, MaybeUninit};
use std::time::{Duration, Instant};
use std::{io, ptr};

use crate::signals;

/// Room for a handler after a module has overflowed the stack.
const SIGNAL_STACK_BYTES: usize = 256 << 10;

pub fn this_thread() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

/// A signal handler may call it.
pub fn nap(milliseconds: c_int) {
    // SAFETY: with no descriptors, poll only sleeps.
    unsafe { libc::poll(ptr::null_mut(), 0, milliseconds) };
}

pub fn sleep_for_good() -> ! {
    loop {
        nap(c_int::MAX);
    }
}

/// Returns whether `holds` came true in time. A signal handler may call it.
pub fn wait_until(patience: Duration, mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > patience {
            return false;
        }
        nap(1);
    }
    true
}

/// Wakes one thread. A signal handler may ring it.
pub struct Bell(UnsafeCell<MaybeUninit<libc::sem_t>>);

// SAFETY: a semaphore is made for sharing between threads.
unsafe impl Sync for Bell {}

impl Bell {
    pub fn leak() -> &'static Self {
        let bell = Box::leak(Box::new(Self(UnsafeCell::new(MaybeUninit::uninit()))));
        // SAFETY: the semaphore never moves, and is never freed.
        unsafe { libc::sem_init(bell.0.get().cast(), 0, 0) };
        bell
    }

    pub fn ring(&self) {
        // SAFETY: `leak` has initialised it.
        unsafe { libc::sem_post(self.0.get().cast()) };
    }

    pub fn wait(&self) {
        // SAFETY: as above. It fails only when a signal interrupts it.
        while unsafe { libc::sem_wait(self.0.get().cast()) } != 0 {}
    }

    /// Waits for less than a second.
    pub fn wait_at_most(&self, patience: Duration) {
        const SECOND: libc::c_long = 1_000_000_000;
        // SAFETY: as above, and the time is plain data.
        unsafe {
            let mut until: libc::timespec = mem::zeroed();
            libc::clock_gettime(libc::CLOCK_REALTIME, &mut until);
            let nanoseconds = until.tv_nsec + libc::c_long::from(patience.subsec_nanos());
            until.tv_sec += nanoseconds / SECOND;
            until.tv_nsec = nanoseconds % SECOND;
            libc::sem_timedwait(self.0.get().cast(), &until);
        }
    }
}

/// Starts a thread that gets no signal from outside, and returns its id.
///
/// Unlike `std::thread` it does not allocate as it starts, so a thread that only waits costs no `malloc` arena.
pub fn spawn<T: Sync>(stack_bytes: usize, work: fn(&'static T), argument: &'static T) -> io::Result<usize> {
    extern "C" fn start<T: 'static>(job: *mut c_void) -> *mut c_void {
        // SAFETY: `spawn` leaked exactly this.
        let (work, argument) = unsafe { *job.cast::<(fn(&'static T), &'static T)>() };
        use_signal_stack();
        // A panic has said why, and must not unwind into libc.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(argument)));
        ptr::null_mut()
    }
    let job = Box::into_raw(Box::new((work, argument)));
    // SAFETY: the structures are plain data, and the job lasts for ever. The thread inherits the mask.
    unsafe {
        let (mut attributes, mut before, mut thread) = (mem::zeroed(), mem::zeroed(), 0);
        libc::pthread_attr_init(&mut attributes);
        libc::pthread_attr_setstacksize(&mut attributes, stack_bytes);
        libc::pthread_sigmask(libc::SIG_SETMASK, &signals::from_outside(), &mut before);
        let status = libc::pthread_create(&mut thread, &attributes, start::<T>, job.cast());
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut());
        libc::pthread_attr_destroy(&mut attributes);
        if status == 0 { Ok(thread as usize) } else { Err(io::Error::from_raw_os_error(status)) }
    }
}

/// Gives this thread a stack for signal handlers, unless it has one.
pub fn use_signal_stack() {
    // SAFETY: the structures are plain data, and the new stack is never unmapped.
    unsafe {
        let mut present: libc::stack_t = mem::zeroed();
        if libc::sigaltstack(ptr::null(), &mut present) != 0 {
            return;
        }
        if (present.ss_flags & libc::SS_DISABLE != 0 || present.ss_size < SIGNAL_STACK_BYTES)
            && let Some(memory) = crate::heap::map(SIGNAL_STACK_BYTES)
        {
            let stack = libc::stack_t { ss_sp: memory.cast(), ss_flags: 0, ss_size: SIGNAL_STACK_BYTES };
            libc::sigaltstack(&stack, ptr::null_mut());
        }
    }
}
