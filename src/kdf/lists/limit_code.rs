//! Lists of limit codes.

use lpt_kdf::LIMITCODE;

use crate::boundary::guard;
use crate::kdf::node;

/// A new zeroed limit code, or NULL if memory runs out. Release it with `RemoveLimitCode` or `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewLimitCode() -> *mut LIMITCODE {
    guard(node::create)
}

/// Links `limit_code` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewLimitCode(current: *mut LIMITCODE, limit_code: *mut LIMITCODE) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::add_after(current, limit_code) })
}

/// Links `limit_code` directly before `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InsertNewLimitCode(current: *mut LIMITCODE, limit_code: *mut LIMITCODE) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::insert_before(current, limit_code) })
}

/// The head of the list that holds `limit_code`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstLimitCode(limit_code: *mut LIMITCODE) -> *mut LIMITCODE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::first(limit_code) })
}

/// The tail of the list that holds `limit_code`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindLastLimitCode(limit_code: *mut LIMITCODE) -> *mut LIMITCODE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::last(limit_code) })
}

/// The limit code after `limit_code`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextLimitCode(limit_code: *mut LIMITCODE) -> *mut LIMITCODE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::next(limit_code) })
}

/// The limit code before `limit_code`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindPrevLimitCode(limit_code: *mut LIMITCODE) -> *mut LIMITCODE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::prev(limit_code) })
}

/// Unlinks and frees `limit_code`, but nothing it points to. Returns the next, else the previous, else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RemoveLimitCode(limit_code: *mut LIMITCODE) -> *mut LIMITCODE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::remove(limit_code) })
}
