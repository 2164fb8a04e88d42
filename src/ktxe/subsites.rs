//! Lists of subsites.

use std::ffi::c_char;
use std::ptr::null_mut;

use lpt_kdf::{SUBSITE, TextField};

use crate::boundary::{guard, text};
use crate::kdf::node::{self, Node};

impl Node for SUBSITE {
    unsafe fn next_link(node: *mut Self) -> *mut *mut Self {
        // SAFETY: the caller passes a valid node.
        unsafe { &raw mut (*node).next }
    }

    unsafe fn prev_link(node: *mut Self) -> *mut *mut Self {
        // SAFETY: the caller passes a valid node.
        unsafe { &raw mut (*node).prev }
    }
}

/// A new, zeroed subsite, which the caller may `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewSubSite() -> *mut SUBSITE {
    guard(node::create)
}

/// Links `added` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewSubSite(current: *mut SUBSITE, added: *mut SUBSITE) {
    // SAFETY: each is null or a node.
    guard(|| unsafe { node::add_after(current, added) });
}

/// The head of the list that holds `subsite`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstSubSite(subsite: *mut SUBSITE) -> *mut SUBSITE {
    // SAFETY: null or a node.
    guard(|| unsafe { node::first(subsite) })
}

/// The subsite after this one, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextSubSite(subsite: *mut SUBSITE) -> *mut SUBSITE {
    // SAFETY: null or a node.
    guard(|| unsafe { node::next(subsite) })
}

/// The first subsite with this id in the list that holds `subsite`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindSubSiteId(subsite: *mut SUBSITE, id: *const c_char) -> *mut SUBSITE {
    // SAFETY: null or a node, whose links are too; null or a string.
    guard(|| unsafe {
        let found =
            text(id).and_then(|id| node::onwards(node::first(subsite)).find(|&it| (*it).id.text() == id));
        found.unwrap_or(null_mut())
    })
}
