//! `--resume`: carries on after the last complete site.
//!
//! The lot file says which sites are done. `<lot>.resume` holds the [`Note`]s, each stamped with its wafer's
//! slot and the number of sites logged with it. A note is written before its site is, so a note whose site
//! never reached the lot file is dropped.

use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use lpt_kdf::{LoggedWafer, Mode, Site, TextField, beside};

use super::cassette::{Cassette, slot_number};
use super::notes::Note;
use super::site::skip_subsite;
use super::wwp::{self, Node};
use super::{Lot, Step, Stop, level, log};
use crate::adaptive;
use crate::native::{Live, link};

const FIRST_LINE: &str = "# Decisions for ktxe --resume, version 1\n";
/// Precedes the number of wafers that the file held when an `--append` run began. They are not this run's.
const APPENDED_AFTER: &str = "# Appended after wafer ";

#[derive(Clone)]
struct Stamped {
    slot: i32,
    sites: usize,
    note: Note,
}

impl Stamped {
    fn line(&self) -> String {
        format!("{}\t{}\t{}\n", self.slot, self.sites, self.note.line())
    }

    fn parse(line: &str) -> Option<Self> {
        let [slot, sites, ref fields @ ..] = line.strip_suffix('\n')?.split('\t').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(Self { slot: slot.parse().ok()?, sites: sites.parse().ok()?, note: Note::parse(fields)? })
    }
}

/// What an earlier run did on the wafer that it left unfinished.
pub(super) struct Earlier {
    pub wafer_id: String,
    sites: Vec<Site>,
    notes: Vec<Stamped>,
}

#[derive(Default)]
pub(super) struct Progress {
    file: Option<(PathBuf, File)>,
    logged: Vec<LoggedWafer>,
    notes: Vec<Stamped>,
    unfinished: Option<(i32, Earlier)>,
    /// The slot under test, and how many of its sites are in the lot file.
    stamp: (i32, usize),
    /// Whether the last wafer so far was given up.
    abandoned: bool,
    /// Whether the earlier run left its notes behind.
    was_interrupted: bool,
}

impl Progress {
    pub fn open(&mut self, lot_file: &Path, mut logged: Vec<LoggedWafer>, mode: Mode) -> Step {
        let path = beside::notes_path(lot_file);
        let text =
            if mode == Mode::Resume { fs::read_to_string(&path).unwrap_or_default() } else { String::new() };
        let noted = text.lines().find_map(|line| line.strip_prefix(APPENDED_AFTER)?.parse().ok());
        let foreign = if mode == Mode::Append { logged.len() } else { noted.unwrap_or(0).min(logged.len()) };
        logged.drain(..foreign);
        let is_logged = |it: &Stamped| {
            let covers = |logged: &LoggedWafer| {
                it.sites <= logged.sites.len() && (logged.closed || it.note != Note::WaferDone)
            };
            logged.iter().any(|logged| logged.wafer.slot == it.slot && covers(logged))
        };
        self.notes = text.split_inclusive('\n').filter_map(Stamped::parse).filter(is_logged).collect();
        (self.logged, self.was_interrupted) = (logged, !text.is_empty());
        let kept: String = self.notes.iter().map(Stamped::line).collect();
        // Replaced in one step, since this run may be killed too.
        let draft = path.with_extension("resume~");
        let file = fs::write(&draft, format!("{FIRST_LINE}{APPENDED_AFTER}{foreign}\n{kept}"))
            .and_then(|()| fs::rename(&draft, &path))
            .and_then(|()| OpenOptions::new().append(true).open(&path));
        let file = file.map_err(|error| Stop::Notes(path.clone(), error))?;
        self.file = Some((path, file));
        Ok(())
    }

    pub fn begin_wafer(&mut self, slot: i32) -> Option<Earlier> {
        let earlier =
            self.unfinished.take().filter(|unfinished| unfinished.0 == slot).map(|(_, earlier)| earlier);
        (self.stamp, self.abandoned) =
            ((slot, earlier.as_ref().map_or(0, |earlier| earlier.sites.len())), false);
        earlier
    }

    pub fn count_site(&mut self) {
        self.stamp.1 += 1;
    }

    pub fn record(&mut self, notes: impl IntoIterator<Item = Note>) -> Step {
        let (Some((path, file)), (slot, sites)) = (&mut self.file, self.stamp) else { return Ok(()) };
        for note in notes {
            self.abandoned |= note == Note::AbandonWafer;
            let written = file.write_all(Stamped { slot, sites, note }.line().as_bytes());
            written.map_err(|error| Stop::Notes(path.clone(), error))?;
        }
        Ok(())
    }

    /// The lot is complete. Without its notes, a last wafer that was given up would look unfinished.
    pub fn finish(&mut self) {
        if let Some((path, mut file)) = self.file.take() {
            // At worst a file stays behind, and the lot draws a warning.
            let _ = if self.abandoned {
                file.write_all(beside::COMPLETE_MARK.as_bytes())
            } else {
                fs::remove_file(path)
            };
        }
    }
}

impl Lot {
    /// Takes the finished wafers off the slot list, and puts an unfinished one first.
    pub(super) fn skip_logged_wafers(&mut self, cassette: &mut Cassette) -> Step {
        let (mut logged, notes) =
            (std::mem::take(&mut self.progress.logged), std::mem::take(&mut self.progress.notes));
        let Some(last) = logged.last() else { return Ok(()) };
        // Slots that an earlier run counted off one by one are now loaded by number.
        let was_unmapped = std::mem::take(&mut cassette.is_unmapped);
        self.summary.earlier_sites = logged.iter().map(|wafer| wafer.sites.len()).sum();
        let mut slots: Vec<_> = Live::list(*self.shared.current_slot).collect();
        for Stamped { note, .. } in &notes {
            if let Note::PlanFor(slot, plan) = note {
                let nodes = slots.iter_mut().filter(|node| slot_number(**node) == Some(*slot));
                nodes.for_each(|node| _ = node.wpfname.set_text(plan));
            }
        }
        let slot = last.wafer.slot;
        let notes: Vec<Stamped> = notes.into_iter().filter(|it| it.slot == slot).collect();
        let times = |count: usize| count >= logged.iter().filter(|wafer| wafer.wafer.slot == slot).count();
        let is_done = last.closed && times(notes.iter().filter(|it| it.note == Note::WaferDone).count());
        self.progress.abandoned = notes.iter().any(|it| it.note == Note::AbandonWafer);
        let unfinished = logged.pop_if(|_| !is_done);
        let mut take = |slot: i32| {
            slots.iter().position(|&node| slot_number(node) == Some(slot)).map(|at| slots.remove(at))
        };
        *self.shared.wafers_tested = logged.iter().filter_map(|wafer| take(wafer.wafer.slot)).count() as i32;
        match unfinished.map(|wafer| (take(slot), wafer)) {
            Some((Some(node), wafer)) => {
                slots.insert(0, node);
                self.progress.unfinished =
                    Some((slot, Earlier { wafer_id: wafer.wafer.id, sites: wafer.sites, notes }));
            }
            Some((None, wafer)) if !wafer.closed || self.progress.was_interrupted => {
                return Err(format!(
                    "wafer {} is unfinished, but slot {slot} is empty or not in the plan",
                    wafer.wafer.id
                )
                .into());
            }
            _ => {}
        }
        if was_unmapped {
            lpt_kui::print(
                "ktxe: the prober cannot map its cassette, so the remaining slots are tried in turn",
            );
        }
        *self.shared.current_slot = link(slots);
        Ok(())
    }

    /// Ends the unfinished wafer as it stands, if it could not be taken up again.
    pub(super) fn close_unfinished_wafer(&mut self) -> Step {
        match self.progress.unfinished.take() {
            Some(_) => log(|writer| if writer.in_wafer() { writer.end_wafer() } else { Ok(()) }),
            None => Ok(()),
        }
    }

    /// Walks past the logged sites, taking their decisions again. Returns the first node after them.
    pub(super) fn skip_logged_sites(&mut self, earlier: Earlier) -> Step<Option<Node>> {
        let mut next = Live::at(wwp::head());
        for (count, site) in (1..).zip(&earlier.sites) {
            // A module may have renamed the site, or moved it. Sites in between were skipped the first time.
            let firsts = || std::iter::successors(next, |&node| wwp::next_site(node));
            let found = firsts().find(|node| (node.sitex, node.sitey) == (site.column, site.row));
            let first = found.or_else(|| firsts().find(|node| node.siteid.holds(&site.id)));
            let first = first
                .ok_or_else(|| format!("site {} is in the lot file, but not next in this plan", site.id))?;
            let last = wwp::rest_of_site(first).last().unwrap_or(first);
            for Stamped { note, .. } in earlier.notes.iter().filter(|it| it.sites == count) {
                match note {
                    Note::AbandonWafer => {
                        self.request_abort(level::WAFER, || "in the earlier run".to_owned())
                    }
                    Note::SkipSubsite(id) => skip_subsite(Live::list(last.next), id),
                    other => adaptive::repeat_decision(other, first)?,
                }
            }
            next = last.following();
        }
        *self.shared.sites_tested = earlier.sites.len() as i32;
        self.progress.abandoned = *self.shared.abort_level == level::WAFER;
        Ok(next)
    }
}
