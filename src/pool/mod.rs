//! The data pool. An item is identified by its name, in which case matters, and its type tag.

mod print;

use std::ffi::{c_char, c_int, c_long, c_void};
use std::ptr;

use lpt_pool::{BadName, Element, Pool, Scalar, Tag, pool};

use crate::boundary::{guard, text};

/// Tags of values that the pool stores.
pub const INT: c_int = 1;
pub const FLOAT: c_int = 2;
pub const LONG: c_int = 3;
pub const DOUBLE: c_int = 4;
pub const CHAR: c_int = 5;
/// Tags of pointers. `LONG_P` also serves for any structure or `FILE`, and `CHAR_P` for a string.
pub const INT_P: c_int = 11;
pub const FLOAT_P: c_int = 12;
pub const LONG_P: c_int = 13;
pub const DOUBLE_P: c_int = 14;
pub const CHAR_P: c_int = 15;
/// Tags of arrays.
pub const INT_ARRAY: c_int = 21;
pub const FLOAT_ARRAY: c_int = 22;
pub const DOUBLE_ARRAY: c_int = 24;

/// Results of the functions that add an item.
pub const OK_dpAdd: c_int = 1;
pub const FAILED_dpAdd: c_int = -1;
/// The size of a name, with its NUL.
pub const DP_NAME_LEN: c_int = 64;

unsafe fn add(
    name: *const c_char,
    tag: c_int,
    store: impl FnOnce(&mut Pool, &str, Tag) -> Result<(), BadName>,
) -> c_int {
    guard(|| {
        // SAFETY: null or a string.
        let name = unsafe { text(name) }.unwrap_or_default();
        let known =
            Tag::from_code(tag).ok_or_else(|| format!("{name:?} has the unknown data pool tag {tag}"));
        let mut pool = pool();
        pool.expose(&name);
        let outcome = known.and_then(|tag| store(&mut pool, &name, tag).map_err(|error| error.to_string()));
        outcome.inspect_err(|cause| log::error!("{cause}")).map_or(FAILED_dpAdd, |()| OK_dpAdd)
    })
}

unsafe fn with_item<T>(
    name: *const c_char,
    tag: c_int,
    work: impl FnOnce(&mut Pool, &str, Tag) -> T,
) -> Option<T> {
    // SAFETY: null or a string.
    let (name, tag) = (unsafe { text(name) }?, Tag::from_code(tag)?);
    let mut pool = pool();
    pool.lend(&name);
    Some(work(&mut pool, &name, tag))
}

unsafe fn find(
    name: *const c_char,
    tag: c_int,
    look: impl FnOnce(&Pool, &str, Tag) -> *mut c_void,
) -> *mut c_void {
    guard(|| {
        // SAFETY: passed on.
        unsafe { with_item(name, tag, |pool, name, tag| look(pool, name, tag)) }.unwrap_or(ptr::null_mut())
    })
}

unsafe extern "C" {
    /// Stores one value of the type that `tag` names, replacing any earlier one. The compiler cannot
    /// convert it: write `1.0` for a `DOUBLE` and `1L` for a `LONG`. Returns `OK_dpAdd` or `FAILED_dpAdd`.
    pub fn dpAddData(name: *mut c_char, tag: c_int, ...) -> c_int;
}

export_variadic!("dpAddData" => lpt_collect_dpAddData);

/// Where `add_data.c` delivers a value. A pointer comes as `integer`.
/// cbindgen:ignore
#[unsafe(no_mangle)]
unsafe extern "C" fn lpt_internal_pool_add(
    name: *const c_char,
    tag: c_int,
    integer: c_long,
    real: f64,
) -> c_int {
    let store = |pool: &mut Pool, name: &str, tag| match tag {
        Tag::Scalar(Element::Int) => pool.set_scalar(name, Scalar::Int(integer as i32)),
        Tag::Scalar(Element::Long) => pool.set_scalar(name, Scalar::Long(integer)),
        Tag::Scalar(Element::Char) => pool.set_scalar(name, Scalar::Char(integer as u8)),
        Tag::Scalar(element) => pool.set_scalar(name, Scalar::from_f64(element, real)),
        _ => pool.set_pointer(name, tag, ptr::with_exposed_provenance_mut(integer as usize)),
    };
    // An array needs a length, so its tags are unknown here.
    let tag = if matches!(Tag::from_code(tag), Some(Tag::Array(_))) { -tag } else { tag };
    // SAFETY: passed on.
    unsafe { add(name, tag, store) }
}

/// Stores a pointer, which may be NULL, replacing any earlier one. The pool never copies or frees what it
/// points to. Returns `OK_dpAdd` or `FAILED_dpAdd`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpAddPointer(name: *mut c_char, tag: c_int, pointer: *mut c_void) -> c_int {
    // SAFETY: passed on.
    unsafe { add(name, tag, |pool, name, tag| pool.set_pointer(name, tag, pointer)) }
}

/// Registers an array of `count` elements without copying it. Returns `OK_dpAdd` or `FAILED_dpAdd`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpAddArray(
    name: *mut c_char,
    tag: c_int,
    array: *mut c_void,
    count: c_int,
) -> c_int {
    match usize::try_from(count) {
        Ok(count) if count == 0 || !array.is_null() => {
            // SAFETY: passed on.
            unsafe { add(name, tag, |pool, name, tag| pool.set_array(name, tag, array, count)) }
        }
        _ => guard(|| {
            log::error!("dpAddArray: the array is NULL or its length, {count}, is negative");
            FAILED_dpAdd
        }),
    }
}

/// Returns the address of a stored value, which stays the same when the value is replaced; for a pointer or
/// an array, the pointer itself; or NULL if there is no such item.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpGetDataPtr(name: *mut c_char, tag: c_int) -> *mut c_void {
    // SAFETY: passed on.
    unsafe { find(name, tag, Pool::data) }
}

/// Returns the stored pointer, or NULL if there is none. For a stored value it returns the value's own bits,
/// so that `(int)dpGetPointer(name, INT)` reads a flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpGetPointer(name: *mut c_char, tag: c_int) -> *mut c_void {
    // SAFETY: passed on.
    unsafe { find(name, tag, Pool::pointer) }
}

/// Returns the address of an array's element, counted from 0, or NULL if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpGetArrayElement(name: *mut c_char, tag: c_int, index: c_int) -> *mut c_void {
    let index = usize::try_from(index).unwrap_or(usize::MAX);
    // SAFETY: passed on.
    unsafe { find(name, tag, |pool, name, tag| pool.element(name, tag, index)) }
}

/// Drops an item, if there is one. Nothing is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpRemoveData(name: *mut c_char, tag: c_int) {
    // SAFETY: passed on.
    guard(|| unsafe { with_item(name, tag, Pool::remove) }.unwrap_or_default())
}

/// Prints an item's name, tag and value on standard output. What a pointer refers to must still exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpPrintData(name: *mut c_char, tag: c_int) {
    // SAFETY: the name is passed on, and the caller promises live pointers.
    guard(|| unsafe {
        with_item(name, tag, |pool, name, tag| print::item(name, tag, pool.get(name, tag)))
            .unwrap_or_default()
    })
}

/// Prints every item as `dpPrintData` does, in order of name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dpPrintAllData() {
    // SAFETY: the caller promises live pointers.
    guard(|| pool().items().for_each(|(name, tag, item)| unsafe { print::item(name, tag, Some(item)) }))
}
