//! The engine functions that modules call.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;

use lpt_engine::messages::Channel;
use lpt_engine::nested;
use lpt_modules::constants::MAXFILENAMESIZE;
use lpt_modules::types::result_list_t;

use super::host::ThisLibrary;
use crate::boundary::{bytes, guard, store, store_text, text};
use crate::kui::types::{KI_ABORT, KI_CONTINUE};

unsafe extern "C" {
    /// Reports an error, formatted as by `printf`. It is shown and logged as `ktxe -e` says.
    pub fn KTXEErrorMsg(format: *const c_char, ...);

    /// Reports an event, formatted as by `printf`. It is shown and logged as `ktxe -ev` says.
    pub fn KTXEEventMsg(format: *const c_char, ...);

    /// A message formatted as by `printf`, which `ktxe -x 1` shows and `KI_KTXE_DEBUG_LOG` collects.
    pub fn KTXEDebugMsg(format: *const c_char, ...);
}

export_variadic!("KTXEErrorMsg" => lpt_collect_error_message);
export_variadic!("KTXEEventMsg" => lpt_collect_event_message);
export_variadic!("KTXEDebugMsg" => lpt_collect_debug_message);

/// Where `calls.c` delivers a message.
/// cbindgen:ignore
#[unsafe(no_mangle)]
unsafe extern "C" fn lpt_internal_ktxe_message(channel: c_int, message: *const c_char) {
    guard(|| {
        let channel = [Channel::Error, Channel::Event, Channel::Debug][channel as usize];
        // SAFETY: a string.
        channel.send(unsafe { text(message) }.unwrap_or_default());
    });
}

/// Old modules clear these two around `ExecTEE`. The engine keeps its results elsewhere, and never reads them.
/// cbindgen:ignore
#[unsafe(no_mangle)]
pub static mut results_head: *mut c_void = null_mut();

/// cbindgen:ignore
#[unsafe(no_mangle)]
pub static mut results_tail: *mut c_void = null_mut();

/// Puts a message on the status line. Returns `KI_CONTINUE`, or `KI_ABORT` if the operator has asked for an abort,
/// which the engine carries out before the next macro.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn KTXEUpdateStatusAbort(message: *const c_char) -> c_int {
    guard(|| {
        // SAFETY: null or a string.
        let message = unsafe { text(message) }.unwrap_or_default();
        if lpt_engine::show_status(&ThisLibrary, &message) { KI_CONTINUE } else { KI_ABORT }
    })
}

/// Splits a file name. The directory keeps its last `/` and the extension its dot. Each output may be NULL, and
/// gets at most `MAXFILENAMESIZE` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetPathFileExt(
    full: *const c_char,
    directory: *mut c_char,
    base: *mut c_char,
    extension: *mut c_char,
) {
    guard(|| {
        // SAFETY: null or a string. It is copied, since an output may be the same buffer.
        let full = unsafe { bytes(full) }.unwrap_or_default().to_vec();
        let (path, name) =
            full.split_at(full.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1));
        let (stem, suffix) = name.split_at(name.iter().rposition(|&byte| byte == b'.').unwrap_or(name.len()));
        for (output, part) in [(directory, path), (base, stem), (extension, suffix)] {
            // SAFETY: null, or room for the part.
            unsafe { store_text(output, MAXFILENAMESIZE, part) };
        }
    });
}

/// The bucket of a result id in a table of `size` buckets, such as the pool's `limithashtab`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hash(id: *const c_char, size: c_int) -> c_int {
    guard(|| {
        // SAFETY: null or a string.
        lpt_modules::plan::bucket(
            unsafe { bytes(id) }.unwrap_or_default().iter().copied(),
            size.max(1) as usize,
        ) as c_int
    })
}

/// The statements of a macro that the plan has loaded, one to a line, or NULL. The caller frees the text.
/// Statements given to `ExecTEE` from now on see that macro's variables and constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetKTMExecBuff(file: *const c_char) -> *mut c_char {
    guard(|| {
        // SAFETY: null or a string.
        let listing =
            unsafe { text(file) }.and_then(|name| CString::new(nested::listing(&ThisLibrary, &name)?).ok());
        // SAFETY: a string, copied to the C heap.
        listing.map_or(null_mut(), |listing| unsafe { libc::strdup(listing.as_ptr()) })
    })
}

/// Runs a statement (`EXECKTXE_COMMAND`), or a macro given by file name or as text (`EXECKTXE_KTM` and
/// `EXECKTXE_KTM_wRESULTS`). The `_SYNTAX` modes only check it. Unless `results` is NULL it gets a list, whose nodes
/// the caller frees. Returns `OK_KTXE`, `NO_KTM` or `KTM_FAILED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ExecTEE(
    source: *const c_char,
    mode: c_int,
    results: *mut *mut result_list_t,
) -> c_int {
    guard(|| {
        // SAFETY: null or a string.
        let source = unsafe { text(source) }.unwrap_or_default();
        let (status, list) = nested::execute(&ThisLibrary, &source, mode, !results.is_null());
        // SAFETY: null or writable.
        unsafe { store(results, list) };
        status
    })
}
