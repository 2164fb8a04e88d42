//! Logs a lot. A site reaches the file when it ends, and a wafer reaches the disk when it ends.

mod absorb;
mod marks;
mod resume;

use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::extent::{Step, Trail};
use crate::ledger::Numbering;
use crate::limits::LimitsUsed;
use crate::reader::Level;
use crate::record::{END_OF_SITE, END_OF_WAFER};
use crate::recover::{Point, WaferEnd};
use crate::store::{Locked, Old, is_named_gzipped};
use crate::syntax::screen_id;
use crate::{Error, Gap, Header, LoggedWafer, Result, Run, Site, SiteOrder, Tag, Wafer, Why, edit, number};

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
    /// Whether the file goes on past `written`, with what an earlier run left. The next write drops that.
    has_tail: bool,
    level: Level,
    /// The open site's id, and where its line starts.
    site: (String, u64),
    site_gap: Option<Why>,
    /// Where the open wafer's line is, until it has a site.
    wafer_line: Option<Range<u64>>,
    ending: &'static str,
    decimals: usize,
    site_order: SiteOrder,
    numbering: Numbering,
    trail: Trail,
    stored: marks::Stored,
    limits: Option<LimitsUsed>,
    logged: Vec<LoggedWafer>,
    /// The places that the file had when it was opened, and how many marks.
    opened: (Vec<Point>, usize),
    standing_tags: Vec<Tag>,
    /// What `reopen_wafer` needs, for as long as it may be called.
    last_wafer_end: Option<WaferEnd>,
}

impl Writer {
    /// Opens a lot file and locks it against other writers. A blank start time is filled from the clock.
    pub fn open(path: &Path, header: &Header, mode: Mode) -> Result<Self> {
        if is_named_gzipped(path) {
            let cause = "a gzipped lot cannot be logged to; unpack it first".to_owned();
            return Err(Error::Mismatch { path: path.to_owned(), cause });
        }
        let mut header = header.clone();
        if header.start_time.trim().is_empty() {
            header.start_time = crate::start_time_now();
        }
        header.site_order = Some(header.site_order.map_or_else(SiteOrder::from_env, Ok)?);
        let text = header.render()?;
        let decimals = number::decimals_from_env()?;
        let old = Locked::open_if_present(path)?;
        let start = |old: Option<(&Locked, Old)>| {
            let locked = Locked::install(path, old, |out| {
                out.write_all(text.as_bytes()).map_err(Error::writing(path))
            })?;
            Self::at(locked, header.clone(), text.len() as u64, decimals)
        };
        let Some(mut old) = old else { return start(None) };
        if mode == Mode::Create {
            return start(Some((&old, Old::BackUp)));
        }
        match resume::prepare(&mut old, &header, mode) {
            Err(cut @ Error::CutHeader { .. }) => {
                log::warn!("{cut}; it holds no data and is started afresh");
                start(Some((&old, Old::Drop)))
            }
            prepared => prepared.and_then(|()| Self::carry_on(old, &header, mode, decimals)),
        }
    }

    fn at(locked: Locked, header: Header, written: u64, decimals: usize) -> Result<Self> {
        Ok(Self {
            locked,
            site_order: header.site_order.map_or_else(SiteOrder::from_env, Ok)?,
            stored: marks::Stored { marks: header.ledger.marks.len(), ..Default::default() },
            header,
            written,
            pending: Vec::new(),
            has_tail: false,
            level: Level::Lot,
            site: Default::default(),
            site_gap: None,
            wafer_line: None,
            ending: "\n",
            decimals,
            numbering: Numbering::default(),
            trail: Trail::default(),
            limits: None,
            logged: Vec::new(),
            opened: Default::default(),
            standing_tags: Vec::new(),
            last_wafer_end: None,
        })
    }

    pub fn path(&self) -> &Path {
        &self.locked.path
    }

    /// The header in the file, which is the old one unless the file is new.
    pub fn header(&self) -> &Header {
        &self.header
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
        self.numbering.begin_wafer(wafer);
        self.trail.add(Step::Wafer);
        self.stored.has_limits = false;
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
        self.rename_wafer(wafer);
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
        let line = site.line(self.site_order)?;
        (self.site, self.site_gap) = ((site.id.clone(), self.end()), None);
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
        self.pending.extend_from_slice(id.as_bytes());
        self.pending.push(b',');
        number::push_exponential(&mut self.pending, number::loggable(value), self.decimals);
        self.push("");
        Ok(())
    }

    /// Logs a user tag, which belongs to the open site, or else the open wafer, or else the lot.
    pub fn put_tag(&mut self, name: &str, text: &str) -> Result<()> {
        let line = Tag { name: name.to_owned(), text: text.to_owned() }.line()?;
        let tag = Tag::parse(&line);
        match self.standing_tags.iter().position(|old| Some(old) == tag.as_ref()) {
            Some(index) if self.level != Level::Site => drop(self.standing_tags.remove(index)),
            _ if self.level == Level::Site => self.push(&line),
            _ => {
                self.push(&line);
                self.trail.add(Step::Tag);
            }
        }
        Ok(())
    }

    /// Ends the site, which from then on survives the death of the process.
    pub fn end_site(&mut self) -> Result<()> {
        self.expect(Level::Site)?;
        self.push_site_end();
        self.flush()
    }

    fn push_site_end(&mut self) {
        self.account_for_site();
        self.push(END_OF_SITE);
        self.trail.add(Step::Site(&self.site.0));
        self.level = Level::Wafer;
    }

    /// Ends the wafer, which from then on survives a power cut.
    pub fn end_wafer(&mut self) -> Result<()> {
        self.expect(Level::Wafer)?;
        self.push_missing_ends();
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
        let old = self.layout()?;
        edit::replace_comment(&mut self.locked, comment)?;
        self.follow_header(&old)?;
        comment.clone_into(&mut self.header.comment);
        Ok(())
    }

    /// Hands everything logged so far to the operating system.
    pub fn flush(&mut self) -> Result<()> {
        if self.has_tail {
            // Where the last line's ending is there already, this keeps it on the disk throughout.
            let (file, kept) = (&self.locked.file, self.written + self.ending.len() as u64);
            if file.metadata().map_err(Error::opening(self.path()))?.len() > kept {
                file.set_len(kept).map_err(Error::writing(self.path()))?;
            }
            self.has_tail = false;
        }
        self.store_ledger()?;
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
            self.push_site_end();
        }
        if self.in_wafer() {
            self.push(END_OF_WAFER);
            self.trail.add(Step::EndWafer);
        }
        self.level = Level::Lot;
    }

    /// Ends an open site and wafer, and closes the file. In a lot that records its run, such a site is a gap.
    pub fn close(mut self) -> Result<()> {
        if self.level == Level::Site && self.header.run == Some(Run::Unfinished) {
            self.mark_site(Gap::Aborted, "the lot was closed here")?;
        }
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
