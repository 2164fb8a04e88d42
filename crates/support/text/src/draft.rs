//! Replaces a file in one step, so that a crash or a full disk leaves either the old one or the new.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A hidden file that will take another's name. It is deleted if it is dropped before that.
pub struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

/// The directory that holds `path`.
pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Draft {
    pub fn of(path: &Path) -> io::Result<Self> {
        // `create_new` gives the usual permissions, where a temporary file would be private.
        let file = tempfile::Builder::new()
            .prefix(".lpt-")
            .make_in(directory_of(path), |name| File::create_new(name))?;
        Ok(Self { file, path: path.to_owned() })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Takes the name, whether or not a file has it.
    pub fn publish(self) -> io::Result<File> {
        self.file.persist(self.path).map_err(|failure| failure.error)
    }

    /// Takes the name, or fails with `AlreadyExists`.
    pub fn publish_new(self) -> io::Result<File> {
        self.file.persist_noclobber(self.path).map_err(|failure| failure.error)
    }
}

/// Puts `contents` at `path`, once all of it is on the disk.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = Draft::of(path)?;
    draft.file().write_all(contents.as_ref())?;
    draft.file().sync_all()?;
    draft.publish().map(drop)
}

#[test]
fn a_draft_that_is_not_published_leaves_no_trace() -> io::Result<()> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("a");
    replace(&path, "old")?;
    Draft::of(&path)?.file().write_all(b"half")?;
    assert_eq!(Draft::of(&path)?.publish_new().unwrap_err().kind(), io::ErrorKind::AlreadyExists);
    assert_eq!((std::fs::read_to_string(&path)?.as_str(), directory.path().read_dir()?.count()), ("old", 1));
    Ok(())
}
