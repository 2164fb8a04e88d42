//! Lists of limits.

use lpt_kdf::LIMIT;

use crate::boundary::guard;
use crate::kdf::node;

/// A new zeroed limit, or NULL if memory runs out. Release it with `RemoveLimit` or `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewLimit() -> *mut LIMIT {
    guard(node::create)
}

/// Links `limit` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewLimit(current: *mut LIMIT, limit: *mut LIMIT) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::add_after(current, limit) })
}

/// Links `limit` directly before `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InsertNewLimit(current: *mut LIMIT, limit: *mut LIMIT) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::insert_before(current, limit) })
}

/// The head of the list that holds `limit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstLimit(limit: *mut LIMIT) -> *mut LIMIT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::first(limit) })
}

/// The tail of the list that holds `limit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindLastLimit(limit: *mut LIMIT) -> *mut LIMIT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::last(limit) })
}

/// The limit after `limit`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextLimit(limit: *mut LIMIT) -> *mut LIMIT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::next(limit) })
}

/// The limit before `limit`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindPrevLimit(limit: *mut LIMIT) -> *mut LIMIT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::prev(limit) })
}

/// Unlinks and frees `limit`, but nothing it points to. Returns the next, else the previous, else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RemoveLimit(limit: *mut LIMIT) -> *mut LIMIT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::remove(limit) })
}
