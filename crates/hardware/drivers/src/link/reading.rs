//! Waiting for a link's replies and status bytes.

use std::time::{Duration, Instant};

use super::{Link, REQUESTING_SERVICE};
use crate::transport::{Fault, Result};

/// A wait on a socket is made of reads this long, so that it notices an emergency stop.
const STREAM_SLICE: Duration = Duration::from_secs(1);
/// On a serial port it must notice sooner, or it would take the reply that the stop waits for.
const SERIAL_SLICE: Duration = Duration::from_millis(20);
/// A wait for a GPIB device that reports no messages lets go of the bus this often. Some adapters need 2 s to read.
const BUS_SLICE: Duration = Duration::from_secs(3);
/// How long an instrument's first reply may take to show in its status byte.
const AVAILABILITY_TRIAL: Duration = Duration::from_millis(500);
/// An instrument that does not answer its poll holds up the bus, and an emergency stop, for this long.
const MESSAGE_POLL_TIMEOUT: Duration = Duration::from_millis(300);
/// How often a status byte is polled for when no service request is reported.
const POLL_INTERVAL: Duration = Duration::from_millis(30);
const SHORTEST_POLL_INTERVAL: Duration = Duration::from_micros(100);
const MESSAGE_AVAILABLE: u8 = 0x10;
const LONGEST_LINE: usize = 4 << 20;
/// Noise on a serial line may prolong a wait by the time of no more bytes than this.
const LONGEST_SERIAL_LINE: usize = 8 << 10;

/// Whether the status byte tells that a reply is waiting. Where it does, no read has to wait on the bus.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Availability {
    /// The status byte means something else, and polling would take it from whoever waits for it.
    NotReported,
    Untried,
    Reported,
    /// It should be reported, but was not.
    Unreliable,
}

impl Link {
    /// Says that the device on this connection keeps to IEEE 488.2.
    pub fn expect_standard_status(&mut self) {
        self.availability = Availability::Untried;
    }

    /// `None` if the device is too busy to be polled. That leaves the link open.
    fn try_poll(&mut self, timeout: Duration) -> Result<Option<u8>> {
        self.with(|transport| match transport.serial_poll(timeout) {
            Err(Fault::Timeout) => Ok(None),
            polled => polled.map(Some),
        })
    }

    /// Polls until a message is available, and says whether one is.
    fn await_message(&mut self, deadline: Instant) -> Result<bool> {
        let start = Instant::now();
        loop {
            match self.try_poll(MESSAGE_POLL_TIMEOUT) {
                Ok(Some(status_byte)) if status_byte & MESSAGE_AVAILABLE != 0 => return Ok(true),
                Err(Fault::Unavailable(_)) => return Ok(false),
                polled => polled?,
            };
            if Instant::now() >= deadline {
                return Ok(false);
            }
            // The wait adds at most a tenth to the reply's own time.
            std::thread::sleep((start.elapsed() / 10).clamp(SHORTEST_POLL_INTERVAL, POLL_INTERVAL));
        }
    }

    /// How long the next read may wait. An instrument's reply gets one read, since a timeout can lose it.
    fn read_timeout(&mut self, deadline: Instant) -> Result<Duration> {
        let left = deadline.saturating_duration_since(Instant::now());
        if left.is_zero() {
            return Err(Fault::Timeout);
        }
        if !self.with(|transport| Ok(transport.is_bus()))? {
            return Ok(left.min(if self.endpoint.address.is_serial() { SERIAL_SLICE } else { STREAM_SLICE }));
        }
        match self.availability {
            Availability::NotReported if self.endpoint.address.is_on_gpib() => return Ok(left.min(BUS_SLICE)),
            Availability::Untried => {
                let is_reported = self.await_message(deadline.min(Instant::now() + AVAILABILITY_TRIAL))?;
                self.availability =
                    if is_reported { Availability::Reported } else { Availability::Unreliable };
            }
            Availability::Reported if self.inbox.is_empty() => {
                return if self.await_message(deadline)? {
                    Ok(self.endpoint.timeout)
                } else {
                    Err(Fault::Timeout)
                };
            }
            _ => {}
        }
        Ok(left)
    }

    /// Adds at most `most` bytes to the inbox, and says whether they ended a message. A timeout leaves
    /// the link open.
    fn fill(&mut self, most: usize, terminator: Option<u8>, deadline: Instant) -> Result<bool> {
        let mut buffer = [0; 4096];
        let buffer = &mut buffer[..most.min(4096)];
        loop {
            let timeout = self.read_timeout(deadline)?;
            let received = self.with(|transport| transport.read(buffer, terminator, timeout))?;
            if received.count > 0 {
                log::trace!("{} -> {}", self.endpoint.name, buffer[..received.count].escape_ascii());
                self.inbox.extend(&buffer[..received.count]);
                (self.unconfirmed, self.last_heard) = (false, Instant::now());
                return Ok(received.end);
            }
        }
    }

    fn fill_or_close(&mut self, most: usize, terminator: Option<u8>, deadline: Instant) -> Result<bool> {
        self.fill(most, terminator, deadline).map_err(|fault| match fault {
            Fault::Timeout => self.close(fault),
            _ => fault,
        })
    }

    /// Whether anything comes in time. If not, the link stays open.
    pub fn has_input_by(&mut self, deadline: Instant) -> Result<bool> {
        match self.fill(usize::MAX, Some(b'\n'), deadline) {
            Err(Fault::Timeout) if self.is_open() => Ok(false),
            filled => filled.map(|_| true),
        }
    }

    /// The next byte, which stays unread.
    pub fn peek(&mut self, deadline: Instant) -> Result<u8> {
        if self.inbox.is_empty() {
            self.fill_or_close(usize::MAX, Some(b'\n'), deadline)?;
        }
        Ok(self.inbox[0])
    }

    fn skip_rest_of_line_end(&mut self) {
        if !self.inbox.is_empty() && self.rest_of_line_end.take() == Some(self.inbox[0]) {
            self.inbox.remove(0);
        }
    }

    /// Takes a line from the inbox, if its end is at or after `searched`. A serial instrument's panel chooses
    /// among CR, LF, CR LF and LF CR.
    fn take_line(&mut self, searched: usize) -> Option<String> {
        let is_serial = self.endpoint.address.is_serial();
        self.skip_rest_of_line_end();
        let is_end = |byte: &u8| *byte == b'\n' || (is_serial && *byte == b'\r');
        let end = searched + self.inbox.get(searched..)?.iter().position(is_end)?;
        self.rest_of_line_end = is_serial.then_some(if self.inbox[end] == b'\n' { b'\r' } else { b'\n' });
        let line: Vec<u8> = self.inbox.drain(..=end).collect();
        Some(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).to_owned())
    }

    /// The next line, or `None` if it does not come in time. That leaves the link open.
    pub fn try_line(&mut self, mut deadline: Instant) -> Result<Option<String>> {
        let mut searched = 0;
        loop {
            if let Some(line) = self.take_line(searched) {
                return Ok(Some(line));
            }
            searched = self.inbox.len();
            if searched > LONGEST_LINE {
                return Err(self.close(Fault::Garbled("a line is longer than 4 MiB".into())));
            }
            match self.fill(usize::MAX, Some(b'\n'), deadline) {
                Err(Fault::Timeout) if self.is_open() => return Ok(None),
                filled => filled?,
            };
            // A long line's own time on a slow cable is no delay of the instrument's.
            if self.endpoint.address.is_serial() && searched < LONGEST_SERIAL_LINE {
                deadline += self.endpoint.framing.transfer_time(self.inbox.len() - searched);
            }
        }
    }

    /// The next line, without its ending.
    pub fn read_line(&mut self, deadline: Instant) -> Result<String> {
        self.try_line(deadline)?.ok_or_else(|| self.close(Fault::Timeout))
    }

    /// As [`Link::read_line`], but text that `is_whole` needs no ending once nothing has followed it for `pause`.
    pub fn read_line_or_pause(
        &mut self,
        deadline: Instant,
        pause: Duration,
        is_whole: impl Fn(&str) -> bool,
    ) -> Result<String> {
        self.peek(deadline)?;
        loop {
            let before = self.inbox.len();
            if let Some(line) = self.try_line(Instant::now() + pause)? {
                return Ok(line);
            }
            let text = String::from_utf8_lossy(&self.inbox).trim_end().to_owned();
            if self.inbox.len() == before && is_whole(&text) {
                self.inbox.clear();
                return Ok(text);
            }
            if Instant::now() >= deadline {
                return Err(self.close(Fault::Timeout));
            }
        }
    }

    /// Discards lines until `pick` accepts one.
    pub fn read_until<T>(&mut self, deadline: Instant, mut pick: impl FnMut(&str) -> Option<T>) -> Result<T> {
        loop {
            if let Some(found) = pick(&self.read_line(deadline)?) {
                return Ok(found);
            }
        }
    }

    /// Reads by count, so that any byte may be among the data.
    pub fn read_exact(&mut self, count: usize, deadline: Instant) -> Result<Vec<u8>> {
        while self.inbox.len() < count {
            self.fill_or_close(count - self.inbox.len(), None, deadline)?;
        }
        Ok(self.inbox.drain(..count).collect())
    }

    /// Reads for a program that speaks the device's own protocol: until the message ends, `terminator`
    /// has come `count` times or `most` bytes are in. A timeout leaves the link open.
    pub fn read_raw(
        &mut self,
        most: usize,
        terminator: u8,
        count: u32,
        deadline: Instant,
    ) -> Result<Vec<u8>> {
        let mut has_ended = false;
        loop {
            self.skip_rest_of_line_end();
            let mut ends =
                (1..).zip(&self.inbox).filter(|(_, byte)| **byte == terminator).map(|(end, _)| end);
            let end = count.checked_sub(1).and_then(|skipped| ends.nth(skipped as usize));
            if end.is_some() || has_ended || self.inbox.len() >= most {
                return Ok(self.inbox.drain(..end.unwrap_or(self.inbox.len()).min(most)).collect());
            }
            // Stopping at an earlier terminator would hide whether the message ended with it.
            has_ended = self.fill(most - self.inbox.len(), (count == 1).then_some(terminator), deadline)?;
        }
    }

    pub fn serial_poll(&mut self) -> Result<u8> {
        let timeout = self.endpoint.timeout;
        self.with(|transport| transport.serial_poll(timeout))
    }

    /// The next status byte that requests service. A reported request may be another device's, and a real
    /// one may go unreported, so only the byte counts. A timeout leaves the link open.
    pub fn await_status(&mut self, deadline: Instant) -> Result<u8> {
        loop {
            // A prober in mid-motion may not answer a poll.
            let status_byte = self.try_poll(self.endpoint.timeout)?.unwrap_or(0);
            if status_byte & REQUESTING_SERVICE != 0 {
                log::trace!("{} -> status byte {status_byte}", self.endpoint.name);
                return Ok(status_byte);
            }
            if Instant::now() >= deadline {
                return Err(Fault::Timeout);
            }
            self.with(|transport| transport.await_srq(POLL_INTERVAL))?;
        }
    }
}
