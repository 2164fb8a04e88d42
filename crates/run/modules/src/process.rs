//! What the engine needs of the C runtime.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::ffi::{c_char, c_uint};
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::ops::Range;
use std::os::fd::AsRawFd;

pub fn flush_c_streams() {
    // SAFETY: null stands for every stream.
    unsafe { libc::fflush(std::ptr::null_mut()) };
}

/// Gives a variable a value if it has none. The engine calls it before it starts a thread.
pub fn default_variable(name: &str, value: impl AsRef<OsStr>) {
    if std::env::var_os(name).is_none_or(|value| value.is_empty()) {
        // SAFETY: no other thread is reading the environment.
        unsafe { std::env::set_var(name, value) };
    }
}

pub fn host_name() -> String {
    let mut name = [0; 256];
    // SAFETY: the buffer is longer than the size given, so the name stays terminated.
    unsafe { libc::gethostname(name.as_mut_ptr(), name.len() - 1) };
    lpt_kdf::TextField::text(&name)
}

/// The part of this thread's stack that held the local variables of calls which have returned.
#[inline(never)]
pub fn dead_stack() -> Range<usize> {
    thread_local! {
        static BOTTOM: OnceCell<usize> = const { OnceCell::new() };
    }
    let here = 0_u8;
    let top = std::ptr::from_ref(std::hint::black_box(&here)).addr();
    BOTTOM.with(|bottom| *bottom.get_or_init(|| stack_bottom().unwrap_or(top)))..top
}

fn stack_bottom() -> Option<usize> {
    // SAFETY: the attributes are plain data, which are destroyed only after they were filled in.
    unsafe {
        let (mut attributes, mut start, mut size) = (std::mem::zeroed(), std::ptr::null_mut(), 0);
        if libc::pthread_getattr_np(libc::pthread_self(), &mut attributes) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(&attributes, &mut start, &mut size);
        libc::pthread_attr_destroy(&mut attributes);
        // With no limit on the stack, libc counts all the way down to the heap as part of it.
        (status == 0).then(|| start.addr() + size.saturating_sub(1 << 30))
    }
}

/// A fork of this process. Dropping it ends it.
pub struct Worker(Option<libc::pid_t>);

impl Worker {
    /// Runs `work` in a copy of this process that has no input, writes its output and its errors to two files, and
    /// dies with this one. The copy has only this thread, so no other may hold a lock that `work` needs.
    pub fn fork([output, errors]: &[File; 2], work: impl FnOnce()) -> io::Result<Self> {
        let nothing = File::open("/dev/null")?;
        flush_c_streams();
        // SAFETY: the engine's other threads only wait. The copy never returns, and runs no exit handler.
        unsafe {
            let parent = libc::getpid();
            match libc::fork() {
                -1 => Err(io::Error::last_os_error()),
                0 => {
                    libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                    for (descriptor, file) in (0..).zip([&nothing, output, errors]) {
                        libc::dup2(file.as_raw_fd(), descriptor);
                    }
                    if libc::getppid() == parent {
                        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
                        flush_c_streams();
                    }
                    libc::_exit(0)
                }
                child => Ok(Self(Some(child))),
            }
        }
    }

    pub fn wait(&mut self) {
        let Some(child) = self.0.take() else { return };
        // SAFETY: the status may be left out.
        while unsafe { libc::waitpid(child, std::ptr::null_mut(), 0) } == -1
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // SAFETY: the child has not been waited for, so the id is still its own.
        self.0.inspect(|&child| _ = unsafe { libc::kill(child, libc::SIGKILL) });
        self.wait();
    }
}

/// Changes when a module draws from `rand` or `random`, or sets a variable of the environment.
pub fn c_library_state() -> u64 {
    unsafe extern "C" {
        static environ: *const *const c_char;
        fn initstate(seed: c_uint, state: *mut c_char, bytes: usize) -> *mut c_char;
        fn setstate(state: *mut c_char) -> *mut c_char;
    }
    let (mut hasher, mut spare) = (DefaultHasher::new(), [0u32; 2]);
    // SAFETY: the generator gives up its state, of at least 8 bytes, in exchange for another, and gets it back at
    // once. The environment ends with a null pointer, and no module is running.
    unsafe {
        // The first word is the generator's place in its table, and the second changes in each round of it.
        let state = initstate(1, spare.as_mut_ptr().cast(), size_of_val(&spare));
        hasher.write_u64(state.cast::<u64>().read_unaligned());
        setstate(state);
        let mut variable = environ;
        while !variable.is_null() && !variable.read().is_null() {
            hasher.write_usize(variable.read().addr());
            variable = variable.add(1);
        }
    }
    hasher.finish()
}
