//! How a device's answers leave its port, and the faults that strike them on the way.

use std::io::Write;
use std::net::Shutdown;
use std::sync::Arc;

use parking_lot::MutexGuard;

use super::{Client, Dialect, Port, State};
use crate::link::{Fault, FaultKind, Variant};

/// Older status bytes are lost if the host never polls.
const MOST_STATUS_CODES: usize = 16;

impl Port {
    /// Counts an answer and applies any fault to it. `None` if the answer is lost.
    fn admit(&self, state: &mut MutexGuard<State>) -> Option<Option<FaultKind>> {
        if state.is_discarding {
            return None;
        }
        let State { probe, message, is_answered, arrivals, .. } = &mut **state;
        probe.round_trips += u64::from(!std::mem::replace(is_answered, true));
        let (fault, seen) = (Fault::strike(&mut probe.faults, message, false), *arrivals);
        let is_wanted = |state: &State| !state.is_discarding && !state.is_closed;
        match fault {
            Some(FaultKind::Mute) => return None,
            Some(FaultKind::Drop) => {
                state.gpib.is_dropped = state.asker.is_none();
                state.drop_clients();
                self.publish(state);
                return None;
            }
            Some(FaultKind::Late(Some(time))) => {
                self.changed.wait_while_for(state, |state| is_wanted(state), time);
            }
            Some(FaultKind::Late(None)) => {
                state.is_busy = false;
                self.publish(state);
                self.changed.wait_while(state, |state| is_wanted(state) && state.arrivals == seen);
                state.is_busy = true;
            }
            _ => {}
        }
        is_wanted(state).then_some(fault)
    }

    /// Answers the message being run. The line end is added here.
    pub fn reply(&self, reply: impl Into<Vec<u8>>) {
        let mut bytes = reply.into();
        let mut state = self.state.lock();
        let Some(fault) = self.admit(&mut state) else { return };
        if let Some(fault) = fault {
            fault.damage(&mut bytes);
        }
        log::debug!("{} -> {}", self.name, bytes.escape_ascii());
        let ends = fault != Some(FaultKind::Cut);
        if ends && !state.probe.variants.contains(&Variant::Unterminated) {
            bytes.extend(self.line_end().bytes());
        }
        // The instrument does not know that the client that asked has gone: the next one gets the reply.
        let client = state.asker.as_ref().and_then(|asker| {
            state.clients.iter().find(|known| Arc::ptr_eq(known, asker)).or(state.clients.last()).cloned()
        });
        self.send(state, client, bytes, ends);
    }

    /// Output that no message asked for.
    pub fn say(&self, text: &[u8]) {
        let state = self.state.lock();
        let client = state.clients.last().cloned();
        self.send(state, client, [text, self.line_end().as_bytes()].concat(), true);
    }

    fn line_end(&self) -> &'static str {
        if let Dialect::Coded { line_end } = self.dialect { line_end } else { "\n" }
    }

    fn send(&self, mut state: MutexGuard<State>, client: Option<Client>, bytes: Vec<u8>, ends: bool) {
        match client {
            Some(client) => {
                drop(state);
                if (&*client).write_all(&bytes).is_err() {
                    let _ = client.shutdown(Shutdown::Both);
                }
            }
            None => {
                state.queue_output(bytes, ends);
                self.publish(&mut state);
            }
        }
    }

    /// Answers the message being run with a service request and this status byte.
    pub fn reply_with_code(&self, code: u8) {
        let admitted = self.admit(&mut self.state.lock());
        match admitted {
            None | Some(Some(FaultKind::Short | FaultKind::Cut)) => {}
            Some(Some(FaultKind::Garbled)) => self.request_service(u8::MAX),
            Some(_) => self.request_service(code),
        }
    }

    pub fn request_service(&self, code: u8) {
        self.update(|state| {
            if state.status_codes.len() == MOST_STATUS_CODES {
                state.status_codes.pop_front();
            }
            state.status_codes.push_back(code);
        });
    }
}
