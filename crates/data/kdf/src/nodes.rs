//! The C structures of `kdf.h`, field for field. Text fields are read and set through
//! [`TextField`](crate::TextField); `Default` gives a zeroed node.
#![allow(non_camel_case_types, clippy::upper_case_acronyms)]

use std::ffi::{c_char, c_int};

pub const LOT_ID_LENGTH: usize = 51;
pub const LOT_PROCESS_LENGTH: usize = 51;
pub const LOT_DEVICE_LENGTH: usize = 51;
pub const LOT_TESTNAME_LENGTH: usize = 256;
pub const LOT_SYSTEM_LENGTH: usize = 21;
pub const LOT_OPERATOR_LENGTH: usize = 31;
pub const LOT_STARTTIME_LENGTH: usize = 21;
pub const LOT_STOPTIME_LENGTH: usize = 21;
pub const LOT_SK1_LENGTH: usize = 31;
pub const LOT_SK2_LENGTH: usize = 21;
pub const LOT_SK3_LENGTH: usize = 11;
pub const LOT_COMMENT_LENGTH: usize = 257;
pub const WAFER_ID_LENGTH: usize = 33;
pub const WAFER_SPLIT_LENGTH: usize = 33;
pub const SITE_ID_LENGTH: usize = 33;
pub const SS_ID_LENGTH: usize = 33;
pub const PARAM_ID_LENGTH: usize = 129;
pub const LIMITCODE_LENGTH: usize = 81;
pub const LIMITCODE_PATH_LENGTH: usize = 256;
pub const LIMIT_COMMENT_LENGTH: usize = 257;
pub const LIMIT_NAME_LENGTH: usize = 41;
pub const LIMIT_UNITS_LENGTH: usize = 11;
pub const LIMIT_CATEGORY_LENGTH: usize = 21;
pub const LIMIT_ABORTSTR_LENGTH: usize = 5;
pub const KI_MED_STRING_LENGTH: usize = 81;
pub const USR_TAG_STR_MAX_LEN: usize = 512;
pub const USR_TAG_NAM_MAX_LEN: usize = 129;

/// A lot's header and, after `GetLotData`, its wafers.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _lotstruct {
    pub id: [c_char; LOT_ID_LENGTH],
    pub process: [c_char; LOT_PROCESS_LENGTH],
    pub device: [c_char; LOT_DEVICE_LENGTH],
    pub testname: [c_char; LOT_TESTNAME_LENGTH],
    pub system: [c_char; LOT_SYSTEM_LENGTH],
    pub teststation: c_int,
    pub operator: [c_char; LOT_OPERATOR_LENGTH],
    pub starttime: [c_char; LOT_STARTTIME_LENGTH],
    pub stoptime: [c_char; LOT_STOPTIME_LENGTH],
    pub sk1: [c_char; LOT_SK1_LENGTH],
    pub sk2: [c_char; LOT_SK2_LENGTH],
    pub sk3: [c_char; LOT_SK3_LENGTH],
    pub limitcode: [c_char; LIMITCODE_LENGTH],
    pub comment: [c_char; LOT_COMMENT_LENGTH],
    pub disposition: c_char,
    pub waferdesc: [c_char; KI_MED_STRING_LENGTH],
    pub lot_sid: c_int,
    pub next: *mut _lotstruct,
    pub prev: *mut _lotstruct,
    pub wafers: *mut _waferstruct,
    pub params: *mut _paramstruct,
}

/// A wafer; `boat` is its cassette, counted from 1.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _waferstruct {
    pub id: [c_char; WAFER_ID_LENGTH],
    pub split: [c_char; WAFER_SPLIT_LENGTH],
    pub boat: c_int,
    pub slot: c_int,
    pub disposition: c_char,
    pub wnum: c_int,
    pub next: *mut _waferstruct,
    pub prev: *mut _waferstruct,
    pub sites: *mut _sitestruct,
    pub params: *mut _paramstruct,
}

/// A die; `row` is y and `column` is x.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _sitestruct {
    pub id: [c_char; SITE_ID_LENGTH],
    pub row: f32,
    pub column: f32,
    pub disposition: c_char,
    pub next: *mut _sitestruct,
    pub prev: *mut _sitestruct,
    pub params: *mut _paramstruct,
}

/// A place to probe inside a die.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _subsitestruct {
    pub id: [c_char; SS_ID_LENGTH],
    pub x_coord: f32,
    pub y_coord: f32,
    pub next: *mut _subsitestruct,
    pub prev: *mut _subsitestruct,
}

/// A result. Only `id` and `value` are stored.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _paramstruct {
    pub id: [c_char; PARAM_ID_LENGTH],
    pub value: f32,
    pub disposition: c_char,
    pub count: f32,
    pub mean: f32,
    pub min: f32,
    pub max: f32,
    pub stdev: f32,
    pub next: *mut _paramstruct,
    pub prev: *mut _paramstruct,
    pub lim: *mut _limitstruct,
}

/// A limits file.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _limitcodestruct {
    pub id: [c_char; LIMITCODE_LENGTH],
    pub path: [c_char; LIMITCODE_PATH_LENGTH],
    pub comment: [c_char; LIMIT_COMMENT_LENGTH],
    pub next: *mut _limitcodestruct,
    pub prev: *mut _limitcodestruct,
    pub limits: *mut _limitstruct,
}

/// One parameter's limits.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct _limitstruct {
    pub id: [c_char; PARAM_ID_LENGTH],
    pub name: [c_char; LIMIT_NAME_LENGTH],
    pub units: [c_char; LIMIT_UNITS_LENGTH],
    pub category: [c_char; LIMIT_CATEGORY_LENGTH],
    pub target: f32,
    pub validhigh: f32,
    pub validlow: f32,
    pub spechigh: f32,
    pub speclow: f32,
    pub engrhigh: f32,
    pub engrlow: f32,
    pub controlhigh: f32,
    pub controllow: f32,
    pub abortaction: [c_char; LIMIT_ABORTSTR_LENGTH],
    pub abortlimit: [c_char; LIMIT_ABORTSTR_LENGTH],
    pub report: c_int,
    /// Any whole number, not only `TRUE` or `FALSE`.
    pub critical: c_int,
    pub next: *mut _limitstruct,
    pub prev: *mut _limitstruct,
    pub params: *mut _paramstruct,
    /// The next limit in the same bucket of the engine's hash table.
    pub nexth: *mut _limitstruct,
}

/// A user tag, as `GetTag` returns it.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
#[allow(non_snake_case)]
pub struct _tagList {
    pub tagName: *mut c_char,
    pub tagString: *mut c_char,
    pub next: *mut _tagList,
}

pub type LOT = _lotstruct;
pub type LOTLIST = _lotstruct;
pub type WAFER = _waferstruct;
pub type WAFERLIST = _waferstruct;
pub type SITE = _sitestruct;
pub type SITELIST = _sitestruct;
pub type SUBSITE = _subsitestruct;
pub type SUBSITELIST = _subsitestruct;
pub type PARAM = _paramstruct;
pub type PARAMLIST = _paramstruct;
pub type LIMITCODE = _limitcodestruct;
pub type LIMITCODELIST = _limitcodestruct;
pub type LIMIT = _limitstruct;
pub type LIMITLIST = _limitstruct;
pub type tagList = _tagList;
