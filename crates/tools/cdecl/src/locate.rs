//! Where user libraries live.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use crate::{FILE_LIMIT, Prototypes, directory, read_prototypes};

#[derive(Debug, thiserror::Error)]
pub enum LocateError {
    #[error("there is no user library `{name}` in {searched}")]
    NotFound { name: String, searched: String },
    #[error("user library `{0}` has not been built; run `kte build {0}`")]
    NotBuilt(String),
    #[error(transparent)]
    Read(#[from] lpt_text::ReadError),
}

/// The directories that hold user libraries.
///
/// Each has the sources in `<lib>/src`, and `lib<lib>.so` and `<lib>_proto.h` at its top.
#[derive(Debug, Clone)]
pub struct KultPath {
    directories: Vec<PathBuf>,
}

/// A library that can be loaded.
///
/// Open it with `RTLD_NOW | RTLD_GLOBAL | RTLD_DEEPBIND`. It names the libraries that it needs in the order
/// in which they must be searched, and the last flag keeps whatever was loaded earlier from coming first.
#[derive(Debug, Clone)]
pub struct Built {
    pub shared_object: PathBuf,
    pub header: PathBuf,
}

impl Built {
    pub fn in_directory(directory: &Path, name: &str) -> Self {
        let shared_object = directory.join(format!("lib{name}.so"));
        Self { shared_object, header: directory.join(format!("{name}_proto.h")) }
    }

    pub fn prototypes(&self) -> Result<Prototypes, LocateError> {
        Ok(read_prototypes(&lpt_text::read(&self.header, FILE_LIMIT)?))
    }
}

/// Whether `name` can be a library's name, and so part of file names and of linker arguments.
fn is_library_name(name: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || "_-+.".contains(c);
    !name.is_empty() && !name.starts_with(['-', '.']) && name.chars().all(is_allowed)
}

impl KultPath {
    pub fn new(directories: impl IntoIterator<Item = PathBuf>) -> Self {
        let absolute = |directory: PathBuf| std::path::absolute(&directory).unwrap_or(directory);
        Self { directories: directories.into_iter().map(absolute).collect() }
    }

    /// The directories of `KI_KULT_PATH`, which colons separate, or else the current directory.
    pub fn from_env() -> Self {
        let list = env::var_os("KI_KULT_PATH").unwrap_or_default();
        let listed: Vec<_> = env::split_paths(&list).filter(|path| !path.as_os_str().is_empty()).collect();
        Self::new(if listed.is_empty() { vec![".".into()] } else { listed })
    }

    pub fn directories(&self) -> &[PathBuf] {
        &self.directories
    }

    /// The first directory that has the library, as sources or built.
    pub fn home(&self, name: &str) -> Result<&Path, LocateError> {
        let has_it = |directory: &&PathBuf| {
            directory.join(name).join("src").is_dir()
                || Built::in_directory(directory, name).shared_object.is_file()
        };
        self.directories
            .iter()
            .find(has_it)
            .filter(|_| is_library_name(name))
            .map(PathBuf::as_path)
            .ok_or_else(|| LocateError::NotFound { name: name.to_owned(), searched: self.to_string() })
    }

    /// Whether the library has C files to build from.
    pub fn has_sources(&self, name: &str) -> bool {
        let listed = self.home(name).map(|home| directory::list(&home.join(name).join("src")));
        listed.is_ok_and(|listed| listed.iter().any(|file| directory::has_extension(file, "c")))
    }

    pub fn find(&self, name: &str) -> Result<Built, LocateError> {
        let built = Built::in_directory(self.home(name)?, name);
        let is_complete = built.shared_object.is_file() && built.header.is_file();
        is_complete.then_some(built).ok_or_else(|| LocateError::NotBuilt(name.to_owned()))
    }

    /// The names of all libraries, as sources or built, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = self.directories.iter().flat_map(fs::read_dir).flatten().flatten();
        let files = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let names: BTreeSet<_> =
            files.map(|file| file.strip_suffix("_proto.h").unwrap_or(&file).to_owned()).collect();
        names.into_iter().filter(|name| self.home(name).is_ok()).collect()
    }
}

impl fmt::Display for KultPath {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let list: Vec<_> = self.directories.iter().map(|path| path.display().to_string()).collect();
        write!(out, "{} (KI_KULT_PATH)", list.join(", "))
    }
}
