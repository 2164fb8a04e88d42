//! The pool's standard items, which mirror a lot's [`State`]. They are written before users' code runs and read
//! back after it, and stay at the same addresses.

pub mod results;
pub mod schedule;
pub mod slots;

use std::ffi::{c_char, c_int};
use std::ptr::null_mut;

use lpt_kdf::{Header, LOT, SITE, SUBSITE, Site, TextField, WAFER, Wafer};
use lpt_lot::{Level, State, Tracked};
use lpt_pool::{Tag, pool};

use crate::Shared;
use crate::items::{self, counter};
use crate::node::{Node, Plain};
use crate::plan::CassetteInfo;

/// `kui_support_t` and `kui_user_t` are rows of these.
type Line = [c_char; 256];

/// Published as null until there is something to point to.
const LISTS: [&str; 12] = [
    "cpf_info",
    "wpf_info",
    "wdfptr",
    "ktm_list",
    "wwp_list",
    "current_wwp_list",
    "previous_wwp_list",
    "next_wwp_list",
    "result_list",
    "failed_result_list",
    "limit_list",
    "limithashtab",
];
/// The items behind which a module can change nothing that [`Mirror::capture`] does not show.
pub const CAPTURED: [&str; 5] = ["lot", "lotid", "wafer", "site", "subsite"];
const OTHER_POINTERS: [&str; 11] = [
    "current_slot_list",
    "KUI_Support",
    "KUI_User",
    "abort_level",
    "display_lotdlg",
    "prober_has_id_reader",
    "lotadd",
    "total_wafers",
    "wafers_tested",
    "total_sites",
    "sites_tested",
];

/// Whether this is one of the engine's own pointers.
pub fn is_standard_pointer(name: &str) -> bool {
    [&LISTS[..], &CAPTURED, &OTHER_POINTERS].iter().any(|names| names.contains(&name))
}

/// The revision of a value that the C side has.
#[derive(Default)]
struct Shown(Option<u64>);

impl Shown {
    /// Returns whether the value has to be written.
    fn catch_up<T>(&mut self, value: &Tracked<T>) -> bool {
        self.0.replace(value.revision()) != Some(value.revision())
    }

    /// Takes over a module's edit.
    fn adopt<T>(&mut self, value: &mut Tracked<T>, edited: T) {
        *value.edit() = edited;
        self.0 = Some(value.revision());
    }
}

pub struct Mirror {
    pub lot: Shared<LOT>,
    /// The cassette plan, wafer plan, wafer description, probe card, global data and limits in use.
    pub files: Shared<[Line; 6]>,
    /// Two pairs of a label and its text, for the status line.
    pub user_fields: Shared<[Line; 4]>,
    pub display_lot_dialog: Shared<c_int>,
    pub has_id_reader: Shared<c_int>,
    pub append: Shared<c_int>,
    wafer: (Node<WAFER>, Shown),
    site: (Node<SITE>, Shown),
    subsite: (Node<SUBSITE>, Shown),
    abort_level: Shared<c_int>,
    counts: [Shared<c_int>; 4],
    slots: slots::SlotList,
    schedule: schedule::StepList,
    results: results::ResultLists,
}

fn structure<T: Plain>(name: &str) -> Node<T> {
    let node = Node::<T>::with(|_| {});
    items::publish(name, node.pointer());
    node
}

impl Mirror {
    pub fn publish(cassette: CassetteInfo, append: bool) -> Self {
        LISTS.iter().for_each(|name| items::publish(name, null_mut::<c_int>()));
        let lot = structure::<LOT>("lot");
        // The id is the structure's first field.
        let _ = pool().set_pointer("lotid", Tag::CHAR_P, lot.pointer().cast());
        Self {
            lot: Shared(lot),
            files: Shared(structure("KUI_Support")),
            user_fields: Shared(structure("KUI_User")),
            display_lot_dialog: counter("display_lotdlg", 1),
            has_id_reader: counter("prober_has_id_reader", 1),
            append: counter("lotadd", append.into()),
            wafer: (structure("wafer"), Shown::default()),
            site: (structure("site"), Shown::default()),
            subsite: (structure("subsite"), Shown::default()),
            abort_level: counter("abort_level", 0),
            counts: ["total_wafers", "wafers_tested", "total_sites", "sites_tested"]
                .map(|name| counter(name, 0)),
            slots: slots::SlotList::new(structure("current_slot_list"), cassette.0),
            schedule: Default::default(),
            results: Default::default(),
        }
    }

    /// Writes what has changed.
    pub fn show(&mut self, state: &mut State) {
        if self.wafer.1.catch_up(&state.wafer) {
            self.wafer.0.set(WAFER::from(&*state.wafer));
        }
        if self.site.1.catch_up(&state.site) {
            self.site.0.set(SITE::from(&*state.site));
        }
        if self.subsite.1.catch_up(&state.subsite) {
            self.subsite.0.edit(|subsite| {
                subsite.id.set_text(&state.subsite.0);
                (subsite.x_coord, subsite.y_coord) = state.subsite.1;
            });
        }
        self.abort_level.set(state.abort.level.map_or(0, Level::code));
        let counts = state.counts;
        let values = [counts.total_wafers, counts.wafers_tested, counts.total_sites, counts.sites_tested];
        for (counter, value) in self.counts.iter().zip(values) {
            counter.set(value);
        }
        self.slots.show(state);
        self.schedule.show(state);
        self.results.show(state);
    }

    /// Takes over what users' code has changed since [`Self::show`]. `who` describes that code.
    pub fn read(&mut self, state: &mut State, who: impl FnOnce() -> String) -> lpt_lot::Result {
        let is_same = |it: &WAFER| {
            (it.boat, it.slot) == (state.wafer.boat, state.wafer.slot)
                && it.id.holds(&state.wafer.id)
                && it.split.holds(&state.wafer.split)
        };
        if !self.wafer.0.read(is_same) {
            self.wafer.1.adopt(&mut state.wafer, Wafer::from(&self.wafer.0.get()));
        }
        if !self.site.0.read(|it| {
            (it.row, it.column) == (state.site.row, state.site.column) && it.id.holds(&state.site.id)
        }) {
            self.site.1.adopt(&mut state.site, Site::from(&self.site.0.get()));
        }
        let level = Level::from_code(self.abort_level.get());
        if level != state.abort.level {
            if state.abort.level.is_none() {
                state.abort.cause = who();
            }
            state.abort.level = level;
        }
        self.slots.read(state);
        self.results.read(state);
        self.schedule.read(&mut state.schedule, false)
    }

    /// Takes over edits anywhere in the schedule.
    pub fn read_schedule(&mut self, state: &mut State) -> lpt_lot::Result {
        if !schedule::is_exposed() {
            return Ok(());
        }
        self.schedule.show(state);
        self.schedule.read(&mut state.schedule, true)
    }

    /// Shows another site than the state's, until the next [`Self::show`].
    pub fn show_other_site(&mut self, site: &Site) {
        self.site.0.set(SITE::from(site));
        self.site.1 = Shown::default();
    }

    pub fn capture(&self) -> Structures {
        Structures {
            lot: self.lot.get(),
            wafer: self.wafer.0.get(),
            site: self.site.0.get(),
            subsite: self.subsite.0.get(),
            abort_level: self.abort_level.get(),
        }
    }

    /// Puts back those of `structures` that are named.
    pub fn restore(&mut self, structures: &Structures, names: &[&str]) {
        for &name in names {
            match name {
                "lot" => self.lot.set(structures.lot),
                "wafer" => self.wafer.0.set(structures.wafer),
                "site" => self.site.0.set(structures.site),
                "subsite" => self.subsite.0.set(structures.subsite),
                _ => self.abort_level.set(structures.abort_level),
            }
        }
    }
}

/// A copy of the structures of [`CAPTURED`], and of the pending abort.
pub struct Structures {
    lot: LOT,
    wafer: WAFER,
    site: SITE,
    subsite: SUBSITE,
    abort_level: c_int,
}

impl Structures {
    /// The names of the items in which the two differ.
    pub fn differences(&self, other: &Self) -> Vec<&'static str> {
        let lot = |it: &LOT| (Header::from(it), it.disposition);
        let wafer = |it: &WAFER| (Wafer::from(it), it.disposition);
        let site = |it: &SITE| (Site::from(it), it.disposition);
        let subsite = |it: &SUBSITE| (it.id, it.x_coord, it.y_coord);
        let differences = [
            ("lot", lot(&self.lot) != lot(&other.lot)),
            ("wafer", wafer(&self.wafer) != wafer(&other.wafer)),
            ("site", site(&self.site) != site(&other.site)),
            ("subsite", subsite(&self.subsite) != subsite(&other.subsite)),
            ("abort_level", self.abort_level != other.abort_level),
        ];
        differences.into_iter().filter_map(|(name, differs)| differs.then_some(name)).collect()
    }
}

/// The lot's id, the wafer's slot and the site, for a routine that acts as a module does.
pub fn place() -> (String, i32, Option<Site>) {
    let lot = items::fetch::<LOT>("lot").map(|lot| lot.read(|it| it.id.text())).unwrap_or_default();
    let slot = items::fetch::<WAFER>("wafer").map_or(0, |wafer| wafer.read(|it| it.slot));
    (lot, slot, items::fetch::<SITE>("site").map(|site| Site::from(&site.get())))
}
