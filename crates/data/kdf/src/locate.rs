//! Turns ids into paths. An id is a file name, so it cannot lead out of its directory.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

use crate::syntax::refuse;
use crate::{Error, Result, wildcard};

/// The directories that hold one kind of file, in search order.
#[derive(Debug, Clone)]
pub struct Search {
    directories: Vec<PathBuf>,
    extension: &'static str,
}

impl Search {
    /// `$KI_KTXE_KDF`, `$KIDB`, then the current directory.
    pub fn lots() -> Self {
        Self::new("KI_KTXE_KDF", ".kdf")
    }

    /// `$KI_KTXE_KLF`, `$KIDB`, then the current directory.
    pub fn limits() -> Self {
        Self::new("KI_KTXE_KLF", ".klf")
    }

    fn new(variable: &str, extension: &'static str) -> Self {
        let set = [variable, "KIDB"].into_iter().filter_map(env::var_os).filter(|value| !value.is_empty());
        Self { directories: set.map(PathBuf::from).chain([".".into()]).collect(), extension }
    }

    /// The same search, starting with `directory`.
    pub fn first_in(mut self, directory: &Path) -> Self {
        self.directories.insert(0, directory.to_owned());
        self
    }

    /// The same search, ending with `$KI_KTXE_PLANS`, where `ktxe` also finds limits.
    pub fn then_in_plans(mut self) -> Self {
        self.directories.extend(env::var_os("KI_KTXE_PLANS").map(PathBuf::from));
        self
    }

    /// `name` without the extension, if it has it.
    pub fn strip_extension<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (id, extension) = name.split_at_checked(name.len().checked_sub(self.extension.len())?)?;
        extension.eq_ignore_ascii_case(self.extension).then_some(id)
    }

    fn file_name(&self, id: &str) -> Result<String> {
        let is_lot = self.extension == ".kdf";
        let id = id.trim();
        if self.strip_extension(id).unwrap_or(id).is_empty() {
            return Err(if is_lot { Error::EmptyLotId } else { Error::EmptyCodeId });
        }
        refuse(if is_lot { "lot id" } else { "limit code" }, id, &['/', '*', '?'])?;
        Ok(format!("{id}{}", if self.strip_extension(id).is_some() { "" } else { self.extension }))
    }

    /// Where a new file goes: the first directory.
    pub fn place(&self, id: &str) -> Result<PathBuf> {
        Ok(self.directories[0].join(self.file_name(id)?))
    }

    /// The first file of that id that exists, or else the first that is gzipped.
    pub fn find(&self, id: &str) -> Result<Option<PathBuf>> {
        let name = self.file_name(id)?;
        let names = [name.clone(), name + ".gz"];
        let mut paths =
            names.iter().flat_map(|name| self.directories.iter().map(move |directory| directory.join(name)));
        Ok(paths.find(|path| path.is_file()))
    }

    /// The file if it exists, or else where it would go.
    pub fn find_or_place(&self, id: &str) -> Result<PathBuf> {
        self.find(id)?.map_or_else(|| self.place(id), Ok)
    }

    /// Reads each file whose id matches `pattern`, in order of id. A plain id is searched for like
    /// [`Self::find`]. A wildcard lists the first directory only, and skips a bad file with a warning.
    pub fn read_each<T>(&self, pattern: &str, read: impl Fn(&str, &Path) -> Result<T>) -> Result<Vec<T>> {
        let pattern = self.strip_extension(pattern.trim()).unwrap_or(pattern.trim());
        if !wildcard::is_pattern(pattern) {
            return self.find(pattern)?.map(|path| read(pattern, &path)).into_iter().collect();
        }
        let directory = &self.directories[0];
        let mut found = BTreeMap::new();
        for entry in directory.read_dir().map_err(Error::opening(directory))? {
            let entry = entry.map_err(Error::opening(directory))?;
            if let Some(id) = entry
                .file_name()
                .to_str()
                .and_then(|name| name.trim_end_matches(".gz").strip_suffix(self.extension))
                && wildcard::matches(pattern, id)
                && entry.path().is_file()
            {
                let path = found.entry(id.to_owned()).or_insert(entry.path());
                // The plain file sorts before its gzipped twin.
                *path = entry.path().min(path.clone());
            }
        }
        let read =
            |(id, path): (&String, &PathBuf)| read(id, path).inspect_err(|error| log::warn!("{error}")).ok();
        Ok(found.iter().filter_map(read).collect())
    }
}
