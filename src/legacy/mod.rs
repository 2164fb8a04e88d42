//! Small libraries that old modules lean on.

use std::ffi::{c_int, c_void};
use std::ptr;

mod clock;
pub mod seconds;
pub mod solaris;
pub mod windows;

// No header declares these, since modules use the same names for their own macros and variables. `kte build`
// declares `debug` for a module that expects it from par_util.h.

/// The debug level, which modules read.
#[unsafe(no_mangle)]
pub static mut debug: c_int = 0;

/// Where modules note that they have set up the capacitance meter. liblpt does not read it.
#[unsafe(no_mangle)]
pub static mut HP4284LibInit: c_int = 0;

/// Where modules keep the pulse generator's state. liblpt does not read it.
#[unsafe(no_mangle)]
pub static mut currentpulse: *mut c_void = ptr::null_mut();
