//! The constants of `ktxe_defs.h`.

use std::ffi::c_int;

pub const MAXFILENAMESIZE: usize = 256;
pub const MAXKTMNAMESIZE: usize = 256;
pub const MAXCOMMENTSTRSIZE: usize = 256;
pub const MAXENGNAMESTRSIZE: usize = 256;
pub const MAXUAPARGLISTSIZE: usize = 256;
pub const MAXUPDATEMSG: usize = 256;
pub const LONGSTRING: usize = 256;
pub const WDF_LINE_LENGTH: usize = 256;
pub const MAXIDSIZE: usize = 128;
pub const DOC_OPTION_LEN: usize = 128;
pub const MAXWAFPATNAMESIZE: usize = 64;
pub const MAXSITEPLANNAMESIZE: usize = 64;
pub const MAXVERSIZE: usize = 32;
pub const MAXUAPNAMESIZE: usize = 32;
pub const MAXPRJNAMESIZE: usize = 32;
pub const MAXPINDESCSIZE: usize = 32;
pub const HASHSIZE: usize = 103;
pub const MAXDATESTRSIZE: usize = 100;
pub const SLOTNAMESIZE: usize = 7;

pub const ALL_MODE: c_int = 1;
pub const OPR_MODE: c_int = 2;
pub const ABS_MODE: c_int = 3;
pub const REL_MODE: c_int = 4;

pub const OK_KTXE: c_int = 1;
pub const NO_KTM: c_int = -10;
pub const NO_KULT_PATH: c_int = -11;
pub const NO_USRLIB: c_int = -12;
pub const INVLD_TECH: c_int = -13;
pub const KTM_FAILED: c_int = -14;

pub const SINGLEPROJ: c_int = 1;
pub const MULTIPROJ: c_int = 2;
pub const FLAT: c_int = 1;
pub const NOTCH: c_int = 2;

pub const EXECKTXE_KTM: c_int = 1;
pub const EXECKTXE_COMMAND: c_int = 2;
#[allow(non_upper_case_globals)]
pub const EXECKTXE_KTM_wRESULTS: c_int = 3;
pub const EXECKTXE_KTM_SYNTAX: c_int = 4;
pub const EXECKTXE_COMMAND_SYNTAX: c_int = 5;
#[allow(non_upper_case_globals)]
pub const EXECKTXE_KTM_wRESULTS_SYNTAX: c_int = 6;
