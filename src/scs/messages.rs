//! The 4200's message log, which here is standard error. `messages.c` collects the variadic arguments.

use std::ffi::{c_char, c_int};
use std::io::Write;

use crate::boundary::{guard, store_text, text};
use crate::state::TESTER;

/// Kinds of message. The numbers are ours.
pub const MF_Error: c_int = 1;
pub const MF_Warning: c_int = 2;
pub const MF_Info: c_int = 3;
/// The code that a string follows.
pub const ERROR_STRING: c_int = 9999;

/// What `logMsgGet` may take its buffer to hold.
const TEXT_SIZE: usize = 100;

unsafe extern "C" {
    /// Writes a message of an `MF_` kind to standard error: the string that follows `ERROR_STRING`, or else what
    /// `logMsgGet` gives for the code. Returns 0.
    pub fn logMsg(kind: c_int, code: c_int, ...) -> c_int;
}

export_variadic!("logMsg" => lpt_collect_log_message);

fn describe(code: c_int) -> String {
    let number = code.unsigned_abs();
    let latest = TESTER.get().and_then(|tester| tester.lock().last_error().cloned());
    latest
        .filter(|error| error.number.unsigned_abs() == number)
        .map_or_else(|| format!("E{number:04}"), |error| error.to_string())
}

/// Copies an error's text into a buffer of 100 bytes. Only the latest error has more than its number. Returns 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn logMsgGet(text: *mut c_char, code: c_int) -> c_int {
    // SAFETY: the buffer is null or holds 100 bytes.
    guard(|| unsafe { store_text(text, TEXT_SIZE, describe(code).as_bytes()) });
    0
}

/// Where `messages.c` delivers a message.
/// cbindgen:ignore
#[unsafe(no_mangle)]
unsafe extern "C" fn lpt_internal_4200_message(kind: c_int, code: c_int, message: *const c_char) {
    guard(|| {
        // SAFETY: the message is null or a string.
        let message = unsafe { text(message) }.unwrap_or_else(|| describe(code));
        let prefix = match kind {
            MF_Error => "error: ",
            MF_Warning => "warning: ",
            _ => "",
        };
        let _ = writeln!(std::io::stderr(), "module: {prefix}{}", message.trim_end());
    });
}
