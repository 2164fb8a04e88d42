//! Finds how far an existing lot file got, so that logging can go on from there.

use std::io::Read;

use crate::reader::Level;
use crate::{Reader, Record, Result, Site, Tag, Wafer};

/// A wafer that an earlier run logged.
#[derive(Debug, Clone, PartialEq)]
pub struct LoggedWafer {
    pub wafer: Wafer,
    /// Its complete sites, in file order.
    pub sites: Vec<Site>,
    /// Whether its `<EOW>` was written.
    pub closed: bool,
}

/// A place to go on from: the end of a line's text, before its ending.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    pub offset: u64,
    pub level: Level,
}

/// What reopening a closed wafer undoes.
#[derive(Debug)]
pub(crate) struct WaferEnd {
    /// Where the `<EOW>` line starts.
    pub offset: u64,
    pub own_tags: Vec<Tag>,
    pub later_tags: Vec<Tag>,
}

pub(crate) struct Survey {
    /// Leaves out a cut-off wafer that has no complete site.
    pub wafers: Vec<LoggedWafer>,
    /// After the last whole line.
    pub last_line: Point,
    /// After the last complete site or wafer.
    pub last_complete: Point,
    /// The tags before `last_complete` that belong to the lot or to the wafer still open there.
    pub standing_tags: Vec<Tag>,
    /// If the last of `wafers` is closed.
    pub last_wafer_end: Option<WaferEnd>,
}

impl Survey {
    pub fn of<R: Read>(reader: &mut Reader<R>) -> Result<Self> {
        let mut wafers: Vec<LoggedWafer> = Vec::new();
        let mut last_complete = Point { offset: reader.whole_until(), level: Level::Lot };
        let (mut level, mut site) = (Level::Lot, Site::default());
        let (mut tags, mut complete_tags) = (Vec::new(), 0);
        let mut last_wafer_end = None;
        while let Some(record) = reader.read()? {
            match (record, wafers.last_mut()) {
                (Record::Wafer(wafer), _) => {
                    wafers.push(LoggedWafer { wafer: wafer.clone(), sites: Vec::new(), closed: false });
                    level = Level::Wafer;
                }
                (Record::Site(next), _) => (site, level) = (next.clone(), Level::Site),
                (Record::Tag(tag), _) if level != Level::Site => tags.push((level, tag.clone())),
                (Record::EndSite { complete: true }, Some(wafer)) => {
                    wafer.sites.push(std::mem::take(&mut site));
                    level = Level::Wafer;
                    (last_complete, complete_tags) =
                        (Point { offset: reader.whole_until(), level }, tags.len());
                }
                (Record::EndWafer { complete: true }, Some(wafer)) => {
                    wafer.closed = true;
                    level = Level::Lot;
                    let own = tags.extract_if(.., |(owner, _)| *owner == Level::Wafer).map(|(_, tag)| tag);
                    last_wafer_end = Some((reader.span().start, own.collect(), tags.len()));
                    (last_complete, complete_tags) =
                        (Point { offset: reader.whole_until(), level }, tags.len());
                }
                _ => {}
            }
        }
        let last_line = Point { offset: reader.whole_until(), level };
        if level == Level::Lot {
            (last_complete, complete_tags) = (last_line, tags.len());
        }
        wafers.pop_if(|wafer| !wafer.closed && wafer.sites.is_empty());
        let standing_tags: Vec<_> = tags.into_iter().take(complete_tags).map(|(_, tag)| tag).collect();
        let last_wafer_end = last_wafer_end.filter(|_| last_complete.level == Level::Lot).map(
            |(offset, own_tags, earlier)| WaferEnd {
                offset,
                own_tags,
                later_tags: standing_tags[earlier..].to_vec(),
            },
        );
        Ok(Self { wafers, last_line, last_complete, standing_tags, last_wafer_end })
    }
}
