//! The limits in force, and what the lot file and the summary need to know of them.

use std::collections::HashMap;
use std::path::Path;

use lpt_kdf::TextField;
use lpt_kdf::judge::{Criteria, Tally};
use lpt_kdf::limits::{Limit, LimitsUsed};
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
    /// The limits that last judged each slot, and whether any differ from their file's.
    by_slot: HashMap<i32, HashMap<String, Criteria>>,
    were_edited: bool,
}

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
        let used = used.or_else(|| (!self.by_slot.is_empty()).then(LimitsUsed::none))?;
        if self.told.replace((slot, used.clone())) == Some((slot, used.clone())) {
            return None;
        }
        self.were_edited |= file.map_or(table.all().next().is_some(), |file| *file != used);
        let criteria = self.by_slot.entry(slot).or_default();
        criteria.clear();
        for limit in table.all().filter(|_| self.were_edited) {
            criteria.entry(limit.id.text()).or_insert(limit.criteria());
        }
        Some(used)
    }

    /// The verdicts on a lot file under the limits that it records, or else under those that modules made of them.
    pub fn tally(&self, lot: &Path) -> lpt_kdf::Result<Tally> {
        if !self.were_edited {
            return Tally::of_lot(lot);
        }
        Tally::of_lot_under(lot, |wafer, id| self.by_slot.get(&wafer.slot)?.get(id).copied())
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
