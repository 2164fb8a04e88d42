//! Between the C structures and their safe counterparts. Links are never followed or copied.

use std::ffi::c_char;
use std::ptr::null_mut;

use crate::judge::Criteria;
use crate::limits::{Abort, Bounds, Limit, Pair};
use crate::{Header, LIMIT, LIMITCODE, LOT, PARAM, SITE, SUBSITE, Site, TextField, WAFER, Wafer};

trait Zero {
    const ZERO: Self;
}

impl<const N: usize> Zero for [c_char; N] {
    const ZERO: Self = [0; N];
}

impl<T> Zero for *mut T {
    const ZERO: Self = null_mut();
}

impl Zero for c_char {
    const ZERO: Self = 0;
}

impl Zero for i32 {
    const ZERO: Self = 0;
}

impl Zero for f32 {
    const ZERO: Self = 0.0;
}

macro_rules! zeroed {
    ($($node:ident: $($field:ident)*;)*) => {$(
        impl Default for $node {
            fn default() -> Self {
                Self { $($field: Zero::ZERO),* }
            }
        }
    )*};
}

zeroed! {
    LOT: id process device testname system teststation operator starttime stoptime sk1 sk2 sk3 limitcode
        comment disposition waferdesc lot_sid next prev wafers params;
    WAFER: id split boat slot disposition wnum next prev sites params;
    SITE: id row column disposition next prev params;
    SUBSITE: id x_coord y_coord next prev;
    PARAM: id value disposition count mean min max stdev next prev lim;
    LIMITCODE: id path comment next prev limits;
    LIMIT: id name units category target validhigh validlow spechigh speclow engrhigh engrlow controlhigh
        controllow abortaction abortlimit report critical next prev params nexth;
}

fn field<const N: usize>(text: &str) -> [c_char; N] {
    let mut field = [0; N];
    if !field.set_text(text) {
        log::warn!("{} is cut to the {} bytes that its field holds", lpt_text::quoted(text), N - 1);
    }
    field
}

/// The header is not marked as simulated: a `LOT` has no place for that.
impl From<&LOT> for Header {
    fn from(lot: &LOT) -> Self {
        Self {
            id: lot.id.text(),
            process: lot.process.text(),
            device: lot.device.text(),
            test_name: lot.testname.text(),
            system: lot.system.text(),
            test_station: lot.teststation,
            operator: lot.operator.text(),
            start_time: lot.starttime.text(),
            search_keys: [lot.sk1.text(), lot.sk2.text(), lot.sk3.text()],
            limit_code: lot.limitcode.text(),
            wafer_description: lot.waferdesc.text(),
            comment: lot.comment.text(),
            ..Self::default()
        }
    }
}

impl From<&Header> for LOT {
    fn from(header: &Header) -> Self {
        Self {
            id: field(&header.id),
            process: field(&header.process),
            device: field(&header.device),
            testname: field(&header.test_name),
            system: field(&header.system),
            teststation: header.test_station,
            operator: field(&header.operator),
            starttime: field(&header.start_time),
            sk1: field(&header.search_keys[0]),
            sk2: field(&header.search_keys[1]),
            sk3: field(&header.search_keys[2]),
            limitcode: field(&header.limit_code),
            waferdesc: field(&header.wafer_description),
            comment: field(&header.comment),
            ..Self::default()
        }
    }
}

impl From<&WAFER> for Wafer {
    fn from(wafer: &WAFER) -> Self {
        Self { id: wafer.id.text(), split: wafer.split.text(), boat: wafer.boat, slot: wafer.slot }
    }
}

impl From<&Wafer> for WAFER {
    fn from(Wafer { id, split, boat, slot }: &Wafer) -> Self {
        Self { id: field(id), split: field(split), boat: *boat, slot: *slot, ..Self::default() }
    }
}

impl From<&SITE> for Site {
    fn from(site: &SITE) -> Self {
        Self { id: site.id.text(), row: site.row, column: site.column }
    }
}

impl From<&Site> for SITE {
    fn from(site: &Site) -> Self {
        Self { id: field(&site.id), row: site.row, column: site.column, ..Self::default() }
    }
}

impl PARAM {
    pub fn new(id: &str, value: f32) -> Self {
        Self { id: field(id), value, ..Self::default() }
    }
}

impl LIMITCODE {
    pub fn new(id: &str, path: &str, comment: &str) -> Self {
        Self { id: field(id), path: field(path), comment: field(comment), ..Self::default() }
    }
}

impl LIMIT {
    #[inline]
    pub fn bounds(&self, pair: Pair) -> Bounds {
        let (low, high) = match pair {
            Pair::Valid => (self.validlow, self.validhigh),
            Pair::Spec => (self.speclow, self.spechigh),
            Pair::Control => (self.controllow, self.controlhigh),
            Pair::Engineering => (self.engrlow, self.engrhigh),
        };
        Bounds::of_pair(pair, low, high)
    }

    #[inline]
    pub fn criteria(&self) -> Criteria {
        Criteria { valid: self.bounds(Pair::Valid), spec: self.bounds(Pair::Spec) }
    }

    /// The first of the valid and spec pairs that `value` fails.
    pub fn failed_pair(&self, value: f32) -> Option<Pair> {
        self.criteria().failed_pair(value)
    }

    /// The abort that `value` calls for, by the node's present contents.
    pub fn abort_for(&self, value: f32) -> Option<Abort> {
        if self.abortaction[0] == 0 || self.abortaction.holds("0") || self.abortaction.holds("N") {
            return None;
        }
        let abort = Abort::parse(&self.abortaction.text(), &self.abortlimit.text()).ok()??;
        let is_code = self.criteria().special(value.into()).is_some();
        (is_code || !self.bounds(abort.pair).contains(value)).then_some(abort)
    }
}

impl From<&LIMIT> for Limit {
    fn from(node: &LIMIT) -> Self {
        Self {
            id: node.id.text(),
            name: node.name.text(),
            units: node.units.text(),
            category: node.category.text(),
            target: node.target,
            pairs: [
                (node.validlow, node.validhigh),
                (node.speclow, node.spechigh),
                (node.controllow, node.controlhigh),
                (node.engrlow, node.engrhigh),
            ],
            abort_action: node.abortaction.text(),
            abort_limit: node.abortlimit.text(),
            report: node.report,
            critical: node.critical,
            other_lines: Vec::new(),
        }
    }
}

impl From<&Limit> for LIMIT {
    fn from(limit: &Limit) -> Self {
        let [valid, spec, control, engineering] = limit.pairs;
        Self {
            id: field(&limit.id),
            name: field(&limit.name),
            units: field(&limit.units),
            category: field(&limit.category),
            target: limit.target,
            validlow: valid.0,
            validhigh: valid.1,
            speclow: spec.0,
            spechigh: spec.1,
            controllow: control.0,
            controlhigh: control.1,
            engrlow: engineering.0,
            engrhigh: engineering.1,
            abortaction: field(&limit.abort_action),
            abortlimit: field(&limit.abort_limit),
            report: limit.report,
            critical: limit.critical,
            ..Self::default()
        }
    }
}
