//! Changes to a stored lot. Each is atomic and leaves every other byte alone.

use std::path::Path;

use crate::index::WaferName;
use crate::store::{Locked, Splice};
use crate::syntax::refuse;
use crate::{Fact, Header, Mark, Reader, Record, Result};

/// What to delete, by literal ids.
#[derive(Debug, Clone, Copy)]
pub enum Part<'a> {
    Wafer { wafer: &'a WaferName },
    Site { wafer: &'a WaferName, site: &'a str },
    Result { wafer: &'a WaferName, site: &'a str, id: &'a str },
}

/// Deletes a lot or limits file by making it the backup.
pub fn delete_file(path: &Path) -> Result<()> {
    Locked::open(path)?.retire()
}

/// Deletes every occurrence of `part`, and returns how many there were.
pub fn delete(path: &Path, part: Part) -> Result<usize> {
    let (name, site_id, result_id) = match part {
        Part::Wafer { wafer } => (wafer, None, None),
        Part::Site { wafer, site } => (wafer, Some(site), None),
        Part::Result { wafer, site, id } => (wafer, Some(site), Some(id)),
    };
    let mut locked = Locked::open(path)?;
    let mut reader = Reader::new(locked.rewound()?, path)?;
    let mut found = Vec::new();
    let (mut in_wafer, mut in_site, mut start) = (false, false, 0);
    let (mut in_slot, mut slot_exists) = (false, false);
    while let Some(record) = reader.read()? {
        // Whether the record begins a part of the kind that is being deleted, and whether it ends a doomed one.
        let (begins, ends) = match record {
            Record::Wafer(wafer) => {
                in_wafer = wafer.id == name.id;
                in_slot = in_wafer && name.slot != 0 && wafer.slot == name.slot;
                slot_exists |= in_slot;
                (site_id.is_none(), false)
            }
            Record::Site(site) => {
                in_site = in_wafer && site_id == Some(&site.id);
                (site_id.is_some(), false)
            }
            Record::Result { id, .. } => {
                (result_id.is_some(), in_site && result_id.is_some_and(|it| id.is(it)))
            }
            Record::EndSite { .. } => (false, in_site && result_id.is_none()),
            Record::EndWafer { .. } => (false, in_wafer && site_id.is_none()),
            Record::Tag(_) => continue,
        };
        if begins {
            start = reader.span().start;
        }
        if ends {
            found.push((start..reader.span().end, in_slot));
        }
    }
    reader.warnings().log();
    let doomed = found.into_iter().filter(|&(_, in_slot)| in_slot || !slot_exists);
    let splices: Vec<Splice> = doomed.map(|(span, _)| (span, String::new())).collect();
    if splices.is_empty() {
        return Ok(0);
    }
    // The ledger forgets what is deleted, or a wafer that is appended under the same name would inherit it.
    let (Header { run, mut ledger, .. }, layout) = (reader.header().clone(), reader.layout);
    ledger.marks.retain(|Mark { visit, fact }| {
        let on_wafer = visit.number > 0 && visit.id == name.id && (visit.slot == name.slot || !slot_exists);
        match (part, fact) {
            (Part::Wafer { .. }, _) => !on_wafer,
            (Part::Site { site, .. }, Fact::Site { id, .. }) => !(on_wafer && id == site),
            _ => true,
        }
    });
    if site_id.is_none() {
        ledger.wafers = ledger.wafers.saturating_sub(splices.len());
    }
    let text = ledger.lines(run).map(|line| line + layout.ending).collect();
    locked.splice(&[&layout.replacing_ledger(text)[..], &splices].concat())?;
    Ok(splices.len())
}

/// Replaces the comment of a lot, even the one that this process has open.
pub fn set_comment(path: &Path, comment: &str) -> Result<()> {
    crate::open_lot::if_at(path, |writer| writer.set_comment(comment))
        .unwrap_or_else(|| replace_comment(&mut Locked::open(path)?, comment))
}

pub(crate) fn replace_comment(locked: &mut Locked, comment: &str) -> Result<()> {
    refuse("comment", comment, &[])?;
    let layout = Reader::new(locked.rewound()?, &locked.path)?.layout;
    let mut splices: Vec<Splice> = layout.comments.into_iter().map(|line| (line, String::new())).collect();
    if splices.is_empty() {
        splices.push((layout.own_lines..layout.own_lines, String::new()));
    }
    if !comment.is_empty() {
        splices[0].1 = format!("COM,{comment}{}", layout.ending);
    }
    locked.splice(&splices)
}
