//! Queries that cannot be answered by the wrong reply.
//!
//! SCPI has no way to tag a message, so the event enable register serves as one. Each query reads the
//! number that the last one left there and stores the next. A late reply has the wrong number, and a
//! restart clears it. Each query ends by reading the error queue.

use std::collections::HashMap;
use std::time::Instant;

use lpt_instrument::{Code, Error, Result};

use crate::device::{Finding, is_identity, names_model};
use crate::link::{Link, nonce};
use crate::shutoff::{MARKER, Shutoff};
use crate::transport::{self, Fault};

/// Seconds that `*RST` may take.
const RESET_SECONDS: f64 = 2.0;
/// The 2400 series' errors for an open interlock and for an output that is off.
const OUTPUT_ERRORS: [i32; 2] = [802, 803];

/// Splits a reply at the semicolons that are outside quotes.
fn fields(line: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let is_separator = |c| {
        is_quoted ^= c == '"';
        c == ';' && !is_quoted
    };
    line.split(is_separator).map(str::trim).collect()
}

/// Reads `code,"text"`.
fn error_entry(field: &str) -> Option<(i32, &str)> {
    let (code, text) = field.split_once(',')?;
    Some((code.trim().parse().ok()?, text.trim().strip_prefix('"')?.strip_suffix('"')?))
}

/// Reads a list of finite numbers.
fn numbers(field: &str) -> Option<Vec<f64>> {
    field
        .split(',')
        .map(|number| number.trim().parse().ok().filter(|number: &f64| number.is_finite()))
        .collect()
}

/// The commands that turn outputs off, and the queries that confirm it.
pub fn shutoff(commands: &[&str], states: &str) -> Option<Shutoff> {
    let commands = commands.iter().map(|command| (*command).to_owned()).collect();
    let query = format!("{states};*ESE {MARKER};*ESE?");
    Some(Shutoff { abort: None, commands, query, parting: &["*CLS;*ESE 0"] })
}

pub struct Session {
    pub link: Link,
    tag: u8,
    /// The last value sent under each header. `None` until a reset makes the instrument's state known.
    settings: Option<HashMap<String, String>>,
}

impl Session {
    pub fn new(link: Link) -> Self {
        Self { link, tag: 0, settings: None }
    }

    fn error(&mut self, fault: Fault) -> Error {
        self.forget();
        self.link.endpoint.error(&fault)
    }

    fn checked<T>(&mut self, outcome: transport::Result<T>) -> Result<T> {
        outcome.map_err(|fault| self.error(fault))
    }

    pub fn garbled(&mut self, reply: &str) -> Error {
        let fault = self.link.garbled(reply);
        self.error(fault)
    }

    pub fn forget(&mut self) {
        self.settings = None;
    }

    pub fn is_known(&self) -> bool {
        self.settings.is_some()
    }

    /// Connects, skips whatever an earlier program left unread, and says whether the model is right.
    /// With `any_model`, every answer is.
    pub fn identify(&mut self, roster: &mut [Finding], any_model: bool) -> Result<bool> {
        let link = &mut self.link;
        let identity =
            link.open().and_then(|()| link.clear()).and_then(|()| link.write_line("*CLS")).and_then(|()| {
                link.expect_standard_status();
                link.write_line("*IDN?")?;
                link.read_until(link.deadline(0.0), |line| is_identity(line).then(|| line.to_owned()))
            });
        let identity = self.checked(identity)?;
        for finding in roster.iter_mut() {
            finding.identify(&identity, any_model || names_model(&identity, &finding.model));
        }
        Ok(roster.iter().all(|finding| finding.problem.is_none()))
    }

    /// An untagged query, for use before [`Session::begin`].
    pub fn peek(&mut self, query: &str) -> Result<String> {
        // An identity that was left unread has taken the place of ours, which is still to come.
        let link = &mut self.link;
        let reply = link.write_line(&format!("{query};*OPC?")).and_then(|()| {
            link.read_until(link.deadline(0.0), |line| match fields(line)[..] {
                [answer, "1" | "+1"] => Some(answer.trim_matches('"').to_owned()),
                _ => None,
            })
        });
        self.checked(reply)
    }

    /// A query that must be alone on its line, for use before [`Session::begin`]. `None` if it goes unanswered,
    /// as one that the instrument lacks does.
    pub fn ask_alone(&mut self, query: &str, deadline: Instant) -> Result<Option<String>> {
        let link = &mut self.link;
        let reply = link.write_line(query).and_then(|()| {
            loop {
                match link.try_line(deadline)? {
                    Some(line) if is_identity(&line) => {}
                    Some(line) => return Ok(Some(line.trim().trim_matches('"').to_owned())),
                    None => return link.write_line("*CLS").map(|()| None),
                }
            }
        });
        self.checked(reply)
    }

    /// As [`Session::ask_alone`], where there must be an answer.
    pub fn require_alone(&mut self, query: &str) -> Result<String> {
        self.ask_alone(query, self.link.deadline(0.0))?.ok_or_else(|| {
            let fault = self.link.close(Fault::Timeout);
            self.error(fault)
        })
    }

    /// Adds a note on whether the output that `query` asks about is on.
    pub fn note_output(&mut self, query: &str, what: &str, finding: &mut Finding) -> Result<()> {
        let is_off = self.peek(query)?.parse() == Ok(0.0);
        finding.notes.push(if is_off { format!("{what} off") } else { format!("{what} on").to_uppercase() });
        Ok(())
    }

    pub fn begin(&mut self) -> Result<()> {
        self.tag = 1 + (nonce() % 255) as u8;
        let (link, tag) = (&mut self.link, f64::from(self.tag));
        let synchronised = link.write_line(&format!("*CLS;*ESE {tag};*ESE?")).and_then(|()| {
            link.read_until(link.deadline(0.0), |line| (line.trim().parse() == Ok(tag)).then_some(()))
        });
        self.checked(synchronised)
    }

    /// Resets the instrument and runs `commands`, unless its state is known. Says whether it did.
    pub fn prepare(&mut self, commands: &[&str]) -> Result<bool> {
        if self.is_known() {
            return Ok(false);
        }
        self.ask(&["*RST".into(), "*OPC?".into()], RESET_SECONDS)?;
        self.run(&commands.iter().map(|command| (*command).to_owned()).collect::<Vec<_>>())?;
        self.settings = Some(HashMap::new());
        Ok(true)
    }

    /// The commands for those of the settings that are not already in force, which the caller must send.
    pub fn changes<H: AsRef<str>>(&mut self, settings: impl IntoIterator<Item = (H, String)>) -> Vec<String> {
        let mut commands = Vec::new();
        for (header, value) in settings {
            let header = header.as_ref();
            let before =
                self.settings.as_mut().and_then(|known| known.insert(header.to_owned(), value.clone()));
            if before.as_ref() != Some(&value) {
                commands.push(format!("{header} {value}"));
            }
        }
        commands
    }

    /// Sends commands without waiting. An error in them comes back with the next query.
    pub fn send(&mut self, commands: &[String]) -> Result<()> {
        let outcome = if commands.is_empty() { Ok(()) } else { self.link.write_line(&commands.join(";")) };
        self.checked(outcome)
    }

    /// Sends commands and waits until they are done.
    pub fn run(&mut self, commands: &[String]) -> Result<()> {
        self.ask(commands, 0.0).map(drop)
    }

    /// The fields that follow the tag.
    fn exchange(&mut self, commands: &[String], patience: f64) -> transport::Result<Vec<String>> {
        let expected = f64::from(self.tag);
        self.tag = self.tag % 255 + 1;
        let body: String = commands.iter().map(|command| format!("{command};")).collect();
        self.link.write_line(&format!("*ESE?;*ESE {};{body}:SYST:ERR?", self.tag))?;
        let line = self.link.read_line(self.link.deadline(patience))?;
        let fields = fields(&line);
        match fields[0].parse() {
            Ok(tag) if tag == expected => Ok(fields[1..].iter().map(|field| (*field).to_owned()).collect()),
            Ok(0.0) => Err(self.link.close(Fault::Lost("it has restarted".into()))),
            _ => Err(self.link.garbled(&line)),
        }
    }

    /// One round trip, which may take `patience` seconds beyond the link's timeout. Returns one answer for
    /// each query among the commands.
    pub fn ask(&mut self, commands: &[String], patience: f64) -> Result<Vec<String>> {
        let outcome = self.exchange(commands, patience);
        let mut answers = self.checked(outcome)?;
        let line = answers.join(";");
        let mut entry = answers.pop().unwrap_or_default();
        let was_cut_short = error_entry(&entry).is_none();
        if was_cut_short {
            // An instrument skips the rest of a message after some errors.
            let outcome = self.exchange(&[], 0.0);
            entry = self.checked(outcome)?.pop().unwrap_or_default();
        }
        let queries = commands.iter().filter(|command| command.contains('?')).count();
        match error_entry(&entry) {
            Some((0, _)) if !was_cut_short && answers.len() == queries => Ok(answers),
            Some((0, _)) | None => Err(self.garbled(&line)),
            Some((code, text)) => {
                self.forget();
                // Later entries follow from the first. A failure here shows at the next call.
                let _ = self.link.write_line("*CLS");
                let kind =
                    if OUTPUT_ERRORS.contains(&code) { Code::SourceNotOperating } else { Code::Protocol };
                Err(kind.with(format!("{} reports error {code}: {text}", self.link.endpoint)))
            }
        }
    }

    /// Every number of every answer, in order.
    pub fn ask_list(&mut self, commands: &[String], patience: f64) -> Result<Vec<f64>> {
        let answers = self.ask(commands, patience)?.join(",");
        numbers(&answers).ok_or_else(|| self.garbled(&answers))
    }

    /// As [`Session::ask_list`], where there must be exactly `N`.
    pub fn ask_numbers<const N: usize>(&mut self, commands: &[String], patience: f64) -> Result<[f64; N]> {
        self.ask_list(commands, patience)?.try_into().map_err(|values| self.garbled(&format!("{values:?}")))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    #[test]
    fn an_error_text_may_hold_semicolons() {
        let line = "17;+1.0E-03,2;-222,\"Out of range;1;2024/01/01\"";
        let [tag, values, entry] = fields(line)[..] else { panic!("{line}") };
        assert_eq!((tag, numbers(values)), ("17", Some(vec![1e-3, 2.0])));
        assert_eq!(error_entry(entry), Some((-222, "Out of range;1;2024/01/01")));
        assert_eq!((error_entry(values), numbers("1,nan"), numbers("1,")), (None, None, None));
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn numbers_survive_the_trip(values in prop::collection::vec(prop::num::f64::NORMAL, 1..5)) {
            let text: Vec<_> = values.iter().map(|value| format!("{value:+E}")).collect();
            prop_assert_eq!(numbers(&text.join(", ")), Some(values));
        }
    }
}
