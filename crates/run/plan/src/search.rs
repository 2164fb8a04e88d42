//! Finds and reads a plan's files, and says what is doubtful about each.

use std::path::{Path, PathBuf};

pub use lpt_kdf::find::{FileKind, NotFound};
use lpt_text::ReadError;

use crate::{Faults, Report};

/// The largest plan file that is read. A wafer description of a million sites fits.
pub const MAX_FILE_BYTES: u64 = 32 << 20;

/// The file that `referrer` calls `name`, for a caller that leaves any doubt for another to report.
pub fn find(kind: FileKind, name: &str, referrer: Option<&Path>) -> Result<PathBuf, NotFound> {
    lpt_kdf::find::find(kind, name, referrer).map(|found| found.path)
}

impl Faults {
    /// Finds the file that `line` of `referrer` calls `name`.
    pub fn find(&mut self, kind: FileKind, name: &str, referrer: &Path, line: usize) -> Option<PathBuf> {
        let found = self.in_file(referrer).check(line, lpt_kdf::find::find(kind, name, Some(referrer)))?;
        Some(self.accept(found, referrer, line))
    }

    /// As [`Self::find`], for a file that need not exist.
    pub fn find_optional(&mut self, kind: FileKind, name: &str, referrer: &Path) -> Option<PathBuf> {
        Some(self.accept(lpt_kdf::find::find(kind, name, Some(referrer)).ok()?, referrer, 0))
    }

    fn accept(&mut self, found: lpt_kdf::find::Found, referrer: &Path, line: usize) -> PathBuf {
        // A file that has been found is often looked for again by its path.
        if let Some(doubt) =
            found.doubt.filter(|doubt| !self.iter().any(|fault| fault.message.contains(doubt)))
        {
            self.in_file(referrer).warning(line, doubt);
        }
        found.path
    }

    /// Reads and parses a file. `None` means that it is no such file at all, which is then its only fault.
    pub fn parse<T>(&mut self, kind: FileKind, path: &Path, parse: fn(&str, &mut Report) -> T) -> Option<T> {
        let text = match lpt_text::read(path, MAX_FILE_BYTES) {
            Ok(text) => text,
            Err(ReadError::Io { source, .. }) => return self.refuse(path, 0, source),
            Err(ReadError::TooLarge { limit, .. }) => {
                return self.refuse(path, 0, format_args!("larger than the limit of {limit} bytes"));
            }
        };
        if let Some(other) = kind.mistaken_content(path) {
            return self.refuse(path, 0, other);
        }
        let mut own = Self::default();
        let mut report = own.in_file(path);
        let parsed = Some(parse(&text, &mut report)).filter(|_| !report.has_given_up());
        if let Some(other) = kind.mistaken_name(path) {
            if own.error_count() > 0 {
                return self.refuse(path, 0, other);
            }
            own.in_file(path).warning(0, format_args!("by its name {other}"));
        }
        self.extend(own);
        parsed
    }

    pub(crate) fn refuse<T>(&mut self, path: &Path, line: usize, cause: impl std::fmt::Display) -> Option<T> {
        self.in_file(path).error(line, cause);
        None
    }
}
