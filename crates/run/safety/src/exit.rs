//! What happens when the process calls `exit`.

use std::ffi::{c_int, c_void};
use std::{mem, ptr};

use crate::{Cause, FAILED, ending, halt, supervisor};

unsafe extern "C" {
    fn at_quick_exit(handler: extern "C" fn()) -> c_int;
    fn on_exit(handler: extern "C" fn(c_int, *mut c_void), argument: *mut c_void) -> c_int;
}

/// Runs after every `atexit` handler, one of which may have used the rack again.
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_UNLOAD: extern "C" fn() = stop_outputs;

extern "C" fn stop_outputs() {
    supervisor::stop_outputs();
}

/// Registered once a rack is open, so that it runs before the transports' libraries are finalised.
pub fn stop_outputs_at_exit() {
    // SAFETY: the function takes nothing, and the library stays loaded.
    unsafe {
        libc::atexit(stop_outputs);
        at_quick_exit(stop_outputs);
    }
}

/// Exit handlers run in reverse order, so this comes after whatever opens the tester or the lot has registered its own.
pub fn end_run_at_exit() {
    extern "C" fn quickly() {
        if end_run(0) {
            // SAFETY: it has no preconditions.
            unsafe { libc::_exit(FAILED) }
        }
    }
    extern "C" fn with_status(status: c_int, _: *mut c_void) {
        if end_run(status) {
            // SAFETY: glibc lets an exit handler exit again: the remaining handlers run, and this status counts.
            unsafe { libc::exit(FAILED) }
        }
    }
    // SAFETY: the functions have the right types, and the library stays loaded.
    unsafe {
        on_exit(with_status, ptr::null_mut());
        at_quick_exit(quickly);
    }
}

/// Returns whether there was a run to end, which must then not look like a success.
fn end_run(status: c_int) -> bool {
    if supervisor::ours().is_none() || supervisor::run().is_none() {
        return false;
    }
    if ending::is_in_step() {
        halt::note_stuck();
        halt::stay_halted();
    }
    // An abort handler may exit too.
    end_run_at_exit();
    supervisor::request_ending(Cause::Exit(status));
    true
}

/// The handlers and the threads would outlive a `dlclose`.
pub fn stay_loaded() {
    // SAFETY: `info` is plain data that dladdr fills in, and its name is that of a loaded library.
    unsafe {
        let mut info: libc::Dl_info = mem::zeroed();
        if libc::dladdr(stop_outputs as *const c_void, &mut info) != 0 {
            libc::dlopen(info.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    }
}
