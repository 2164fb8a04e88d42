//! Lists of lots.

use lpt_kdf::LOT;

use crate::boundary::guard;
use crate::kdf::node;

/// A new zeroed lot, or NULL if memory runs out. Release it with `RemoveLot` or `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewLot() -> *mut LOT {
    guard(node::create)
}

/// Links `lot` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewLot(current: *mut LOT, lot: *mut LOT) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::add_after(current, lot) })
}

/// Links `lot` directly before `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InsertNewLot(current: *mut LOT, lot: *mut LOT) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::insert_before(current, lot) })
}

/// The head of the list that holds `lot`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstLot(lot: *mut LOT) -> *mut LOT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::first(lot) })
}

/// The tail of the list that holds `lot`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindLastLot(lot: *mut LOT) -> *mut LOT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::last(lot) })
}

/// The lot after `lot`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextLot(lot: *mut LOT) -> *mut LOT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::next(lot) })
}

/// The lot before `lot`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindPrevLot(lot: *mut LOT) -> *mut LOT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::prev(lot) })
}

/// Unlinks and frees `lot`, but nothing it points to. Returns the next, else the previous, else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RemoveLot(lot: *mut LOT) -> *mut LOT {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::remove(lot) })
}
