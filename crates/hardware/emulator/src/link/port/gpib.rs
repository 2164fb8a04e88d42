//! A port as the GPIB controller sees it: EOI, serial poll, SRQ and device clear.

use std::time::{Duration, Instant};

use super::{Dialect, Event, Port};
use crate::link::listener::LONGEST_LINE;
use crate::status::{Refusal, SERVICE_REQUEST};

#[derive(Default)]
pub(super) struct State {
    /// A message that has had neither a line feed nor EOI yet.
    pub partial: Vec<u8>,
    /// The next transfer fails, as the link has dropped.
    pub is_dropped: bool,
    has_reason: bool,
    is_requesting: bool,
}

impl State {
    /// SRQ rises with a new reason for service, and falls at a serial poll or when the reason goes.
    pub fn watch(&mut self, has_reason: bool) {
        self.is_requesting = has_reason && (self.is_requesting || !self.has_reason);
        self.has_reason = has_reason;
    }
}

pub(crate) struct NoListener;

#[derive(Default)]
pub(crate) struct Received {
    pub bytes: Vec<u8>,
    pub saw_end: bool,
    pub saw_terminator: bool,
    pub timed_out: bool,
}

impl super::State {
    fn answer_call(&mut self) -> Result<(), NoListener> {
        let is_away = std::mem::take(&mut self.gpib.is_dropped) || self.probe.offline || self.is_closed;
        if is_away { Err(NoListener) } else { Ok(()) }
    }

    /// IEEE 488.2: a new message destroys a reply that was never read.
    pub(super) fn interrupt_query(&mut self) {
        if !self.take_output().is_empty() {
            self.status.push(Refusal::new(-410, "Query INTERRUPTED"));
        }
    }

    /// Moves output into `received`, and says whether the read is over.
    fn talk(&mut self, received: &mut Received, most: usize, terminator: Option<u8>) -> bool {
        while let Some(unread) = self.output.front_mut() {
            let room = unread.bytes.len().min(most - received.bytes.len());
            let stop = unread.bytes[..room].iter().position(|&byte| Some(byte) == terminator);
            let count = stop.map_or(room, |index| index + 1);
            received.bytes.extend(unread.bytes.drain(..count));
            received.saw_terminator = stop.is_some();
            self.output_bytes -= count;
            if unread.bytes.is_empty() {
                received.saw_end = unread.ends;
                self.output.pop_front();
            }
            if received.saw_end || received.saw_terminator || received.bytes.len() == most {
                return true;
            }
        }
        false
    }
}

impl Port {
    pub fn listen(&self, bytes: &[u8], ends: bool) -> Result<(), NoListener> {
        let mut messages = Vec::new();
        self.update(|state| {
            state.answer_call()?;
            let partial = &mut state.gpib.partial;
            for (count, &byte) in (1..).zip(bytes) {
                if byte != b'\n' && partial.len() <= LONGEST_LINE {
                    partial.push(byte);
                }
                if byte == b'\n' || (ends && count == bytes.len()) {
                    partial.pop_if(|last| *last == b'\r');
                    messages.push(std::mem::take(partial));
                }
            }
            Ok(())
        })?;
        let arrival = Instant::now();
        messages.into_iter().for_each(|message| self.receive(message, None, arrival));
        Ok(())
    }

    pub fn talk(
        &self,
        timeout: Duration,
        most: usize,
        terminator: Option<u8>,
    ) -> Result<Received, NoListener> {
        let end = Instant::now() + timeout;
        let mut received = Received::default();
        let mut state = self.state.lock();
        loop {
            state.answer_call()?;
            if state.talk(&mut received, most, terminator) || received.timed_out {
                break;
            }
            received.timed_out = self.changed.wait_until(&mut state, end).timed_out();
        }
        received.timed_out &= !(received.saw_end || received.saw_terminator || received.bytes.len() == most);
        let has_queue = !matches!(self.dialect, Dialect::Coded { .. });
        if received.timed_out && received.bytes.is_empty() && has_queue && state.is_idle() {
            state.status.push(Refusal::new(-420, "Query UNTERMINATED"));
        }
        self.publish(&mut state);
        Ok(received)
    }

    pub fn serial_poll(&self) -> Result<u8, NoListener> {
        self.update(|state| {
            state.answer_call()?;
            Ok(match (state.status_codes.pop_front(), self.dialect) {
                (Some(code), _) => code,
                (None, Dialect::Coded { .. }) => 0,
                (None, _) => {
                    let request =
                        if std::mem::take(&mut state.gpib.is_requesting) { SERVICE_REQUEST } else { 0 };
                    state.status.byte(!state.output.is_empty()) & !SERVICE_REQUEST | request
                }
            })
        })
    }

    pub fn has_unread_output(&self) -> bool {
        !self.state.lock().output.is_empty()
    }

    pub fn is_requesting_service(&self) -> bool {
        let state = self.state.lock();
        !state.probe.offline && (state.gpib.is_requesting || !state.status_codes.is_empty())
    }

    pub fn device_clear(&self) -> Result<(), NoListener> {
        self.update(|state| state.answer_call().map(|()| state.preempt(Event::Clear)))?;
        self.sync();
        Ok(())
    }

    /// Group execute trigger.
    pub fn trigger(&self) -> Result<(), NoListener> {
        match self.dialect {
            Dialect::Coded { .. } => self.update(super::State::answer_call),
            _ => self.listen(b"*TRG", true),
        }
    }
}
