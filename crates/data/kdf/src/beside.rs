//! The files that stand beside a lot file: its backups, and the notes of a run that `ktxe` may resume.

use std::fs;
use std::path::{Path, PathBuf};

use crate::store::{backup_path, is_named_gzipped};
use crate::{Error, Reader, Result};

/// Ends the notes of a lot that is complete, but whose notes are still needed.
pub const COMPLETE_MARK: &str = "# The lot is complete.\n";

pub fn notes_path(lot: &Path) -> PathBuf {
    let plain = if is_named_gzipped(lot) { lot.with_extension("") } else { lot.to_owned() };
    plain.with_extension("resume")
}

/// A warning, if the lot's run was interrupted or is still going. An interrupted `ktxe` ends its last wafer
/// properly, so only its notes give it away.
pub fn unfinished(lot: &Path) -> Option<String> {
    let notes = notes_path(lot);
    let is_unfinished = fs::read(&notes).is_ok_and(|text| !text.ends_with(COMPLETE_MARK.as_bytes()));
    is_unfinished
        .then(|| format!("{}: its run may be unfinished, since {} exists", lot.display(), notes.display()))
}

/// Call before `lot` replaces its backup. A backup that was measured, or is the larger file, moves to a
/// numbered name, which is returned. Otherwise two failed starts would destroy a finished lot.
pub fn spare_backup(lot: &Path) -> Result<Option<PathBuf>> {
    let Ok(lot) = fs::canonicalize(lot) else { return Ok(None) };
    let backup = backup_path(&lot);
    let size = |path: &Path| fs::metadata(path).ok().map(|metadata| metadata.len());
    let is_simulated = || Reader::open(&backup).is_ok_and(|reader| reader.header().simulated);
    if size(&backup).is_none() || (size(&backup) <= size(&lot) && is_simulated()) {
        return Ok(None);
    }
    let numbered = |number: u32| {
        let mut name = backup.clone().into_os_string();
        name.push(number.to_string());
        PathBuf::from(name)
    };
    let free = (1..u32::MAX).map(numbered).find(|path| !path.exists());
    free.map(|free| fs::rename(&backup, &free).map(|()| free).map_err(Error::renaming(&backup))).transpose()
}
