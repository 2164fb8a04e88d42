//! The error log, the transaction log and the FAKE driver's trace.

use std::env;
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::PathBuf;

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply};

use crate::PrError;
use crate::config::variable;

/// A log that is given up, with one warning, if it cannot be written.
#[derive(Default)]
enum Sink {
    #[default]
    Off,
    Stdout,
    File(PathBuf),
}

impl Sink {
    /// The file that `name` gives, or else `default`, in `KILOG` unless it has a directory.
    fn in_log_directory(name: &str, default: Option<&str>) -> Self {
        let directory = variable("KILOG");
        match (variable(name), directory) {
            (Some(file), Some(directory)) if file.components().count() == 1 => {
                Self::File(directory.join(file))
            }
            (Some(file), _) => Self::File(file),
            (None, Some(directory)) => default.map_or(Self::Off, |file| Self::File(directory.join(file))),
            (None, None) => Self::Off,
        }
    }

    fn write(&mut self, line: impl FnOnce() -> String) {
        match self {
            Self::Off => {}
            Self::Stdout => drop(writeln!(io::stdout(), "{}", line())),
            Self::File(path) => {
                let file = OpenOptions::new().create(true).append(true).open(&*path);
                if let Err(error) = file.and_then(|mut file| file.write_all((line() + "\n").as_bytes())) {
                    log::warn!("{}: {error}; this prober log is now off", path.display());
                    *self = Self::Off;
                }
            }
        }
    }
}

pub(crate) struct Journal {
    errors: Sink,
    transactions: Sink,
    fake: Sink,
    show_errors: bool,
}

impl Default for Journal {
    fn default() -> Self {
        let is_zero = |name| env::var(name).ok().map(|value| matches!(value.trim(), "" | "0"));
        let debugging = is_zero("KI_PRB_DEBUG") == Some(false);
        Self {
            errors: Sink::in_log_directory("KI_PRB_ERROR_LOG", Some("prb_errs.log")),
            transactions: Sink::in_log_directory("KI_PRB_AUDIT_LOG", debugging.then_some("prober.log")),
            fake: Sink::Off,
            show_errors: is_zero("KI_PRB_ERROR_LEVEL") != Some(true),
        }
    }
}

impl Journal {
    /// Turns the FAKE driver's trace on or off.
    pub fn trace_calls(&mut self, on: bool) {
        self.fake = match env::var_os("KI_PRB_FAKE_OUTPUT") {
            None if on => Sink::Stdout,
            Some(path) if on && !path.is_empty() => Sink::File(path.into()),
            _ => Sink::Off,
        };
    }

    pub fn transaction(&mut self, call: &str, sent: &ProberCommand, got: &Result<ProberReply, ProberError>) {
        let line = || match got {
            Ok(reply) => format!("{call}: {sent:?} -> {reply:?}"),
            Err(error) => format!("{call}: {sent:?} -> {error}"),
        };
        self.transactions.write(|| stamped(line()));
        self.fake.write(|| format!("FAKE {}", line()));
    }

    pub fn failure(&mut self, error: &PrError) {
        if self.show_errors {
            log::error!("{error}");
        }
        self.errors.write(|| stamped(error.to_string()));
    }
}

fn stamped(line: String) -> String {
    format!("{:.3} {line}", jiff::Timestamp::now())
}
