//! The C structures of `ktxe_types.h`, field for field.
#![allow(non_camel_case_types, non_snake_case)]

use std::ffi::{c_char, c_int};

use lpt_kdf::nodes::{
    LIMIT_ABORTSTR_LENGTH, PARAM_ID_LENGTH, SITE_ID_LENGTH, SS_ID_LENGTH, WAFER_ID_LENGTH, WAFER_SPLIT_LENGTH,
};

use crate::constants::*;

/// One macro on one subsite of one site. The list is the whole plan for the wafer.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct wwp_list_t {
    pub siteunits: c_int,
    pub siteid: [c_char; SITE_ID_LENGTH],
    pub sitex: f32,
    pub sitey: f32,
    pub ssid: [c_char; SS_ID_LENGTH],
    pub ssunits: c_int,
    pub ssitex: f32,
    pub ssitey: f32,
    pub ssktm: [c_char; MAXKTMNAMESIZE],
    /// 0 skips the node.
    pub testenabled: c_int,
    /// OK_KTXE or KTM_FAILED once the macro has run.
    pub testStatus: c_int,
    pub testDisp: c_int,
    pub next: *mut wwp_list_t,
    pub prev: *mut wwp_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct result_list_t {
    pub id: [c_char; PARAM_ID_LENGTH],
    pub value: f32,
    pub log: c_int,
    pub user: c_int,
    pub next: *mut result_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct failed_result_list_t {
    pub id: [c_char; PARAM_ID_LENGTH],
    pub high: f32,
    pub low: f32,
    pub abortflag: [c_char; LIMIT_ABORTSTR_LENGTH],
    pub abortfield: [c_char; LIMIT_ABORTSTR_LENGTH],
    pub value: f32,
    pub next: *mut failed_result_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct slot_list_t {
    pub slot: [c_char; SLOTNAMESIZE],
    pub wafer_id: [c_char; WAFER_ID_LENGTH],
    pub split_id: [c_char; WAFER_SPLIT_LENGTH],
    /// The wafer plan that will run.
    pub wpfname: [c_char; MAXFILENAMESIZE],
    /// The one that the cassette plan names.
    pub plan_wpfname: [c_char; MAXFILENAMESIZE],
    pub next: *mut slot_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct uap_list_t {
    pub uapname: [c_char; MAXUAPNAMESIZE],
    pub uaplibname: [c_char; MAXFILENAMESIZE],
    pub uaparglist: [c_char; MAXUAPARGLISTSIZE],
    pub next: *mut uap_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct gdffname_list_t {
    pub gdffname: [c_char; MAXFILENAMESIZE],
    pub next: *mut gdffname_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct uapfname_list_t {
    pub uapfname: [c_char; MAXFILENAMESIZE],
    pub next: *mut uapfname_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct cpf_info_t {
    pub version: [c_char; MAXVERSIZE],
    pub cpfname: [c_char; MAXFILENAMESIZE],
    pub ascdatetime: [c_char; MAXDATESTRSIZE],
    pub comment: [c_char; MAXCOMMENTSTRSIZE],
    pub engine: [c_char; MAXENGNAMESTRSIZE],
    pub pcffname: [c_char; MAXFILENAMESIZE],
    pub gdffname_list: *mut gdffname_list_t,
    pub kdffname: [c_char; MAXFILENAMESIZE],
    pub wdffname: [c_char; MAXFILENAMESIZE],
    pub slot_list: *mut slot_list_t,
    pub uap_list: *mut uap_list_t,
    pub uapfname_list: *mut uapfname_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ktm_list_t {
    pub ktmfname: [c_char; MAXFILENAMESIZE],
    pub wafpatname: [c_char; MAXWAFPATNAMESIZE],
    pub next: *mut ktm_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct siteplan_ktm_list_t {
    pub ktmname: [c_char; MAXKTMNAMESIZE],
    pub next: *mut siteplan_ktm_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct siteplan_list_t {
    pub siteplan_name: [c_char; MAXSITEPLANNAMESIZE],
    pub comment: [c_char; MAXCOMMENTSTRSIZE],
    pub siteplan_ktm_list: *mut siteplan_ktm_list_t,
    pub next: *mut siteplan_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct wpf_info_t {
    pub version: [c_char; MAXVERSIZE],
    pub wpfname: [c_char; MAXFILENAMESIZE],
    pub ascdatetime: [c_char; MAXDATESTRSIZE],
    pub comment: [c_char; MAXCOMMENTSTRSIZE],
    pub wdffname: [c_char; MAXFILENAMESIZE],
    pub klffname: [c_char; MAXFILENAMESIZE],
    pub pcffname: [c_char; MAXFILENAMESIZE],
    pub SortSSflag: c_int,
    pub siteplan_list: *mut siteplan_list_t,
    pub ktm_list: *mut ktm_list_t,
}
