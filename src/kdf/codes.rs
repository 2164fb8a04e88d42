//! The status codes of `kdferr.h`.

use std::ffi::c_int;

pub const OK: c_int = 1;
/// The lot id is blank.
pub const EMPTY_LOTID: c_int = -10;
/// The limit code's id is blank.
pub const EMPTY_CODEID: c_int = -11;
/// `lotadd` is neither `CREATELOT` nor `APPENDLOT`.
pub const BAD_LOTADD: c_int = -12;
/// A field holds a forbidden character.
pub const INVALID_CHAR: c_int = -13;
/// The call is out of order, or a node that it needs is NULL.
pub const BAD_CALL_ORDER: c_int = -14;
/// The file is missing, unreadable, or open in another writer.
pub const ERR_OPEN_FILE: c_int = -20;
/// The file could not be written, perhaps because the disk is full.
pub const ERR_WRITE_FILE: c_int = -21;
pub const ERR_CLOSE_FILE: c_int = -22;
/// The file is not a lot or limits file.
pub const BAD_DATAFILE: c_int = -23;
/// The file could not be renamed.
pub const RENAME_ERROR: c_int = -24;
/// A tag's name is blank or holds a forbidden character.
pub const ILLEGAL_TAG: c_int = -25;
/// A tag's text is too long.
pub const TAG_STR_LEN_ERR: c_int = -26;
/// A tag's name is too long.
pub const TAG_NAM_LEN_ERR: c_int = -27;
pub const OUT_OF_MEMORY: c_int = -30;
pub const NO_WAFERS: c_int = -200;
