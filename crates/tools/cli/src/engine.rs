//! Hands a command line to the engine in `liblpt.so`.

use std::ffi::{CStr, CString, OsString, c_char, c_int};
use std::os::unix::ffi::OsStringExt;
use std::process::ExitCode;

use crate::{FAILURE, Outcome, library};

type Main = unsafe extern "C" fn(c_int, *const *const c_char) -> c_int;

/// Calls `entry`, which has the prototype of C's `main`. The first argument is the program's name.
pub fn run(entry: &CStr, arguments: impl IntoIterator<Item = OsString>) -> Outcome {
    let arguments = arguments.into_iter().map(|argument| CString::new(argument.into_vec()));
    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
    let pointers: Vec<*const c_char> = arguments.iter().map(|argument| argument.as_ptr()).collect();
    // SAFETY: the prototype is the entry point's, and the strings outlive the call.
    let status = unsafe {
        library::load()?.get::<Main>(entry.to_bytes())?(pointers.len() as c_int, pointers.as_ptr())
    };
    Ok(ExitCode::from(u8::try_from(status).unwrap_or(FAILURE)))
}
