//! File handling and parallel work for the build.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, panic, thread};

pub use lpt_cdecl::directory::{has_extension, list};

use super::BuildError;

pub fn at(path: &Path) -> impl FnOnce(io::Error) -> BuildError {
    move |error| BuildError::Io(path.to_owned(), error)
}

/// Keeps other builds out until the result is dropped. Where a file system has no locks, none is taken.
pub fn lock(directories: &[PathBuf]) -> Vec<File> {
    let mut directories: Vec<_> = directories.iter().flat_map(fs::canonicalize).collect();
    // One order for all builds, so that two cannot wait for each other.
    directories.sort();
    directories.dedup();
    directories.iter().flat_map(File::open).filter(|directory| directory.lock().is_ok()).collect()
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub fn holds(path: &Path, contents: impl AsRef<[u8]>) -> bool {
    fs::read(path).is_ok_and(|old| old == contents.as_ref())
}

/// Replaces a file in one step, unless it already holds `contents`. Returns whether it changed.
pub fn update(path: &Path, contents: impl AsRef<[u8]>) -> Result<bool, BuildError> {
    if holds(path, &contents) {
        return Ok(false);
    }
    let parent = path.parent().unwrap_or(path);
    fs::create_dir_all(parent).map_err(at(parent))?;
    lpt_text::draft::replace(path, contents).map_err(at(path))?;
    Ok(true)
}

pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A record of what a product was made from. It covers the product too, so a damaged one is made again.
pub struct Stamp<'a> {
    pub record: PathBuf,
    pub product: &'a Path,
    pub inputs: u64,
}

impl Stamp<'_> {
    fn text(&self) -> String {
        format!("{:016x}\n", digest((self.inputs, fs::read(self.product).ok())))
    }

    pub fn is_current(&self) -> bool {
        holds(&self.record, self.text())
    }

    pub fn write(&self) -> Result<(), BuildError> {
        update(&self.record, self.text()).map(drop)
    }
}

/// Does `work` on every item, on all processors, and keeps the order.
pub fn in_parallel<'a, T: Sync, R: Send>(items: &'a [T], work: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, work(items.get(index)?)))).collect::<Vec<_>>()
    };
    let count = thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let mut results: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = (0..count).map(|_| scope.spawn(worker)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
            .collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
