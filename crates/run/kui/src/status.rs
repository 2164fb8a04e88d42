//! The status line, and pausing or aborting a run from it.

use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use crate::console::{console, write_stderr};
use crate::terminal::{Terminal, printable, status_width};
use crate::{Button, Operator};

/// A simulated lot updates its status thousands of times a second.
const REDRAW_INTERVAL: Duration = Duration::from_millis(80);
const BAR_CELLS: usize = 10;

/// What the operator wants. The numbers are those of C's `pca_flag`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunState {
    Continue = 0,
    Pause = 1,
    Abort = -32767,
}

/// Where a run has got to. Blank and zero parts are not shown.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Status {
    pub lot: String,
    pub wafer: String,
    pub site: String,
    pub subsite: String,
    pub wafers_tested: i32,
    pub total_wafers: i32,
    /// Of this wafer.
    pub sites_tested: i32,
    pub total_sites: i32,
    /// The plan's name and the user's own fields.
    pub notes: Vec<String>,
    pub message: String,
}

impl Status {
    fn place(&self) -> Vec<String> {
        let part = |name: &str, id: &str, done: i32, total: i32| {
            let count = if total > 0 { format!(" ({done}/{total} done)") } else { String::new() };
            (!id.is_empty() || total > 0).then(|| format!("{name} {id}").trim_end().to_owned() + &count)
        };
        let lot = part("lot", &self.lot, 0, 0);
        lot.into_iter().chain(part("wafer", &self.wafer, self.wafers_tested, self.total_wafers)).collect()
    }

    fn bar(&self) -> Option<String> {
        let share = |done: i32, total: i32| f64::from(done) / f64::from(total.max(1));
        let wafer = share(self.sites_tested, self.total_sites);
        // A finished wafer counts once, whether or not the caller has counted it yet.
        let lot = share(self.wafers_tested, self.total_wafers) + wafer.fract() * share(1, self.total_wafers);
        let done = if self.total_wafers > 0 { lot } else { wafer }.clamp(0.0, 1.0);
        let filled = "#".repeat((done * BAR_CELLS as f64) as usize);
        (self.total_wafers > 0 || self.total_sites > 0)
            .then(|| format!("[{filled:-<BAR_CELLS$}] {:3.0}%", (done * 100.0).floor()))
    }

    fn line(&self, live: bool) -> String {
        let mut parts: Vec<String> = self.bar().filter(|_| live).into_iter().chain(self.place()).collect();
        if live && !self.site.is_empty() {
            parts.push(format!("site {} {}", self.site, self.subsite));
        }
        parts.push(self.message.clone());
        parts.extend(self.notes.iter().cloned());
        let parts: Vec<&str> = parts.iter().map(|part| part.trim()).filter(|part| !part.is_empty()).collect();
        printable(&parts.join("  ").replace(['\n', '\t'], " "))
    }
}

#[derive(Default)]
pub(crate) struct StatusLine {
    open: bool,
    latest: Status,
    drawn_at: Option<Instant>,
    on_screen: bool,
    /// The lot and wafer last logged, when there is no terminal to draw on.
    logged: Option<(String, String)>,
    explained_keys: bool,
}

impl StatusLine {
    /// Draws at most every [`REDRAW_INTERVAL`], and says whether it was time to.
    fn update(&mut self, status: &Status) -> bool {
        let new_wafer = (&status.lot, &status.wafer) != (&self.latest.lot, &self.latest.wafer);
        self.open = true;
        self.latest.clone_from(status);
        if !new_wafer && self.drawn_at.is_some_and(|then| then.elapsed() < REDRAW_INTERVAL) {
            return false;
        }
        self.drawn_at = Some(Instant::now());
        if !self.explained_keys && Terminal::find().is_some() {
            self.explained_keys = true;
            self.erase();
            write_stderr("Type p and Enter to pause, or a and Enter to abort.\n");
        }
        self.draw();
        true
    }

    fn draw(&mut self) {
        if let Some(width) = status_width() {
            // Filling the row leaves the cursor about to wrap, so a module's output starts a new row.
            write_stderr(&format!("\r{:width$.width$}", self.latest.line(true)));
            self.on_screen = true;
            return;
        }
        let place = Some((self.latest.lot.clone(), self.latest.wafer.clone()));
        if self.logged != place {
            self.logged = place;
            write_stderr(&format!("kui: status: {}\n", self.latest.line(false)));
        }
    }

    pub fn erase(&mut self) {
        if std::mem::take(&mut self.on_screen) {
            // Erasing from column 0 is harmless if a module's output has already moved the cursor down.
            write_stderr("\r\x1b[K");
            self.drawn_at = None;
        }
    }

    pub fn close(&mut self) {
        if self.on_screen {
            self.draw();
            write_stderr("\r\n");
        }
        *self = Self::default();
    }
}

impl Operator {
    pub fn run_state(self) -> RunState {
        let flag = self.run_state.load(SeqCst);
        let known = [RunState::Pause, RunState::Abort].into_iter().find(|&state| state as i32 == flag);
        known.unwrap_or(RunState::Continue)
    }

    pub fn set_run_state(self, state: RunState) {
        self.run_state.store(state as i32, SeqCst);
    }

    /// Shows the status, and takes a request to pause or abort. It is cheap, and waits only to have an
    /// abort confirmed. With no terminal it logs one line for each wafer.
    pub fn refresh(self, status: &Status) -> RunState {
        let redrawn = console().status.update(status);
        if redrawn && self.run_state() == RunState::Continue {
            let typed = Terminal::find().and_then(Terminal::typed_line).unwrap_or_default();
            match typed.to_ascii_lowercase().as_str() {
                "p" | "pause" => self.set_run_state(RunState::Pause),
                "a" | "abort" if self.confirm_abort() => self.set_run_state(RunState::Abort),
                _ => {}
            }
        }
        self.run_state()
    }

    /// As [`Self::refresh`], with the status last shown and perhaps a new message. With no status to show
    /// it beside, a new message is printed.
    pub fn refresh_message(self, message: Option<&str>) -> RunState {
        let mut shared = console();
        let changed = message.filter(|&message| message != shared.status.latest.message);
        changed.inspect(|&message| message.clone_into(&mut shared.status.latest.message));
        let status = shared.status.latest.clone();
        if shared.status.open {
            drop(shared);
            return self.refresh(&status);
        }
        if changed.is_some_and(|message| !message.trim().is_empty()) {
            shared.print(&format!("kui: status: {}", status.line(false)));
        }
        self.run_state()
    }

    /// If the run is paused, asks whether to go on. Gives `Continue` or `Abort`.
    pub fn wait_while_paused(self) -> RunState {
        if self.run_state() == RunState::Pause {
            let resumed =
                self.ask("The run is paused.", &[Button::Continue, Button::Abort]) == Button::Continue;
            self.set_run_state(if resumed { RunState::Continue } else { RunState::Abort });
        }
        self.run_state()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_shows_progress_and_keeps_ids_as_text() {
        let status = Status {
            lot: "L\x1b[2J".into(),
            wafer: "W2".into(),
            site: "7".into(),
            wafers_tested: 1,
            total_wafers: 2,
            sites_tested: 5,
            total_sites: 10,
            message: "vt\n".into(),
            ..Status::default()
        };
        assert_eq!(status.line(true), "[#######---]  75%  lot L\\u{1b}[2J  wafer W2 (1/2 done)  site 7  vt");
    }
}
