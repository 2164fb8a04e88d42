//! Keeps the ledger in the header up to date while the body grows.
//!
//! A mark must be in the file before the site that it speaks of, or a half-tested die could pass. Rewriting
//! the file for each would take quadratic time, so the first mark reserves lines of `#` in the header, and
//! later ones overwrite those. The room doubles when it runs out, and goes when the run is complete.

use std::ops::Range;
use std::os::unix::fs::FileExt;

use super::Writer;
use crate::header::{Layout, ROOM};
use crate::ledger::{Fact, Mark, Visit, Why};
use crate::limits::LimitsUsed;
use crate::reader::Level;
use crate::syntax::{refuse, screen_id, unquote};
use crate::{Error, Gap, Reader, Result, Run, Site, Wafer, number};

const LEAST_ROOM: usize = 4096;
const ROOM_LINE: usize = 127;

/// How the stored ledger stands against the one in the writer's header.
#[derive(Debug, Default)]
pub(super) struct Stored {
    /// How many of the marks are in the file.
    pub marks: usize,
    /// Whether it differs by more than marks at the end.
    pub is_stale: bool,
    /// The reserved bytes that are still free.
    pub room: Range<u64>,
    /// How many marks an earlier run made that this one may make again.
    pub inherited: usize,
    /// Whether the limits in force have been noted for the open wafer.
    pub has_limits: bool,
}

impl Writer {
    /// Says whether the run has reached its end. It cannot have while a wafer is open.
    pub fn set_run(&mut self, run: Run) -> Result<()> {
        if run == Run::Complete {
            self.expect(Level::Lot)?;
            // The header must not promise what a power cut could still take away.
            self.sync()?;
        }
        self.header.run = Some(run);
        self.header.ledger.wafers = if run == Run::Complete { self.numbering.wafers } else { 0 };
        self.stored.is_stale = true;
        self.sync()
    }

    /// Names the limits that judge the sites from now on.
    pub fn set_limits(&mut self, used: LimitsUsed) -> Result<()> {
        let is_first =
            self.numbering.sites == 0 && !self.header.ledger.marks.iter().any(Mark::is_missed_site);
        if is_first && self.header.ledger.limits.as_ref() != Some(&used) {
            (self.header.ledger.limits, self.stored.is_stale) = (Some(used.clone()), true);
        }
        (self.limits, self.stored.has_limits) = (Some(used), false);
        Ok(())
    }

    /// Says that the open site was not tested to its end. The first cause stands.
    pub fn mark_site(&mut self, gap: Gap, cause: &str) -> Result<()> {
        self.expect(Level::Site)?;
        self.site_gap.get_or_insert_with(|| Why::new(gap, cause));
        Ok(())
    }

    /// Says that a planned site of the open wafer is not in the file.
    pub fn note_missed_site(&mut self, site: &Site, gap: Gap, cause: &str) -> Result<()> {
        self.expect_wafer()?;
        screen_id("site id", &site.id)?;
        let (row, column) = (number::finite(site.row), number::finite(site.column));
        let site = Site { id: unquote(&site.id).to_owned(), row, column };
        self.note_limits();
        self.mark(Fact::MissedSite(site, Why::new(gap, cause)));
        Ok(())
    }

    /// Says that the open wafer was given up before its last site. The first cause stands.
    pub fn mark_wafer(&mut self, gap: Gap, cause: &str, dies_left: u32) -> Result<()> {
        self.expect_wafer()?;
        if !self.wafer_facts().any(|fact| matches!(fact, Fact::Wafer { .. })) {
            self.mark(Fact::Wafer { dies_left, why: Why::new(gap, cause) });
        }
        Ok(())
    }

    /// Says that a planned wafer is not in the file.
    pub fn note_skipped_wafer(&mut self, wafer: &Wafer, gap: Gap, cause: &str) -> Result<()> {
        refuse("wafer id", &wafer.id, &[','])?;
        let mark = Mark { visit: Visit::new(wafer, 0), fact: Fact::SkippedWafer(Why::new(gap, cause)) };
        // Each run of a lot finds the same empty slots.
        if !self.header.ledger.marks.contains(&mark) {
            self.add(mark);
        }
        Ok(())
    }

    fn expect_wafer(&self) -> Result<()> {
        if self.in_wafer() { Ok(()) } else { self.expect(Level::Wafer) }
    }

    /// What the ledger says of the last wafer, latest first.
    fn wafer_facts(&self) -> impl Iterator<Item = &Fact> {
        let marks = self.header.ledger.marks.iter().rev().filter(|mark| mark.visit.number != 0);
        marks.take_while(|mark| mark.visit == self.numbering.visit).map(|mark| &mark.fact)
    }

    pub(super) fn mark(&mut self, fact: Fact) {
        self.add(Mark { visit: self.numbering.visit.clone(), fact });
    }

    pub(super) fn add(&mut self, mark: Mark) {
        let marks = &mut self.header.ledger.marks;
        if !marks.iter().take(self.stored.inherited).any(|old| *old == mark) {
            marks.push(mark);
        }
    }

    /// Drops the marks that `keep` refuses.
    pub(super) fn retain_marks(&mut self, keep: impl Fn(&Mark) -> bool) {
        let marks = &mut self.header.ledger.marks;
        let before = marks.len();
        marks.retain(keep);
        self.stored.is_stale |= marks.len() != before;
    }

    /// Notes the open wafer's limits as its first site ends or is missed, and again if they change.
    pub(super) fn note_limits(&mut self) {
        if !std::mem::replace(&mut self.stored.has_limits, true)
            && let Some(used) = self.limits.clone().filter(|_| !self.limits_are_noted())
        {
            let has_own = self.wafer_facts().any(|fact| fact.limits().is_some());
            let earlier =
                self.header.ledger.limits.clone().filter(|_| !has_own && self.numbering.wafer_has_sites());
            earlier.into_iter().chain([used]).for_each(|used| self.mark(Fact::Limits(used)));
        }
    }

    /// Counts the site that is ending, and notes its limits and its gap.
    pub(super) fn account_for_site(&mut self) {
        self.note_limits();
        let test = self.numbering.end_site(&self.site.0);
        if let Some(why) = self.site_gap.take() {
            self.mark(Fact::Site { id: unquote(&self.site.0).to_owned(), test, why });
        }
    }

    fn limits_are_noted(&self) -> bool {
        let own = self.wafer_facts().find_map(Fact::limits);
        own.or(self.header.ledger.limits.as_ref()) == self.limits.as_ref()
    }

    /// Gives the open wafer, which has no site yet, another name.
    pub(super) fn rename_wafer(&mut self, wafer: &Wafer) {
        let old = self.numbering.visit.clone();
        self.numbering.forget_wafer();
        self.numbering.begin_wafer(wafer);
        for mark in self.header.ledger.marks.iter_mut().filter(|mark| mark.visit == old) {
            self.stored.is_stale |= old != self.numbering.visit;
            mark.visit = self.numbering.visit.clone();
        }
    }

    /// Brings the stored ledger up to date.
    pub(super) fn store_ledger(&mut self) -> Result<()> {
        let count = self.header.ledger.marks.len();
        if self.stored.is_stale {
            self.restate_ledger()?;
        } else if self.stored.marks < count {
            let new = self.header.ledger.marks[self.stored.marks..].iter();
            let text: String = new.map(|mark| mark.line() + self.ending).collect();
            // The `#` keeps what is left of a reserved line from being blank.
            let (text, room) = (text + ROOM, self.stored.room.clone());
            if room.start + (text.len() + self.ending.len()) as u64 > room.end {
                self.restate_ledger()?;
            } else {
                self.overwrite(&text, room.start)?;
                self.stored.room.start += (text.len() - ROOM.len()) as u64;
            }
        }
        (self.stored.marks, self.stored.is_stale) = (count, false);
        Ok(())
    }

    fn overwrite(&self, text: &str, offset: u64) -> Result<()> {
        self.locked.file.write_all_at(text.as_bytes(), offset).map_err(Error::writing(self.path()))
    }

    pub(super) fn layout(&self) -> Result<Layout> {
        Ok(Reader::new(self.locked.rewound()?, self.path())?.layout)
    }

    fn restate_ledger(&mut self) -> Result<()> {
        let (old, ledger) = (self.layout()?, &self.header.ledger);
        let mut text: String = ledger.lines(self.header.run).map(|line| line + self.ending).collect();
        let used = text.len();
        if self.header.run == Some(Run::Unfinished) && !ledger.marks.is_empty() {
            // One byte ends each line, so that a mark which stops anywhere leaves whole lines behind it.
            text += &(ROOM.repeat(ROOM_LINE) + "\n").repeat(used.max(LEAST_ROOM) / ROOM_LINE);
        }
        match &old.ledger[..] {
            // The usual end of a lot: only the `RUN` line changes.
            [span] if ledger.marks.is_empty() && span.end - span.start == text.len() as u64 => {
                self.overwrite(&text, span.start)?;
            }
            [] if text.is_empty() => {}
            _ => self.locked.splice(&old.replacing_ledger(text.clone()))?,
        }
        let end = self.follow_header(&old)?;
        self.stored.room = end - (text.len() - used) as u64..end;
        Ok(())
    }

    /// Moves every offset along after the header was rewritten, and returns where its end marker is now.
    pub(super) fn follow_header(&mut self, old: &Layout) -> Result<u64> {
        let (before, after) = (old.end_marker.start, self.layout()?.end_marker.start);
        let ranges = self.wafer_line.iter_mut().chain([&mut self.stored.room]);
        let ranges = ranges.flat_map(|range| [&mut range.start, &mut range.end]);
        let wafer_end = self.last_wafer_end.iter_mut().map(|end| &mut end.offset);
        for offset in ranges.chain(wafer_end).chain([&mut self.site.1, &mut self.written]) {
            *offset = (*offset + after).saturating_sub(before);
        }
        Ok(after)
    }
}
