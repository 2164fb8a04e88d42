//! What is wrong with a plan, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// A file that is not a plan at all has a fault on every line; the rest add nothing.
const MAX_FAULTS_PER_FILE: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// The plan can run.
    Warning,
    Error,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Fault {
    pub file: PathBuf,
    /// Counted from 1; 0 stands for the file as a whole.
    pub line: usize,
    pub severity: Severity,
    pub message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if self.line > 0 {
            write!(f, ":{}", self.line)?;
        }
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, ": {severity}: {}", self.message)
    }
}

impl Fault {
    /// The fault that prints as `text`.
    pub fn from_line(text: &str) -> Option<Self> {
        let marks = [(": error: ", Severity::Error), (": warning: ", Severity::Warning)];
        let found = marks.into_iter().filter_map(|(mark, severity)| Some((text.split_once(mark)?, severity)));
        let ((place, message), severity) = found.min_by_key(|((place, _), _)| place.len())?;
        let numbered = place.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?)));
        let (file, line) = numbered.unwrap_or((place, 0));
        Some(Self { file: file.into(), line, severity, message: message.to_owned() })
    }
}

/// The faults of any number of files, in the order found.
#[derive(Debug, Default)]
pub struct Faults(Vec<Fault>);

impl Faults {
    /// Starts reporting on one file.
    pub fn in_file<'a>(&'a mut self, file: &'a Path) -> Report<'a> {
        Report { faults: self, file, errors: 0, warnings: 0, has_given_up: false }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.iter()
    }

    pub(crate) fn extend(&mut self, more: Self) {
        let new: Vec<_> = more.0.into_iter().filter(|fault| !self.0.contains(fault)).collect();
        self.0.extend(new);
    }

    pub fn error_count(&self) -> usize {
        self.iter().filter(|fault| fault.severity == Severity::Error).count()
    }
}

/// Collects the faults of one file.
pub struct Report<'a> {
    faults: &'a mut Faults,
    file: &'a Path,
    errors: usize,
    warnings: usize,
    has_given_up: bool,
}

impl Report<'_> {
    pub fn error(&mut self, line: usize, message: impl fmt::Display) {
        self.errors += 1;
        self.add(self.errors, line, Severity::Error, &message);
    }

    pub fn warning(&mut self, line: usize, message: impl fmt::Display) {
        self.warnings += 1;
        self.add(self.warnings, line, Severity::Warning, &message);
    }

    /// Reports a fault that makes the rest of the file meaningless. Later ones would only be its echoes.
    pub(crate) fn give_up(&mut self, line: usize, message: impl fmt::Display) {
        self.error(line, message);
        self.has_given_up = true;
    }

    pub(crate) fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// The value, or `None` once the error is reported.
    pub fn check<T>(&mut self, line: usize, result: Result<T, impl fmt::Display>) -> Option<T> {
        result.map_err(|message| self.error(line, message)).ok()
    }

    fn add(&mut self, count: usize, line: usize, severity: Severity, message: &dyn fmt::Display) {
        let message = match count {
            _ if self.has_given_up => return,
            ..MAX_FAULTS_PER_FILE => printable(&message.to_string()),
            MAX_FAULTS_PER_FILE => "too many faults in this file; the rest are not listed".to_owned(),
            _ => return,
        };
        let fault = Fault { file: self.file.to_owned(), line, severity, message };
        if !self.faults.0.contains(&fault) {
            self.faults.0.push(fault);
        }
    }
}

/// Messages quote the user's text, which must not drive their terminal.
fn printable(message: &str) -> String {
    lpt_text::abridge(message).replace(char::is_control, "?")
}
