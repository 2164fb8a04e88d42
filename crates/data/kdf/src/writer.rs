//! Logs a lot. A site reaches the file when it ends, and a wafer reaches the disk when it ends.

use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::header::SIMULATED_LINE;
use crate::reader::Level;
use crate::record::{END_OF_SITE, END_OF_WAFER};
use crate::recover::{Survey, WaferEnd};
use crate::store::{Locked, Old};
use crate::syntax::screen_id;
use crate::{Error, Header, LoggedWafer, NOT_MEASURED, Reader, Result, Site, Tag, Wafer, edit, number};

/// What to do with a lot file that is already there. With none, every mode starts one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Make it the backup.
    Create,
    /// Keep its header and every whole record, end a site or wafer that was cut off, and add wafers.
    Append,
    /// Keep its header, drop a site that was cut off, and go on inside a wafer that has complete sites but
    /// no end: see [`Writer::logged`]. A lot or wafer tag that is put again is not doubled.
    Resume,
}

#[derive(Debug)]
pub struct Writer {
    locked: Locked,
    header: Header,
    /// How many bytes the file has.
    written: u64,
    /// What follows them. It stays here when a write fails, and the next write tries again.
    pending: Vec<u8>,
    level: Level,
    /// The open site's id, and where its line starts.
    site: (String, u64),
    /// Where the open wafer's line is, until it has a site.
    wafer_line: Option<Range<u64>>,
    ending: &'static str,
    decimals: usize,
    logged: Vec<LoggedWafer>,
    standing_tags: Vec<Tag>,
    /// What `reopen_wafer` needs, for as long as it may be called.
    last_wafer_end: Option<WaferEnd>,
}

impl Writer {
    /// Opens a lot file and locks it against other writers. A blank start time is filled from the clock.
    pub fn open(path: &Path, header: &Header, mode: Mode) -> Result<Self> {
        let mut header = header.clone();
        if header.start_time.trim().is_empty() {
            header.start_time = crate::start_time_now();
        }
        let text = header.render()?;
        let decimals = number::decimals_from_env()?;
        let old = Locked::open_if_present(path)?;
        let start = |old: Option<(&Locked, Old)>| {
            let locked = Locked::install(path, old, |out| {
                out.write_all(text.as_bytes()).map_err(Error::writing(path))
            })?;
            Ok(Self::at(locked, header.clone(), text.len() as u64, decimals))
        };
        let Some(mut old) = old else { return start(None) };
        if mode == Mode::Create {
            return start(Some((&old, Old::BackUp)));
        }
        match prepare(&mut old, &header, mode) {
            Err(cut @ Error::CutHeader { .. }) => {
                log::warn!("{cut}; it holds no data and is started afresh");
                start(Some((&old, Old::Drop)))
            }
            prepared => prepared.and_then(|()| Self::carry_on(old, mode, decimals)),
        }
    }

    fn at(locked: Locked, header: Header, written: u64, decimals: usize) -> Self {
        let (pending, site, logged, standing_tags, last_wafer_end) = Default::default();
        Self {
            locked,
            header,
            written,
            pending,
            level: Level::Lot,
            site,
            wafer_line: None,
            ending: "\n",
            decimals,
            logged,
            standing_tags,
            last_wafer_end,
        }
    }

    fn carry_on(locked: Locked, mode: Mode, decimals: usize) -> Result<Self> {
        let mut reader = Reader::new(locked.rewound()?, &locked.path)?;
        let survey = Survey::of(&mut reader)?;
        reader.warnings().log();
        let (header, ending) = (reader.header().clone(), reader.layout.ending);
        let point = if mode == Mode::Resume { survey.last_complete } else { survey.last_line };
        let mut writer =
            Self { ending, level: point.level, ..Self::at(locked, header, point.offset, decimals) };
        writer.push("");
        // Where the ending is there already, this keeps it on the disk throughout.
        let kept = point.offset + ending.len() as u64;
        let Locked { file, path } = &writer.locked;
        if file.metadata().map_err(Error::opening(path))?.len() > kept {
            file.set_len(kept).map_err(Error::writing(path))?;
        }
        writer.logged = survey.wafers;
        if mode == Mode::Resume {
            (writer.standing_tags, writer.last_wafer_end) = (survey.standing_tags, survey.last_wafer_end);
        } else {
            writer.push_missing_ends();
        }
        writer.flush().map(|()| writer)
    }

    pub fn path(&self) -> &Path {
        &self.locked.path
    }

    /// The header in the file, which is the old one unless the file is new.
    pub fn header(&self) -> &Header {
        &self.header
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
        let end = self.last_wafer_end.take().ok_or(Error::CallOrder("there is no wafer to reopen"))?;
        self.locked.file.set_len(end.offset).map_err(Error::writing(self.path()))?;
        self.standing_tags.retain(|tag| !end.later_tags.contains(tag));
        self.standing_tags.extend(end.own_tags);
        (self.written, self.level) = (end.offset, Level::Wafer);
        Ok(())
    }

    pub fn in_wafer(&self) -> bool {
        self.level != Level::Lot
    }

    /// The id of the open site.
    pub fn site(&self) -> Option<&str> {
        (self.level == Level::Site).then_some(&self.site.0)
    }

    fn expect(&self, level: Level) -> Result<()> {
        Err(Error::CallOrder(match (level, self.level) {
            _ if level == self.level => return Ok(()),
            (Level::Site, _) => "no site is open",
            (_, Level::Site) => "a site is still open",
            (Level::Wafer, _) => "no wafer is open",
            (Level::Lot, _) => "a wafer is still open",
        }))
    }

    fn push(&mut self, line: &str) {
        self.pending.extend_from_slice(line.as_bytes());
        self.pending.extend_from_slice(self.ending.as_bytes());
    }

    pub fn put_wafer(&mut self, wafer: &Wafer) -> Result<()> {
        self.expect(Level::Lot)?;
        let start = self.end();
        self.push(&wafer.line()?);
        self.wafer_line = Some(start..self.end());
        self.level = Level::Wafer;
        self.standing_tags.clear();
        self.last_wafer_end = None;
        Ok(())
    }

    /// Replaces the open wafer's line, and keeps its tags. Does nothing once the wafer has a site.
    pub fn amend_wafer(&mut self, wafer: &Wafer) -> Result<()> {
        self.expect(Level::Wafer)?;
        let Some(old) = self.wafer_line.clone() else { return Ok(()) };
        let line = wafer.line()? + self.ending;
        self.take_back(old.start)?;
        self.pending
            .splice((old.start - self.written) as usize..(old.end - self.written) as usize, line.bytes());
        self.wafer_line = Some(old.start..old.start + line.len() as u64);
        Ok(())
    }

    /// The length of the file once everything pending is written.
    fn end(&self) -> u64 {
        self.written + self.pending.len() as u64
    }

    /// Makes all from `start` on pending again, if some of it was flushed.
    fn take_back(&mut self, start: u64) -> Result<()> {
        if start < self.written {
            let (file, mut tail) = (&self.locked.file, vec![0; (self.written - start) as usize]);
            file.read_exact_at(&mut tail, start)
                .and_then(|()| file.set_len(start))
                .map_err(Error::writing(self.path()))?;
            self.pending.splice(..0, tail);
            self.written = start;
        }
        Ok(())
    }

    pub fn put_site(&mut self, site: &Site) -> Result<()> {
        self.expect(Level::Wafer)?;
        let line = site.line()?;
        self.site = (site.id.clone(), self.end());
        self.wafer_line = None;
        self.push(&line);
        self.level = Level::Site;
        Ok(())
    }

    /// Whether `put_result` would take a result with this id now.
    pub fn check_result(&self, id: &str) -> Result<()> {
        self.expect(Level::Site).and_then(|()| screen_id("parameter id", id))
    }

    /// Logs one result. An infinity or NaN is logged as not measured.
    pub fn put_result(&mut self, id: &str, value: f32) -> Result<()> {
        self.check_result(id)?;
        // Widened by its spelling, so that extra decimals show 7e22 and not the `float` nearest to it.
        let value = match value {
            _ if !value.is_finite() => NOT_MEASURED,
            _ if value.abs() > 9e19 => number::widen(value),
            _ => f64::from(value),
        };
        self.pending.extend_from_slice(id.as_bytes());
        self.pending.push(b',');
        number::push_exponential(&mut self.pending, value, self.decimals);
        self.push("");
        Ok(())
    }

    /// Logs a user tag, which belongs to the open site, or else the open wafer, or else the lot.
    pub fn put_tag(&mut self, name: &str, text: &str) -> Result<()> {
        let line = Tag { name: name.to_owned(), text: text.to_owned() }.line()?;
        let tag = Tag::parse(&line);
        match self.standing_tags.iter().position(|old| Some(old) == tag.as_ref()) {
            Some(index) if self.level != Level::Site => drop(self.standing_tags.remove(index)),
            _ => self.push(&line),
        }
        Ok(())
    }

    /// Ends the site, which from then on survives the death of the process.
    pub fn end_site(&mut self) -> Result<()> {
        self.expect(Level::Site)?;
        self.push(END_OF_SITE);
        self.level = Level::Wafer;
        self.flush()
    }

    /// Ends the wafer, which from then on survives a power cut.
    pub fn end_wafer(&mut self) -> Result<()> {
        self.expect(Level::Wafer)?;
        self.push(END_OF_WAFER);
        self.level = Level::Lot;
        self.sync()
    }

    /// Forgets the open site, if there is one, as if it had never begun.
    pub fn discard_site(&mut self) -> Result<()> {
        if self.level != Level::Site {
            return Ok(());
        }
        let start = self.site.1;
        self.take_back(start)?;
        self.pending.truncate((start - self.written) as usize);
        self.level = Level::Wafer;
        Ok(())
    }

    /// Replaces the comment in the stored header.
    pub fn set_comment(&mut self, comment: &str) -> Result<()> {
        self.flush()?;
        edit::replace_comment(&mut self.locked, comment)?;
        let length = self.locked.file.metadata().map_err(Error::opening(self.path()))?.len();
        let wafer_line = self.wafer_line.iter_mut().flat_map(|line| [&mut line.start, &mut line.end]);
        let wafer_end = self.last_wafer_end.iter_mut().map(|end| &mut end.offset);
        for offset in wafer_line.chain(wafer_end).chain([&mut self.site.1]) {
            *offset = (*offset + length).saturating_sub(self.written);
        }
        self.written = length;
        comment.clone_into(&mut self.header.comment);
        Ok(())
    }

    /// Hands everything logged so far to the operating system.
    pub fn flush(&mut self) -> Result<()> {
        if let Err(error) = self.locked.file.write_all_at(&self.pending, self.written) {
            // Should this fail too, the file is merely cut off, which readers cope with.
            let _ = self.locked.file.set_len(self.written);
            return Err(Error::writing(self.path())(error));
        }
        self.written += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }

    fn sync(&mut self) -> Result<()> {
        self.flush()?;
        self.locked.file.sync_data().map_err(Error::writing(self.path()))
    }

    fn push_missing_ends(&mut self) {
        if self.level == Level::Site {
            self.push(END_OF_SITE);
        }
        if self.in_wafer() {
            self.push(END_OF_WAFER);
        }
        self.level = Level::Lot;
    }

    /// Ends an open site and wafer, and closes the file.
    pub fn close(mut self) -> Result<()> {
        self.push_missing_ends();
        self.sync()
    }

    /// Closes the file of a run that was interrupted. The open site is dropped and the open wafer gets no
    /// end, which is how [`Mode::Resume`] and every reader know that it is unfinished.
    pub fn suspend(mut self) -> Result<()> {
        self.discard_site()?;
        self.sync()
    }
}

/// Makes an existing file fit to be continued: 8-bit text, and marked if simulated readings will join it.
fn prepare(old: &mut Locked, new: &Header, mode: Mode) -> Result<()> {
    let reader = Reader::new(old.rewound()?, &old.path)?;
    let kind = |simulated| if simulated { "simulated" } else { "measured" };
    let mut splices = Vec::new();
    if reader.header().simulated != new.simulated {
        let cause = format!("the lot is {} but this run is {}", kind(!new.simulated), kind(new.simulated));
        if mode == Mode::Resume {
            return Err(Error::Mismatch { path: old.path.clone(), cause });
        }
        log::warn!("{}: {cause}; the whole lot is marked as simulated", old.path.display());
        let (at, ending) = (reader.layout.end_marker.start, reader.layout.ending);
        splices.extend(new.simulated.then(|| (at..at, format!("{SIMULATED_LINE}{ending}"))));
    }
    if splices.is_empty() && !reader.lines.is_transcoded() { Ok(()) } else { old.splice(&splices) }
}
