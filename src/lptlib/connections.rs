//! The matrix. `connections.c` collects the variadic lists.

use std::ffi::{c_int, c_uint};

use lpt_tester::{Call, ListOperation};

use super::glue::status;
use crate::boundary::array;

unsafe extern "C" {
    /// Joins the pins and terminals of a list that ends with 0; -1 is skipped. The first `conpin` after any
    /// other call zeroes the sources and opens the matrix.
    ///
    /// Prototype: sibling.
    pub fn conpin(first: c_int, second: c_int, ...) -> c_int;

    /// As `conpin`, on a chosen pathway of the matrix.
    ///
    /// Prototype: sibling.
    pub fn conpth(pathway: c_int, first: c_int, second: c_int, ...) -> c_int;

    /// Zeroes the sources, and adds a list that ends with 0 to the present connections.
    pub fn addcon(first: c_int, second: c_int, ...) -> c_int;

    /// Zeroes the sources, and removes every connection of each item of a list that ends with 0.
    ///
    /// Prototype: sibling.
    pub fn delcon(first: c_int, second: c_int, ...) -> c_int;
}

export_variadic!("conpin" => lpt_collect_conpin);
export_variadic!("conpth" => lpt_collect_conpth);
export_variadic!("addcon" => lpt_collect_addcon);
export_variadic!("delcon" => lpt_collect_delcon);

/// Zeroes the sources and opens the matrix.
///
/// Prototype: sibling.
#[unsafe(no_mangle)]
pub extern "C" fn clrcon() -> c_int {
    status(Call::Clrcon)
}

/// Where `connections.c` delivers a list, with the number that it gives the operation.
/// cbindgen:ignore
#[unsafe(no_mangle)]
unsafe extern "C" fn lpt_internal_connect(
    operation: c_int,
    pathway: c_int,
    items: *const c_int,
    count: c_uint,
) -> c_int {
    let operation = match operation {
        0 => ListOperation::Conpin,
        1 => ListOperation::Conpth(pathway),
        2 => ListOperation::Addcon,
        _ => ListOperation::Delcon,
    };
    // SAFETY: the collector's array holds `count` items.
    let items = unsafe { array(items, count as usize) }.unwrap_or_default().to_vec();
    status(Call::Connect { operation, items })
}
