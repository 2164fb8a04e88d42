//! The kinds of file that a test uses, and how to tell them apart.

use std::fs::File;
use std::path::Path;

use crate::lines::Lines;
use crate::syntax::{tidy, unquote};
use crate::{Error, Result};

/// How far into a file its kind is looked for.
const TELLING_BYTES: u64 = 1 << 16;

/// How lines start that only one kind of file has, in upper case.
const TELLING_LINES: [(&str, FileKind); 9] = [
    ("TYP,KDF", FileKind::Lot),
    ("<EOS>", FileKind::Lot),
    ("<EOL>", FileKind::Limits),
    ("<EOSLOTS>", FileKind::CassettePlan),
    ("<EOSP>", FileKind::WaferPlan),
    ("<EOSITES>", FileKind::WaferDescription),
    ("<EOSUBSITES>", FileKind::WaferDescription),
    ("DIESIZEX,", FileKind::WaferDescription),
    ("/*>> KTM", FileKind::Macro),
];

/// A file that is not of the kind that was asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("this is {}, not {}", found.noun(), wanted.noun())]
pub struct Mistake {
    found: FileKind,
    wanted: FileKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Recipe,
    CassettePlan,
    WaferPlan,
    WaferDescription,
    Macro,
    ProbeCard,
    GlobalData,
    AccessPoints,
    TestStructure,
    ParameterSets,
    Limits,
    Lot,
}

const KINDS: [(FileKind, &str, &str); 12] = [
    (FileKind::Recipe, "krf", "a recipe"),
    (FileKind::CassettePlan, "cpf", "a cassette plan"),
    (FileKind::WaferPlan, "wpf", "a wafer plan"),
    (FileKind::WaferDescription, "wdf", "a wafer description"),
    (FileKind::Macro, "ktm", "a macro"),
    (FileKind::ProbeCard, "pcf", "a probe card file"),
    (FileKind::GlobalData, "gdf", "a global data file"),
    (FileKind::AccessPoints, "uap", "an access point file"),
    (FileKind::TestStructure, "tsf", "a test structure file"),
    (FileKind::ParameterSets, "psf", "a parameter set file"),
    (FileKind::Limits, "klf", "a limits file"),
    (FileKind::Lot, "kdf", "a lot file"),
];

impl FileKind {
    pub fn extension(self) -> &'static str {
        KINDS[self as usize].1
    }

    /// Its name in a sentence, with the article.
    pub fn noun(self) -> &'static str {
        KINDS[self as usize].2
    }

    pub(crate) fn may_be_gzipped(self) -> bool {
        matches!(self, Self::Limits | Self::Lot)
    }

    /// Whether `name` has this kind's extension, in any letter case.
    pub fn names(self, name: &str) -> bool {
        let name = name.strip_suffix(".gz").filter(|_| self.may_be_gzipped()).unwrap_or(name);
        Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(self.extension()))
    }

    /// The mistake, if the file has another kind's extension.
    pub fn mistaken_name(self, path: &Path) -> Option<Mistake> {
        let found = KINDS.iter().map(|&(kind, ..)| kind).find(|kind| kind.names(&path.to_string_lossy()))?;
        (found != self).then_some(Mistake { found, wanted: self })
    }

    /// The mistake, if the first line that shows the file's kind shows another. A file that is named as this
    /// kind is doubted only among the kinds whose lines are all known here.
    pub fn mistaken_content(self, path: &Path) -> Option<Mistake> {
        let has_lines = TELLING_LINES.iter().any(|&(_, kind)| kind == self) && self != Self::Macro;
        if !path.is_file() || (!has_lines && self.names(&path.to_string_lossy())) {
            return None;
        }
        let mut lines = Lines::new(File::open(path).ok()?, path).ok()?;
        while lines.offset() < TELLING_BYTES {
            let line = unquote(tidy(&lines.next().ok()??.text)).to_ascii_uppercase();
            if let Some(&(_, found)) = TELLING_LINES.iter().find(|(start, _)| line.starts_with(start)) {
                let is_named_so = self.names(&path.to_string_lossy());
                // A lot can have a result of any name, but it has no marker of another kind.
                let is_sure = !is_named_so || line.starts_with('<') || found == Self::Lot;
                return (found != self && is_sure).then_some(Mistake { found, wanted: self });
            }
        }
        None
    }

    pub(crate) fn confirm(self, path: &Path) -> Result<()> {
        self.mistaken_content(path)
            .map_or(Ok(()), |mistake| Err(Error::WrongKind { path: path.to_owned(), mistake }))
    }
}
