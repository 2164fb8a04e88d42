//! Lists of results.

use lpt_kdf::PARAM;

use crate::boundary::guard;
use crate::kdf::node;

/// A new zeroed result, or NULL if memory runs out. Release it with `RemoveParam` or `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewParam() -> *mut PARAM {
    guard(node::create)
}

/// Links `param` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewParam(current: *mut PARAM, param: *mut PARAM) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::add_after(current, param) })
}

/// Links `param` directly before `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InsertNewParam(current: *mut PARAM, param: *mut PARAM) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::insert_before(current, param) })
}

/// The head of the list that holds `param`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstParam(param: *mut PARAM) -> *mut PARAM {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::first(param) })
}

/// The tail of the list that holds `param`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindLastParam(param: *mut PARAM) -> *mut PARAM {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::last(param) })
}

/// The result after `param`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextParam(param: *mut PARAM) -> *mut PARAM {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::next(param) })
}

/// The result before `param`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindPrevParam(param: *mut PARAM) -> *mut PARAM {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::prev(param) })
}

/// Unlinks and frees `param`, but nothing it points to. Returns the next, else the previous, else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RemoveParam(param: *mut PARAM) -> *mut PARAM {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::remove(param) })
}
