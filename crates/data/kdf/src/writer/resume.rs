//! Goes on with a lot file that an earlier run began.

use super::{Mode, Writer};
use crate::extent::Extent;
use crate::header::SIMULATED_LINE;
use crate::ledger::{Fact, Mark, Visit};
use crate::reader::Level;
use crate::recover::{Point, Survey};
use crate::store::Locked;
use crate::{Error, Gap, Header, LoggedWafer, Reader, Result, Run, beside};

const CUT_OFF: &str = "the file was cut off here";

impl Writer {
    pub(super) fn carry_on(locked: Locked, new: &Header, mode: Mode, decimals: usize) -> Result<Self> {
        let mut writer = Self::at(locked, Header::default(), 0, decimals)?;
        let survey = writer.survey()?;
        survey.warnings.log();
        if mode == Mode::Resume {
            writer.adopt(survey, false);
            return Ok(writer);
        }
        let (old, cut_site) = (&survey.header, survey.cut_site.clone());
        let was_unfinished = match old.run {
            // Such a lot goes on saying so, unless the new run will call it complete.
            Some(Run::Unfinished) => new.run.is_some(),
            Some(Run::Complete) => survey.is_cut_off || survey.numbering.wafers < old.ledger.wafers,
            None => new.run.is_some() && (survey.is_cut_off || beside::unfinished(writer.path()).is_some()),
        };
        writer.adopt(survey, true);
        (writer.standing_tags, writer.last_wafer_end) = Default::default();
        if let Some(id) = cut_site {
            writer.site.0 = id;
            writer.mark_site(Gap::Aborted, CUT_OFF)?;
        }
        if writer.in_wafer() {
            writer.mark_wafer(Gap::Aborted, CUT_OFF, 0)?;
        }
        if was_unfinished {
            writer.add(Mark { visit: Visit::default(), fact: Fact::BrokenOff });
        }
        writer.stored.inherited = 0;
        writer.push_missing_ends();
        match new.run {
            Some(run) => writer.set_run(run)?,
            None => writer.flush()?,
        }
        Ok(writer)
    }

    fn survey(&self) -> Result<Survey> {
        Survey::of(&mut Reader::new(self.locked.rewound()?, self.path())?)
    }

    /// Takes over the state of the file at its last whole line, or else at its last whole site or wafer. What
    /// follows that point stays on the disk until the next write.
    fn adopt(&mut self, mut survey: Survey, every_line: bool) {
        let point = if every_line { survey.last_line } else { survey.last_complete };
        let siteless = survey.wafers.pop_if(|wafer| !wafer.closed && wafer.sites.is_empty() && !every_line);
        survey.standing_tags.truncate(if every_line { usize::MAX } else { survey.complete_tags });
        self.site_order = survey.header.site_order.unwrap_or(self.site_order);
        (self.header, self.ending, self.numbering) = (survey.header, survey.ending, survey.numbering);
        (self.written, self.level, self.trail) = (point.offset, point.level, point.trail);
        (self.logged, self.standing_tags) = (survey.wafers, survey.standing_tags);
        self.last_wafer_end = survey.last_wafer_end.filter(|_| point.level == Level::Lot);
        self.wafer_line = survey.wafer_line.filter(|_| every_line);
        (self.site_gap, self.has_tail) = (None, true);
        self.pending.clear();
        self.push("");
        let marks = self.header.ledger.marks.len();
        self.opened = (survey.stops, marks);
        self.stored = super::marks::Stored { marks, inherited: marks, ..Default::default() };
        // A mark is stored before its site, so the last ones may be torn, or speak of what never came.
        if self.header.run == Some(Run::Unfinished) {
            self.stored.is_stale = self.header.ledger.damaged.pop_if(|line| line.ends_with('#')).is_some();
        }
        if siteless.is_some() {
            self.renumber();
        }
        let mut numbering = self.numbering.clone();
        if let Some(id) = survey.cut_site.filter(|_| every_line) {
            numbering.end_site(&id);
        }
        self.retain_marks(|mark| numbering.covers(mark));
    }

    /// Counts the logged wafers and sites afresh.
    fn renumber(&mut self) {
        self.numbering = Default::default();
        for LoggedWafer { wafer, sites, .. } in &self.logged {
            self.numbering.begin_wafer(wafer);
            sites.iter().for_each(|site| _ = self.numbering.end_site(&site.id));
        }
    }

    /// What the file held. After [`Mode::Resume`], a last wafer that is not `closed` is open now: go on
    /// with `put_site` or `end_wafer`.
    pub fn logged(&self) -> &[LoggedWafer] {
        &self.logged
    }

    /// After [`Mode::Resume`] and before any `put_wafer`, goes on inside the last logged wafer even though
    /// it was closed. The lot's closing tags go, to be put again. Does nothing if the wafer is open.
    pub fn reopen_wafer(&mut self) -> Result<()> {
        if self.in_wafer() {
            return Ok(());
        }
        if self.last_wafer_end.is_some() {
            self.leave_complete()?;
        }
        let end = self.last_wafer_end.take().ok_or(Error::CallOrder("there is no wafer to reopen"))?;
        self.locked.file.set_len(end.offset).map_err(Error::writing(self.path()))?;
        self.standing_tags.retain(|tag| !end.later_tags.contains(tag));
        self.standing_tags.extend(end.own_tags);
        self.pending.clear();
        (self.written, self.level, self.trail, self.has_tail) = (end.offset, Level::Wafer, end.trail, false);
        let visit = self.numbering.visit.clone();
        self.retain_marks(|mark| mark.visit != visit || !matches!(mark.fact, Fact::Wafer { .. }));
        Ok(())
    }

    /// For a run that will not put again any tag that the lot has, so that none which it does put is dropped.
    pub fn forget_standing_tags(&mut self) {
        self.standing_tags.clear();
    }

    /// Comes before any cut, so that a shortened lot never calls itself complete.
    fn leave_complete(&mut self) -> Result<()> {
        if self.header.run == Some(Run::Complete) { self.set_run(Run::Unfinished) } else { Ok(()) }
    }

    /// The present position, once all before it has been handed to the operating system.
    pub fn extent(&mut self) -> Result<Extent> {
        if self.level == Level::Site {
            self.expect(Level::Wafer)?;
        }
        self.flush()?;
        Ok(Extent { trail: self.trail, marks: self.header.ledger.marks.len() })
    }

    /// Whether the file, as it was opened, reaches `extent`. It may not after a power cut or an edit.
    pub fn holds(&self, extent: &Extent) -> bool {
        let (stops, marks) = &self.opened;
        *extent == Extent::default() || (stop_at(stops, extent).is_some() && extent.marks <= *marks)
    }

    /// Cuts the lot back to `extent`, marks it unfinished and goes on from there.
    pub fn rewind(&mut self, extent: &Extent) -> Result<()> {
        if !self.has_tail {
            self.flush()?;
        }
        let survey = self.survey()?;
        let stop =
            stop_at(&survey.stops, extent).filter(|_| extent.marks <= survey.header.ledger.marks.len());
        let cause = "it no longer holds all that its run had logged: it was cut short or edited".to_owned();
        let stop = stop.ok_or_else(|| Error::Mismatch { path: self.path().to_owned(), cause })?;
        // A cut lot that still calls itself complete has too few wafers, or ends inside one.
        let length = stop.offset + self.ending.len() as u64;
        let file = &self.locked.file;
        if file.metadata().map_err(Error::opening(self.path()))?.len() > length {
            file.set_len(length).map_err(Error::writing(self.path()))?;
        }
        self.adopt(self.survey()?, true);
        self.header.ledger.marks = survey.header.ledger.marks[..extent.marks].to_vec();
        self.stored.inherited = 0;
        self.set_run(Run::Unfinished)
    }
}

fn stop_at(stops: &[Point], extent: &Extent) -> Option<Point> {
    stops.get(extent.trail.steps).copied().filter(|stop| stop.trail == extent.trail)
}

/// Makes an existing file fit to be continued: 8-bit text, and marked if simulated readings will join it.
pub(super) fn prepare(old: &mut Locked, new: &Header, mode: Mode) -> Result<()> {
    let reader = Reader::new(old.rewound()?, &old.path)?;
    let kind = |simulated| if simulated { "simulated" } else { "measured" };
    let mut splices = Vec::new();
    if reader.header().simulated != new.simulated {
        let cause = format!("the lot is {} but this run is {}", kind(!new.simulated), kind(new.simulated));
        if mode == Mode::Resume {
            return Err(Error::Mismatch { path: old.path.clone(), cause });
        }
        log::warn!("{}: {cause}; the whole lot is marked as simulated", old.path.display());
        let (at, ending) = (reader.layout.own_lines, reader.layout.ending);
        splices.extend(new.simulated.then(|| (at..at, format!("{SIMULATED_LINE}{ending}"))));
    }
    if splices.is_empty() && !reader.lines.is_transcoded() { Ok(()) } else { old.splice(&splices) }
}
