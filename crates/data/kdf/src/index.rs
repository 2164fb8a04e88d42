//! Random access to a lot: one pass notes where each site is, and a lookup then reads only that site.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::io::Read;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

use crate::lines::Lines;
use crate::reader::Level;
use crate::source::{Source, Text};
use crate::{Error, Reader, Record, Result, Site, SiteOrder, Tag, Wafer, number, open_lot, wildcard};

const CACHED_LOTS: usize = 32;
/// How much of a file that has grown must be unchanged for it to count as appended to.
const WITNESS: u64 = 4096;

/// The most recently used is last.
static CACHE: Mutex<Vec<Index>> = Mutex::new(Vec::new());

/// Runs `action` on the index of the lot at `path`, which is kept for as long as the file is unchanged.
pub fn with<T>(path: &Path, action: impl FnOnce(&mut Index) -> Result<T>) -> Result<T> {
    let now = Stamp::of(&fs::metadata(path).map_err(Error::opening(path))?);
    let mut cache = CACHE.lock();
    let cached = cache.iter().rposition(|index| index.path == path).map(|at| cache.remove(at));
    let mut index = match cached {
        Some(index) if index.stamp == now => index,
        Some(index) if index.was_appended_to(now) => index.extended(now)?,
        _ => Index::build(path)?,
    };
    let outcome = action(&mut index);
    if cache.len() == CACHED_LOTS {
        cache.remove(0);
    }
    cache.push(index);
    outcome
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    identity: (u64, u64),
    length: u64,
    changed: (i64, i64),
}

impl Stamp {
    fn of(file: &Metadata) -> Self {
        Self {
            identity: (file.dev(), file.ino()),
            length: file.len(),
            changed: (file.ctime(), file.ctime_nsec()),
        }
    }
}

/// Names the wafers with an id. A slot that one of them has narrows that to its own.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WaferName {
    pub id: String,
    pub slot: i32,
}

impl From<&Wafer> for WaferName {
    fn from(wafer: &Wafer) -> Self {
        Self { id: wafer.id.clone(), slot: wafer.slot }
    }
}

struct WaferEntry {
    wafer: Wafer,
    tags: Vec<Tag>,
}

struct SiteEntry {
    site: Site,
    wafer: usize,
    /// What follows the site's own line.
    body: Range<u64>,
}

/// The state of a scan just after an end marker, from where it can be taken up again.
#[derive(Clone, Copy)]
struct Checkpoint {
    offset: u64,
    line: u64,
    level: Level,
    wafers: usize,
    sites: usize,
    lot_tags: usize,
    wafer_tags: usize,
}

#[derive(Default)]
struct Contents {
    tags: Vec<Tag>,
    wafers: Vec<WaferEntry>,
    sites: Vec<SiteEntry>,
    /// Places in `sites`, by wafer id and site id. Ids may repeat.
    by_id: HashMap<(String, String), Vec<usize>>,
    checkpoint: Option<Checkpoint>,
}

/// What the sites of one name hold.
#[derive(Default)]
pub struct SiteData {
    pub results: Vec<(String, f32)>,
    pub tags: Vec<Tag>,
    /// Places in `results`, sorted by id.
    sorted: Vec<usize>,
}

impl SiteData {
    /// The places of the results that match any of `patterns`, in file order.
    pub fn matching(&self, patterns: &[String]) -> Vec<usize> {
        let id = |at: usize| &self.results[at].0;
        let mut found = Vec::new();
        for pattern in patterns {
            if wildcard::is_pattern(pattern) {
                found.extend((0..self.results.len()).filter(|&at| wildcard::matches(pattern, id(at))));
            } else {
                let first = self.sorted.partition_point(|&at| id(at) < pattern);
                found.extend(self.sorted[first..].iter().take_while(|&&at| id(at) == pattern));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

pub struct Index {
    path: PathBuf,
    stamp: Stamp,
    text: Text,
    site_order: SiteOrder,
    contents: Contents,
    /// The bytes before the checkpoint.
    witness: Vec<u8>,
    last_site: Option<((WaferName, String), SiteData)>,
}

impl Index {
    fn build(path: &Path) -> Result<Self> {
        // Stamped first, so that a change made meanwhile is noticed next time.
        let stamp = Stamp::of(&fs::metadata(path).map_err(Error::opening(path))?);
        let (text, length) = Text::open(path).map_err(Error::opening(path))?;
        let mut reader = Reader::new(text.window(0..length), path)?;
        let tags = reader.header().other_lines.iter().filter_map(|line| Tag::parse(line)).collect();
        let mut contents = Contents { tags, ..Contents::default() };
        contents.scan(&mut reader, Level::Lot)?;
        let site_order = reader.site_order();
        let mut index = Self {
            path: path.to_owned(),
            stamp,
            text,
            site_order,
            contents,
            witness: Vec::new(),
            last_site: None,
        };
        index.witness = index.read_witness().unwrap_or_default();
        Ok(index)
    }

    fn read_witness(&self) -> Option<Vec<u8>> {
        let (end, mut bytes) = (self.contents.checkpoint?.offset, Vec::new());
        self.text.window(end.saturating_sub(WITNESS)..end).read_to_end(&mut bytes).ok().map(|_| bytes)
    }

    fn was_appended_to(&self, now: Stamp) -> bool {
        matches!(self.text, Text::OnDisk(_))
            && now.identity == self.stamp.identity
            && now.length > self.stamp.length
            && self.read_witness().is_some_and(|bytes| bytes == self.witness)
    }

    /// Scans only what is new, so that reading a lot while it is being logged stays linear.
    fn extended(mut self, now: Stamp) -> Result<Self> {
        let Some(from) = self.contents.checkpoint else { return Self::build(&self.path) };
        self.contents.roll_back(from);
        let source = Source::plain(self.text.window(from.offset..now.length));
        let lines = Lines::starting_at(source, &self.path, from.offset, from.line);
        self.contents.scan(&mut Reader::inside(lines, from.level, self.site_order), from.level)?;
        let witness = self.read_witness().unwrap_or_default();
        Ok(Self { stamp: now, witness, last_site: None, ..self })
    }

    pub fn wafers(&self) -> impl Iterator<Item = &Wafer> {
        self.contents.wafers.iter().map(|entry| &entry.wafer)
    }

    /// The places of the wafers that `name` stands for.
    fn named(&self, name: &WaferName) -> Vec<usize> {
        let wafer = |at: usize| &self.contents.wafers[at].wafer;
        let mut places: Vec<_> =
            (0..self.contents.wafers.len()).filter(|&at| wafer(at).id == name.id).collect();
        if name.slot != 0 && places.iter().any(|&at| wafer(at).slot == name.slot) {
            places.retain(|&at| wafer(at).slot == name.slot);
        }
        places
    }

    /// The places of the sites with this id.
    fn sites_named(&self, wafer: &WaferName, site: &str) -> Vec<usize> {
        let (places, wafers) =
            (self.contents.by_id.get(&(wafer.id.clone(), site.to_owned())), self.named(wafer));
        places
            .into_iter()
            .flatten()
            .copied()
            .filter(|&at| wafers.contains(&self.contents.sites[at].wafer))
            .collect()
    }

    /// The sites whose ids match `pattern`.
    pub fn sites(&self, wafer: &WaferName, pattern: &str) -> Vec<&Site> {
        let sites = &self.contents.sites;
        if !wildcard::is_pattern(pattern) {
            return self.sites_named(wafer, pattern).into_iter().map(|at| &sites[at].site).collect();
        }
        let sites_of = |at| {
            sites[sites.partition_point(|it| it.wafer < at)..].iter().take_while(move |it| it.wafer == at)
        };
        let on_wafer = self.named(wafer).into_iter().flat_map(sites_of);
        on_wafer.map(|entry| &entry.site).filter(|site| wildcard::matches(pattern, &site.id)).collect()
    }

    /// The tags outside any wafer.
    pub fn lot_tags(&self) -> &[Tag] {
        &self.contents.tags
    }

    /// A wafer's tags outside any site.
    pub fn wafer_tags(&self, wafer: &WaferName) -> Vec<Tag> {
        self.named(wafer).into_iter().flat_map(|at| self.contents.wafers[at].tags.iter().cloned()).collect()
    }

    /// The contents of every site with these names.
    pub fn site_data(&mut self, wafer: &WaferName, site: &str) -> Result<&SiteData> {
        let entry = match self.last_site.take() {
            Some(entry) if entry.0.0 == *wafer && entry.0.1 == site => entry,
            _ => ((wafer.clone(), site.to_owned()), self.load(&self.sites_named(wafer, site))?),
        };
        Ok(&self.last_site.insert(entry).1)
    }

    fn load(&self, places: &[usize]) -> Result<SiteData> {
        let mut data = SiteData::default();
        for &at in places {
            let source = Source::plain(self.text.window(self.contents.sites[at].body.clone()));
            let mut reader =
                Reader::inside(Lines::starting_at(source, &self.path, 0, 0), Level::Site, self.site_order);
            while let Some(record) = reader.read()? {
                match record {
                    Record::Result { id, value } => {
                        data.results.push((id.text().into(), number::narrow(value)))
                    }
                    Record::Tag(tag) => data.tags.push(tag.clone()),
                    _ => break,
                }
            }
        }
        data.sorted = (0..data.results.len()).collect();
        data.sorted.sort_by_key(|&at| &data.results[at].0);
        Ok(data)
    }
}

impl Contents {
    fn key(&self, entry: &SiteEntry) -> (String, String) {
        (self.wafers[entry.wafer].wafer.id.clone(), entry.site.id.clone())
    }

    fn scan<R: Read>(&mut self, reader: &mut Reader<R>, mut level: Level) -> Result<()> {
        let mut open = (Site::default(), 0);
        while let Some(record) = reader.read()? {
            match record {
                Record::Result { .. } => {}
                Record::Wafer(wafer) => {
                    self.wafers.push(WaferEntry { wafer: wafer.clone(), tags: Vec::new() });
                    level = Level::Wafer;
                }
                Record::Site(site) => (open, level) = ((site.clone(), reader.span().end), Level::Site),
                Record::Tag(tag) => match (level, self.wafers.last_mut()) {
                    (Level::Site, _) => {}
                    (Level::Wafer, Some(wafer)) => wafer.tags.push(tag.clone()),
                    _ => self.tags.push(tag.clone()),
                },
                Record::EndSite { .. } => {
                    let (site, start) = std::mem::take(&mut open);
                    let entry =
                        SiteEntry { site, wafer: self.wafers.len() - 1, body: start..reader.span().end };
                    self.by_id.entry(self.key(&entry)).or_default().push(self.sites.len());
                    self.sites.push(entry);
                    level = Level::Wafer;
                    self.note_checkpoint(reader, level);
                }
                Record::EndWafer { .. } => {
                    level = Level::Lot;
                    self.note_checkpoint(reader, level);
                }
            }
        }
        // The lot that is being logged has no end yet, and its other faults were told when it was opened.
        if open_lot::if_at(&reader.lines.path, |_| ()).is_none() {
            reader.warnings().log();
        }
        Ok(())
    }

    fn note_checkpoint<R: Read>(&mut self, reader: &Reader<R>, level: Level) {
        if !reader.span().is_empty() {
            self.checkpoint = Some(Checkpoint {
                offset: reader.span().end,
                line: reader.lines.number,
                level,
                wafers: self.wafers.len(),
                sites: self.sites.len(),
                lot_tags: self.tags.len(),
                wafer_tags: self.wafers.last().map_or(0, |wafer| wafer.tags.len()),
            });
        }
    }

    fn roll_back(&mut self, to: Checkpoint) {
        for entry in self.sites.split_off(to.sites) {
            self.by_id.entry(self.key(&entry)).or_default().pop();
        }
        self.wafers.truncate(to.wafers);
        self.tags.truncate(to.lot_tags);
        if let Some(wafer) = self.wafers.last_mut() {
            wafer.tags.truncate(to.wafer_tags);
        }
    }
}
