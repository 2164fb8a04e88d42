//! The kinds of file that a test uses, and how to tell them apart.

use std::path::Path;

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

    /// The kind that a file's extension shows.
    pub fn of_name(path: &Path) -> Option<Self> {
        KINDS.iter().map(|&(kind, ..)| kind).find(|kind| kind.names(&path.to_string_lossy()))
    }
}
