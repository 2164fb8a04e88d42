//! Shows pool items.

use std::ffi::{CString, c_void};
use std::ptr;

use lpt_pool::{Element, Item, Scalar, Tag};

use crate::boundary::text;

unsafe fn value(element: Element, start: *mut c_void, index: usize) -> String {
    let mut bytes = [0; 8];
    // SAFETY: the caller promises an element there.
    unsafe {
        let source = start.cast::<u8>().add(index * element.size());
        ptr::copy_nonoverlapping(source, bytes.as_mut_ptr(), element.size());
    }
    Scalar::from_bytes(element, bytes).to_string()
}

/// Prints through C's `stdout`, to keep in order with the module's own output. Pointers must be live.
pub(super) unsafe fn item(name: &str, tag: Tag, item: Option<Item>) {
    // SAFETY: each pointer is checked for null, and the caller promises the rest.
    let shown = unsafe {
        match (tag, item) {
            (_, None) => "not in the pool".to_owned(),
            (_, Some(Item::Scalar(scalar))) => scalar.to_string(),
            (_, Some(Item::Pointer(start))) if start.is_null() => "NULL".to_owned(),
            (Tag::CHAR_P, Some(Item::Pointer(start))) => {
                format!("{:?}", text(start.cast()).unwrap_or_default())
            }
            (Tag::Pointer(element), Some(Item::Pointer(start))) if tag != Tag::LONG_P => {
                value(element, start, 0)
            }
            (_, Some(Item::Pointer(start))) => format!("{start:p}"),
            (_, Some(Item::Array { start, len })) => {
                let values: Vec<String> = (0..len).map(|index| value(tag.element(), start, index)).collect();
                format!("[{}]", values.join(", "))
            }
        }
    };
    let line = CString::new(format!("{name}\t{tag}\t{shown}")).unwrap_or_default();
    // SAFETY: a C string.
    unsafe { libc::puts(line.as_ptr()) };
}
