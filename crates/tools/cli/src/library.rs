//! Finds the installation, and loads the `liblpt.so` that holds the tester and the engine.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_NOW};

#[derive(Debug, thiserror::Error)]
pub enum LibraryError {
    #[error("cannot tell where this program is installed: {0}")]
    NoPrefix(#[from] io::Error),
    #[error("cannot load liblpt ({0}); run this program from an installation made by `make install`")]
    Load(#[from] libloading::Error),
}

/// The directory that holds this program's `bin`, `lib` and `include`.
pub fn prefix() -> Result<PathBuf, LibraryError> {
    let program = std::env::current_exe()?;
    Ok(program.ancestors().nth(2).unwrap_or(Path::new("/")).to_owned())
}

/// Loads the installation's library for good, with its symbols visible to modules.
pub fn load() -> Result<&'static Library, LibraryError> {
    static LOADED: OnceLock<Library> = OnceLock::new();
    let path = prefix()?.join("lib/liblpt.so.0");
    // SAFETY: this is our own library, and loading it runs no code of ours.
    let library = unsafe { Library::open(Some(&path), RTLD_NOW | RTLD_GLOBAL) }?;
    Ok(LOADED.get_or_init(|| library))
}
