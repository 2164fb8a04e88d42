//! Long-form CSV: one row for each result.

use std::borrow::Cow;
use std::io;

use lpt_kdf::judge::Measurement;
use lpt_kdf::number;

use super::rows::{self, Row};
use crate::output::Sink;
use crate::spell::exact;
use crate::{Lot, Result};

const COLUMNS: [&str; 21] = [
    "lot",
    "wafer",
    "site",
    "x",
    "y",
    "param",
    "value",
    "units",
    "spec_low",
    "spec_high",
    "status",
    "special",
    "split",
    "cassette",
    "slot",
    "simulated",
    "test",
    "superseded",
    "die_status",
    "gap",
    "unfinished",
];

/// Text that a spreadsheet would run as a formula gets a leading apostrophe. A plain number is harmless.
fn inert(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && number::parse(text).is_none();
    // Spreadsheets in some locales split at these as well, whatever the quotes.
    let hides_formula = text
        .split([';', '\t'])
        .skip(1)
        .any(|part| part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']));
    let text =
        if hides_formula { text.replace(';', ";'").replace('\t', "\t'").into() } else { Cow::from(text) };
    if is_formula { format!("'{text}").into() } else { text }
}

/// Keeps the kind of an I/O error, so that a closed pipe is still known as one.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

pub fn write(lot: &mut Lot, out: Sink) -> Result<()> {
    let preview = lot.preview()?;
    let unfinished = preview.unfinished.is_some().to_string();
    let mut table = csv::Writer::from_writer(out);
    table.write_record(COLUMNS).map_err(io_error)?;
    let (id, simulated) = (inert(&lot.header().id).into_owned(), lot.header().simulated.to_string());
    // What many rows share is spelled once.
    let mut per_site: [String; 5] = Default::default();
    let mut per_parameter: Vec<Option<[String; 2]>> = Vec::new();
    rows::walk(lot, &preview, |Row { result, begins_site, is_superseded, die_status }| {
        let Measurement { wafer, site, test, gap, parameter, value, verdict } = result;
        if begins_site {
            let cells: [&dyn ToString; 5] = [&site.column, &site.row, &wafer.boat, &wafer.slot, &test.number];
            per_site = cells.map(ToString::to_string);
        }
        let [x, y, cassette, slot, number] = &per_site;
        per_parameter.resize(per_parameter.len().max(parameter.index + 1), None);
        let [low, high] = per_parameter[parameter.index].get_or_insert_with(|| {
            [parameter.low, parameter.high].map(|bound| bound.map(exact).unwrap_or_default())
        });
        let row: [&str; COLUMNS.len()] = [
            &id,
            &inert(&wafer.id),
            &inert(&site.id),
            x,
            y,
            &inert(&parameter.id),
            &exact(value),
            &inert(parameter.units()),
            low,
            high,
            verdict.status().unwrap_or_default(),
            verdict.special().unwrap_or_default(),
            &inert(&wafer.split),
            cassette,
            slot,
            &simulated,
            number,
            if is_superseded { "true" } else { "false" },
            die_status.unwrap_or_default(),
            gap.map_or("", |why| why.gap.name()),
            &unfinished,
        ];
        Ok(table.write_record(row).map_err(io_error)?)
    })?;
    Ok(table.flush()?)
}
