//! The C structures of `wdf.h`, field for field.
#![allow(non_camel_case_types)]

use std::ffi::{c_char, c_int};

use lpt_kdf::{SITE, SUBSITE};

use crate::constants::*;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct prjsite_list_t {
    pub prjname: [c_char; MAXPRJNAMESIZE],
    pub sitelist: *mut SITE,
    pub next: *mut prjsite_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct wafpat_list_t {
    pub wafpatname: [c_char; MAXWAFPATNAMESIZE],
    pub prjsite_list: *mut prjsite_list_t,
    pub next: *mut wafpat_list_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct prjsubsite_list_t {
    pub prjname: [c_char; MAXPRJNAMESIZE],
    pub prjdesc: [c_char; WDF_LINE_LENGTH],
    pub subsitelist: *mut SUBSITE,
    pub next: *mut prjsubsite_list_t,
}

/// A wafer description.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct WDFRec {
    pub version: [c_char; MAXVERSIZE],
    pub filename: [c_char; WDF_LINE_LENGTH],
    pub date: [c_char; WDF_LINE_LENGTH],
    pub comment: [c_char; WDF_LINE_LENGTH],
    /// In millimetres.
    pub diameter: f32,
    pub mode: c_int,
    pub diesizex: f32,
    pub diesizey: f32,
    pub flattype: c_int,
    /// 0 bottom, 90 left, 180 top, 270 right.
    pub flat: c_int,
    /// Of die sizes and subsite offsets: 0 mils, 1 millimetres.
    pub units: c_int,
    pub subsitex: f32,
    pub subsitey: f32,
    pub xoffset: c_int,
    pub yoffset: c_int,
    pub axis: c_int,
    pub origincol: c_int,
    pub originrow: c_int,
    pub targetcol: f32,
    pub targetrow: f32,
    pub overtravel: f32,
    pub autoalignx: f32,
    pub autoaligny: f32,
    pub optimize: c_int,
    pub wafpat_list: *mut wafpat_list_t,
    pub prjsubsite_list: *mut prjsubsite_list_t,
}

pub type WDFPtr = *mut WDFRec;
