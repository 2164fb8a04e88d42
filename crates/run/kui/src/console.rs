//! The rule that decides who answers a dialog, and the state that dialogs share.

use std::io::{self, Write};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::SeqCst;

use parking_lot::{Mutex, MutexGuard};

use crate::script::Script;
use crate::status::StatusLine;
use crate::terminal::{Terminal, printable};
use crate::{INTERRUPTED, Operator};

#[derive(Default)]
pub(crate) struct Console {
    pub script: Script,
    pub title: Option<String>,
    pub status: StatusLine,
    questions: u64,
    pub typed_wafers: Vec<crate::WaferEntry>,
}

static CONSOLE: LazyLock<Mutex<Console>> = LazyLock::new(|| {
    let mut console = Console::default();
    if let Some(path) = std::env::var_os("LPT_ANSWERS").filter(|path| !path.is_empty()) {
        console.script = Script::load(Path::new(&path)).unwrap_or_else(|error| {
            console.print(&format!("kui: error: LPT_ANSWERS: {error}"));
            Script::broken()
        });
    }
    Mutex::new(console)
});

/// Keeps two threads' dialogs apart. The console itself is not locked while a person thinks.
static TURN: Mutex<()> = Mutex::new(());

pub(crate) fn console() -> MutexGuard<'static, Console> {
    CONSOLE.lock()
}

/// How many dialogs have wanted an answer so far.
pub fn questions_asked() -> u64 {
    console().questions
}

/// Whether some thread is in the middle of printing.
pub fn is_busy() -> bool {
    CONSOLE.is_locked()
}

pub(crate) fn write_stderr(text: &str) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(text.as_bytes());
}

impl Console {
    pub fn print(&mut self, text: &str) {
        self.status.erase();
        write_stderr(&(printable(text.trim_end()) + "\n"));
    }

    pub fn close_status(&mut self) {
        self.status.close();
    }
}

/// One kind of question.
pub(crate) trait Dialog {
    type Answer;

    /// The question and its choices, for the log.
    fn summary(&self) -> String;
    fn describe(&self, answer: &Self::Answer) -> String;
    /// Reads a scripted answer, or says what was expected.
    fn parse(&self, line: &str) -> Result<Self::Answer, String>;
    /// Asks a person. `None` means that input ended.
    fn converse(&self, terminal: Terminal) -> Option<Self::Answer>;
    fn affirmative(&self) -> Self::Answer;
    fn safe(&self) -> Self::Answer;

    /// Whether this script line is meant for this dialog.
    fn wants(&self, _line: &str) -> bool {
        true
    }
}

impl Operator {
    pub(crate) fn run<D: Dialog>(self, dialog: &D) -> D::Answer {
        let _turn = TURN.lock();
        let mut shared = console();
        shared.questions += 1;
        let title = shared.title.take().filter(|title| !title.trim().is_empty());
        let (answer, source) = if INTERRUPTED.load(SeqCst) {
            (dialog.safe(), "interrupted".to_owned())
        } else if let Some(scripted) = shared.scripted(dialog) {
            scripted
        } else if let Some(terminal) = Terminal::find() {
            shared.status.erase();
            drop(shared);
            terminal.show(&title.map_or_else(String::new, |title| format!("\n== {} ==", title.trim())));
            return dialog.converse(terminal).unwrap_or_else(|| dialog.safe());
        } else if shared.script.broken {
            (dialog.safe(), "safe answer: the scripted answers are unusable".to_owned())
        } else if self.simulated {
            (dialog.affirmative(), "default: no operator".to_owned())
        } else {
            (dialog.safe(), "safe answer: real hardware and no operator".to_owned())
        };
        let title = title.map_or_else(String::new, |title| format!("{}: ", title.trim()));
        let summary = dialog.summary().split_whitespace().collect::<Vec<_>>().join(" ");
        shared.print(&format!("kui: {title}{summary} -> {} ({source})", dialog.describe(&answer)));
        answer
    }
}

impl Console {
    /// The script's answer and its place. One that does not fit shows that the script is out of step, so
    /// the rest of it is dropped.
    fn scripted<D: Dialog>(&mut self, dialog: &D) -> Option<(D::Answer, String)> {
        self.script.peek().filter(|line| dialog.wants(line))?;
        let (line, place) = self.script.take()?;
        match dialog.parse(&line) {
            Ok(answer) => Some((answer, place)),
            Err(cause) => {
                self.print(&format!(
                    "kui: error: {place}: \"{line:.80}\": {cause} Later answers are ignored."
                ));
                self.script = Script::broken();
                None
            }
        }
    }
}

/// Reads the words that accept or refuse a form whole: `Some(true)` for `ok`.
pub(crate) fn verdict(line: &str) -> Option<bool> {
    match line.to_ascii_lowercase().as_str() {
        "ok" => Some(true),
        "cancel" | "abort" => Some(false),
        _ => None,
    }
}
