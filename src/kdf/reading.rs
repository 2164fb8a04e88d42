//! Reading lots.

use std::ffi::{OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lpt_kdf::index::{self, Index, WaferName};
use lpt_kdf::locate::Search;
use lpt_kdf::nodes::LOT_COMMENT_LENGTH;
use lpt_kdf::{Header, LOT, PARAM, Reader, Record, SITE, Site, TextField, WAFER, Wafer};
use lpt_kdf::{number, open_lot, query};

use super::node::{Chain, deliver, free_onwards, onwards, required};
use super::status::{Failure, Outcome, count, status};
use crate::boundary::{bytes, guard, store_text};

/// The file of the lot that `lot` names.
pub(super) unsafe fn path_of(lot: *mut LOT) -> Outcome<PathBuf> {
    // SAFETY: null or valid.
    Ok(Search::lots().find_or_place(&unsafe { required(lot) }?.id.text())?)
}

/// The same, with all that this process has logged to it written out.
unsafe fn path_to_read(lot: *mut LOT) -> Outcome<PathBuf> {
    // SAFETY: passed on.
    let path = unsafe { path_of(lot) }?;
    // If the disk is full, what is on it can still be read.
    let _ = open_lot::if_at(&path, lpt_kdf::Writer::flush);
    Ok(path)
}

pub(super) unsafe fn with_index<T>(
    lot: *mut LOT,
    action: impl FnOnce(&mut Index) -> lpt_kdf::Result<T>,
) -> Outcome<T> {
    // SAFETY: passed on.
    Ok(index::with(&unsafe { path_to_read(lot) }?, action)?)
}

pub(super) fn wafer_name(wafer: &WAFER) -> WaferName {
    WaferName { id: wafer.id.text(), slot: wafer.slot }
}

/// A `wanted` node as a safe value. NULL is blank, which matches anything.
unsafe fn pattern<'a, N: 'a, T: From<&'a N> + Default>(wanted: *mut N) -> T {
    // SAFETY: null or valid.
    unsafe { wanted.as_ref() }.map(T::from).unwrap_or_default()
}

/// Finds the lots whose headers match `wanted`, sorted by id. In text, `*` is any run of characters and `?`
/// is one; blank text and a zero match anything. The first match is copied into `got` and the rest are
/// linked behind it. Returns how many there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetLot(wanted: *mut LOT, got: *mut LOT) -> c_int {
    // SAFETY: null or valid.
    count("GetLot", || unsafe {
        deliver(got, query::lots(&pattern::<_, Header>(wanted))?.iter().map(LOT::from))
    })
}

/// Finds a lot's wafers, in file order, as `GetLot` finds lots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetWafer(lot: *mut LOT, wanted: *mut WAFER, got: *mut WAFER) -> c_int {
    // SAFETY: null or valid.
    count("GetWafer", || unsafe {
        let wanted: Wafer = pattern(wanted);
        let found =
            |index: &mut Index| Ok(query::wafers(index, &wanted).map(WAFER::from).collect::<Vec<_>>());
        deliver(got, with_index(lot, found)?)
    })
}

/// Finds a wafer's sites, in file order, as `GetLot` finds lots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetSite(
    lot: *mut LOT,
    wafer: *mut WAFER,
    wanted: *mut SITE,
    got: *mut SITE,
) -> c_int {
    // SAFETY: null or valid.
    count("GetSite", || unsafe {
        let (wafer, wanted): (_, Site) = (wafer_name(required(wafer)?), pattern(wanted));
        let found =
            |index: &mut Index| Ok(query::sites(index, &wafer, &wanted)?.map(SITE::from).collect::<Vec<_>>());
        deliver(got, with_index(lot, found)?)
    })
}

unsafe fn get_results(
    (lot, wafer, site): (*mut LOT, *mut WAFER, *mut SITE),
    wanted: impl Iterator<Item = *mut PARAM>,
    got: *mut PARAM,
) -> Outcome<usize> {
    // SAFETY: null or valid; `wanted` yields valid nodes.
    unsafe {
        let (wafer, site) = (wafer_name(required(wafer)?), required(site)?.id.text());
        let mut patterns: Vec<_> = wanted.map(|param| (*param).id.text()).collect();
        if patterns.is_empty() {
            patterns.push(String::new());
        }
        let found = with_index(lot, |index| {
            let results = query::results(index, &wafer, &site, &patterns)?;
            Ok(results.map(|(id, value)| PARAM::new(id, *value)).collect::<Vec<_>>())
        })?;
        deliver(got, found)
    }
}

/// Finds a site's results by id, in file order, as `GetLot` finds lots. Only the first call reads the whole
/// file; later ones read one site.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetParam(
    lot: *mut LOT,
    wafer: *mut WAFER,
    site: *mut SITE,
    wanted: *mut PARAM,
    got: *mut PARAM,
) -> c_int {
    // SAFETY: null or valid.
    count("GetParam", || unsafe { get_results((lot, wafer, site), onwards(wanted).take(1), got) })
}

/// As `GetParam`, for the results that match any id in the list `wanted`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetParamList(
    lot: *mut LOT,
    wafer: *mut WAFER,
    site: *mut SITE,
    wanted: *mut PARAM,
    got: *mut PARAM,
) -> c_int {
    // SAFETY: null or valid.
    count("GetParamList", || unsafe { get_results((lot, wafer, site), onwards(wanted), got) })
}

/// A lot's wafers while they are being read. Dropping it frees them.
#[derive(Default)]
struct Tree {
    wafers: Chain<WAFER>,
    sites: Chain<SITE>,
    params: Chain<PARAM>,
}

impl Tree {
    fn end_site(&mut self) {
        if let Some(site) = self.sites.last().filter(|site| site.params.is_null()) {
            site.params = self.params.release();
        }
    }

    fn end_wafer(&mut self) {
        if let Some(wafer) = self.wafers.last().filter(|wafer| wafer.sites.is_null()) {
            wafer.sites = self.sites.release();
        }
    }

    fn load(reader: &mut Reader) -> Outcome<*mut WAFER> {
        let mut tree = Self::default();
        while let Some(record) = reader.read()? {
            match record {
                Record::Wafer(wafer) => tree.wafers.push(wafer.into())?,
                Record::Site(site) => tree.sites.push(site.into())?,
                Record::Result { id, value } => {
                    tree.params.push(PARAM::new(&id.text(), number::narrow(value)))?
                }
                Record::EndSite { .. } => tree.end_site(),
                Record::EndWafer { .. } => tree.end_wafer(),
                Record::Tag(_) => {}
            }
        }
        Ok(tree.wafers.release())
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        self.end_wafer();
        let wafers = self.wafers.release();
        // SAFETY: every node is ours and came from malloc; children are freed before their parents.
        unsafe {
            for wafer in onwards(wafers) {
                onwards((*wafer).sites).for_each(|site| free_onwards((*site).params));
                free_onwards((*wafer).sites);
            }
            free_onwards(wafers);
        }
    }
}

/// Loads the lot that `lot->id` names: its header into `lot`, and its data into `lot->wafers`, their `sites`
/// and their `params`. What `lot->wafers` held before is not freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetLotData(lot: *mut LOT) -> c_int {
    // SAFETY: `path_to_read` refuses null.
    status("GetLotData", || unsafe {
        let mut reader = Reader::open(&path_to_read(lot)?)?;
        let wafers = Tree::load(&mut reader)?;
        reader.warnings().log();
        let LOT { id, next, prev, params, .. } = *lot;
        *lot = LOT { id, next, prev, params, wafers, ..reader.header().into() };
        Ok(())
    })
}

/// Copies out the comment of the stored lot, in at most 257 bytes.
///
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetComment(lot: *mut LOT, comment: *mut c_char) -> c_int {
    // SAFETY: null or valid.
    status("GetComment", || unsafe {
        if comment.is_null() {
            return Err(Failure::Null);
        }
        let stored = LOT::from(Reader::open(&path_of(lot)?)?.header());
        store_text(comment, LOT_COMMENT_LENGTH, stored.comment.text().as_bytes());
        Ok(())
    })
}

/// 1 if the lot's file exists, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LotExist(lot: *mut LOT) -> c_int {
    // SAFETY: null or valid.
    guard(|| unsafe { path_of(lot) }.is_ok_and(|path| path.is_file()).into())
}

/// 1 if the file exists, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FileExist(name: *mut c_char) -> c_int {
    // SAFETY: null or a string.
    guard(|| unsafe { bytes(name) }.is_some_and(|name| Path::new(OsStr::from_bytes(name)).exists()).into())
}
