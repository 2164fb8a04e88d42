//! The layout that all plan files but macros share: a header of `Key,value` lines, then sections closed by markers.

use crate::LineError;
use crate::Report;

/// A record takes many times more room in memory than in the file.
const MAX_RECORDS: usize = 1_000_000;

/// One line that is neither blank nor a comment, without padding or a spreadsheet's trailing commas.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Record<'a> {
    pub line: usize,
    pub text: &'a str,
}

impl<'a> Record<'a> {
    pub fn fields(&self) -> Vec<&'a str> {
        self.text.split(',').map(unquote).collect()
    }

    /// The first field, and the rest of the line with its commas.
    pub fn key_value(&self) -> (&'a str, &'a str) {
        first_field(self.text)
    }

    /// The name of an `<EO...>` marker, in upper case.
    pub fn marker(&self) -> Option<String> {
        let name = unquote(self.text).strip_prefix('<')?.strip_suffix('>')?.trim().to_ascii_uppercase();
        name.starts_with("EO").then_some(name)
    }
}

pub(crate) fn first_field(text: &str) -> (&str, &str) {
    let (key, rest) = text.split_once(',').unwrap_or((text, ""));
    (unquote(key), rest.trim())
}

pub(crate) fn unquote(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(field)
}

pub(crate) fn number(field: &str, what: &str) -> Result<f64, LineError> {
    let value = field.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| LineError::invalid(what, "a number", field))
}

pub(crate) fn integer(field: &str, what: &str) -> Result<i32, LineError> {
    let whole = number(field, what).ok().filter(|value| f64::from(*value as i32) == *value);
    whole.map(|value| value as i32).ok_or_else(|| LineError::invalid(what, "a whole number", field))
}

/// The value that `word` names among `choices`, in any letter case.
pub(crate) fn choice<T: Copy>(word: &str, what: &str, choices: &[(&str, T)]) -> Result<T, LineError> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        LineError::invalid(what, &format!("one of {}", names.join(", ")), word)
    })
}

/// Text that has to fit a C field of `size` bytes: a cut id would name something else.
pub(crate) fn fitting(text: &str, what: &str, size: usize) -> Result<String, LineError> {
    if text.len() < size && !text.contains('\0') {
        Ok(text.to_owned())
    } else {
        Err(LineError::DoesNotFit { what: what.to_owned(), text: text.to_owned(), most: size - 1 })
    }
}

/// Another file, as a plan names it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    pub name: String,
    pub line: usize,
}

impl Reference {
    pub(crate) fn new(name: &str, line: usize) -> Option<Self> {
        (!name.is_empty()).then(|| Self { name: name.to_owned(), line })
    }
}

/// The header lines that every format has.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Header {
    pub version: String,
    pub date: String,
    pub comment: String,
}

/// A header line of the format's own.
pub(crate) struct Setting<'a> {
    pub line: usize,
    /// In lower case.
    pub key: String,
    pub value: &'a str,
}

impl<'a> Setting<'a> {
    pub fn of(record: &Record<'a>) -> Self {
        let (key, value) = record.key_value();
        Self { line: record.line, key: key.to_ascii_lowercase(), value }
    }

    pub fn reference(&self) -> Option<Reference> {
        Reference::new(unquote(self.value), self.line)
    }

    pub fn unknown(&self, report: &mut Report) {
        report.warning(self.line, format_args!("unknown key `{}` is ignored", self.key));
    }
}

pub(crate) struct Document<'a> {
    pub header: Header,
    pub settings: Vec<Setting<'a>>,
    /// What follows the header, markers included.
    pub body: Vec<Record<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HeaderIs {
    Required,
    Optional,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, header_is: HeaderIs, report: &mut Report) -> Self {
        let lines = text.lines().zip(1..).map(|(text, line)| Record {
            line,
            text: text.trim_start().trim_end_matches(|c: char| c == ',' || c.is_whitespace()),
        });
        let is_comment = |record: &Record| record.text.trim_start_matches('"').starts_with('#');
        let mut body: Vec<Record> = lines
            .filter(|record| !record.text.is_empty() && !is_comment(record))
            .take(MAX_RECORDS + 1)
            .collect();
        if let Some(extra) = body.get(MAX_RECORDS) {
            report.give_up(extra.line, format_args!("the file has more than {MAX_RECORDS} lines"));
            return Self { header: Header::default(), settings: Vec::new(), body: Vec::new() };
        }
        let is_key = |key: &str| !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || c == '_');
        // Only the first line and the end marker are sure to hold no text of the user's before a comma.
        let telling = body.iter().take(1).map(|record| (record, lpt_text::misformed(record.text, is_key)));
        let markers = body.iter().map(|record| (record, lpt_text::misformed(record.text, |_| false)));
        if let Some((line, fault)) =
            telling.chain(markers).find_map(|(record, fault)| Some((record.line, fault?)))
        {
            report.give_up(line, fault);
            return Self { header: Header::default(), settings: Vec::new(), body: Vec::new() };
        }
        let (mut header, mut settings) = (Header::default(), Vec::new());
        let Some(end) = body.iter().position(|record| record.marker().as_deref() == Some("EOH")) else {
            if header_is == HeaderIs::Required {
                report.give_up(0, "no <EOH> line ends the header");
                body.clear();
            }
            return Self { header, settings, body };
        };
        for record in body.drain(..=end).take(end) {
            let setting = Setting::of(&record);
            match setting.key.as_str() {
                "version" => header.version = unquote(setting.value).to_owned(),
                "date" => header.date = unquote(setting.value).to_owned(),
                "comment" => header.comment = unquote(setting.value).to_owned(),
                "file" | "revid" => {}
                _ => settings.push(setting),
            }
        }
        Self { header, settings, body }
    }

    /// The body of a format that has one section and no settings but `known`.
    pub fn only_section(&self, known: &[&str], report: &mut Report) -> Vec<Record<'a>> {
        for setting in self.settings.iter().filter(|setting| !known.contains(&setting.key.as_str())) {
            setting.unknown(report);
        }
        self.body.iter().filter(|record| record.marker().is_none()).copied().collect()
    }

    /// The records before the first marker, and all those after it.
    pub fn two_sections(&self) -> (Vec<Record<'a>>, Vec<Record<'a>>) {
        let end = self.body.iter().position(|record| record.marker().is_some()).unwrap_or(self.body.len());
        let (first, rest) = self.body.split_at(end);
        (first.to_vec(), rest.iter().filter(|record| record.marker().is_none()).copied().collect())
    }
}
