//! Messages, questions and lists.

use std::ffi::{c_char, c_int};

use lpt_kui::{Button, Choice};

use super::types::*;
use super::{operator, result, string};
use crate::boundary::{array, guard, store_text};

/// The size of the buffer of `InputMsgDlg`, which is not told it.
const INPUT_SIZE: usize = 80;

unsafe fn ask(message: *mut c_char, buttons: &[Button]) -> c_int {
    // SAFETY: null or a string.
    guard(|| result(operator().ask(&unsafe { string(message) }, buttons)))
}

/// Names the next dialog.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn setDlgTitle(title: *mut c_char) {
    // SAFETY: null or a string.
    guard(|| lpt_kui::set_title(&unsafe { string(title) }))
}

/// Shows a message and waits until the operator, if there is one, has seen it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn OkMsgDlg(message: *mut c_char) {
    // SAFETY: null or a string.
    guard(|| operator().notify(&unsafe { string(message) }))
}

/// Returns `DLG_OK`, or `DLG_EXIT` for Cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn OkCancelMsgDlg(message: *mut c_char) -> c_int {
    // SAFETY: null or a string.
    unsafe { ask(message, &[Button::Ok, Button::Cancel]) }
}

/// Returns `DLG_OK`. Cancel asks whether to abort: `DLG_ABORT` if so, `DLG_NO` if not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn OkCancelAbortMsgDlg(message: *mut c_char) -> c_int {
    // SAFETY: null or a string.
    guard(|| result(operator().ok_or_abort(&unsafe { string(message) })))
}

/// Returns `DLG_YES`, `DLG_NO`, or `DLG_EXIT` for Cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn YesNoCancelMsgDlg(message: *mut c_char) -> c_int {
    // SAFETY: null or a string.
    unsafe { ask(message, &[Button::Yes, Button::No, Button::Cancel]) }
}

/// Returns `DLG_YES`, `DLG_NO` or `DLG_ABORT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn YesNoAbortMsgDlg(message: *mut c_char) -> c_int {
    // SAFETY: null or a string.
    unsafe { ask(message, &[Button::Yes, Button::No, Button::Abort]) }
}

/// Returns `DLG_OK` for Continue, `DLG_SKIP` to skip the wafer, or `DLG_ABORT`.
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ContSkipAbortDlg(message: *mut c_char) -> c_int {
    // SAFETY: null or a string.
    unsafe { ask(message, &[Button::Continue, Button::Skip, Button::Abort]) }
}

/// Asks whether to abort the run. Returns `DLG_ABORT` or `DLG_NO`.
#[unsafe(no_mangle)]
pub extern "C" fn VerifyAbort() -> c_int {
    guard(|| if operator().confirm_abort() { DLG_ABORT } else { DLG_NO })
}

/// Asks for a line of text, and writes at most 80 bytes with the NUL. Returns `DLG_OK`, or `DLG_EXIT` with
/// `input` unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InputMsgDlg(message: *mut c_char, input: *mut c_char) -> c_int {
    // SAFETY: the message is null or a string, and the buffer is null or has room.
    guard(|| unsafe {
        let Some(answer) = operator().input(&string(message), INPUT_SIZE - 1) else { return DLG_EXIT };
        store_text(input, INPUT_SIZE, answer.as_bytes());
        DLG_OK
    })
}

/// Asks with the caller's own buttons. Returns the chosen one's index from 0, or `DLG_EXIT` if there was no
/// answer and no label declines (Abort, Cancel, No and the like).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn VarMsgDlg(dialog: VarMsgDlgDataPtr) -> c_int {
    // SAFETY: the record is null or valid, and has `no_buttons` labels.
    guard(|| unsafe {
        let Some(dialog) = dialog.as_ref() else { return DLG_EXIT };
        let labels =
            array(dialog.button_labels, dialog.no_buttons.try_into().unwrap_or(0)).unwrap_or_default();
        let labels: Vec<String> = labels.iter().map(|&label| string(label)).collect();
        let label = string(dialog.win_label);
        if !label.trim().is_empty() {
            lpt_kui::set_title(&label);
        }
        operator().choose(&string(dialog.ted_string), &labels).map_or(DLG_EXIT, |index| index as c_int)
    })
}

/// Lets the operator choose one line of a list, or several for `LBOXDLG_MULTI_SELECT`, and sets `selected` in
/// every node. Returns `DLG_OK`, or `DLG_EXIT` with the list unchanged.
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LBoxDlg(
    title: *mut c_char,
    list: *mut *mut LBOXDLG_ListPtr,
    multiple: c_int,
) -> c_int {
    // SAFETY: each pointer and link is null or valid.
    guard(|| unsafe {
        let head = list.as_ref().and_then(|&head| head.as_mut());
        let nodes: Vec<_> = std::iter::successors(head, |node| node.next.as_mut()).collect();
        let choice =
            |node: &&mut LBOXDLG_ListPtr| Choice { label: string(node.label), selected: node.selected != 0 };
        let mut choices: Vec<Choice> = nodes.iter().map(choice).collect();
        if nodes.is_empty() || !operator().select(&string(title), &mut choices, multiple != 0) {
            return DLG_EXIT;
        }
        nodes.into_iter().zip(choices).for_each(|(node, choice)| node.selected = choice.selected.into());
        DLG_OK
    })
}
