//! Finds how far an existing lot file got, so that logging can go on from there.

use std::io::Read;
use std::ops::Range;

use crate::extent::{Step, Trail};
use crate::ledger::Numbering;
use crate::reader::Level;
use crate::{Header, Reader, Record, Result, Site, Tag, Wafer, Warnings};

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
    pub trail: Trail,
}

/// What reopening a closed wafer undoes.
#[derive(Debug)]
pub(crate) struct WaferEnd {
    /// Where the `<EOW>` line starts.
    pub offset: u64,
    pub trail: Trail,
    pub own_tags: Vec<Tag>,
    pub later_tags: Vec<Tag>,
}

pub(crate) struct Survey {
    pub header: Header,
    pub ending: &'static str,
    pub warnings: Warnings,
    pub is_cut_off: bool,
    pub wafers: Vec<LoggedWafer>,
    /// Of the wafers and their complete sites.
    pub numbering: Numbering,
    /// Where the last wafer's line is, if nothing but tags follows it.
    pub wafer_line: Option<Range<u64>>,
    /// The id of the site in which the file stops.
    pub cut_site: Option<String>,
    /// After the header, and after each step of the trail.
    pub stops: Vec<Point>,
    /// After the last whole line.
    pub last_line: Point,
    /// After the last complete site or wafer.
    pub last_complete: Point,
    /// The tags that belong to the lot or to the wafer still open.
    pub standing_tags: Vec<Tag>,
    /// How many of them come before `last_complete`.
    pub complete_tags: usize,
    /// Of the last wafer that is closed.
    pub last_wafer_end: Option<WaferEnd>,
}

impl Survey {
    pub fn of<R: Read>(reader: &mut Reader<R>) -> Result<Self> {
        let (mut wafers, mut numbering) = (Vec::<LoggedWafer>::new(), Numbering::default());
        let (mut level, mut site, mut trail) = (Level::Lot, Site::default(), Trail::default());
        let mut last_complete = Point { offset: reader.whole_until(), level, trail };
        let (mut stops, mut tags, mut complete_tags) = (vec![last_complete], Vec::new(), 0);
        let (mut last_wafer_end, mut wafer_line) = (None, None);
        while let Some(record) = reader.read()? {
            let is_end = matches!(record, Record::EndSite { .. } | Record::EndWafer { .. });
            match (record, wafers.last_mut()) {
                (Record::Wafer(wafer), _) => {
                    wafers.push(LoggedWafer { wafer: wafer.clone(), sites: Vec::new(), closed: false });
                    numbering.begin_wafer(wafer);
                    trail.add(Step::Wafer);
                    wafer_line = Some(reader.span());
                    level = Level::Wafer;
                }
                (Record::Site(next), _) => (site, level) = (next.clone(), Level::Site),
                (Record::Tag(tag), _) if level != Level::Site => {
                    tags.push((level, tag.clone()));
                    trail.add(Step::Tag);
                }
                (Record::EndSite { complete: true }, Some(wafer)) => {
                    numbering.end_site(&site.id);
                    trail.add(Step::Site(&site.id));
                    wafer.sites.push(std::mem::take(&mut site));
                    level = Level::Wafer;
                }
                (Record::EndWafer { complete: true }, Some(wafer)) => {
                    let own = tags.extract_if(.., |(owner, _)| *owner == Level::Wafer).map(|(_, tag)| tag);
                    last_wafer_end = Some((reader.span().start, trail, own.collect(), tags.len()));
                    trail.add(Step::EndWafer);
                    (wafer.closed, level) = (true, Level::Lot);
                }
                _ => {}
            }
            if trail.steps == stops.len() {
                stops.push(Point { offset: reader.whole_until(), level, trail });
                if is_end {
                    (last_complete, complete_tags) = (stops[trail.steps], tags.len());
                }
            }
        }
        let last_line = Point { offset: reader.whole_until(), level, trail };
        if level == Level::Lot {
            (last_complete, complete_tags) = (last_line, tags.len());
        }
        let standing_tags: Vec<_> = tags.into_iter().map(|(_, tag)| tag).collect();
        let last_wafer_end = last_wafer_end.map(|(offset, trail, own_tags, earlier)| WaferEnd {
            offset,
            trail,
            own_tags,
            later_tags: standing_tags[earlier..complete_tags].to_vec(),
        });
        Ok(Self {
            header: reader.header().clone(),
            ending: reader.layout.ending,
            warnings: reader.warnings().clone(),
            is_cut_off: reader.is_cut_off(),
            wafer_line: wafer_line.filter(|_| level == Level::Wafer && !numbering.wafer_has_sites()),
            cut_site: (level == Level::Site).then_some(site.id),
            wafers,
            numbering,
            stops,
            last_line,
            last_complete,
            standing_tags,
            complete_tags,
            last_wafer_end,
        })
    }
}
