//! Limits files.

use std::collections::HashMap;
use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use lpt_kdf::limits::{self, Limits};
use lpt_kdf::locate::Search;
use lpt_kdf::{LIMIT, LIMITCODE, PARAM, TextField, edit};

use super::node::{deliver, onwards, required};
use super::status::{Outcome, count, status};
use crate::boundary::guard;

/// `path` is a directory, or else the limits file itself.
fn search_of(code: &LIMITCODE) -> (Search, String) {
    let (search, id, path) = (Search::limits(), code.id.text(), code.path.text());
    let path = Path::new(path.trim());
    let file =
        path.file_name().and_then(|name| search.strip_extension(name.to_str()?)).filter(|_| !path.is_dir());
    match (file, path.parent()) {
        (Some(file), Some(directory)) => (search.first_in(&Path::new(".").join(directory)), file.to_owned()),
        _ if path.as_os_str().is_empty() => (search, id),
        _ => (search.first_in(path), id),
    }
}

unsafe fn path_to_read(code: *mut LIMITCODE) -> Outcome<PathBuf> {
    // SAFETY: null or valid.
    let (search, id) = search_of(unsafe { required(code) }?);
    Ok(search.find_or_place(&id)?)
}

/// A change to a code that names its directory never falls on a file elsewhere.
unsafe fn path_to_change(code: *mut LIMITCODE) -> Outcome<PathBuf> {
    // SAFETY: null or valid.
    let code = unsafe { required(code) }?;
    let (search, id) = search_of(code);
    Ok(if code.path.holds("") { search.find_or_place(&id) } else { search.place(&id) }?)
}

/// Finds the limits files whose ids match `wanted->id`, as `GetLot` finds lots. Each match has its
/// directory in `path`, and its comment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetLimitCode(wanted: *mut LIMITCODE, got: *mut LIMITCODE) -> c_int {
    // SAFETY: null or valid.
    count("GetLimitCode", || unsafe {
        let (search, pattern) = search_of(&wanted.as_ref().copied().unwrap_or_default());
        let codes = search.read_each(&pattern, |id, path| {
            let directory = path.parent().unwrap_or(path).to_string_lossy();
            Ok(LIMITCODE::new(id, &directory, &Limits::read(path)?.comment))
        })?;
        deliver(got, codes)
    })
}

/// Reads a limits file: the first record into `got`, the rest behind it, and the comment into `code`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetLimit(code: *mut LIMITCODE, got: *mut LIMIT) -> c_int {
    // SAFETY: null or valid; `path_to_read` refuses null.
    status("GetLimit", || unsafe {
        let file = Limits::read(&path_to_read(code)?)?;
        file.warnings.log();
        (*code).comment.set_text(&file.comment);
        deliver(got, file.limits.iter().map(LIMIT::from))?;
        onwards(got).zip(&file.limits).for_each(|(node, limit)| limits::remember(&*node, limit));
        Ok(())
    })
}

/// Writes the list as a limits file, and makes the old one the backup. Tags that a `LIMIT` has no field for
/// carry over from the record that `GetLimit` filled the node from, or else from the old file. An open limit is
/// written as 1e16. Nodes with a blank id are left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutLimit(code: *mut LIMITCODE, list: *mut LIMIT) -> c_int {
    // SAFETY: null or valid.
    status("PutLimit", || unsafe {
        let path = path_to_change(code)?;
        required(list)?;
        let records =
            onwards(list).map(|node| limits::recall(&*node)).filter(|limit| !limit.id.trim().is_empty());
        Ok(limits::write(&path, &(*code).comment.text(), &records.collect::<Vec<_>>())?)
    })
}

/// 1 if the limits file exists, else 0.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LimitExist(code: *mut LIMITCODE) -> c_int {
    // SAFETY: null or valid.
    guard(|| unsafe { path_to_read(code) }.is_ok_and(|path| path.is_file()).into())
}

/// Deletes a limits file by renaming it to the backup name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn DeleteLimitCode(code: *mut LIMITCODE) -> c_int {
    // SAFETY: null or valid.
    status("DeleteLimitCode", || Ok(edit::delete_file(&unsafe { path_to_change(code) }?)?))
}

/// Rewrites a limits file without the record that has this id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn DeleteLimit(code: *mut LIMITCODE, limit: *mut LIMIT) -> c_int {
    status("DeleteLimit", || {
        // SAFETY: null or valid.
        let (path, id) = unsafe { (path_to_change(code)?, required(limit)?.id.text()) };
        if limits::delete(&path, &id)? == 0 {
            log::warn!("{}: nothing to delete: no limit {id:?}", path.display());
        }
        Ok(())
    })
}

/// Points each result's `lim` at the first limit with its id, and each limit's `params` at the first result
/// with its id. The others get NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn MatchParam2Limit(params: *mut PARAM, limits: *mut LIMIT) -> c_int {
    // SAFETY: both lists are null or valid.
    status("MatchParam2Limit", || unsafe {
        let mut by_id = HashMap::new();
        for limit in onwards(limits) {
            (*limit).params = null_mut();
            by_id.entry((*limit).id.text()).or_insert(limit);
        }
        for param in onwards(params) {
            (*param).lim = by_id.get(&(*param).id.text()).copied().unwrap_or(null_mut());
            if let Some(limit) = (*param).lim.as_mut().filter(|limit| limit.params.is_null()) {
                limit.params = param;
            }
        }
        Ok(())
    })
}
