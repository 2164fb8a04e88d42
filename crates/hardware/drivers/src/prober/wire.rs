//! A prober's link: lines, status bytes and timeouts.

use std::collections::{BTreeMap, VecDeque};
use std::str::FromStr;
use std::time::{Duration, Instant};

use lpt_instrument::prober::ProberError;

use super::Result;
use crate::link::{Link, REQUESTING_SERVICE, excerpt, seconds};
use crate::transport::Fault;

/// Older status bytes are dropped if the program never asks for them.
const MOST_KEPT: usize = 16;

impl From<Fault> for ProberError {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Timeout => Self::Timeout("the command has not been repeated".into()),
            Fault::Garbled(reply) => Self::BadReply(reply),
            other => Self::Link(other.to_string()),
        }
    }
}

/// Refuses text that could end the command that it is put in, or start another.
pub fn plain(text: &str) -> Result<&str> {
    if text.len() <= 255 && text.bytes().all(|byte| (b' '..=b'~').contains(&byte) && !b",;\"".contains(&byte))
    {
        return Ok(text);
    }
    Err(ProberError::InvalidArgument(format!(
        "{} has characters that a prober command cannot hold",
        excerpt(text)
    )))
}

/// Status bytes that may come ahead of the one that ends an action, or in its place.
#[derive(Clone, Copy)]
pub struct Notices {
    pub bytes: &'static [u8],
    /// If no ending follows a notice within this time, the notice was the ending.
    pub grace: Duration,
}

impl Notices {
    pub const NONE: Self = Self { bytes: &[], grace: Duration::ZERO };
}

pub struct Wire {
    pub link: Link,
    pub line_end: &'static str,
    /// Seconds that a motion may take.
    pub motion_timeout: f64,
    /// The prober's own status bytes, where they differ from the usual ones.
    pub translation: BTreeMap<u8, u8>,
    /// Status bytes that answered nothing of ours.
    pub kept: VecDeque<u8>,
}

impl Wire {
    pub fn send(&mut self, command: &str) -> Result<()> {
        Ok(self.link.write(format!("{command}{}", self.line_end).as_bytes(), self.link.endpoint.timeout)?)
    }

    pub fn deadline(&self, is_motion: bool) -> Instant {
        if is_motion { Instant::now() + seconds(self.motion_timeout) } else { self.link.deadline(0.0) }
    }

    pub fn query(&mut self, command: &str) -> Result<String> {
        self.send(command)?;
        Ok(self.link.read_line(self.deadline(false))?)
    }

    /// Closes the link, since later replies cannot be trusted either.
    pub fn garbled(&mut self, reply: &str) -> ProberError {
        self.link.garbled(reply).into()
    }

    /// What `read` makes of a reply, which is garbled if that is nothing.
    pub fn parse<T>(&mut self, reply: &str, read: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        read(reply).ok_or_else(|| self.garbled(reply))
    }

    /// The first `N` words of a reply, which must be finite numbers.
    pub fn numbers<T: FromStr, const N: usize>(&mut self, reply: &str) -> Result<[T; N]> {
        self.parse(reply, |reply| {
            let words = reply.split([' ', ',']).filter(|word| !word.is_empty()).take(N);
            words
                .map(|word| word.parse().ok().filter(|_| word.parse().is_ok_and(f64::is_finite)))
                .collect::<Option<Vec<T>>>()?
                .try_into()
                .ok()
        })
    }

    fn keep(&mut self, status_byte: u8) {
        if self.kept.len() == MOST_KEPT {
            self.kept.pop_front();
        }
        self.kept.push_back(status_byte);
    }

    /// Sets aside the status bytes that are waiting, so that none passes for the answer to the next command.
    pub fn drain(&mut self) -> Result<()> {
        for _ in 0..4 * MOST_KEPT {
            match self.link.serial_poll()? {
                status_byte if status_byte & REQUESTING_SERVICE != 0 => self.keep(status_byte),
                _ => return Ok(()),
            }
        }
        Err(self.garbled("an endless run of status bytes"))
    }

    /// Sends an action, once, and waits for one of the status bytes that end it.
    pub fn act(&mut self, command: &str, endings: &[u8], notices: Notices) -> Result<u8> {
        self.drain()?;
        self.send(command)?;
        let last_deadline = self.deadline(true);
        let (mut deadline, mut notice) = (last_deadline, None);
        loop {
            let received = match (self.link.await_status(deadline), notice) {
                (Ok(received), _) => received,
                (Err(Fault::Timeout), Some(notice)) if self.link.is_open() => return Ok(notice),
                (Err(fault), _) => return Err(self.link.close(fault).into()),
            };
            let status_byte = self.translation.get(&received).copied().unwrap_or(received);
            if endings.contains(&status_byte) {
                return Ok(status_byte);
            }
            log::info!("the prober sent status byte {received} while it worked on {command}");
            if notices.bytes.contains(&status_byte) {
                (deadline, notice) = (last_deadline.min(Instant::now() + notices.grace), Some(status_byte));
            } else {
                self.keep(received);
            }
            if Instant::now() >= last_deadline {
                return Err(self.link.close(Fault::Timeout).into());
            }
        }
    }
}
