//! What can go wrong, and what is only worth a warning.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the lot id is blank")]
    EmptyLotId,
    #[error("the limit code id is blank")]
    EmptyCodeId,
    #[error("{field} {text:?} must not contain {found:?}")]
    InvalidChar { field: &'static str, text: String, found: char },
    #[error("{0}")]
    CallOrder(&'static str),
    #[error("{0:?} is not a valid tag name")]
    IllegalTag(String),
    #[error("a tag's text is limited to {0} bytes")]
    TagTextTooLong(usize),
    #[error("a tag's name is limited to {0} bytes")]
    TagNameTooLong(usize),
    #[error("{}: {source}", path.display())]
    Open { path: PathBuf, source: io::Error },
    #[error("{}: already open for writing", path.display())]
    Locked { path: PathBuf },
    #[error("{}: cannot write: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("{}: cannot rename: {source}", path.display())]
    Rename { path: PathBuf, source: io::Error },
    #[error("{}:{line}: {cause}", path.display())]
    Corrupt { path: PathBuf, line: u64, cause: String },
    #[error("{}: the header is cut off before its <EOH> line", path.display())]
    CutHeader { path: PathBuf },
    #[error("{}: {mistake}", path.display())]
    WrongKind { path: PathBuf, mistake: crate::find::Mistake },
    /// Files, or a file and a run, that must not be joined.
    #[error("{}: {cause}", path.display())]
    Mismatch { path: PathBuf, cause: String },
    #[error("LPT_KDF_DECIMALS is {0:?}; it must be a whole number from 0 to 15")]
    Decimals(String),
    #[error("the site order (LPT_KDF_SITE_ORDER) is {0:?}; it must be yx or xy")]
    SiteOrder(String),
    #[error("{0:?} is not a position in a lot")]
    BadExtent(String),
}

impl Error {
    pub(crate) fn opening(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Open { path: path.to_owned(), source }
    }

    pub(crate) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Write { path: path.to_owned(), source }
    }

    pub(crate) fn renaming(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Rename { path: path.to_owned(), source }
    }
}

/// A fault that reading got past.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    pub path: PathBuf,
    pub line: u64,
    pub cause: String,
    /// Whether a limit was lost or misread, so that verdicts cannot be trusted.
    pub is_error: bool,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.path.display(), self.line, self.cause)
    }
}

/// The first warnings about one file, and a count of the rest.
#[derive(Debug, Clone, Default)]
pub struct Warnings {
    pub first: Vec<Warning>,
    pub more: u64,
}

impl Warnings {
    const KEPT: usize = 20;

    pub(crate) fn add(&mut self, path: &Path, line: u64, cause: String) {
        if self.first.len() < Self::KEPT {
            self.always_add(path, line, cause);
        } else {
            self.more += 1;
        }
    }

    /// For the warning that must not be crowded out.
    pub(crate) fn always_add(&mut self, path: &Path, line: u64, cause: String) {
        self.first.push(Warning { path: path.to_owned(), line, cause, is_error: false });
    }

    /// Errors are counted apart, so that warnings cannot crowd them out.
    pub(crate) fn add_error(&mut self, path: &Path, line: u64, cause: String) {
        if self.first.iter().filter(|warning| warning.is_error).count() < Self::KEPT {
            self.first.push(Warning { path: path.to_owned(), line, cause, is_error: true });
        } else {
            self.more += 1;
        }
    }

    pub fn has_errors(&self) -> bool {
        self.first.iter().any(|warning| warning.is_error)
    }

    pub fn is_empty(&self) -> bool {
        self.first.is_empty()
    }

    pub fn messages(&self) -> Vec<String> {
        let rest = self.first.first().filter(|_| self.more > 0);
        let rest = rest.map(|first| format!("{}: {} more warnings", first.path.display(), self.more));
        self.first.iter().map(Warning::to_string).chain(rest).collect()
    }

    pub fn log(&self) {
        for message in self.messages() {
            log::warn!("{message}");
        }
    }
}
