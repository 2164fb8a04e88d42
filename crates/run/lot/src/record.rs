//! `<lot>.resume`: the place that a run has reached, for `--resume`.
//!
//! After its first line it has one JSON [`Entry`] a line. Each is written once the lot file holds all that it
//! speaks of, and says how far that is. A resumed run cuts the lot back to the last entry, so the two always agree.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lpt_kdf::{Extent, Writer};
use lpt_text::draft::Draft;
use serde::{Deserialize, Serialize};

use crate::cassette::Slot;
use crate::schedule::Splice;
use crate::{Abort, Carried, Die, Floor, Level, Lot, Result, Step, Stop};

/// The first line, up to the version. The first release wrote version 1, which `inference` reads.
pub(crate) const TITLE: &str = "# Decisions for ktxe --resume, version ";
pub(crate) const VERSION: u32 = 2;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub extent: Extent,
    #[serde(flatten)]
    pub event: Event,
    /// The slots after the one under test, if modules have changed them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub later_slots: Option<Vec<Slot>>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    pub carried: Carried,
    #[serde(default, skip_serializing_if = "Abort::is_none")]
    pub abort: Abort,
}

impl Entry {
    pub fn tells_of_dies(&self) -> bool {
        match &self.event {
            Event::Opened { .. } | Event::WaferDone { .. } | Event::Aborted => false,
            Event::Started { finished, .. } => !finished.is_empty(),
            Event::WaferBegun { progress, .. } | Event::DiesDone { progress } => !progress.logged.is_empty(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum Event {
    /// The lot file is open. Its first wafers, if it was appended to, are not this run's.
    Opened {
        earlier_wafers: usize,
    },
    /// The access points of the start have run. If the place was inferred, these slots were done already.
    Started {
        finished: Vec<i32>,
        /// The slots that were to be tested.
        #[serde(default)]
        planned: Vec<i32>,
    },
    /// The access points of the wafer's start have run, and left a schedule with this fingerprint.
    WaferBegun {
        id: String,
        slot: i32,
        fingerprint: u64,
        progress: Progress,
    },
    DiesDone {
        progress: Progress,
    },
    WaferDone {
        slot: i32,
    },
    /// The run has ended with an abort of the lot, which a later run is not to repeat.
    Aborted,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// The dies that have been logged since the last entry.
    pub logged: Vec<Die>,
    /// The step to go on from, after the splice.
    pub next: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub splice: Option<Splice>,
}

#[derive(Default)]
pub(crate) struct Record {
    /// `None` for a run with no lot file.
    pub path: Option<PathBuf>,
    file: Option<File>,
    /// The lines that are not in the file yet.
    unwritten: String,
    /// An earlier run's notes stay as they are until their place has been found again.
    pub is_deferred: bool,
    /// Whether an earlier run had got as far as a wafer.
    pub has_resumed: bool,
    /// What the entries so far say of the schedule, of the slot under test and of those after it.
    steps: Vec<Step>,
    slot_key: Option<usize>,
    later_slots: Vec<Slot>,
    slots_revision: Option<u64>,
    /// The dies that have been logged since the last entry.
    logged: Vec<Die>,
    last_extent: Extent,
}

/// The entries of a record, up to any that is torn.
pub(crate) fn parse(text: &str) -> Vec<Entry> {
    text.lines()
        .skip(1)
        .filter(|line| !line.trim().is_empty())
        .map_while(|line| serde_json::from_str(line).ok())
        .collect()
}

impl Record {
    pub fn new(path: PathBuf, entries: &[Entry]) -> Self {
        let mut record =
            Self { path: Some(path), unwritten: format!("{TITLE}{VERSION}\n"), ..Self::default() };
        entries.iter().for_each(|entry| record.push(entry));
        record
    }

    fn push(&mut self, entry: &Entry) {
        self.unwritten += &serde_json::to_string(entry).unwrap_or_default();
        self.unwritten.push('\n');
        self.last_extent = entry.extent;
    }

    /// `slots` begins with the one that is about to be tested.
    pub fn expect_slots(&mut self, slots: &[Slot]) {
        self.slot_key = slots.first().map(|slot| slot.key);
        self.later_slots = slots.get(1..).unwrap_or_default().to_vec();
    }

    /// Has the next entry list the slots, which are not those of the plan.
    pub fn note_edited_slots(&mut self) {
        self.slot_key = Some(usize::MAX);
    }

    fn store(&mut self, must_survive_power_cut: bool) -> Result {
        let Some(path) = self.path.as_ref().filter(|_| !self.is_deferred) else { return Ok(()) };
        let text = std::mem::take(&mut self.unwritten);
        let stored = match &mut self.file {
            Some(file) => file.write_all(text.as_bytes()),
            None => replace(path, &text).map(|file| self.file = Some(file)),
        };
        let synced = |file: &File| if must_survive_power_cut { file.sync_data() } else { Ok(()) };
        let stored = stored.and_then(|()| self.file.as_ref().map_or(Ok(()), synced));
        stored.map_err(|source| Stop::Record { path: path.clone(), source })
    }
}

/// In one step, since this run may be killed too.
fn replace(path: &Path, text: &str) -> io::Result<File> {
    let draft = Draft::of(path)?;
    draft.file().write_all(text.as_bytes())?;
    draft.publish()
}

impl<F: Floor> Lot<F> {
    pub(crate) fn record(&mut self, event: Event) -> Result {
        let Some(extent) = self.floor.log(Writer::extent)?.filter(|_| self.record.path.is_some()) else {
            return Ok(());
        };
        let is_wafer_done = matches!(event, Event::WaferDone { .. });
        if matches!(event, Event::WaferBegun { .. } | Event::WaferDone { .. }) {
            self.record.is_deferred = false;
        }
        let later_slots = self.changed_later_slots();
        let abort =
            if self.state.abort.gives_up(Level::Wafer) { self.state.abort.clone() } else { Abort::default() };
        self.record.push(&Entry { extent, event, later_slots, carried: self.floor.take_carried(), abort });
        self.record.store(is_wafer_done && !self.floor.is_simulated())
    }

    fn changed_later_slots(&mut self) -> Option<Vec<Slot>> {
        let (record, slots) = (&mut self.record, &self.state.slots);
        let key = record.slot_key?;
        if record.slots_revision.replace(slots.revision()) == Some(slots.revision()) {
            return None;
        }
        let later = &slots[usize::from(slots.first().is_some_and(|first| first.key == key))..];
        let is_same = later.len() == record.later_slots.len()
            && later.iter().zip(&record.later_slots).all(|(now, before)| now.is_like(before));
        (!is_same).then(|| {
            record.later_slots = later.to_vec();
            later.to_vec()
        })
    }

    /// `base` is the schedule that has the `fingerprint`, if it is no longer the present one.
    pub(crate) fn record_wafer_begun(
        &mut self,
        logged: Vec<Die>,
        next: usize,
        fingerprint: u64,
        base: Option<&[Step]>,
    ) -> Result {
        let splice = base.and_then(|base| Splice::between(base, self.state.schedule.steps()));
        self.note_schedule();
        let (id, slot) = (self.state.wafer.id.trim().to_owned(), self.state.wafer.slot);
        self.record(Event::WaferBegun { id, slot, fingerprint, progress: Progress { logged, next, splice } })
    }

    /// Says that the record has the schedule as it is now.
    pub(crate) fn note_schedule(&mut self) {
        self.state.schedule.take_is_edited();
        self.record.steps = self.state.schedule.steps().to_vec();
        self.record.logged.clear();
    }

    /// Records that the steps before `next` are done, the last of them on `logged` if its site is in the lot file.
    pub(crate) fn record_die(&mut self, logged: Option<Die>, next: usize) -> Result {
        self.record.logged.extend(logged);
        // A simulated pair is tested again as a pair, so that its noise is the same as in an unbroken run.
        if self.pairs.has_run_ahead() && self.floor.is_simulated() && !self.state.abort.gives_up(Level::Wafer)
        {
            return Ok(());
        }
        let (logged, mut splice) = (std::mem::take(&mut self.record.logged), None);
        if self.state.schedule.take_is_edited() {
            splice = Splice::between(&self.record.steps, self.state.schedule.steps());
            self.note_schedule();
            let counts = &mut self.state.counts;
            counts.total_sites = counts.sites_tested + self.state.schedule.count_dies(next);
        }
        self.record(Event::DiesDone { progress: Progress { logged, next, splice } })
    }

    /// Ends the record of a lot whose file is closed. An aborted lot keeps it, so that it can be resumed.
    pub fn end_record(&mut self, is_complete: bool) -> Result {
        if is_complete {
            // At worst a file stays behind, which a later run replaces.
            self.record.path.take().inspect(|path| _ = fs::remove_file(path));
        } else if self.state.abort.gives_up(Level::Lot) {
            let (later_slots, carried, abort) = Default::default();
            let entry =
                Entry { extent: self.record.last_extent, event: Event::Aborted, later_slots, carried, abort };
            self.record.push(&entry);
        }
        self.record.store(false)
    }

    /// For a process that tests one wafer on another's behalf.
    pub fn drop_record(&mut self) {
        self.record = Record::default();
    }
}
