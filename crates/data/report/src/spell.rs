//! Numbers and users' text, spelled for people.

use lpt_kdf::judge::Exclusion;

pub(crate) const NONE: &str = "-";

/// At most `digits` significant digits, with an exponent only where it is shorter to read.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    exact(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

/// The shortest spelling that reads back as `value`.
pub(crate) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

pub(crate) fn number(value: Option<f64>) -> String {
    value.map_or(NONE.to_owned(), |value| rounded(value, 5))
}

pub(crate) fn cpk(value: Option<f64>) -> String {
    value.map_or(NONE.to_owned(), |cpk| {
        if cpk.abs() < 1e3 { format!("{cpk:.2}").replace("-0.00", "0.00") } else { rounded(cpk, 3) }
    })
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn repeated(id: &str, repeat: usize) -> String {
    if repeat > 1 { format!("{id} ({repeat})") } else { id.to_owned() }
}

/// The cause, with the number that stands for it.
pub(crate) fn exclusion(why: Exclusion) -> String {
    match why {
        Exclusion::Special(special) => special.value(),
        Exclusion::Invalid => None,
    }
    .map_or(why.cause().to_owned(), |code| format!("{} ({code:e})", why.cause()))
}

/// Text that a terminal will show rather than obey.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// Text for HTML or SVG, between tags or in a quoted attribute.
pub(crate) fn markup(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(printable(text), |text, (from, to)| text.replace(*from, to))
}

/// Aligned columns for a terminal: the first `left` to the left, the others to the right.
pub(crate) fn table(rows: &[Vec<String>], left: usize) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count().min(130)).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < left { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        printable(cells.collect::<Vec<_>>().join("  ").trim_end()) + "\n"
    };
    rows.iter().map(line).collect()
}
