//! Logging a lot.

use std::ffi::{c_char, c_int};
use std::sync::OnceLock;

use lpt_kdf::locate::Search;
use lpt_kdf::nodes::LOT_STARTTIME_LENGTH;
use lpt_kdf::{Header, LOT, Mode, PARAM, SITE, TextField, WAFER, guest, open_lot};

use super::constants::{APPENDLOT, CREATELOT};
use super::node::{onwards, required};
use super::status::{Failure, Outcome, status};
use crate::boundary::{guard, store_text};

/// Opens the lot's file for logging; one lot can be open at a time. `CREATELOT` makes an existing file the
/// backup. `APPENDLOT` keeps its header and every whole record, and adds wafers. A blank `starttime` is
/// logged as the present time. A lot that another process is writing gives `ERR_OPEN_FILE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutLot(lot: *mut LOT, lotadd: c_int) -> c_int {
    status("PutLot", || {
        // SAFETY: null or valid.
        let header = Header::from(unsafe { required(lot) }?);
        let (path, mode) = match lotadd {
            CREATELOT => (Search::lots().place(&header.id)?, Mode::Create),
            APPENDLOT => (Search::lots().find_or_place(&header.id)?, Mode::Append),
            _ => return Err(Failure::LotAdd(lotadd)),
        };
        let header = Header { simulated: crate::state::is_simulated(), ..header };
        let opened = open_lot::open(&path, &header, mode);
        guest::note_opening(&header.id, &opened);
        opened?;
        flush_at_exit();
        Ok(())
    })
}

/// Programs that were written for stdio count on `exit` to write out an open lot.
fn flush_at_exit() {
    static OWNER: OnceLock<u32> = OnceLock::new();
    extern "C" fn flush() {
        // A forked child has a copy of what is pending, which is not its to write.
        if OWNER.get() == Some(&std::process::id()) {
            status("exit", || Ok(open_lot::flush_at_exit()?));
        }
    }
    if OWNER.set(std::process::id()).is_ok() {
        // SAFETY: `flush` may run at any time.
        unsafe { libc::atexit(flush) };
    }
}

unsafe fn id_of(lot: *mut LOT) -> Option<String> {
    // SAFETY: null or valid.
    unsafe { lot.as_ref() }.map(|lot| lot.id.text())
}

/// Begins a wafer in the open lot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutWafer(lot: *mut LOT, wafer: *mut WAFER) -> c_int {
    status("PutWafer", || {
        // SAFETY: null or valid.
        let (lot, wafer) = unsafe { (id_of(lot), required(wafer)?.into()) };
        Ok(guest::put_wafer(lot.as_deref(), &wafer)?)
    })
}

/// Begins a site in the open wafer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutSite(lot: *mut LOT, wafer: *mut WAFER, site: *mut SITE) -> c_int {
    let _ = wafer;
    status("PutSite", || {
        // SAFETY: null or valid.
        let (lot, site) = unsafe { (id_of(lot), required(site)?.into()) };
        Ok(guest::put_site(lot.as_deref(), &site)?)
    })
}

unsafe fn put_results(lot: *mut LOT, site: *mut SITE, results: &[(String, f32)]) -> Outcome<()> {
    // SAFETY: null or valid.
    let (lot, site) = unsafe { (id_of(lot), site.as_ref().map(|site| site.id.text())) };
    Ok(guest::put_results(lot.as_deref(), site.as_deref().filter(|id| !id.is_empty()), results)?)
}

/// Logs one result in the open site, which `site` must name unless it is NULL. An infinity or NaN is
/// logged as 1e23.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutParam(
    lot: *mut LOT,
    wafer: *mut WAFER,
    site: *mut SITE,
    param: *mut PARAM,
) -> c_int {
    let _ = wafer;
    // SAFETY: null or valid.
    status("PutParam", || unsafe {
        let param = required(param)?;
        put_results(lot, site, &[(param.id.text(), param.value)])
    })
}

/// Logs a result and all that follow it. If one is refused, none is logged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutParamList(
    lot: *mut LOT,
    wafer: *mut WAFER,
    site: *mut SITE,
    list: *mut PARAM,
) -> c_int {
    let _ = wafer;
    // SAFETY: null or valid.
    status("PutParamList", || unsafe {
        let results: Vec<_> = onwards(list).map(|param| ((*param).id.text(), (*param).value)).collect();
        put_results(lot, site, &results)
    })
}

/// Ends the open site, which from then on survives the death of the process. After `ERR_WRITE_FILE` the
/// file is as it was, and the next `End` call tries to write the site again.
#[unsafe(no_mangle)]
pub extern "C" fn EndSite() -> c_int {
    status("EndSite", || Ok(guest::end_site()?))
}

/// Ends the open wafer, which from then on survives a power cut.
#[unsafe(no_mangle)]
pub extern "C" fn EndWafer() -> c_int {
    status("EndWafer", || Ok(guest::end_wafer()?))
}

/// Ends a site or wafer that is still open, and closes the lot. A module cannot end a lot, wafer or site that
/// `ktxe` began.
#[unsafe(no_mangle)]
pub extern "C" fn EndLot() -> c_int {
    status("EndLot", || Ok(guest::end_lot()?))
}

/// Stores the local time as `03-Mar-2025 09:15`, in at most 21 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetStartTime(time: *mut c_char) {
    // SAFETY: null or large enough.
    guard(|| unsafe { store_text(time, LOT_STARTTIME_LENGTH, lpt_kdf::start_time_now().as_bytes()) })
}
