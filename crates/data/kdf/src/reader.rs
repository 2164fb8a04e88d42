//! Streams a lot file, record by record.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use lpt_text::quoted;

use crate::find::FileKind;
use crate::header::Layout;
use crate::lines::Lines;
use crate::record::{END_OF_HEADER, END_OF_SITE, END_OF_WAFER};
use crate::syntax::{is_marker, split_tag, tidy, unquote};
use crate::{
    Error, Header, NOT_MEASURED, Name, Record, Result, Site, SiteOrder, Tag, Wafer, Warnings, number,
};

/// The innermost part of a lot that is open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    Lot,
    Wafer,
    Site,
}

/// A [`Record`] whose text is still in the reader.
enum Found {
    Wafer,
    Site,
    Result(f64),
    Tag,
    EndSite(bool),
    EndWafer(bool),
}

pub struct Reader<R = File> {
    pub(crate) lines: Lines<R>,
    header: Header,
    pub(crate) layout: Layout,
    site_order: SiteOrder,
    level: Level,
    wafer: Wafer,
    site: Site,
    tag: Tag,
    id: String,
    /// Where the last record starts.
    start: u64,
    /// Where the last whole line stops, before its ending.
    whole_until: u64,
    /// The `<EOW>` that also closed a site has yet to be reported.
    wafer_end_due: bool,
    finished: bool,
    cut_off: bool,
    warnings: Warnings,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        FileKind::Lot.confirm(path)?;
        Self::new(File::open(path).map_err(Error::opening(path))?, path)
    }
}

impl<R: Read> Reader<R> {
    /// Reads the header. `path` only names the input in messages.
    pub fn new(input: R, path: &Path) -> Result<Self> {
        let mut reader = Self::inside(Lines::new(input, path)?, Level::Lot, SiteOrder::default());
        (reader.header, reader.layout) = Header::read(&mut reader.lines, &mut reader.warnings)?;
        reader.site_order = reader.header.site_order.map_or_else(SiteOrder::from_env, Ok)?;
        reader.whole_until = reader.layout.end_marker.end;
        Ok(reader)
    }

    /// A reader of lines that start in mid-file.
    pub(crate) fn inside(lines: Lines<R>, level: Level, site_order: SiteOrder) -> Self {
        let start = lines.offset();
        let (header, layout, wafer, site, tag, id, warnings) = Default::default();
        let (whole_until, wafer_end_due, finished, cut_off) = (start, false, false, false);
        Self {
            lines,
            header,
            layout,
            site_order,
            level,
            wafer,
            site,
            tag,
            id,
            start,
            whole_until,
            wafer_end_due,
            finished,
            cut_off,
            warnings,
        }
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The order that the lot states, or else the one that is set for lots that state none.
    pub fn site_order(&self) -> SiteOrder {
        self.site_order
    }

    pub fn path(&self) -> &Path {
        &self.lines.path
    }

    /// The faults met so far.
    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }

    /// Whether the end of the file has been met in mid-wafer or in mid-line.
    pub fn is_cut_off(&self) -> bool {
        self.cut_off
    }

    /// The last record's line, with its ending. It is empty for an end that the file lacks.
    pub(crate) fn span(&self) -> Range<u64> {
        self.start..if self.finished || self.wafer_end_due { self.start } else { self.lines.offset() }
    }

    pub(crate) fn whole_until(&self) -> u64 {
        self.whole_until
    }

    /// The next record, or `None` at the end of the file.
    #[inline]
    pub fn read(&mut self) -> Result<Option<Record<'_>>> {
        if self.level == Level::Site
            && let Some(plain) = PlainResult::at(self.lines.peek())
        {
            self.start = self.lines.offset();
            self.whole_until = self.start + plain.content as u64;
            let id = Name(&self.lines.take(plain.length)[..plain.id]);
            return Ok(Some(Record::Result { id, value: plain.value }));
        }
        Ok(self.find()?.map(|found| match found {
            Found::Wafer => Record::Wafer(&self.wafer),
            Found::Site => Record::Site(&self.site),
            Found::Result(value) => Record::Result { id: Name(self.id.as_bytes()), value },
            Found::Tag => Record::Tag(&self.tag),
            Found::EndSite(complete) => Record::EndSite { complete },
            Found::EndWafer(complete) => Record::EndWafer { complete },
        }))
    }

    #[inline(never)]
    fn find(&mut self) -> Result<Option<Found>> {
        if std::mem::take(&mut self.wafer_end_due) {
            return Ok(self.close(true));
        }
        while !self.finished {
            self.start = self.lines.offset();
            let Some(line) = self.lines.next()? else {
                self.finish("");
                break;
            };
            let text = tidy(&line.text);
            // A line with no ending may be cut anywhere: 4.61 is not 4.6120e-01. Only a marker shows its end.
            if line.ending.is_empty() && !is_marker(text, END_OF_SITE) && !is_marker(text, END_OF_WAFER) {
                self.finish(text);
                break;
            }
            self.whole_until = line.content_end();
            if let Some(found) = self.interpret(text)? {
                return Ok(Some(found));
            }
        }
        Ok(self.close(false))
    }

    fn finish(&mut self, fragment: &str) {
        self.finished = true;
        let place = match self.level {
            Level::Site => {
                format!(" in site {} of wafer {}", quoted(&self.site.id), quoted(&self.wafer.id))
            }
            Level::Wafer => format!(" in wafer {}", quoted(&self.wafer.id)),
            Level::Lot if fragment.is_empty() && !self.lines.is_truncated => return,
            Level::Lot => String::new(),
        };
        self.cut_off = true;
        let mut cause = format!("the file is cut off{place}");
        if !fragment.is_empty() {
            cause += &format!("; the unfinished line {} is left out", quoted(fragment));
        }
        self.warnings.always_add(&self.lines.path, self.lines.number, cause);
    }

    fn close(&mut self, complete: bool) -> Option<Found> {
        let found;
        (self.level, found) = match self.level {
            Level::Site => (Level::Wafer, Found::EndSite(complete)),
            Level::Wafer => (Level::Lot, Found::EndWafer(complete)),
            Level::Lot => return None,
        };
        Some(found)
    }

    fn warn(&mut self, causes: impl IntoIterator<Item = String>) {
        for cause in causes {
            self.warnings.add(&self.lines.path, self.lines.number, cause);
        }
    }

    fn interpret(&mut self, line: &str) -> Result<Option<Found>> {
        let (first, rest) = split_tag(line);
        // An id may start with `#`, but then its line ends in a number.
        let ends_in_number =
            || line.rsplit_once(',').is_some_and(|(_, last)| number::parse(unquote(last)).is_some());
        if line.is_empty() || (first.starts_with('#') && !ends_in_number()) {
            return Ok(None);
        }
        if first.starts_with('<') {
            return self.marker(line);
        }
        let faults;
        let found = match self.level {
            Level::Lot => {
                (self.wafer, faults) = Wafer::parse(line);
                self.level = Level::Wafer;
                Found::Wafer
            }
            Level::Wafer => {
                (self.site, faults) = Site::parse(line, self.site_order);
                self.level = Level::Site;
                Found::Site
            }
            Level::Site => {
                first.clone_into(&mut self.id);
                let value = number::parse(rest);
                faults = Vec::from_iter(value.is_none().then(|| {
                    format!(
                        "{} for {} is not a number; read as not measured (1e23)",
                        quoted(rest),
                        quoted(first)
                    )
                }));
                Found::Result(value.unwrap_or(NOT_MEASURED))
            }
        };
        self.warn(faults);
        Ok(Some(found))
    }

    fn marker(&mut self, line: &str) -> Result<Option<Found>> {
        if let Some(tag) = Tag::parse(line) {
            self.tag = tag;
            return Ok(Some(Found::Tag));
        }
        match self.level {
            _ if is_marker(line, END_OF_HEADER) => {
                return Err(self.lines.corrupt("a second header; join lot files with `kte merge`"));
            }
            Level::Site if is_marker(line, END_OF_SITE) => {}
            Level::Wafer if is_marker(line, END_OF_WAFER) => {}
            Level::Site if is_marker(line, END_OF_WAFER) => {
                self.warn([format!("site {} has no <EOS>", quoted(&self.site.id))]);
                self.wafer_end_due = true;
            }
            _ => {
                self.warn([format!("{} means nothing here and is skipped", quoted(line))]);
                return Ok(None);
            }
        }
        Ok(self.close(true))
    }
}

/// A result line exactly as a tester writes it, which nearly every line is.
struct PlainResult {
    id: usize,
    value: f64,
    content: usize,
    length: usize,
}

impl PlainResult {
    #[inline]
    fn at(bytes: &[u8]) -> Option<Self> {
        let id = first_irregular(bytes)?;
        if bytes[id] != b',' || bytes[0] == b'<' {
            return None;
        }
        let (value, digits) = number::parse_exponential(&bytes[id + 1..])?;
        let content = id + 1 + digits;
        let length = match bytes[content..] {
            [b'\n', ..] => content + 1,
            [b'\r', b'\n', ..] => content + 2,
            _ => return None,
        };
        Some(Self { id, value, content, length })
    }
}

/// The first byte that is not ASCII or is at most a comma: that covers blanks, quotes and line endings.
#[inline]
fn first_irregular(bytes: &[u8]) -> Option<usize> {
    const EACH: u64 = u64::MAX / 255;
    bytes.as_chunks::<8>().0.iter().take(32).enumerate().find_map(|(index, &chunk)| {
        let word = u64::from_le_bytes(chunk);
        let found = (word.wrapping_sub(EACH * (u64::from(b',') + 1)) | word) & (EACH * 0x80);
        (found != 0).then(|| index * 8 + found.trailing_zeros() as usize / 8)
    })
}
