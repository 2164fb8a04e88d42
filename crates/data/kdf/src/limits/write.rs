//! Writes and edits a limits file.

use std::collections::HashMap;
use std::path::Path;

use super::check::ENORMOUS;
use super::read::Parser;
use super::{END_OF_LIMIT, Limit, Limits, NO_LIMIT, Pair};
use crate::record::END_OF_HEADER;
use crate::store::{Locked, Old};
use crate::syntax::refuse;
use crate::{Error, NOT_MEASURED, Result, number};

pub(super) const TITLE: &str = "#Keithley Parameter Limits File";

/// Writes a new limits file and makes the old one the backup. A limit that has no other lines of its own
/// gets those of its record in the old file.
pub fn write(path: &Path, comment: &str, limits: &[Limit]) -> Result<()> {
    refuse("comment", comment, &[])?;
    let locked = Locked::open_if_present(path)?;
    let old = locked.as_ref().and_then(|old| Limits::parse(&old.file, path).ok()).unwrap_or_default();
    let carried: HashMap<_, _> =
        old.limits.iter().rev().map(|limit| (&limit.id, &limit.other_lines)).collect();
    let mut lines = vec![
        TITLE.to_owned(),
        "Version,1.0".to_owned(),
        format!("File,{}", path.file_name().unwrap_or_default().display()),
        format!("Date,{}", jiff::ZonedDateTime::now().strftime("%m/%d/%Y")),
        format!("Comment,{comment}"),
    ];
    lines.extend(old.other_lines.iter().cloned());
    lines.push(END_OF_HEADER.to_owned());
    for limit in limits {
        push_record(&mut lines, limit)?;
        let others = carried.get(&limit.id).filter(|_| limit.other_lines.is_empty());
        lines.extend(others.map_or(&limit.other_lines, |others| others).iter().cloned());
        lines.push(END_OF_LIMIT.to_owned());
    }
    let replacing = locked.as_ref().map(|old| (old, Old::BackUp));
    Locked::install(path, replacing, |out| {
        writeln!(out, "{}", lines.join("\n")).map_err(Error::writing(path))
    })
    .map(drop)
}

/// Deletes the records for `id`, and returns how many there were.
pub fn delete(path: &Path, id: &str) -> Result<usize> {
    let mut locked = Locked::open(path)?;
    let Parser { file, spans, .. } = Parser::run(locked.rewound()?, path)?;
    let doomed = file.limits.iter().zip(spans).filter(|(limit, _)| limit.id == id);
    let splices: Vec<_> = doomed.map(|(_, span)| (span, String::new())).collect();
    if !splices.is_empty() {
        locked.splice(&splices)?;
    }
    Ok(splices.len())
}

fn push_record(lines: &mut Vec<String>, limit: &Limit) -> Result<()> {
    refuse("limit id", &limit.id, &[','])?;
    for text in [&limit.name, &limit.units, &limit.category, &limit.abort_action, &limit.abort_limit] {
        refuse("limit text", text, &[])?;
    }
    let or_zero = |text: &str| if text.is_empty() { "0".to_owned() } else { text.to_owned() };
    lines.extend([
        format!("ID,{}", limit.id),
        format!("NAM,{}", limit.name),
        format!("UNT,{}", limit.units),
        format!("CAT,{}", limit.category),
        format!("RPT,{}", limit.report),
        format!("CRT,{}", limit.critical),
        format!("TAR,{}", spell(limit.target)),
        format!("AF,{}", or_zero(&limit.abort_action)),
        format!("AL,{}", or_zero(&limit.abort_limit)),
    ]);
    for (pair, (low, high)) in Pair::ALL.into_iter().zip(limit.pairs) {
        // Other readers take anything but 1e16 for a real limit.
        let (low, high) =
            (if low <= -ENORMOUS { -NO_LIMIT } else { low }, if high >= ENORMOUS { NO_LIMIT } else { high });
        lines.push(format!("{},{},{}", pair.tag(), spell(low), spell(high)));
    }
    Ok(())
}

/// As C's `% .4e`, with more decimals where rounding would move the limit.
fn spell(value: f32) -> String {
    let value = if value.is_nan() { NOT_MEASURED as f32 } else { number::narrow(value.into()) };
    let with = |decimals| {
        let mut bytes = if value.is_sign_negative() { Vec::new() } else { vec![b' '] };
        number::push_exponential(&mut bytes, value.into(), decimals);
        lpt_text::utf8_or_latin1(&bytes)
    };
    (4..8).map(with).find(|text| text.trim().parse() == Ok(value)).unwrap_or_else(|| with(8))
}
