//! Message logs. The terminal's own scrollback holds them.

use std::ffi::c_char;

use lpt_kui::{ERRORS, MESSAGES};

use super::string;
use crate::boundary::guard;

/// Opens the message log, whose lines go to standard error under this title.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ScrollMsgDlg(title: *mut c_char) {
    // SAFETY: null or a string.
    guard(|| MESSAGES.open(&unsafe { string(title) }))
}

/// Adds to the message log, which need not have been opened.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ScrollMsgDlgMsg(message: *mut c_char) {
    // SAFETY: null or a string.
    guard(|| MESSAGES.append(&unsafe { string(message) }))
}

/// Rules a line under what the message log has shown.
#[unsafe(no_mangle)]
pub extern "C" fn ScrollMsgDlgClr() {
    guard(|| MESSAGES.clear())
}

/// Opens the error log, whose lines go to standard error under this title.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ScrollErrorMsgDlg(title: *mut c_char) {
    // SAFETY: null or a string.
    guard(|| ERRORS.open(&unsafe { string(title) }))
}

/// Adds to the error log, which need not have been opened.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ScrollErrorMsgDlgMsg(message: *mut c_char) {
    // SAFETY: null or a string.
    guard(|| ERRORS.append(&unsafe { string(message) }))
}

/// Rules a line under what the error log has shown.
#[unsafe(no_mangle)]
pub extern "C" fn ScrollErrorMsgDlgClr() {
    guard(|| ERRORS.clear())
}

/// Closes the message log.
#[unsafe(no_mangle)]
pub extern "C" fn ScrollMsgDlgExit() {
    guard(|| MESSAGES.close())
}
