//! Opens a lot's record, and with `--resume` carries on from the place that it gives.

use std::fs;
use std::path::PathBuf;

use lpt_kdf::judge::Tally;
use lpt_kdf::{Gap, LoggedWafer, Mode, Run, Writer, beside};
use lpt_plan::access::AccessPoint;

use crate::cassette::Slot;
use crate::inference::{self, Evidence};
use crate::record::{self, Entry, Event, Progress, Record};
use crate::wafer::{EMPTY_SLOT, wafer_in};
use crate::{Abort, Carried, Die, Floor, Level, Lot, Mute, Notice, Result, Stage, Stop};

/// The lot file that has just been opened.
pub struct Opening {
    pub path: PathBuf,
    pub mode: Mode,
}

/// How far earlier runs got.
#[derive(Debug, Default)]
pub(crate) struct Place {
    /// Whether the access points of the start have run.
    pub has_started: bool,
    /// The slots that need no more testing.
    pub finished: Vec<i32>,
    /// The slots that the first run set out to test.
    pub planned: Vec<i32>,
    /// The slots that are left, if modules have changed them.
    pub slots: Option<Vec<Slot>>,
    pub carried: Carried,
    pub abort: Abort,
    pub unfinished: Option<Unfinished>,
}

#[derive(Debug)]
pub(crate) struct Unfinished {
    pub id: String,
    pub slot: i32,
    pub way: Way,
}

/// How the place within the unfinished wafer is known.
#[derive(Debug)]
pub(crate) enum Way {
    Recorded(Recorded),
    Inferred(Evidence),
}

#[derive(Debug, Default)]
pub(crate) struct Recorded {
    fingerprint: u64,
    progress: Vec<Progress>,
    later_slots: Option<Vec<Slot>>,
    /// What changed up to the end of `UAP_WAFER_BEGIN`, which runs again, and what changed after it.
    carried: [Carried; 2],
    abort: Abort,
}

impl Unfinished {
    pub fn mute(&self) -> Mute {
        match &self.way {
            Way::Recorded(_) => Mute::SitesAndTags,
            Way::Inferred(evidence) if evidence.sites.is_empty() => Mute::Nothing,
            Way::Inferred(_) => Mute::Sites,
        }
    }
}

impl Place {
    /// The place after `entries`.
    pub fn of(entries: &[Entry]) -> Self {
        let mut place = Self::default();
        entries.iter().for_each(|entry| place.follow(entry.clone()));
        place
    }

    fn recorded(&mut self) -> Option<&mut Recorded> {
        match &mut self.unfinished.as_mut()?.way {
            Way::Recorded(recorded) => Some(recorded),
            Way::Inferred(_) => None,
        }
    }

    fn follow(&mut self, Entry { event, later_slots, carried, abort, .. }: Entry) {
        match event {
            Event::Opened { .. } => {}
            Event::Started { finished, planned } => {
                self.planned = planned;
                (self.has_started, self.finished, self.slots) = (true, finished, later_slots);
                self.carried.extend(carried);
                self.abort = abort;
            }
            Event::WaferBegun { id, slot, fingerprint, progress } => {
                // It is begun a second time when its place had to be inferred.
                let earlier = self.recorded().map(std::mem::take).unwrap_or_default();
                let later_slots = later_slots.or(earlier.later_slots);
                let [_, of_dies] = earlier.carried;
                let recorded = Recorded {
                    fingerprint,
                    progress: vec![progress],
                    later_slots,
                    carried: [carried, of_dies],
                    abort,
                };
                self.unfinished = Some(Unfinished { id, slot, way: Way::Recorded(recorded) });
            }
            Event::DiesDone { progress } => {
                if let Some(recorded) = self.recorded() {
                    recorded.progress.push(progress);
                    recorded.later_slots = later_slots.or(recorded.later_slots.take());
                    recorded.carried[1].extend(carried);
                    recorded.abort = abort;
                }
            }
            Event::WaferDone { slot } => {
                let recorded = self.recorded().map(std::mem::take).unwrap_or_default();
                let unedited = self.slots.take().map(|slots| slots.into_iter().skip(1).collect());
                self.slots = later_slots.or(recorded.later_slots).or(unedited);
                self.carried.extend(recorded.carried.into_iter().flatten().chain(carried));
                self.finished.push(slot);
                (self.abort, self.unfinished) = (abort, None);
            }
            Event::Aborted => {
                self.abort = Abort::default();
                self.recorded().map(|recorded| recorded.abort.level.take_if(|level| *level == Level::Lot));
            }
        }
    }

    /// The slots to test, the unfinished wafer's first. `present` is what the plan and the cassette give now.
    fn slots_left(&self, mut present: Vec<Slot>) -> Result<Vec<Slot>> {
        let unused_key = present.iter().map(|slot| slot.key).max().unwrap_or(0) + 1;
        let take = |slots: &mut Vec<Slot>, number: i32| {
            slots.iter().position(|slot| slot.number() == Some(number)).map(|at| slots.remove(at))
        };
        match &self.slots {
            Some(edited) => present = with_keys(edited, unused_key),
            None => self.finished.iter().for_each(|&number| _ = take(&mut present, number)),
        }
        if let Some(Unfinished { id, slot, .. }) = &self.unfinished {
            let missing = || Stop::UnfinishedWaferMissing { id: id.clone(), slot: *slot };
            let first = take(&mut present, *slot).ok_or_else(missing)?;
            present.insert(0, first);
        }
        Ok(present)
    }
}

fn with_keys(slots: &[Slot], first_key: usize) -> Vec<Slot> {
    (first_key..).zip(slots).map(|(key, slot)| Slot { key, ..slot.clone() }).collect()
}

/// The entries that the lot file bears out. There are none if it has gone on for wafers since the last of them.
fn usable(mut entries: Vec<Entry>, writer: &Writer, slots: &[Slot]) -> Vec<Entry> {
    entries
        .truncate(entries.iter().rposition(|entry| writer.holds(&entry.extent)).map_or(0, |last| last + 1));
    let mut known = 0;
    for entry in &entries {
        known += match &entry.event {
            Event::Started { finished, .. } => finished.len(),
            Event::WaferDone { .. } => 1,
            _ => 0,
        };
    }
    let own = writer.logged().iter().skip(earlier_wafers(&entries));
    let logged = own.filter(|it| slots.iter().any(|slot| slot.number() == Some(it.wafer.slot))).count();
    if logged > known + 1 { Vec::new() } else { entries }
}

fn earlier_wafers(entries: &[Entry]) -> usize {
    match entries.first() {
        Some(Entry { event: Event::Opened { earlier_wafers }, .. }) => *earlier_wafers,
        _ => 0,
    }
}

fn count_sites(wafers: &[LoggedWafer]) -> usize {
    wafers.iter().map(|wafer| wafer.sites.len()).sum()
}

impl<F: Floor> Lot<F> {
    /// Runs from the opening of the lot file, if there is one, to just before the first wafer that is left.
    pub fn begin(&mut self, opening: Option<Opening>) -> Result {
        self.state.stage = Stage::BetweenWafers;
        let (place, is_recorded) = match opening {
            None => {
                self.totals.tally = Some(Tally::default());
                (Place::default(), false)
            }
            Some(Opening { path, mode: Mode::Resume }) => self.find_place(beside::notes_path(&path))?,
            Some(Opening { path, .. }) => {
                let earlier_wafers = self.floor.log(|writer| Ok(writer.logged().len()))?.unwrap_or(0);
                self.record = Record::new(beside::notes_path(&path), &[]);
                self.record(Event::Opened { earlier_wafers })?;
                (Place::default(), false)
            }
        };
        if place.has_started {
            self.floor.mute(if is_recorded { Mute::SitesAndTags } else { Mute::Sites });
        }
        self.hook(AccessPoint::PostLotInfo)?;
        self.floor.mute(Mute::Nothing);
        self.go_to(place, is_recorded)
    }

    /// Returns the place, and whether it is on record.
    fn find_place(&mut self, path: PathBuf) -> Result<(Place, bool)> {
        let text =
            fs::read(&path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default();
        let title = text.lines().next().unwrap_or_default().trim_start_matches('\u{feff}');
        let version = title.strip_prefix(record::TITLE).and_then(|version| version.trim().parse().ok());
        if version > Some(record::VERSION) {
            return Err(Stop::LaterRecord(path));
        }
        let entries = if version == Some(record::VERSION) { record::parse(&text) } else { Vec::new() };
        let (base, slots) =
            (earlier_wafers(&entries).max(inference::earlier_wafers(&text)), &self.state.slots);
        let found = self.floor.log(|writer| {
            let entries = usable(entries, writer, slots);
            let place = match entries.last() {
                Some(last) => writer.rewind(&last.extent).map(|()| Place::of(&entries))?,
                None => inference::place(writer, base, &text, slots),
            };
            if !entries.is_empty() {
                writer.forget_standing_tags();
            }
            Ok((entries, place, count_sites(writer.logged().get(base..).unwrap_or_default())))
        })?;
        let (entries, place, earlier_sites) = found.unwrap_or_default();
        self.totals.earlier_sites = earlier_sites;
        self.totals.has_earlier_dies =
            if entries.is_empty() { earlier_sites > 0 } else { entries.iter().any(Entry::tells_of_dies) };
        self.record = Record::new(path, &entries);
        self.record.has_resumed = place.unfinished.is_some() || !place.finished.is_empty();
        if entries.is_empty() {
            self.record.is_deferred = place.has_started;
            self.record(Event::Opened { earlier_wafers: base })?;
        }
        let is_recorded = place.has_started && !entries.is_empty();
        Ok((place, is_recorded))
    }

    fn go_to(&mut self, place: Place, is_recorded: bool) -> Result {
        let slots = place.slots_left(self.state.slots.clone())?;
        if !slots.is_empty() || is_recorded {
            let unfinished = Some(Run::Unfinished);
            self.log(|writer| {
                if writer.header().run == unfinished { Ok(()) } else { writer.set_run(Run::Unfinished) }
            })?;
        } else if place.has_started {
            // The lot was complete, so the access points of its end have logged what they log.
            self.floor.mute(Mute::Sites);
        }
        self.note_absent_wafers(&place)?;
        *self.state.slots.edit() = slots;
        self.state.counts.wafers_tested = place.finished.len() as i32;
        if !is_recorded {
            self.record_start(&place)?;
        }
        self.floor.restore_carried(&place.carried);
        self.floor.forget_carried();
        if place.abort.gives_up(Level::Lot) {
            self.state.abort = place.abort;
        }
        self.unfinished = place.unfinished;
        Ok(())
    }

    /// Tells the lot file of the wafers that the plan names in vain, and of those that have gone since the first run.
    fn note_absent_wafers(&mut self, place: &Place) -> Result {
        let mut absent = std::mem::take(&mut self.state.absent);
        for &number in place.planned.iter().filter(|_| place.slots.is_none()) {
            let is_known = self.state.slots.iter().chain(&absent).any(|slot| slot.number() == Some(number));
            if !is_known && !place.finished.contains(&number) {
                let problem = format!("the wafer in slot {number} has gone since the lot was begun");
                self.floor.notify(Notice::Problem(problem), &self.state);
                absent.push(Slot { label: number.to_string(), ..Slot::default() });
            }
        }
        for slot in absent {
            // A place such as `R9` has no number.
            let wafer = wafer_in(&slot, slot.number().unwrap_or_default());
            if !place.finished.contains(&wafer.slot) {
                self.note_skipped_wafer(&wafer, Gap::Unreached, EMPTY_SLOT)?;
            }
        }
        Ok(())
    }

    fn record_start(&mut self, place: &Place) -> Result {
        // What the access points of the start put in the pool, they put there again in a later run.
        self.floor.forget_carried();
        if place.slots.is_some() {
            self.record.note_edited_slots();
        }
        let planned = self.state.slots.iter().filter_map(Slot::number).collect();
        self.record(Event::Started { finished: place.finished.clone(), planned })
    }

    /// Finds the place within the unfinished wafer, whose access points have run again. Returns the next step.
    pub(crate) fn take_up(&mut self, Unfinished { id, way, .. }: Unfinished) -> Result<usize> {
        let own_sites = self.floor.mute(Mute::Nothing);
        if self.state.wafer.id.trim() != id {
            self.floor.vouch_for_wafer(&id, &self.state)?;
            self.state.wafer.edit().id = id;
        }
        let recorded = match way {
            Way::Inferred(evidence) => return self.infer_place(&evidence, &own_sites),
            Way::Recorded(recorded) => recorded,
        };
        self.floor.restore_carried(&recorded.carried[1]);
        self.floor.forget_carried();
        recorded
            .abort
            .level
            .inspect(|&level| self.state.abort.request(level, || recorded.abort.cause.clone()));
        if let Some(later) = &recorded.later_slots {
            let slots = self.state.slots.edit();
            let unused_key = slots.iter().map(|slot| slot.key).max().unwrap_or(0) + 1;
            slots.truncate(1);
            slots.extend(with_keys(later, unused_key));
            self.record.expect_slots(slots);
        }
        let logged: Vec<Die> = recorded.progress.iter().flat_map(|it| it.logged.clone()).collect();
        let mut steps = self.state.schedule.steps().to_vec();
        let fits = recorded.fingerprint == self.state.schedule.fingerprint()
            && recorded.progress.iter().flat_map(|it| &it.splice).all(|splice| splice.apply(&mut steps));
        if !fits {
            // The plan has been edited, or modules have made another schedule of it this time.
            let sites = logged.iter().map(Die::site).collect();
            return self.infer_place(&Evidence { sites, notes: Vec::new(), is_closed: false }, &[]);
        }
        if steps != self.state.schedule.steps() {
            self.state.schedule.replace(steps);
        }
        self.note_schedule();
        self.state.counts.sites_tested = logged.len() as i32;
        Ok(recorded.progress.last().map_or(0, |progress| progress.next))
    }
}
