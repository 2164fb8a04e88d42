//! The one lot that a process has open. The engine and the C functions both log through it, so a module
//! can add results and tags in mid-run. Never run user code inside [`with`].

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::Mutex;

use crate::{Error, Header, Mode, Result, Writer};

static OPEN: Mutex<Option<Writer>> = Mutex::new(None);
/// The lot that the parent of this process has open.
static DIVERTED: Mutex<Option<PathBuf>> = Mutex::new(None);
static ACCESSES: AtomicU64 = AtomicU64::new(0);
const NONE_OPEN: Error = Error::CallOrder("no lot is open");
/// How long a dying process waits for the lot. The thread that holds it may be the one that crashed.
const PATIENCE: Duration = Duration::from_secs(2);

/// Opens the lot: see [`Writer::open`]. The caller sets `header.simulated`.
pub fn open(path: &Path, header: &Header, mode: Mode) -> Result<()> {
    let mut open = OPEN.lock();
    if open.is_some() {
        return Err(Error::CallOrder("a lot is already open"));
    }
    *open = Some(Writer::open(path, header, mode)?);
    Ok(())
}

pub fn is_open() -> bool {
    OPEN.lock().is_some()
}

/// Whether some thread is in the middle of logging.
pub fn is_busy() -> bool {
    OPEN.is_locked()
}

/// Logs to the open lot.
pub fn with<T>(action: impl FnOnce(&mut Writer) -> Result<T>) -> Result<T> {
    action(OPEN.lock().as_mut().ok_or(NONE_OPEN)?)
}

/// Runs `action` if the open lot is the file at `path`.
pub fn if_at<T>(path: &Path, action: impl FnOnce(&mut Writer) -> T) -> Option<T> {
    let is_at =
        |lot: &Path| lot.canonicalize().is_ok_and(|lot| path.canonicalize().is_ok_and(|path| lot == path));
    let is_diverted = DIVERTED.lock().as_deref().is_some_and(is_at);
    let mut open = OPEN.lock();
    let writer = open.as_mut().filter(|writer| is_at(writer.path()));
    ACCESSES.fetch_add(u64::from(is_diverted || writer.is_some()), Relaxed);
    writer.map(action)
}

/// For a forked process: logs to a new lot at `path` from now on, and leaves the open one to the parent.
pub fn divert(path: &Path) -> Result<()> {
    let parents = std::mem::ManuallyDrop::new(OPEN.lock().take().ok_or(NONE_OPEN)?);
    *DIVERTED.lock() = Some(parents.path().to_owned());
    open(path, &Header { ledger: Default::default(), ..parents.header().clone() }, Mode::Create)
}

/// Counts the times that the open lot, or the parent's after [`divert`], has been read or edited by its name.
pub fn accesses() -> u64 {
    ACCESSES.load(Relaxed)
}

/// See [`Writer::close`].
pub fn close() -> Result<()> {
    OPEN.lock().take().ok_or(NONE_OPEN)?.close()
}

/// See [`Writer::suspend`]. Meant for fault handlers: it does nothing with no lot open, and never hangs.
pub fn suspend() -> Result<()> {
    OPEN.try_lock_for(PATIENCE).and_then(|mut open| open.take()).map_or(Ok(()), Writer::suspend)
}

/// Like [`suspend`], but ends the open wafer, so that the file is well formed for any reader.
pub fn abandon() -> Result<()> {
    let Some(mut writer) = OPEN.try_lock_for(PATIENCE).and_then(|mut open| open.take()) else {
        return Ok(());
    };
    writer.discard_site()?;
    writer.close()
}

/// Writes out what a program that exits without closing its lot has logged.
pub fn flush_at_exit() -> Result<()> {
    OPEN.try_lock_for(PATIENCE).and_then(|mut open| open.as_mut().map(Writer::flush)).unwrap_or(Ok(()))
}
