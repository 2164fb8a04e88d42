//! Where plan files are looked for.

use std::env;
use std::path::{Path, PathBuf};

/// The largest plan file that is read. A wafer description of a million sites fits.
pub const MAX_FILE_BYTES: u64 = 32 << 20;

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
}

impl FileKind {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Recipe => "krf",
            Self::CassettePlan => "cpf",
            Self::WaferPlan => "wpf",
            Self::WaferDescription => "wdf",
            Self::Macro => "ktm",
            Self::ProbeCard => "pcf",
            Self::GlobalData => "gdf",
            Self::AccessPoints => "uap",
            Self::TestStructure => "tsf",
            Self::ParameterSets => "psf",
            Self::Limits => "klf",
        }
    }

    /// Whether `name` has this kind's extension, in any letter case.
    pub fn names(self, name: &str) -> bool {
        Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(self.extension()))
    }

    fn directories(self, referrer: Option<&Path>) -> Vec<PathBuf> {
        let own = format!("KI_KTXE_{}", self.extension().to_ascii_uppercase());
        let older = (self == Self::Limits).then_some("KIDB");
        let variable = |name: &str| env::var_os(name).map(PathBuf::from);
        let beside = referrer.and_then(Path::parent).map(Path::to_owned);
        let all = [variable(&own), variable("KI_KTXE_PLANS"), beside, older.and_then(variable)];
        let mut directories: Vec<PathBuf> =
            all.into_iter().flatten().filter(|directory| !directory.as_os_str().is_empty()).collect();
        directories.push(".".into());
        directories.dedup();
        directories
    }
}

/// Finds the file that `referrer` calls `name`. The error says where it was looked for.
pub fn find(kind: FileKind, name: &str, referrer: Option<&Path>) -> Result<PathBuf, String> {
    let with_extension = (!kind.names(name)).then(|| format!("{name}.{}", kind.extension()));
    let names: Vec<&Path> = with_extension.as_deref().into_iter().chain([name]).map(Path::new).collect();
    let directories = kind.directories(referrer);
    let as_given = names.iter().filter(|_| name.contains('/')).map(|name| name.to_path_buf());
    // Plans copied from a tester name its directories, which are not here.
    let searched = directories.iter().flat_map(|directory| {
        names.iter().map(move |&name| match name.file_name() {
            Some(base) if name.is_absolute() => directory.join(base),
            _ if directory == Path::new(".") => name.to_owned(),
            _ => directory.join(name),
        })
    });
    as_given.chain(searched).find(|path| path.is_file()).ok_or_else(|| {
        let places: Vec<String> =
            directories.iter().map(|directory| directory.display().to_string()).collect();
        format!("cannot find `{}` (looked in {})", names[0].display(), places.join(", "))
    })
}
