//! Operator dialogs: terminal prompts, scripted answers and the status line.
//!
//! A question is answered by the first of these that exists: the next line of the file that `LPT_ANSWERS`
//! names, the operator at a terminal, or a default. The default is the affirmative answer on a simulated
//! tester and the safe one on real hardware.
#![forbid(unsafe_code)]

pub mod args;
mod buttons;
mod console;
mod form;
mod list;
mod logs;
pub mod script;
mod status;
mod terminal;
mod wafers;

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

pub use buttons::Button;
pub use console::{is_busy, questions_asked};
pub use form::Field;
pub use list::Choice;
pub use logs::{ERRORS, Log, MESSAGES};
pub use status::{RunState, Status};
pub use wafers::{WaferEntry, parse_wafers, typed_wafers};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static WAITING: AtomicBool = AtomicBool::new(false);

/// The way to the operator. Do not hold the tester's lock while asking anything.
#[derive(Debug, Clone, Copy)]
pub struct Operator {
    simulated: bool,
    run_state: &'static AtomicI32,
}

impl Operator {
    /// `run_state` is C's `pca_flag`, which modules may write.
    pub fn new(simulated: bool, run_state: &'static AtomicI32) -> Self {
        Self { simulated, run_state }
    }

    /// Whether a person can answer: there is a terminal, and the pool's `ktxe_disable_kui` is not set.
    pub fn is_present(self) -> bool {
        terminal::Terminal::find().is_some()
    }

    /// Whether a person or an unused scripted answer can.
    pub fn can_answer(self) -> bool {
        self.is_present() || console::console().script.has_more()
    }
}

/// Names the next dialog.
pub fn set_title(title: &str) {
    console::console().title = Some(title.to_owned());
}

/// Prints a line on standard error without disturbing the status line.
pub fn print(text: &str) {
    console::console().print(text);
}

/// Ends the status line, leaving its last state on the screen.
pub fn close_status() {
    console::console().close_status();
}

/// Gives the safe answer to the question now open and to all later ones. A signal handler may call it.
pub fn interrupt() {
    INTERRUPTED.store(true, SeqCst);
}

/// Whether a dialog is waiting for a person, which a watchdog should not count as a hang.
pub fn is_waiting() -> bool {
    WAITING.load(SeqCst)
}
