//! Results that a module posts to named columns. `kte call` shows them, and `ktxe` logs them.

use std::ffi::{c_char, c_int};

use lpt_instrument::Code;

use super::columns::{Posted, post};
use crate::boundary::{array, guard, text};

const REFUSED: c_int = -(Code::BadParameter as c_int);

/// `values` is `None` if the caller's pointer was null.
unsafe fn post_to(column: *const c_char, values: Option<impl ExactSizeIterator<Item = Posted>>) -> c_int {
    // SAFETY: the name is null or a string.
    guard(|| match unsafe { text(column) }.filter(|name| !name.is_empty()).zip(values) {
        Some((name, values)) => post(&name, values),
        None => REFUSED,
    })
}

/// Appends a row to a column of the module's results. A column that is named as one of its outputs fills that
/// output. Past 65 535 rows it gives -138.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PostDataDouble(column: *mut c_char, value: f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { post_to(column, Some([Posted::Real(value)].into_iter())) }
}

/// As `PostDataDouble`, for a whole number.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PostDataInt(column: *mut c_char, value: c_int) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { post_to(column, Some([Posted::Integer(value.into())].into_iter())) }
}

/// As `PostDataDouble`, for text, which is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PostDataString(column: *mut c_char, value: *mut c_char) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { post_to(column, text(value).map(|value| [Posted::Text(value)].into_iter())) }
}

/// Appends `count` rows, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PostDataDoubleBuffer(column: *mut c_char, values: *mut f64, count: c_int) -> c_int {
    // SAFETY: the array is null or holds `count` values.
    unsafe {
        post_to(
            column,
            array(values, count.max(0) as usize).map(|values| values.iter().copied().map(Posted::Real)),
        )
    }
}

/// Appends `count` whole numbers, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn PostDataIntBuffer(column: *mut c_char, values: *mut c_int, count: c_int) -> c_int {
    // SAFETY: the array is null or holds `count` values.
    unsafe {
        post_to(
            column,
            array(values, count.max(0) as usize)
                .map(|values| values.iter().map(|&value| Posted::Integer(value.into()))),
        )
    }
}
