//! Long-form CSV: one row for each result.

use std::borrow::Cow;
use std::io;

use lpt_kdf::number;

use crate::lot::{Event, Measurement};
use crate::output::Sink;
use crate::spell::exact;
use crate::{Lot, Result};

const COLUMNS: [&str; 16] = [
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
    let mut rows = csv::Writer::from_writer(out);
    rows.write_record(COLUMNS).map_err(io_error)?;
    let (id, simulated) = (inert(&lot.header().id).into_owned(), lot.header().simulated.to_string());
    // What many rows share is spelled once.
    let mut per_site: Option<[String; 4]> = None;
    let mut per_parameter: Vec<Option<[String; 2]>> = Vec::new();
    lot.walk(|event| {
        let Event::Result(Measurement { wafer, site, parameter, value, verdict }) = event else {
            per_site = None;
            return Ok(());
        };
        let [x, y, cassette, slot] = per_site.get_or_insert_with(|| {
            [site.column.to_string(), site.row.to_string(), wafer.boat.to_string(), wafer.slot.to_string()]
        });
        per_parameter.resize(per_parameter.len().max(parameter.number + 1), None);
        let [low, high] = per_parameter[parameter.number].get_or_insert_with(|| {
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
        ];
        Ok(rows.write_record(row).map_err(io_error)?)
    })?;
    Ok(rows.flush()?)
}
