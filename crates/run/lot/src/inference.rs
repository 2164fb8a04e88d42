//! Finds the place of a run that left no record: the lot file's sites say which dies are done.
//!
//! The first release kept only its aborts and adaptive decisions beside the lot. Each line of those notes has a
//! slot, the number of sites logged with the note, and the note's fields, with tabs between them.

use lpt_kdf::{LoggedWafer, Run, Site, Writer};

use crate::cassette::Slot;
use crate::decisions::Decision;
use crate::resume::{Place, Unfinished, Way};
use crate::schedule::same_die;
use crate::{Die, Floor, Level, Lot, Mute, Result, Step, StepState, Stop};

const APPENDED_AFTER: &str = "# Appended after wafer ";

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Note {
    WaferDone,
    AbandonWafer,
    /// For the rest of the wafer.
    SkipSubsite(String),
    Adaptive(Decision),
    /// The wafer in this slot gets another plan.
    PlanFor(i32, String),
}

#[derive(Debug, Clone)]
pub(crate) struct Stamped {
    slot: i32,
    sites: usize,
    note: Note,
}

/// What the lot file and the notes say of the unfinished wafer.
#[derive(Debug)]
pub(crate) struct Evidence {
    pub sites: Vec<Site>,
    pub notes: Vec<Stamped>,
    /// Whether the wafer has its end, after which modules' own sites may have been logged.
    pub is_closed: bool,
}

fn parse(line: &str) -> Option<Stamped> {
    let fields: Vec<&str> = line.strip_suffix('\n')?.trim_end_matches('\r').split('\t').collect();
    let [slot, sites, ref fields @ ..] = fields[..] else { return None };
    let note = match *fields {
        ["done"] => Note::WaferDone,
        ["abandon"] => Note::AbandonWafer,
        ["skip", id] => Note::SkipSubsite(id.to_owned()),
        ["more-sites"] => Note::Adaptive(Decision::MoreSites),
        ["more-tests"] => Note::Adaptive(Decision::MoreTests),
        ["alternate", id, x, y, ref macros @ ..] => {
            let die = Die { id: id.into(), x: x.parse().ok()?, y: y.parse().ok()? };
            Note::Adaptive(Decision::Alternate(die, macros.iter().map(|&name| name.to_owned()).collect()))
        }
        ["plan", slot, plan] => Note::PlanFor(slot.parse().ok()?, plan.to_owned()),
        _ => return None,
    };
    Some(Stamped { slot: slot.parse().ok()?, sites: sites.parse().ok()?, note })
}

/// How many wafers the lot had when the `--append` run that wrote these notes began.
pub(crate) fn earlier_wafers(notes: &str) -> usize {
    notes.lines().find_map(|line| line.strip_prefix(APPENDED_AFTER)?.trim().parse().ok()).unwrap_or(0)
}

/// `base` is the number of wafers that are not this run's.
pub(crate) fn place(writer: &Writer, base: usize, text: &str, present: &[Slot]) -> Place {
    let logged = writer.logged().get(base..).unwrap_or_default();
    let Some(last) = logged.last() else { return Place::default() };
    // A note was written before its site, which may never have reached the lot file.
    let is_borne_out = |it: &Stamped| {
        let covers = |wafer: &LoggedWafer| {
            it.sites <= wafer.sites.len() && (wafer.closed || it.note != Note::WaferDone)
        };
        logged.iter().any(|wafer| wafer.wafer.slot == it.slot && covers(wafer))
    };
    let mut notes: Vec<Stamped> = text.split_inclusive('\n').filter_map(parse).filter(is_borne_out).collect();
    let slots = with_other_plans(present, &notes, logged);
    let (slot, header) = (last.wafer.slot, writer.header());
    notes.retain(|it| it.slot == slot);
    let visits = logged.iter().filter(|wafer| wafer.wafer.slot == slot).count();
    let is_done = last.closed
        && (notes.iter().filter(|it| it.note == Note::WaferDone).count() >= visits
            || (header.run == Some(Run::Complete) && header.ledger.wafers == writer.logged().len())
            || (text.is_empty() && present.iter().all(|it| it.number() != Some(slot))));
    let finished = logged[..logged.len() - usize::from(!is_done)].iter().map(|it| it.wafer.slot).collect();
    let way = Way::Inferred(Evidence { sites: last.sites.clone(), notes, is_closed: last.closed });
    let unfinished = (!is_done).then(|| Unfinished { id: last.wafer.id.clone(), slot, way });
    let mut place = Place { has_started: true, finished, unfinished, ..Place::default() };
    place.slots = slots.map(|mut slots| {
        slots.retain(|slot| slot.number().is_none_or(|number| !place.finished.contains(&number)));
        slots
    });
    place
}

/// The slots with the plans that the notes give them, if that concerns a wafer which may not be done.
fn with_other_plans(present: &[Slot], notes: &[Stamped], logged: &[LoggedWafer]) -> Option<Vec<Slot>> {
    let (mut slots, done) = (present.to_vec(), &logged[..logged.len() - 1]);
    for Stamped { note, .. } in notes {
        if let Note::PlanFor(number, plan) = note
            && done.iter().all(|wafer| wafer.wafer.slot != *number)
        {
            for slot in slots.iter_mut().filter(|slot| slot.number() == Some(*number)) {
                slot.plan.clone_from(plan);
            }
        }
    }
    (slots != present).then_some(slots)
}

/// The first step of the die that `site` stands for. A module may have renamed the site, or moved the die.
fn find(steps: &[Step], site: &Site) -> Option<usize> {
    let by_place = steps.iter().position(|step| step.die.is_at(site.column, site.row));
    by_place.or_else(|| steps.iter().position(|step| *step.die.id == site.id))
}

impl<F: Floor> Lot<F> {
    /// Walks past the logged sites, taking their decisions again. `own_sites` are those that modules log at the
    /// wafer's start. Returns the next step.
    pub(crate) fn infer_place(&mut self, evidence: &Evidence, own_sites: &[Site]) -> Result<usize> {
        let (base, fingerprint) = (self.state.schedule.steps().to_vec(), self.state.schedule.fingerprint());
        let (mut steps, mut next, mut logged) = (base.clone(), 0, Vec::new());
        let own = evidence.sites.iter().zip(own_sites).take_while(|(site, own)| site.id == own.id).count();
        for site in &evidence.sites[own..] {
            if evidence.is_closed && !logged.is_empty() && !steps[next..].iter().any(Step::is_on) {
                // The rest were logged at UAP_WAFER_END, which is about to run again.
                self.floor.mute(Mute::Sites);
                break;
            }
            // The dies in between were skipped the first time.
            let first =
                next + find(&steps[next..], site).ok_or_else(|| Stop::SiteNotInPlan(site.id.clone()))?;
            next = first + same_die(&steps[first..]).len();
            logged.push(steps[first].die.clone());
            for Stamped { note, .. } in evidence.notes.iter().filter(|it| it.sites == logged.len()) {
                self.repeat(note, &mut steps, first, next);
            }
        }
        if steps != base {
            self.state.schedule.replace(steps);
        }
        self.state.counts.sites_tested = logged.len() as i32;
        self.record_wafer_begun(logged, next, fingerprint, Some(&base))?;
        Ok(next)
    }

    /// `first` and `next` bound the die at which the note was taken.
    fn repeat(&mut self, note: &Note, steps: &mut Vec<Step>, first: usize, next: usize) {
        match note {
            Note::AbandonWafer => self.state.abort.request(Level::Wafer, || "in the earlier run".to_owned()),
            Note::SkipSubsite(id) => {
                for step in steps[next..].iter_mut().filter(|step| step.is_on() && *step.subsite == **id) {
                    step.state = StepState::Aborted;
                }
            }
            Note::Adaptive(decision) => {
                self.floor.adaptive_settings().edit(decision, steps, first).apply(steps)
            }
            Note::WaferDone | Note::PlanFor(..) => {}
        }
    }
}
