//! The operator's terminal. It stays in line mode, so a crash leaves nothing to restore.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering::SeqCst;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::{process, termios};

use crate::{INTERRUPTED, WAITING};

/// The most that a terminal in line mode delivers at once.
const MAX_LINE: usize = 4096;
/// How often a wait looks for an interrupt.
const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };

/// The stream on which the operator sees prompts. Answers come from standard input.
#[derive(Clone, Copy)]
pub(crate) enum Terminal {
    Stderr,
    Stdout,
}

impl Terminal {
    pub fn find() -> Option<Self> {
        if !io::stdin().is_terminal() || lpt_pool::pool().int("ktxe_disable_kui").is_some_and(|on| on != 0) {
            return None;
        }
        // A background job that read its terminal would be stopped.
        if termios::tcgetpgrp(io::stdin()).is_ok_and(|foreground| foreground != process::getpgrp()) {
            return None;
        }
        let stderr = io::stderr().is_terminal().then_some(Self::Stderr);
        stderr.or_else(|| io::stdout().is_terminal().then_some(Self::Stdout))
    }

    pub fn write(self, text: &str) {
        // A terminal that has gone shows up as the end of input.
        let _ = match self {
            Self::Stderr => io::stderr().write_all(text.as_bytes()),
            Self::Stdout => io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
        };
    }

    /// Shows text that came from a user, and ends the line.
    pub fn show(self, text: &str) {
        self.write(&(printable(text) + "\n"));
    }

    /// Waits for a line. `None` means the end of input, or an interrupt.
    pub fn prompt(self, prompt: &str) -> Option<String> {
        self.write(&printable(prompt));
        WAITING.store(true, SeqCst);
        let line = loop {
            if INTERRUPTED.load(SeqCst) {
                break None;
            }
            if has_input(&TICK) {
                break read_line();
            }
        };
        WAITING.store(false, SeqCst);
        if line.is_none() {
            self.write("\n");
        }
        line
    }

    /// Asks again, saying why, until `read` accepts the line.
    pub fn prompt_until<T>(self, prompt: &str, read: impl Fn(&str) -> Result<T, String>) -> Option<T> {
        loop {
            match read(&self.prompt(prompt)?) {
                Ok(answer) => return Some(answer),
                Err(cause) => self.show(&format!("  {cause}")),
            }
        }
    }

    /// A line that the operator has already typed.
    pub fn typed_line(self) -> Option<String> {
        has_input(&Timespec::default()).then(read_line).flatten()
    }
}

fn has_input(timeout: &Timespec) -> bool {
    let stdin = io::stdin();
    !matches!(poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(timeout)), Ok(0) | Err(Errno::INTR))
}

/// Reads byte by byte, since a buffer would take input away from the C program.
fn read_line() -> Option<String> {
    let mut line = Vec::new();
    let mut byte = [0];
    while line.len() < MAX_LINE {
        match rustix::io::read(io::stdin(), &mut byte) {
            Ok(1) if matches!(byte, [b'\n' | b'\r']) => break,
            Ok(1) => line.push(byte[0]),
            Err(Errno::INTR) if !INTERRUPTED.load(SeqCst) => {}
            _ => return None,
        }
    }
    Some(lpt_text::utf8_or_latin1(&line).trim().to_owned())
}

/// The width of standard error, if it is a terminal that can redraw a line.
pub(crate) fn status_width() -> Option<usize> {
    let size = termios::tcgetwinsize(io::stderr()).ok()?;
    let dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    (!dumb).then_some(if size.ws_col == 0 { 80 } else { size.ws_col.into() })
}

/// Text with its control characters made visible, so that an id cannot drive the terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\r' => {}
            '\n' | '\t' => shown.push(c),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}
