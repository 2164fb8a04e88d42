//! The matrix.

use std::ffi::{c_int, c_uint};

use crate::boundary::guard;

unsafe extern "C" {
    /// Joins the pins and terminals of a list that ends with 0; -1 is skipped. The first `conpin` after any
    /// other call zeroes the sources and opens the matrix.
    pub fn conpin(first: c_int, second: c_int, ...) -> c_int;
}

export_variadic!("conpin" => lpt_collect_conpin);

/// Where `connections.c` delivers a list.
/// cbindgen:ignore
#[unsafe(no_mangle)]
unsafe extern "C" fn lpt_internal_connect(_: c_int, _: c_int, _: *const c_int, _: c_uint) -> c_int {
    guard(|| -(lpt_instrument::Code::NoMatrix as c_int))
}
