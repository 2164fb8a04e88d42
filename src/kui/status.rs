//! The status display, and the interface's start and end.

use std::ffi::{c_char, c_int};

use lpt_kdf::{LOT, SITE, SUBSITE, TextField, WAFER};
use lpt_kui::{RunState, Status};
use parking_lot::Mutex;

use super::types::*;
use super::{operator, string};
use crate::boundary::{guard, text};

/// The caller's variables, which are read at every update.
struct Watched {
    lot: *mut *mut LOT,
    wafer: *mut *mut WAFER,
    site: *mut *mut SITE,
    subsite: *mut *mut SUBSITE,
    counts: [*mut c_int; 4],
    support: *mut *mut kui_support_t,
    user: *mut *mut kui_user_t,
    message: String,
}

// SAFETY: these are addresses of C variables, which belong to no thread.
unsafe impl Send for Watched {}

static WATCHED: Mutex<Option<Watched>> = Mutex::new(None);

unsafe fn current<'a, T>(variable: *mut *mut T) -> Option<&'a T> {
    // SAFETY: both levels are null or valid.
    unsafe { variable.as_ref()?.as_ref() }
}

impl Watched {
    unsafe fn status(&self) -> Status {
        // SAFETY: the caller of `StatusDlg` keeps these alive until `QuitUI`.
        unsafe {
            let [total_wafers, wafers_tested, total_sites, sites_tested] =
                self.counts.map(|count| count.as_ref().copied().unwrap_or(0));
            let pairs =
                current(self.user).map(|user| [(&user.label_1, &user.data_1), (&user.label_2, &user.data_2)]);
            let notes =
                pairs.into_iter().flatten().map(|(label, data)| format!("{} {}", label.text(), data.text()));
            Status {
                lot: current(self.lot).map(|lot| lot.id.text()).unwrap_or_default(),
                wafer: current(self.wafer).map(|wafer| wafer.id.text()).unwrap_or_default(),
                site: current(self.site).map(|site| site.id.text()).unwrap_or_default(),
                subsite: current(self.subsite).map(|subsite| subsite.id.text()).unwrap_or_default(),
                wafers_tested,
                total_wafers,
                sites_tested,
                total_sites,
                notes: notes.chain(current(self.support).map(|files| files.cpf.text())).collect(),
                message: self.message.clone(),
            }
        }
    }
}

/// Redraws the display, which may be the engine's. A null message keeps the last.
unsafe fn show(message: *const c_char) {
    // SAFETY: null or a string.
    let message = unsafe { text(message) };
    let status = WATCHED.lock().as_mut().map(|watched| {
        watched.message = message.clone().unwrap_or_else(|| watched.message.clone());
        // SAFETY: the promise of `StatusDlg`.
        unsafe { watched.status() }
    });
    match status {
        Some(status) => operator().refresh(&status),
        None => operator().refresh_message(message.as_deref()),
    };
}

fn close() {
    *WATCHED.lock() = None;
    lpt_kui::close_status();
}

/// Starts the interface afresh, with the run not paused. `look` is ignored.
/// Prototype: provisional.
#[unsafe(no_mangle)]
pub extern "C" fn InitUINew(look: c_int) {
    let _ = look;
    guard(|| {
        close();
        operator().set_run_state(RunState::Continue);
    })
}

/// The older name of `InitUINew`.
#[unsafe(no_mangle)]
pub extern "C" fn InitUI(look: c_int) {
    InitUINew(look)
}

/// Closes the status display and the logs. Returns `KI_OK`.
#[unsafe(no_mangle)]
pub extern "C" fn QuitUI() -> c_int {
    guard(|| {
        close();
        lpt_kui::MESSAGES.close();
        lpt_kui::ERRORS.close();
        KI_OK
    })
}

/// Opens the status display. It keeps these addresses and reads them at every update until `QuitUI`. Any of
/// them, and any pointer that they hold, may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn StatusDlg(
    lot: *mut *mut LOT,
    wafer: *mut *mut WAFER,
    site: *mut *mut SITE,
    subsite: *mut *mut SUBSITE,
    total_wafers: *mut c_int,
    wafers_tested: *mut c_int,
    total_sites: *mut c_int,
    sites_tested: *mut c_int,
    support: *mut *mut kui_support_t,
    user: *mut *mut kui_user_t,
) {
    // Nothing is read yet, since the caller may set its variables only before the first update.
    let counts = [total_wafers, wafers_tested, total_sites, sites_tested];
    guard(|| {
        *WATCHED.lock() =
            Some(Watched { lot, wafer, site, subsite, counts, support, user, message: String::new() })
    })
}

/// Refreshes the status display with a message, and waits while the run is paused. Returns `KI_CONTINUE` or
/// `KI_ABORT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn UpdateStatusDlg(message: *mut c_char) -> c_int {
    guard(|| {
        // SAFETY: passed on.
        unsafe { show(message) };
        operator().wait_while_paused() as c_int
    })
}

/// Refreshes the status display, and notes the operator's request to pause or abort in `pca_flag`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn UpdateModelessDlgs() {
    // SAFETY: the promise of `StatusDlg`.
    guard(|| unsafe { show(std::ptr::null()) })
}

/// Shows a message and pauses the run, so that the next `UpdateStatusDlg` waits for the operator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn SetStatusDlgPause(message: *mut c_char) {
    // SAFETY: passed on.
    guard(|| unsafe { change(RunState::Pause, message) })
}

/// Shows a message and ends a pause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn SetStatusDlgContinue(message: *mut c_char) {
    // SAFETY: passed on.
    guard(|| unsafe { change(RunState::Continue, message) })
}

/// An abort stands, whatever a module asks for afterwards.
unsafe fn change(state: RunState, message: *mut c_char) {
    if operator().run_state() != RunState::Abort {
        operator().set_run_state(state);
    }
    // SAFETY: passed on.
    lpt_kui::print(&format!("kui: {state:?}: {}", unsafe { string(message) }));
}
