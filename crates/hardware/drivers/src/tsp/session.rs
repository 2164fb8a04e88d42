//! Talks to `runtime.lua` on a TSP instrument.
//!
//! Settings are sent without waiting for an answer, and an error in one comes back with the next query. A
//! query's reply is any number of blocks, then one line with the query's tag and a checksum, so that
//! a stale, short or garbled reply is never taken for a reading. Each message also carries the session's
//! key, which a restart or another controller replaces.

use std::time::{Duration, Instant};

use lpt_instrument::{Code, Error, Result};

use super::family::Family;
use crate::device::is_identity;
use crate::link::{Link, nonce};
use crate::shutoff::ABORT_PAUSE;
use crate::transport::{self, Fault};

const RUNTIME: &str = include_str!("runtime.lua");
/// The numbers in a binary block. The instrument sends no length.
pub const BLOCK: usize = 128;
/// An instrument drops a line of more than about 1000 bytes. The rest is for the wrapping.
const LONGEST_BODY: usize = 880;
/// The errors that mean a lost output: an open interlock, an open output-enable line, a unit that is still
/// settling after its interlock closed, an overload, and a level that the interlock held down.
const OUTPUT_ERRORS: [i32; 5] = [802, 5041, 5052, 5062, 5074];
/// The identity is asked for once more if it has not come in this time.
const IDENTITY_PATIENCE: Duration = Duration::from_secs(2);
/// How the runtime says that a unit's output has turned off.
const OUTPUT_OFF: &str = "lpt-off ";

#[derive(Debug, PartialEq)]
pub struct Reply {
    pub values: Vec<f64>,
    /// The error's text, if there is a code.
    pub text: String,
    code: i32,
}

fn checksum(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, &value| {
        // C's frexp. Scaling first makes subnormal numbers normal.
        let (scaled, shift) = if value.is_subnormal() { (value * 2f64.powi(64), 64) } else { (value, 0) };
        let bits = scaled.to_bits();
        let exponent = ((bits >> 52) & 0x7ff) as i32 - 1022 - shift;
        let mantissa = f64::from_bits(bits & !(0x7ff << 52) | (1022 << 52));
        if value == 0.0 { sum } else { sum + mantissa + f64::from(exponent) }
    })
}

impl Reply {
    /// Joins the numbers of the blocks to the last line. `None` unless everything agrees.
    fn parse(tag: u32, mut values: Vec<f64>, line: &str) -> Option<Self> {
        let [found, count, sum, code, inline, text, "end"] = line.split('\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        for number in inline.split_whitespace() {
            values.push(number.parse().ok()?);
        }
        let count: usize = count.parse().ok()?;
        let padding = values.len().checked_sub(count)?;
        values.truncate(count);
        let is_whole = found.parse() == Ok(tag)
            && padding < if inline.is_empty() { BLOCK } else { 1 }
            && values.iter().all(|value| value.is_finite())
            && (checksum(&values) - sum.parse::<f64>().ok()?).abs() < 1e-9;
        is_whole.then_some(Self { values, text: text.to_owned(), code: code.parse().ok()? })
    }
}

/// Joins statements into as few messages as fit.
fn pack(statements: &[String]) -> Vec<String> {
    let mut bodies: Vec<String> = Vec::new();
    for statement in statements {
        match bodies.last_mut() {
            Some(body) if body.len() + statement.len() < LONGEST_BODY => *body += &format!(" {statement}"),
            _ => bodies.push(statement.clone()),
        }
    }
    bodies
}

/// The expression for the instrument that has the link, or for a TSP-Link node.
pub fn node(number: Option<u8>) -> String {
    number.map_or("localnode".into(), |number| format!("node[{number}]"))
}

pub struct Session {
    pub link: Link,
    pub family: &'static Family,
    key: u32,
    tag: u32,
}

impl Session {
    pub fn new(link: Link, family: &'static Family) -> Self {
        Self { link, family, key: 0, tag: 0 }
    }

    pub fn error(&self, fault: Fault) -> Error {
        self.link.endpoint.error(&fault)
    }

    /// Connects, and returns the `*IDN?` reply from behind whatever an earlier program left unread.
    pub fn connect(&mut self, abort: bool) -> transport::Result<String> {
        self.link.open()?;
        self.link.clear()?;
        if abort {
            self.link.write_line("abort")?;
            std::thread::sleep(ABORT_PAUSE);
        }
        self.link.expect_standard_status();
        self.link.write_line("*IDN?")?;
        let deadline = self.link.deadline(0.0);
        if !self.link.has_input_by(deadline.min(Instant::now() + IDENTITY_PATIENCE))? {
            self.link.expect_standard_status();
            self.link.write_line("*IDN?")?;
        }
        self.link.read_until(deadline, |line| {
            // Unread output may have no line ending of its own.
            let start = line.to_ascii_lowercase().rfind("keithley").unwrap_or(0);
            is_identity(&line[start..]).then(|| line[start..].to_owned())
        })
    }

    /// The command set of an instrument that has a choice.
    pub fn language(&mut self) -> transport::Result<String> {
        self.link.write_line("*LANG?")?;
        self.link.read_until(self.link.deadline(0.0), |line| {
            (line.starts_with("SCPI") || line.trim() == "TSP").then(|| line.trim().to_owned())
        })
    }

    /// The values of some expressions, or `None` if evaluating them fails. It needs no runtime.
    pub fn evaluate(&mut self, expressions: &str) -> transport::Result<Option<Vec<String>>> {
        let marker = format!("lpt{}\t", nonce());
        let query = format!("print(\"{}\", pcall(function() return {expressions} end))", marker.trim_end());
        self.link.write_line(&query)?;
        let reply = self
            .link
            .read_until(self.link.deadline(0.0), |line| Some(line.split_once(&marker)?.1.to_owned()))?;
        let mut fields = reply.split('\t').map(str::to_owned);
        Ok((fields.next().as_deref() == Some("true")).then(|| fields.collect()))
    }

    /// Loads the runtime, and makes any earlier session's key invalid.
    pub fn install(&mut self) -> transport::Result<()> {
        self.key = nonce();
        self.family.before_loading.iter().try_for_each(|line| self.link.write_line(line))?;
        self.link.write_line("loadscript lpt_runtime")?;
        for line in RUNTIME
            .lines()
            .chain(self.family.runtime.lines())
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("--"))
        {
            self.link.write_line(line)?;
        }
        self.link.write_line("endscript")?;
        let (clear_errors, as_text) = (self.family.clear_errors, self.link.endpoint.address.is_serial());
        self.link.write_line(&format!(
            "{clear_errors} lpt_runtime.run() lpt.as_text = {as_text} lpt_key = {}",
            self.key
        ))?;
        match self.evaluate(&format!("lpt_key == {}", self.key))?.as_deref() {
            Some([loaded]) if loaded == "true" => Ok(()),
            _ => Err(self.link.close(Fault::Lost("it did not accept the driver's script".into()))),
        }
    }

    fn send_bodies(&mut self, bodies: &[String]) -> transport::Result<()> {
        bodies.iter().try_for_each(|body| {
            self.link.write_line(&format!("if lpt_key=={} then lpt.try(function() {body} end) end", self.key))
        })
    }

    pub fn send(&mut self, statements: &[String]) -> Result<()> {
        self.send_bodies(&pack(statements)).map_err(|fault| self.error(fault))
    }

    /// One round trip. Each part of the reply may take `patience` seconds beyond the link's timeout, and
    /// there may be `most` numbers.
    pub fn ask(&mut self, statements: &[String], patience: f64, most: usize) -> Result<Reply> {
        let reply = self.exchange(statements, patience, most).map_err(|fault| self.error(fault))?;
        let endpoint = &self.link.endpoint;
        match (reply.code, reply.text.strip_prefix(OUTPUT_OFF)) {
            (0, _) => Ok(reply),
            (_, Some(unit)) => Err(Code::SourceNotOperating
                .with(format!("The output of {unit} is off: its interlock may be open ({endpoint})."))),
            (code, None) => {
                let kind =
                    if OUTPUT_ERRORS.contains(&code) { Code::SourceNotOperating } else { Code::Protocol };
                Err(kind.with(format!("{endpoint} reports error {code}: {}", reply.text)))
            }
        }
    }

    fn exchange(&mut self, statements: &[String], patience: f64, most: usize) -> transport::Result<Reply> {
        let mut bodies = pack(statements);
        let last = bodies.pop().unwrap_or_default();
        self.send_bodies(&bodies)?;
        self.tag = self.tag % 1_000_000 + 1;
        let (key, tag) = (self.key, self.tag);
        self.link.write_line(&format!(
            "if lpt_key=={key} then lpt.ask({tag},function() {last} end) else print(\"lpt-lost\") end"
        ))?;
        let mut values = Vec::new();
        loop {
            let deadline = self.link.deadline(patience);
            if self.link.peek(deadline)? != b'#' {
                let line = self.link.read_line(deadline)?;
                if line == "lpt-lost" {
                    let cause = "it has restarted, or another controller has taken it over";
                    return Err(self.link.close(Fault::Lost(cause.into())));
                }
                if let Some(block) = line.strip_prefix('=').filter(|_| values.len() < most) {
                    let numbers: Vec<f64> = block.split(' ').map_while(|word| word.parse().ok()).collect();
                    if numbers.len() == BLOCK {
                        values.extend(numbers);
                        continue;
                    }
                }
                return Reply::parse(tag, values, &line).ok_or_else(|| self.link.garbled(&line));
            }
            let block = self.link.read_exact(2 + 8 * BLOCK + 1, deadline)?;
            let numbers = block.strip_prefix(b"#0").and_then(|rest| rest.strip_suffix(b"\n"));
            let Some(numbers) = numbers.filter(|_| values.len() < most) else {
                return Err(self.link.close(Fault::Garbled("a binary block is out of place".into())));
            };
            values.extend(numbers.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    /// 1.5 is 0.75 * 2^1 and -0.25 is -0.5 * 2^-1.
    const LINE: &str = "7\t3\t0.25\t0\t1.5 -0.25 0 \t\tend";

    #[test]
    fn a_reply_needs_its_own_tag_count_and_sum() {
        assert_eq!(Reply::parse(7, Vec::new(), LINE).unwrap().values, [1.5, -0.25, 0.0]);
        assert_eq!(Reply::parse(8, Vec::new(), LINE), None);
        assert_eq!(Reply::parse(7, Vec::new(), &LINE.replace("1.5", "1.6")), None);
        assert_eq!(Reply::parse(7, vec![0.0; BLOCK], LINE), None);
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn a_damaged_line_never_gives_other_numbers(at in 0..LINE.len(), byte in 0..128u8, cut: bool) {
            let mut line = LINE.as_bytes().to_vec();
            if cut { line.truncate(at) } else { line[at] = byte }
            if let Some(reply) = Reply::parse(7, Vec::new(), &String::from_utf8(line).unwrap()) {
                prop_assert_eq!(reply.values, [1.5, -0.25, 0.0]);
            }
        }
    }
}
