//! Lists of wafers.

use lpt_kdf::WAFER;

use crate::boundary::guard;
use crate::kdf::node;

/// A new zeroed wafer, or NULL if memory runs out. Release it with `RemoveWafer` or `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewWafer() -> *mut WAFER {
    guard(node::create)
}

/// Links `wafer` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewWafer(current: *mut WAFER, wafer: *mut WAFER) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::add_after(current, wafer) })
}

/// Links `wafer` directly before `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InsertNewWafer(current: *mut WAFER, wafer: *mut WAFER) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::insert_before(current, wafer) })
}

/// The head of the list that holds `wafer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstWafer(wafer: *mut WAFER) -> *mut WAFER {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::first(wafer) })
}

/// The tail of the list that holds `wafer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindLastWafer(wafer: *mut WAFER) -> *mut WAFER {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::last(wafer) })
}

/// The wafer after `wafer`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextWafer(wafer: *mut WAFER) -> *mut WAFER {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::next(wafer) })
}

/// The wafer before `wafer`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindPrevWafer(wafer: *mut WAFER) -> *mut WAFER {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::prev(wafer) })
}

/// Unlinks and frees `wafer`, but nothing it points to. Returns the next, else the previous, else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RemoveWafer(wafer: *mut WAFER) -> *mut WAFER {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::remove(wafer) })
}
