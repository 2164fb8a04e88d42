//! The constants of `kdf.h` that size no field.

use std::ffi::c_int;

pub const CREATELOT: c_int = 0;
pub const APPENDLOT: c_int = 1;
pub const EXTENSION_LENGTH: usize = 5;
pub const MAXFILENAMELENGTH: usize = 256;
pub const FILE_LENGTH_MAX: usize = 256;
pub const COMMAND_LENGTH: usize = 256;
pub const KIDATAPATHLENGTH: usize = 81;
pub const KI_LONG_STRING_LENGTH: usize = 1024;
