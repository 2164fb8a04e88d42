//! Changing stored lots. Ids are taken literally, and a rewrite is atomic.

use std::ffi::{c_char, c_int};

use lpt_kdf::edit::{self, Part};
use lpt_kdf::{LOT, PARAM, SITE, TextField, WAFER};

use super::node::required;
use super::reading::{path_of, wafer_name};
use super::status::{Failure, Outcome, status};
use crate::boundary::text;

unsafe fn delete(lot: *mut LOT, part: Part) -> Outcome<()> {
    // SAFETY: null or valid.
    let path = unsafe { path_of(lot) }?;
    if edit::delete(&path, part)? == 0 {
        log::warn!("{}: nothing to delete: no {part:?}", path.display());
    }
    Ok(())
}

/// Deletes a lot by renaming its file to the backup name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn DeleteLot(lot: *mut LOT) -> c_int {
    // SAFETY: null or valid.
    status("DeleteLot", || Ok(edit::delete_file(&unsafe { path_of(lot) }?)?))
}

/// Rewrites the lot without the wafers that have this id; of those, only the ones in its slot, if there are any.
/// The lot must not be open for logging.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn DeleteWafer(lot: *mut LOT, wafer: *mut WAFER) -> c_int {
    // SAFETY: null or valid.
    status("DeleteWafer", || unsafe { delete(lot, Part::Wafer { wafer: &wafer_name(required(wafer)?) }) })
}

/// Rewrites the lot without this site. The lot must not be open for logging.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn DeleteSite(lot: *mut LOT, wafer: *mut WAFER, site: *mut SITE) -> c_int {
    // SAFETY: null or valid.
    status("DeleteSite", || unsafe {
        delete(lot, Part::Site { wafer: &wafer_name(required(wafer)?), site: &required(site)?.id.text() })
    })
}

/// Rewrites the lot without this result of this site. The lot must not be open for logging.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn DeleteParam(
    lot: *mut LOT,
    wafer: *mut WAFER,
    site: *mut SITE,
    param: *mut PARAM,
) -> c_int {
    // SAFETY: null or valid.
    status("DeleteParam", || unsafe {
        let (wafer, site) = (&wafer_name(required(wafer)?), &required(site)?.id.text());
        delete(lot, Part::Result { wafer, site, id: &required(param)?.id.text() })
    })
}

/// Replaces the comment of the stored lot, which may be the one that this process is logging.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutComment(lot: *mut LOT, comment: *mut c_char) -> c_int {
    // SAFETY: null or valid.
    status("PutComment", || unsafe {
        Ok(edit::set_comment(&path_of(lot)?, &text(comment).ok_or(Failure::Null)?)?)
    })
}
