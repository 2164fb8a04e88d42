//! Fields and markers, as both file types spell them.

use crate::{Error, Result};

/// A line without its padding and a spreadsheet's trailing commas.
pub(crate) fn tidy(line: &str) -> &str {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0');
    let mut line = line.trim_start_matches(blank);
    loop {
        line = line.trim_end_matches(|c| c == ',' || blank(c));
        match line.strip_suffix("\"\"") {
            Some(rest) if rest.is_empty() || rest.ends_with(',') => line = rest,
            _ => return line,
        }
    }
}

/// A field without its padding or the quotes that a spreadsheet put around it.
pub(crate) fn unquote(field: &str) -> &str {
    let field = field.trim();
    let inner = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).map_or(field, str::trim)
}

/// The first field of a tidy line, and all the rest.
pub(crate) fn split_tag(line: &str) -> (&str, &str) {
    let (tag, value) = line.split_once(',').unwrap_or((line, ""));
    (unquote(tag), unquote(value))
}

pub(crate) fn is_marker(line: &str, marker: &str) -> bool {
    unquote(line).eq_ignore_ascii_case(marker)
}

/// The complaint about a line with a known tag whose fields a spreadsheet has not separated with commas.
pub(crate) fn wrong_separator(line: &str, is_tag: impl Fn(&str) -> bool) -> Option<String> {
    lpt_text::misformed(line, is_tag).map(|fault| fault.to_string())
}

pub(crate) fn refuse(field: &'static str, text: &str, forbidden: &[char]) -> Result<()> {
    match text.chars().find(|c| matches!(c, '\r' | '\n' | '\0') || forbidden.contains(c)) {
        Some(found) => Err(Error::InvalidChar { field, text: text.to_owned(), found }),
        None => Ok(()),
    }
}

/// Screens the id that starts a line, which must not pass for a marker.
pub(crate) fn screen_id(field: &'static str, id: &str) -> Result<()> {
    if tidy(id).trim_start_matches('"').trim_start().starts_with('<') {
        return Err(Error::InvalidChar { field, text: id.to_owned(), found: '<' });
    }
    refuse(field, id, &[','])
}
