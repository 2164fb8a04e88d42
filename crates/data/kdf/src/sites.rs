//! A lot's sites in any order, one in memory at a time.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::find::FileKind;
use crate::judge::Unfinished;
use crate::lines::Lines;
use crate::reader::Level;
use crate::source::{Source, Text};
use crate::{Error, Header, Name, Reader, Record, Result, Site, SiteOrder, Wafer};

/// A site, and where its results are.
pub struct StoredSite {
    pub site: Site,
    body: Range<u64>,
}

pub struct Sites {
    path: PathBuf,
    text: Text,
    pub header: Header,
    pub wafers: Vec<(Wafer, Vec<StoredSite>)>,
    pub warnings: Vec<String>,
}

impl Sites {
    pub fn open(path: &Path) -> Result<Self> {
        FileKind::Lot.confirm(path)?;
        let (text, length) = Text::open(path).map_err(Error::opening(path))?;
        let mut reader = Reader::new(text.window(0..length), path)?;
        let (mut wafers, mut open) = (Vec::new(), (Site::default(), 0));
        while let Some(record) = reader.read()? {
            match (record, wafers.last_mut()) {
                (Record::Wafer(wafer), _) => wafers.push((wafer.clone(), Vec::new())),
                (Record::Site(site), _) => open = (site.clone(), reader.span().end),
                (Record::EndSite { .. }, Some((_, sites))) => {
                    let (site, start) = std::mem::take(&mut open);
                    sites.push(StoredSite { site, body: start..reader.span().end });
                }
                _ => {}
            }
        }
        let unfinished = Unfinished::of(&reader, wafers.len()).and_then(|cause| cause.warning(path));
        let warnings = unfinished.into_iter().chain(reader.warnings().messages()).collect();
        let header = reader.header().clone();
        Ok(Self { path: path.to_owned(), text, header, wafers, warnings })
    }

    /// Gives each result of one of this lot's sites to `visit`.
    pub fn read(&self, site: &StoredSite, mut visit: impl FnMut(Name, f64)) -> Result<()> {
        let lines = Lines::starting_at(Source::plain(self.text.window(site.body.clone())), &self.path, 0, 0);
        let mut reader = Reader::inside(lines, Level::Site, SiteOrder::default());
        while let Some(record) = reader.read()? {
            if let Record::Result { id, value } = record {
                visit(id, value);
            }
        }
        Ok(())
    }
}
