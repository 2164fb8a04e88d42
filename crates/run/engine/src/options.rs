//! The command line of `ktxe`.

use std::collections::BTreeMap;
use std::time::Duration;

use lpt_plan::cassette::MAX_SLOT;

const USAGE: &str = "\
Runs a test plan over a lot.

Usage: ktxe -cpf PLAN -i LOT [flags]
       ktxe -krf RECIPE -i LOT [flags]";
const OWN_FLAGS: &str = "  -ev n [file] events, likewise
  -doc text    describe the plan and test nothing

  --slots LIST       test only these slots, such as 1-5,9
  --resume           carry on after the last complete site of the lot's file
  --append           add wafers to the lot's file
  --jobs N           test a simulated lot's wafers in N processes
  --timeout SECONDS  stop the run if one module call takes longer (default 3600, 0 for never)
  -h, --help         this text
  --version          the version

Exit codes: 0 the lot is complete, 1 it was aborted, 2 nothing was tested.";

pub(crate) fn help() -> String {
    format!("{USAGE}\n\n  {}\n{OWN_FLAGS}", lpt_kui::args::HELP.trim_start())
}

const MAX_JOBS: i32 = 1024;
/// Long enough for a stress test, which is the slowest thing that modules do on purpose.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(3600);

#[derive(Debug, thiserror::Error)]
pub(crate) enum FlagError {
    #[error("`{0}` is not a flag")]
    NotAFlag(String),
    #[error("unknown flag {0}")]
    Unknown(String),
    #[error("write -{0}, with two dashes")]
    OneDash(String),
    #[error("{0} needs a value")]
    NoValue(String),
    #[error("-k needs a number and a text")]
    NoKeyText,
    #[error("-{flag} needs a number from {first} to {last}, not `{text}`")]
    BadNumber { flag: String, first: i32, last: i32, text: String },
    #[error("{what} needs a number of seconds, not `{text}`")]
    BadSeconds { what: &'static str, text: String },
    #[error("the text of -{flag} is too long: only `{fitting}` fits")]
    TooLong { flag: String, fitting: String },
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    /// The flags that take one text, by name without the dash; `k1` to `k3`, `e file` and `ev file` too.
    texts: BTreeMap<String, String>,
    numbers: BTreeMap<String, i32>,
    pub slots: Option<Vec<i32>>,
    pub resume: bool,
    pub append: bool,
    pub help: bool,
    pub version: bool,
    timeout: Option<Duration>,
}

impl Options {
    pub fn parse(arguments: &[String]) -> Result<Self, FlagError> {
        let mut options = Self::default();
        let mut rest = arguments.iter().map(String::as_str).peekable();
        while let Some(argument) = rest.next() {
            let (flag, attached) = split_flag(argument)?;
            let mut value =
                || attached.or_else(|| rest.next()).ok_or_else(|| FlagError::NoValue(argument.to_owned()));
            match flag {
                "h" | "-help" => options.help = true,
                "V" | "-version" => options.version = true,
                "-resume" => options.resume = true,
                "-append" => options.append = true,
                "-slots" => options.slots = Some(slot_list(value()?)?),
                "-jobs" => options.set_number(flag, number(flag, value()?, 1, MAX_JOBS)?),
                "-timeout" => options.timeout = Some(seconds("--timeout", value()?)?),
                "doc" => {
                    options.set_text(flag, rest.next_if(|next| !next.starts_with('-')).unwrap_or_default())
                }
                "cpf" | "krf" | "i" | "o" | "p" | "d" | "c" | "s" | "l" | "w" | "r" | "u" => {
                    options.set_text(flag, value()?);
                }
                "k" => {
                    let key = number(flag, value()?, 1, 3)?;
                    options.set_text(&format!("k{key}"), rest.next().ok_or(FlagError::NoKeyText)?);
                }
                "t" => options.set_number(flag, number(flag, value()?, 1, 4)?),
                "g" => options.set_number(flag, number(flag, value()?, 0, 5)?),
                "x" => options.set_number(flag, number(flag, value()?, 0, i32::MAX)?),
                "e" | "ev" => {
                    options.set_number(flag, number(flag, value()?, 0, 3)?);
                    if let Some(file) = rest.next_if(|next| !next.starts_with('-')) {
                        options.set_text(&format!("{flag} file"), file);
                    }
                }
                _ => return Err(FlagError::Unknown(argument.to_owned())),
            }
        }
        Ok(options)
    }

    fn set_text(&mut self, flag: &str, text: &str) {
        self.texts.insert(flag.to_owned(), text.to_owned());
    }

    fn set_number(&mut self, flag: &str, number: i32) {
        self.numbers.insert(flag.to_owned(), number);
    }

    pub fn text(&self, flag: &str) -> Option<&str> {
        self.texts.get(flag).map(String::as_str)
    }

    pub fn number(&self, flag: &str) -> Option<i32> {
        self.numbers.get(flag).copied()
    }

    /// Takes from a recipe's flags whatever these leave unsaid.
    pub fn fill_from(&mut self, mut recipe: Self) {
        recipe.texts.append(&mut self.texts);
        recipe.numbers.append(&mut self.numbers);
        (self.texts, self.numbers) = (recipe.texts, recipe.numbers);
        self.slots = self.slots.take().or(recipe.slots);
        self.timeout = self.timeout.or(recipe.timeout);
        self.append |= recipe.append && !self.resume;
    }

    /// How long one module call may take, if there is a limit.
    pub fn module_timeout(&self) -> Result<Option<Duration>, FlagError> {
        let limit = match (self.timeout, std::env::var("LPT_MODULE_TIMEOUT")) {
            (Some(limit), _) => limit,
            (None, Ok(text)) if !text.is_empty() => seconds("LPT_MODULE_TIMEOUT", &text)?,
            _ => DEFAULT_TIMEOUT,
        };
        Ok((!limit.is_zero()).then_some(limit))
    }
}

/// A flag without its first dash, and a value that is joined to it: `-iLOT1` or `--slots=3`.
fn split_flag(argument: &str) -> Result<(&str, Option<&str>), FlagError> {
    let flag = argument.strip_prefix('-').ok_or_else(|| FlagError::NotAFlag(argument.to_owned()))?;
    Ok(match flag {
        "cpf" | "krf" | "doc" | "ev" => (flag, None),
        _ if flag.starts_with('-') => {
            flag.split_once('=').map_or((flag, None), |(name, value)| (name, Some(value)))
        }
        // As a joined value, a mistyped `--slots` or `--resume` would quietly test the wrong wafers.
        "slots" | "resume" | "append" | "jobs" | "timeout" => {
            return Err(FlagError::OneDash(argument.to_owned()));
        }
        _ => match flag.split_at_checked(1) {
            Some((letter, value)) if !value.is_empty() => (letter, Some(value)),
            _ => (flag, None),
        },
    })
}

fn number(flag: &str, text: &str, first: i32, last: i32) -> Result<i32, FlagError> {
    let number = text.trim().parse().ok().filter(|number| (first..=last).contains(number));
    number.ok_or_else(|| FlagError::BadNumber { flag: flag.to_owned(), first, last, text: text.to_owned() })
}

fn seconds(what: &'static str, text: &str) -> Result<Duration, FlagError> {
    let limit = text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or_else(|| FlagError::BadSeconds { what, text: text.to_owned() })
}

fn slot_list(text: &str) -> Result<Vec<i32>, FlagError> {
    let mut slots = Vec::new();
    for range in text.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let first = number("-slots", first, 1, MAX_SLOT.into())?;
        slots.extend(first..=number("-slots", last, first, MAX_SLOT.into())?);
    }
    Ok(slots)
}
