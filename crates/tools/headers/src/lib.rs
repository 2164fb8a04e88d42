//! Generates the C headers from the Rust source.
#![forbid(unsafe_code)]

mod declarations;
mod header;
mod id_lists;
mod manifest;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use declarations::Function;
pub use header::Header;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    #[error("{}: {}", .0.display(), .1)]
    Toml(PathBuf, Box<toml::de::Error>),
    #[error("{0}: {1}")]
    Bindgen(String, Box<cbindgen::Error>),
}

fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let text = fs::read_to_string(path).map_err(|error| Error::Io(path.to_owned(), error))?;
    toml::from_str(&text).map_err(|error| Error::Toml(path.to_owned(), error.into()))
}

/// The directories under `root/src`, one for each library, in name order.
pub fn libraries(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let source = root.join("src");
    let entries = fs::read_dir(&source).map_err(|error| Error::Io(source, error))?;
    let mut libraries: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
    libraries.sort();
    Ok(libraries)
}

/// Every header of the checkout at `root`.
pub fn generate(root: &Path) -> Result<Vec<Header>, Error> {
    let shared: toml::Table = read_toml(&root.join("cbindgen.toml"))?;
    let mut headers = Vec::new();
    for library in libraries(root)? {
        let path = library.join("headers.toml");
        if path.exists() {
            for entry in read_toml::<manifest::Manifest>(&path)?.header {
                headers.push(header::render(&entry, &library, &shared)?);
                headers.extend(entry.aliases.iter().map(|alias| header::alias(alias, &entry.name)));
            }
        }
    }
    Ok(headers)
}
