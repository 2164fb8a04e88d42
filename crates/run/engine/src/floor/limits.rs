//! The limits in force, and what the lot file and the summary need to know of them.

use std::collections::HashMap;
use std::path::Path;

use lpt_kdf::judge::{Criteria, Tally};
use lpt_kdf::limits::{Bounds, Limit, LimitsUsed};
use lpt_kdf::{TextField, Wafer};
use lpt_lot::{State, Value};
use lpt_modules::items;
use lpt_modules::plan::LimitTable;

use super::TestFloor;
use crate::messages::Channel;

#[derive(Default)]
pub(crate) struct InForce {
    pub table: Option<LimitTable>,
    /// The limits as their file has them, if there is one.
    file: Option<LimitsUsed>,
    /// What the lot file was last told, and for which slot.
    told: Option<(i32, LimitsUsed)>,
    has_told: bool,
    /// The limits that last judged each slot, where modules had made them differ from their file's.
    edited: HashMap<i32, HashMap<String, Criteria>>,
    were_edited: bool,
    /// The slots whose entry in `edited` has changed since it was last recorded.
    unrecorded: Vec<i32>,
}

/// The valid and the spec limits of each id. They are bits, because JSON has no infinity.
type Recorded = Option<HashMap<String, [u32; 4]>>;

impl InForce {
    pub fn select(&mut self, file: Option<LimitsUsed>) {
        (self.table, self.file, self.told) = (LimitTable::current(), file, None);
    }

    pub fn were_edited(&self) -> bool {
        self.were_edited
    }

    pub fn take_used(&mut self, slot: i32) -> Option<LimitsUsed> {
        let (table, file) = (self.table?, self.file.as_ref());
        let used = if LimitTable::is_exposed() {
            let path = file.map_or("", |file| &file.path);
            Some(LimitsUsed::new(path, table.all().map(|limit| Limit::from(&limit))))
                .filter(|_| file.is_some() || table.all().next().is_some())
        } else {
            file.cloned()
        };
        // A wafer with no limits must not inherit those of the one before.
        let used = used.or_else(|| self.has_told.then(LimitsUsed::none))?;
        self.has_told = true;
        if self.told.replace((slot, used.clone())) == Some((slot, used.clone())) {
            return None;
        }
        let is_edited = file.map_or(table.all().next().is_some(), |file| *file != used);
        if self.edited.remove(&slot).is_some() || is_edited {
            self.unrecorded.push(slot);
        }
        if is_edited {
            self.were_edited = true;
            let criteria = self.edited.entry(slot).or_default();
            for limit in table.all() {
                criteria.entry(limit.id.text()).or_insert(limit.criteria());
            }
        }
        Some(used)
    }

    /// The edits that a resumed run needs for its summary, as text for each slot.
    pub fn take_unrecorded(&mut self) -> Vec<(i32, String)> {
        let bits = |Criteria { valid, spec }| [valid.low, valid.high, spec.low, spec.high].map(f32::to_bits);
        let spell = |slot: i32| {
            let recorded: Recorded = self
                .edited
                .get(&slot)
                .map(|all| all.iter().map(|(id, &it)| (id.clone(), bits(it))).collect());
            (slot, serde_json::to_string(&recorded).unwrap_or_default())
        };
        self.unrecorded.drain(..).map(spell).collect()
    }

    pub fn restore(&mut self, slot: i32, text: &str) {
        let criteria = |bits: [u32; 4]| {
            let [valid_low, valid_high, low, high] = bits.map(f32::from_bits);
            Criteria { valid: Bounds { low: valid_low, high: valid_high }, spec: Bounds { low, high } }
        };
        if let Ok(Some(all)) = serde_json::from_str::<Recorded>(text) {
            self.edited.insert(slot, all.into_iter().map(|(id, bits)| (id, criteria(bits))).collect());
            self.were_edited = true;
        }
    }

    /// The verdicts on a lot file under the limits that it records, or else under those that modules made of them.
    pub fn tally(&self, lot: &Path) -> lpt_kdf::Result<Tally> {
        if self.edited.is_empty() {
            return Tally::of_lot(lot);
        }
        let criteria = |wafer: &Wafer, id: &str| self.edited.get(&wafer.slot)?.get(id).copied();
        Tally::of_lot_under(lot, |wafer| self.edited.contains_key(&wafer.slot), criteria)
    }
}

impl TestFloor {
    pub(super) fn note_unlimited(&mut self, result: &Value, state: &State) {
        let id = &result.id;
        if result.is_logged
            && items::is_set("ktxe_report_no_klf")
            && self.said.insert(format!("no limits for {id}"))
        {
            Channel::Error.send(format_args!("{id} has no limits"));
        }
        // A limit whose id is in the wrong case would let every die pass. The check has said so of macros' results.
        let is_checked =
            || self.test.as_ref().is_some_and(|test| test.logged_ids().any(|known| *known == **id));
        if state.counts.sites_tested == 0
            && result.is_logged
            && !is_checked()
            && self.said.insert(format!("case of {id}"))
        {
            let ids = self.limits.table.map(LimitTable::ids).unwrap_or_default();
            if let Some(other) = ids.into_iter().find(|other| other.eq_ignore_ascii_case(id)) {
                self.report_problem(format!("{id} has no limits: the limits file spells it {other}"));
            }
        }
    }
}
