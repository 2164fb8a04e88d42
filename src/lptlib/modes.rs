//! Modes, status and the instruments' names.

use std::ffi::{c_char, c_int, c_uint};

use lpt_tester::Call;

use super::glue::{delivering, integer, readings, refuse_null, status, unless_null};
use crate::boundary::{store_text, text};

/// The most that is written to a caller's text buffer, whose size we are not told.
const TEXT_SIZE: usize = 16;

/// Sets a mode of an instrument or of `KI_SYSTEM`, until `devint`. An unknown modifier gives -122 and a bad
/// value -137.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn setmode(id: c_int, modifier: c_uint, value: f64) -> c_int {
    status(Call::Setmode { id, modifier, value })
}

/// Gives one of an instrument's settings, or a fact about its last reading. `KI_COMPLNC` tells whether an SMU
/// is at its limit now, whether or not it has been read. A code that the instrument lacks gives -122.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn getstatus(id: c_int, parameter: c_uint, result: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { readings(Call::Getstatus { id, parameter }, [(result, 3)]) }
}

/// Gives the ID of a configured instrument such as "SMU1". Otherwise it stores -1 and returns an error,
/// which is not latched.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn getinstid(name: *mut c_char, id: *mut c_int) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        text(name).map_or_else(
            || refuse_null("getinstid", 1),
            |name| integer(Call::Getinstid { name }, (id, 2), -1),
        )
    }
}

/// Gives an instrument's name, in at most 16 bytes.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn getinstname(id: c_int, name: *mut c_char) -> c_int {
    // SAFETY: the pointer is the caller's, valid or null.
    unsafe { answer(Call::Getinstname { id }, name, 2) }
}

/// Gives an instrument's "MODELNUM" or "NAME", in at most 16 bytes. Any other attribute is empty.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn getinstattr(id: c_int, attribute: *mut c_char, value: *mut c_char) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        text(attribute).map_or_else(
            || refuse_null("getinstattr", 2),
            |attribute| answer(Call::Getinstattr { id, attribute }, value, 3),
        )
    }
}

/// Returns 1 if the tester has the named instrument, else 0.
///
/// Prototype: seen in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LPTIsInCurrentConfiguration(name: *mut c_char) -> c_int {
    // SAFETY: the pointer is the caller's, valid or null.
    unsafe { text(name) }.is_some_and(|name| status(Call::Getinstid { name }) == 0).into()
}

unsafe fn answer(call: Call, buffer: *mut c_char, position: usize) -> c_int {
    // SAFETY: the caller's buffer holds a name.
    delivering(unless_null(call, &[(buffer, position)]), |outcome| unsafe {
        store_text(buffer, TEXT_SIZE, &outcome.bytes)
    })
}
