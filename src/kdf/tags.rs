//! User tags: named text at any level of a lot.

use std::ffi::{CString, c_char, c_int};
use std::ptr::null_mut;

use lpt_kdf::nodes::tagList;
use lpt_kdf::{LOT, SITE, Tag, TextField, WAFER, guest, query};

use super::reading::{wafer_name, with_index};
use super::status::{Failure, Outcome, count, status};
use crate::boundary::{guard, text};

/// Logs a tag in the open site, or else the open wafer, or else the open lot. The name holds at most 128
/// bytes and no comma or quote; the text holds at most 511.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PutTag(name: *mut c_char, contents: *mut c_char) -> c_int {
    status("PutTag", || {
        // SAFETY: null or strings.
        let (name, contents) =
            unsafe { (text(name).unwrap_or_default(), text(contents).unwrap_or_default()) };
        Ok(guest::put_tag(Tag { name, text: contents })?)
    })
}

/// Sets `*got` to a new list of the tags whose names match `name`, and returns how many there are. They are
/// the site's; with a NULL site, the wafer's own; with a NULL wafer, the lot's own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetTag(
    lot: *mut LOT,
    wafer: *mut WAFER,
    site: *mut SITE,
    name: *mut c_char,
    got: *mut *mut tagList,
) -> c_int {
    // SAFETY: null or valid.
    count("GetTag", || unsafe {
        let got = got.as_mut().ok_or(Failure::Null)?;
        *got = null_mut();
        let (wafer, site) = (wafer.as_ref().map(wafer_name), site.as_ref().map(|it| it.id.text()));
        let name = text(name).unwrap_or_default();
        let tags = with_index(lot, |index| query::tags(index, wafer.as_ref(), site.as_deref(), &name))?;
        let built = tags.iter().rev().try_for_each(|tag| prepend(got, tag));
        built.map(|()| tags.len()).inspect_err(|_| clear(got))
    })
}

/// After a failure the list can still be cleared.
fn prepend(list: &mut *mut tagList, tag: &Tag) -> Outcome<()> {
    let copy = |text: &str| {
        let text = CString::new(text.replace('\0', "")).unwrap_or_default();
        // SAFETY: a valid string.
        unsafe { libc::strdup(text.as_ptr()) }
    };
    // SAFETY: the block is checked, and zero bytes are a valid node.
    let node = unsafe { libc::calloc(1, size_of::<tagList>()).cast::<tagList>().as_mut() };
    let node = node.ok_or(Failure::OutOfMemory)?;
    *node = tagList { tagName: copy(&tag.name), tagString: copy(&tag.text), next: *list };
    let whole = !node.tagName.is_null() && !node.tagString.is_null();
    *list = node;
    if whole { Ok(()) } else { Err(Failure::OutOfMemory) }
}

unsafe fn clear(list: &mut *mut tagList) {
    // SAFETY: the nodes and their strings came from malloc.
    unsafe {
        while let Some(&tagList { tagName, tagString, next }) = list.as_ref() {
            libc::free(tagName.cast());
            libc::free(tagString.cast());
            libc::free(std::mem::replace(list, next).cast());
        }
    }
}

/// Prints each tag on stdout as `name: text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PrintTagList(list: *mut tagList) {
    let or_blank = |text: *mut c_char| if text.is_null() { c"".as_ptr() } else { text.cast_const() };
    // SAFETY: the list is null or valid. printf keeps the lines in order with the caller's own.
    guard(|| unsafe {
        for tag in std::iter::successors(list.as_ref(), |tag| tag.next.as_ref()) {
            libc::printf(c"%s: %s\n".as_ptr(), or_blank(tag.tagName), or_blank(tag.tagString));
        }
    })
}

/// Frees a list from `GetTag`, and sets `*list` to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ClearTagList(list: *mut *mut tagList) {
    // SAFETY: null or valid.
    guard(|| unsafe { list.as_mut().into_iter().for_each(|list| clear(list)) })
}
