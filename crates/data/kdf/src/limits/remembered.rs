//! Carries the lines that a `LIMIT` has no field for from `GetLimit` to `PutLimit`.
//!
//! Programs allocate, copy and free nodes themselves, so nothing can be hidden in a node.

use std::collections::BTreeMap;

use parking_lot::Mutex;

use super::Limit;
use crate::LIMIT;

/// How many readings of one id are kept. More files than this are rarely open at once.
const KEPT_PER_ID: usize = 16;

struct Reading {
    node: usize,
    /// What the node held.
    fields: Limit,
    other_lines: Vec<String>,
}

static READINGS: Mutex<BTreeMap<String, Vec<Reading>>> = Mutex::new(BTreeMap::new());

/// Notes that `node` was filled from `limit`.
pub fn remember(node: &LIMIT, limit: &Limit) {
    let (fields, mut all) = (Limit::from(node), READINGS.lock());
    let readings = all.entry(fields.id.clone()).or_default();
    readings.insert(
        0,
        Reading { node: std::ptr::from_ref(node).addr(), fields, other_lines: limit.other_lines.clone() },
    );
    readings.truncate(KEPT_PER_ID);
}

/// A node's limit, with the other lines of the record that it, or the node that it is a copy of, was read from.
pub fn recall(node: &LIMIT) -> Limit {
    let (fields, all) = (Limit::from(node), READINGS.lock());
    let readings = || all.get(&fields.id).into_iter().flatten();
    let own = readings().find(|reading| reading.node == std::ptr::from_ref(node).addr());
    let origin = own.or_else(|| readings().find(|reading| reading.fields == fields));
    Limit { other_lines: origin.map_or(Vec::new(), |reading| reading.other_lines.clone()), ..fields }
}
