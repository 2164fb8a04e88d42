//! Reads a limits file.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use lpt_text::quoted;

use super::{Abort, END_OF_LIMIT, Limit, Limits, NO_LIMIT, Pair};
use crate::find::FileKind;
use crate::lines::Lines;
use crate::record::{END_OF_HEADER, Fields};
use crate::syntax::{is_marker, split_tag, tidy, wrong_separator};
use crate::{Error, NOT_MEASURED, Result};

const MAX_BYTES: u64 = 32 << 20;
const MAX_LINES: u64 = 2_000_000;
const MAX_RECORDS: usize = 100_000;
/// How the lines start that real files have and that mean nothing here. Any other may be a mistyped limit.
const IGNORED_TAGS: [&str; 5] = ["#", "ENA", "CLA", "USR", "REVID"];
const HEADER_TAGS: [&str; 4] = ["VERSION", "FILE", "DATE", "COMMENT"];
const RECORD_TAGS: [&str; 7] = ["ID", "VAL", "SPC", "CNT", "ENG", "AF", "AL"];

impl Limits {
    pub fn read(path: &Path) -> Result<Self> {
        FileKind::Limits.confirm(path)?;
        Self::parse(File::open(path).map_err(Error::opening(path))?, path)
    }

    /// `path` only names the input in messages.
    pub fn parse(input: impl Read, path: &Path) -> Result<Self> {
        Ok(Parser::run(input, path)?.file)
    }

    /// The first record for `id`. This is a linear search.
    pub fn get(&self, id: &str) -> Option<&Limit> {
        self.limits.iter().find(|limit| limit.id == id)
    }
}

pub(super) struct Parser<R> {
    lines: Lines<R>,
    pub file: Limits,
    /// Where each record is.
    pub spans: Vec<Range<u64>>,
    /// The first record of each id, and of each id in lower case.
    firsts: [HashMap<String, usize>; 2],
    /// Whether the way in which the file was saved has been reported. Later faults are only its echoes.
    is_misformed: bool,
}

impl<R: Read> Parser<R> {
    pub fn run(input: R, path: &Path) -> Result<Self> {
        let lines = Lines::new(input, path)?;
        let mut parser = Self {
            lines,
            file: Limits::default(),
            spans: Vec::new(),
            firsts: Default::default(),
            is_misformed: false,
        };
        parser.header()?;
        parser.records()?;
        if parser.file.limits.is_empty() && !parser.file.warnings.has_errors() {
            parser.error("the file holds no limit".to_owned());
        }
        Ok(parser)
    }

    /// The next line that is not blank.
    fn line(&mut self) -> Result<Option<(String, Range<u64>)>> {
        while let Some(line) = self.lines.next()? {
            if line.span.end > MAX_BYTES || self.lines.number > MAX_LINES || self.spans.len() > MAX_RECORDS {
                let cause = format!("over {MAX_BYTES} bytes, {MAX_LINES} lines or {MAX_RECORDS} records");
                return Err(self.lines.corrupt(cause));
            }
            if !tidy(&line.text).is_empty() {
                return Ok(Some((tidy(&line.text).to_owned(), line.span)));
            }
        }
        Ok(None)
    }

    fn warn(&mut self, cause: String) {
        if !self.is_misformed {
            self.file.warnings.add(&self.lines.path, self.lines.number, cause);
        }
    }

    fn error(&mut self, cause: String) {
        if !self.is_misformed {
            self.file.warnings.add_error(&self.lines.path, self.lines.number, cause);
        }
    }

    fn header(&mut self) -> Result<()> {
        let is_tag = |tag: &str| HEADER_TAGS.contains(&tag.to_ascii_uppercase().as_str());
        while let Some((line, _)) = self.line()? {
            if is_marker(&line, END_OF_HEADER) {
                return Ok(());
            }
            if let Some(cause) = wrong_separator(&line, is_tag) {
                return Err(self.lines.corrupt(cause));
            }
            match split_tag(&line) {
                (tag, value) if tag.eq_ignore_ascii_case("COMMENT") => self.file.comment = value.to_owned(),
                (tag, _) if is_tag(tag) || tag.eq_ignore_ascii_case(super::write::TITLE) => {}
                _ => self.file.other_lines.push(line),
            }
        }
        Err(self.lines.corrupt("not a limits file: no <EOH> line ends the header"))
    }

    fn records(&mut self) -> Result<()> {
        let mut open: Option<(Limit, u64)> = None;
        let mut comments = Vec::new();
        while let Some((line, span)) = self.line()? {
            if let Some(cause) = wrong_separator(&line, |tag| tag.eq_ignore_ascii_case("ID")) {
                self.error(cause);
                self.is_misformed = true;
            }
            let (tag, value) = split_tag(&line);
            let tag = tag.to_ascii_uppercase();
            if tag == "ID"
                && let Some((limit, start)) = open.take_if(|(limit, _)| !limit.id.is_empty())
            {
                self.warn(format!("the record for {} has no <EOL>", quoted(&limit.id)));
                self.finish(limit, start..span.start);
            }
            match tag.as_str() {
                END_OF_HEADER => return Err(self.lines.corrupt("a second header")),
                END_OF_LIMIT => {
                    if let Some((limit, start)) = open.take() {
                        self.finish(limit, start..span.end);
                    }
                }
                _ if open.is_none() && tag.starts_with('#') => comments.push(line),
                _ => {
                    let (limit, _) = open.get_or_insert_with(|| (Limit::default(), span.start));
                    limit.other_lines.append(&mut comments);
                    match set(limit, &tag, value) {
                        Some(faults) if RECORD_TAGS.contains(&tag.as_str()) => {
                            faults.into_iter().for_each(|fault| self.error(fault))
                        }
                        Some(faults) => faults.into_iter().for_each(|fault| self.warn(fault)),
                        None => {
                            let word =
                                tag.trim_start_matches('"').split(|c: char| !c.is_alphanumeric()).next();
                            if word.is_some_and(|word| RECORD_TAGS.contains(&word)) {
                                let cause = wrong_separator(&line, |_| true)
                                    .unwrap_or("a comma must follow its tag".to_owned());
                                self.error(format!("the line {} sets nothing: {cause}", quoted(&line)));
                            } else if !IGNORED_TAGS.iter().any(|ignored| tag.starts_with(ignored)) {
                                self.warn(format!(
                                    "the line {} has no known tag, so it sets nothing",
                                    quoted(&line)
                                ));
                            }
                            limit.other_lines.push(line);
                        }
                    }
                }
            }
        }
        self.file.other_lines.append(&mut comments);
        if let Some((limit, _)) = open {
            let cause = format!(
                "the file is cut off; the record for {} has no <EOL> and is left out",
                quoted(&limit.id)
            );
            self.error(cause);
        } else if self.lines.is_truncated {
            self.error("the file is cut off".to_owned());
        }
        Ok(())
    }

    fn finish(&mut self, limit: Limit, span: Range<u64>) {
        let id = quoted(&limit.id);
        if limit.id.is_empty() {
            return self.error("a record with no ID is left out".to_owned());
        }
        let (next, [exact, folded]) = (self.file.limits.len(), &mut self.firsts);
        let first = self.file.limits.get(*exact.entry(limit.id.clone()).or_insert(next));
        let similar = self.file.limits.get(*folded.entry(limit.id.to_lowercase()).or_insert(next));
        // Generated files have a record for each subsite, so a shared id repeats with the same limits.
        let effect = |limit: &Limit| {
            (
                Pair::ALL.map(|pair| limit.bounds(pair)),
                Abort::parse(&limit.abort_action, &limit.abort_limit).ok(),
            )
        };
        match (first, similar) {
            (Some(first), _) if effect(first) == effect(&limit) => {}
            (Some(_), _) => {
                self.warn(format!("a second record for {id} has other limits; the first one counts"))
            }
            (None, Some(other)) => self.warn(format!("{id} differs from {} only in case", quoted(&other.id))),
            (None, None) => {}
        }
        if let Err(cause) = Abort::parse(&limit.abort_action, &limit.abort_limit) {
            self.warn(format!("{id}: {cause}, so it never aborts"));
        }
        for (pair, (low, high)) in Pair::ALL.into_iter().zip(limit.pairs) {
            if low > high && low != NOT_MEASURED as f32 {
                self.warn(format!("{id}: the low {} limit is above the high one", pair.tag()));
            }
        }
        self.file.limits.push(limit);
        self.spans.push(span);
    }
}

/// Sets the field that `tag` names and returns the faults of `value`, or `None` for an unknown tag.
fn set(limit: &mut Limit, tag: &str, value: &str) -> Option<Vec<String>> {
    let text = match tag {
        "ID" => &mut limit.id,
        "NAM" => &mut limit.name,
        "UNT" => &mut limit.units,
        "CAT" => &mut limit.category,
        "AF" => &mut limit.abort_action,
        "AL" => &mut limit.abort_limit,
        _ => return set_number(limit, tag, Fields::of(value)),
    };
    value.clone_into(text);
    Some(Vec::new())
}

fn set_number(limit: &mut Limit, tag: &str, mut fields: Fields) -> Option<Vec<String>> {
    // Extra fields mean decimal commas, so the ones before them are wrong too.
    let trusted = |fields: &Fields, value: f32| if fields.has_more() { NOT_MEASURED as f32 } else { value };
    match tag {
        "RPT" => limit.report = fields.whole(1),
        "CRT" => limit.critical = fields.whole(0),
        "TAR" => {
            let target = fields.number(0.0);
            limit.target = trusted(&fields, target);
        }
        _ => {
            let pair = Pair::ALL.into_iter().find(|pair| pair.tag() == tag)?;
            let (low, high) = (fields.number(-NO_LIMIT), fields.number(NO_LIMIT));
            limit.pairs[pair as usize] = (trusted(&fields, low), trusted(&fields, high));
            return Some(fields.faults("pair of limits (low,high)"));
        }
    }
    Some(fields.faults("one number"))
}
