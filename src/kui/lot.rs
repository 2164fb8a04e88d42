//! Dialogs and helpers that fill in or follow the KDF structures.

use std::ffi::{c_char, c_int};
use std::ptr::null_mut;

use lpt_kdf::{LOT, SUBSITE, TextField, WAFER};
use lpt_kui::{Field, WaferEntry};

use super::types::*;
use super::{operator, result, string};
use crate::boundary::{array, guard, store};
use crate::kdf::node;

/// The text fields of the lot dialog, with their places in `enum lot_fields`.
fn text_fields(lot: &mut LOT) -> [(lot_fields, &'static str, &'static str, &mut [c_char]); 11] {
    use lot_fields::*;
    [
        (OPERATOR, "operator", "Operator", &mut lot.operator),
        (LOT_ID, "lot", "Lot id", &mut lot.id),
        (PROCESS, "process", "Process", &mut lot.process),
        (DEVICE, "device", "Device", &mut lot.device),
        (TEST_NAME, "test", "Test name", &mut lot.testname),
        (SYSTEM_ID, "system", "System", &mut lot.system),
        (SEARCH_KEY1, "key1", "Search key 1", &mut lot.sk1),
        (SEARCH_KEY2, "key2", "Search key 2", &mut lot.sk2),
        (SEARCH_KEY3, "key3", "Search key 3", &mut lot.sk3),
        (LIMIT_FILE, "limits", "Limits file", &mut lot.limitcode),
        (LOT_COMMENT, "comment", "Comment", &mut lot.comment),
    ]
}

fn field_text(field: &[c_char]) -> String {
    let bytes: Vec<u8> = field.iter().map(|c| c.to_ne_bytes()[0]).take_while(|&byte| byte != 0).collect();
    lpt_text::utf8_or_latin1(&bytes)
}

/// Lets the operator edit a lot's header. `fields` has a flag for each of `enum lot_fields`, as
/// `lot_dlg_fields` does; NULL enables all. Returns `DLG_OK`, or `DLG_ABORT` with the lot unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LotDlg(lot: *mut LOT, fields: *mut c_char, max_station: c_int) -> c_int {
    guard(|| {
        // SAFETY: each is null or valid.
        let (lot, flags) = unsafe { (lot.as_mut(), array(fields, lot_fields::NUM_LOT_FIELDS as usize)) };
        let Some(lot) = lot else { return DLG_ABORT };
        let enabled = |which: lot_fields| flags.is_none_or(|flags| flags[which as usize] != 0);
        let mut form = Vec::from(text_fields(lot).map(|(which, key, label, text)| Field {
            editable: enabled(which),
            required: which == lot_fields::LOT_ID,
            ..Field::new(key, label, field_text(text), text.len() - 1)
        }));
        form.push(Field {
            editable: enabled(lot_fields::TEST_STATION),
            range: Some(1..=max_station.max(1)),
            ..Field::new("station", "Test station", lot.teststation.to_string(), 10)
        });
        if !operator().edit("Lot information", &mut form) {
            return DLG_ABORT;
        }
        for ((.., text), field) in text_fields(lot).into_iter().zip(&form) {
            // An untouched field keeps its bytes, whatever their encoding.
            if field_text(text) != field.value {
                // SAFETY: the field's own size.
                unsafe { crate::boundary::store_text(text.as_mut_ptr(), text.len(), field.value.as_bytes()) };
            }
        }
        lot.teststation = form.last().and_then(|field| field.value.parse().ok()).unwrap_or(lot.teststation);
        DLG_OK
    })
}

/// The nodes that name a wafer. A blank one from `CreateNewWafer` does not.
unsafe fn entries(nodes: impl Iterator<Item = *mut WAFER>) -> Vec<WaferEntry> {
    let entry = |wafer: &WAFER| WaferEntry {
        cassette: wafer.boat.max(1),
        slot: wafer.slot,
        id: wafer.id.text(),
        split: wafer.split.text(),
    };
    // SAFETY: valid nodes.
    nodes
        .map(|node| entry(unsafe { &*node }))
        .filter(|entry| entry.slot != 0 || !entry.id.is_empty())
        .collect()
}

/// Writes the entries over the list's first nodes, adding nodes as needed. Gives the last one written.
unsafe fn overwrite(list: *mut *mut WAFER, entries: &[WaferEntry]) -> Option<*mut WAFER> {
    let (mut link, mut last) = (list, null_mut());
    for entry in entries {
        // SAFETY: `link` is the caller's variable or a valid node's `next`.
        unsafe {
            if (*link).is_null() {
                *link = node::create();
                (*link).as_mut()?.prev = last;
            }
            last = *link;
            (*last).id.set_text(&entry.id);
            (*last).split.set_text(&entry.split);
            ((*last).boat, (*last).slot) = (entry.cassette, entry.slot);
            link = &raw mut (*last).next;
        }
    }
    Some(last)
}

/// Asks for one wafer's cassette, slot, id and split. A NULL `*wafer` gets a new node, which the caller
/// frees. Returns `DLG_OK`, `DLG_EXIT` or `DLG_ABORT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn WfrIdDlg(wafer: *mut *mut WAFER, max_cassette: c_int) -> c_int {
    // SAFETY: both levels are null or valid.
    guard(|| unsafe {
        let Some(&first) = wafer.as_ref() else { return DLG_ABORT };
        let known = entries(node::onwards(first).take(1));
        match operator().wafers(&known, max_cassette, false) {
            Ok(chosen) if chosen == known => DLG_OK,
            Ok(chosen) => overwrite(wafer, &chosen).map_or(DLG_ABORT, |_| DLG_OK),
            Err(button) => result(button),
        }
    })
}

/// Asks for a list of wafers, offering the one at `*wafers`, and writes its length to `total`. Its nodes are
/// reused, and others are allocated or freed as needed; the caller frees the result. Returns `DLG_OK`, or
/// `DLG_EXIT` or `DLG_ABORT` with the list unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn WfrIdsDlg(wafers: *mut *mut WAFER, max_cassette: c_int, total: *mut c_int) -> c_int {
    // SAFETY: each pointer and link is null or valid, and the nodes came from malloc.
    guard(|| unsafe {
        let Some(&first) = wafers.as_ref() else { return DLG_ABORT };
        let known = entries(node::onwards(first));
        let chosen = match operator().wafers(&known, max_cassette, true) {
            Ok(chosen) => chosen,
            Err(button) => return result(button),
        };
        if chosen != known {
            let Some(last) = overwrite(wafers, &chosen) else { return DLG_ABORT };
            let surplus: Vec<_> = node::onwards(last).skip(1).collect();
            surplus.into_iter().for_each(|node| libc::free(node.cast()));
            (*last).next = null_mut();
        }
        store(total, chosen.len() as c_int);
        DLG_OK
    })
}

/// Finds the subsite of this id in the list that `subsites` belongs to, and moves the probes to its offset
/// from the die's origin. Returns its node, or NULL if there is none or the move failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn SSMove(subsites: *mut SUBSITE, id: *mut c_char) -> *mut SUBSITE {
    // SAFETY: each pointer and link is null or valid.
    guard(|| unsafe {
        let id = string(id);
        let first = std::iter::successors(subsites.as_ref(), |subsite| subsite.prev.as_ref()).last();
        let mut all = std::iter::successors(first, |subsite| subsite.next.as_ref());
        let Some(found) = all.find(|subsite| subsite.id.text() == id) else {
            log::error!("SSMove: there is no subsite {id:?}");
            return null_mut();
        };
        let status =
            crate::prblib::call(|prober| prober.move_to_subsite(found.x_coord.into(), found.y_coord.into()));
        if status < 0 { null_mut() } else { std::ptr::from_ref(found).cast_mut() }
    })
}
