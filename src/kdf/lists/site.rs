//! Lists of sites.

use lpt_kdf::SITE;

use crate::boundary::guard;
use crate::kdf::node;

/// A new zeroed site, or NULL if memory runs out. Release it with `RemoveSite` or `free`.
#[unsafe(no_mangle)]
pub extern "C" fn CreateNewSite() -> *mut SITE {
    guard(node::create)
}

/// Links `site` directly after `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn AddNewSite(current: *mut SITE, site: *mut SITE) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::add_after(current, site) })
}

/// Links `site` directly before `current`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn InsertNewSite(current: *mut SITE, site: *mut SITE) {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::insert_before(current, site) })
}

/// The head of the list that holds `site`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindFirstSite(site: *mut SITE) -> *mut SITE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::first(site) })
}

/// The tail of the list that holds `site`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindLastSite(site: *mut SITE) -> *mut SITE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::last(site) })
}

/// The site after `site`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindNextSite(site: *mut SITE) -> *mut SITE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::next(site) })
}

/// The site before `site`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FindPrevSite(site: *mut SITE) -> *mut SITE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::prev(site) })
}

/// Unlinks and frees `site`, but nothing it points to. Returns the next, else the previous, else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RemoveSite(site: *mut SITE) -> *mut SITE {
    // SAFETY: nodes are null or valid.
    guard(|| unsafe { node::remove(site) })
}
