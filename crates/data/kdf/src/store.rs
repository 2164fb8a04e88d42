//! Changes files so that a crash, a full disk or a second writer cannot damage them.

use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use lpt_text::draft::{Draft, directory_of};

use crate::source::Source;
use crate::{Error, Result};

/// Text that takes the place of a range of a file.
pub(crate) type Splice = (Range<u64>, String);

/// A file that no other writer can have until this is dropped.
#[derive(Debug)]
pub(crate) struct Locked {
    pub file: File,
    pub path: PathBuf,
}

/// What happens to a file that a new one replaces.
#[derive(Clone, Copy)]
pub(crate) enum Old {
    BackUp,
    Drop,
}

pub(crate) fn backup_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push("%");
    name.into()
}

pub(crate) fn is_named_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// Makes a rename outlast a power cut. Some network file systems cannot, and the rename stands anyway.
fn sync_directory(path: &Path) {
    if let Err(error) = File::open(directory_of(path)).and_then(|directory| directory.sync_all()) {
        log::debug!("{}: cannot sync the directory: {error}", path.display());
    }
}

fn lock(file: &File, path: &Path) -> Result<()> {
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => Error::Locked { path: path.to_owned() },
        TryLockError::Error(source) => Error::opening(path)(source),
    })
}

impl Locked {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options().read(true).write(true).open(path).map_err(Error::opening(path))?;
        lock(&file, path)?;
        // Another writer may have replaced the file between the two steps above.
        let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
        if file.metadata().map(identity).ok() != fs::metadata(path).map(identity).ok() {
            return Err(Error::Locked { path: path.to_owned() });
        }
        // Renames must act on the file, not on a link to it, and must outlast a `chdir`.
        Ok(Self { file, path: fs::canonicalize(path).map_err(Error::opening(path))? })
    }

    pub fn open_if_present(path: &Path) -> Result<Option<Self>> {
        match Self::open(path) {
            Err(Error::Open { source, .. }) if source.kind() == io::ErrorKind::NotFound => Ok(None),
            other => other.map(Some),
        }
    }

    /// Puts a file at `path` in one step, once `fill` has written all of it and it is on the disk. A name
    /// that ends in `.gz` gets a gzipped file.
    pub fn install(
        path: &Path,
        replacing: Option<(&Self, Old)>,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<Self> {
        let path = &match replacing {
            Some((old, _)) => old.path.clone(),
            None => std::path::absolute(path).map_err(Error::opening(path))?,
        };
        let draft = Draft::of(path).map_err(Error::opening(path))?;
        lock(draft.file(), path)?;
        let mut out = BufWriter::with_capacity(1 << 16, draft.file());
        if is_named_gzipped(path) {
            let mut packed = GzEncoder::new(&mut out, Compression::default());
            fill(&mut packed)?;
            packed.finish().map_err(Error::writing(path))?;
        } else {
            fill(&mut out)?;
        }
        out.flush().and_then(|()| draft.file().sync_all()).map_err(Error::writing(path))?;
        drop(out);
        let persisted = match replacing {
            Some((old, fate)) => {
                old.hand_over(draft.file(), fate)?;
                draft.publish()
            }
            None => draft.publish_new(),
        };
        let file = persisted.map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Error::Locked { path: path.clone() },
            _ => Error::renaming(path)(error),
        })?;
        sync_directory(path);
        Ok(Self { file, path: path.clone() })
    }

    fn hand_over(&self, successor: &File, fate: Old) -> Result<()> {
        if let Ok(old) = self.file.metadata() {
            // Not every file system or user may do these, and the data matters more.
            let _ = std::os::unix::fs::fchown(successor, None, Some(old.gid()));
            let _ = successor.set_permissions(Permissions::from_mode(old.mode() & 0o777));
        }
        let Old::BackUp = fate else { return Ok(()) };
        // A link, so that the name never stands empty; a rename where there are no links.
        let backup = backup_path(&self.path);
        let _ = fs::remove_file(&backup);
        let saved = fs::hard_link(&self.path, &backup).or_else(|_| fs::rename(&self.path, &backup));
        saved.map_err(Error::renaming(&self.path))
    }

    /// The file, ready to be read from its start.
    pub fn rewound(&self) -> Result<&File> {
        (&self.file).rewind().map(|()| &self.file).map_err(Error::opening(&self.path))
    }

    /// Rewrites the file with `splices`, which are in order, and every other byte as it was.
    pub fn splice(&mut self, splices: &[Splice]) -> Result<()> {
        let mut source = Source::new(self.rewound()?).map_err(Error::opening(&self.path))?;
        let mut copy = |out: &mut dyn Write| {
            let mut done = 0;
            for (range, text) in splices {
                io::copy(&mut source.by_ref().take(range.start - done), out)?;
                io::copy(&mut source.by_ref().take(range.end - range.start), &mut io::sink())?;
                out.write_all(text.as_bytes())?;
                done = range.end;
            }
            io::copy(&mut source, out).map(drop)
        };
        let path = &self.path;
        *self = Self::install(path, Some((self, Old::Drop)), |out| copy(out).map_err(Error::writing(path)))?;
        Ok(())
    }

    /// Deletes the file by making it the backup.
    pub fn retire(self) -> Result<()> {
        fs::rename(&self.path, backup_path(&self.path)).map_err(Error::renaming(&self.path))?;
        sync_directory(&self.path);
        Ok(())
    }
}

// A child made by `fork` shares the lock until it execs, so closing the file might not release it.
impl Drop for Locked {
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}
