//! Calls that speak the prober's native protocol.

use lpt_instrument::prober::{ProberCommand as Command, ProberError, ProberReply};

use crate::errors::*;
use crate::session::Call;
use crate::{Result, Session};

/// The wait for a service request when neither the call nor the configuration file gives one.
const DEFAULT_TIMEOUT_SECONDS: f64 = 60.0;

impl Session<'_> {
    /// `PrWriteRead`.
    pub fn write_read(
        &mut self,
        bytes: &[u8],
        max_reply: usize,
        terminator: i32,
        count: i32,
    ) -> Result<Vec<u8>> {
        let call = Call("PrWriteRead", GPIB_ERROR);
        let valid = (0..=255).contains(&terminator) && count >= 0;
        self.require(valid, Call(call.0, INVAL_PARAM), "the terminator must be a byte, and its count >= 0")?;
        let (terminator, count) = (terminator as u8, count.unsigned_abs());
        let command = Command::WriteRead { bytes: bytes.to_vec(), max_reply, terminator, count };
        self.ask(call, command, |reply| match reply {
            ProberReply::Raw { bytes, .. } => Some(bytes),
            _ => None,
        })
    }

    /// `PrWriteReadSRQ`: the reply and the status byte. A timeout of 0 or less means the configured one.
    pub fn write_await_srq(&mut self, bytes: &[u8], max_reply: usize, seconds: i32) -> Result<(Vec<u8>, u8)> {
        let call = Call("PrWriteReadSRQ", NO_SRQ_FOUND);
        let timeout_seconds = self.timeout(call, seconds)?;
        let command = Command::WriteAwaitSrq { bytes: bytes.to_vec(), max_reply, timeout_seconds };
        self.ask(call, command, |reply| match reply {
            ProberReply::Raw { bytes, status_byte } => Some((bytes, status_byte?)),
            _ => None,
        })
    }

    fn timeout(&mut self, call: Call, seconds: i32) -> Result<f64> {
        let configured = self.settings(call.0)?.timeout_seconds.unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        Ok(if seconds > 0 { seconds.into() } else { configured })
    }

    /// `prquerygpib`: the status byte, or `None` if the prober stays quiet, which is a normal ending.
    pub fn await_srq(&mut self, seconds: i32) -> Result<Option<u8>> {
        let call = Call("prquerygpib", NO_SRQ_FOUND);
        let timeout_seconds = self.timeout(call, seconds)?;
        match self
            .exchange(call, &Command::WriteAwaitSrq { bytes: Vec::new(), max_reply: 0, timeout_seconds })?
        {
            Ok(ProberReply::Raw { status_byte, .. }) => Ok(status_byte),
            Ok(_) => Err(self.fail(call.0, UNINTEL_RESP, "the prober gave the wrong kind of reply")),
            Err(ProberError::Timeout(_)) => Ok(None),
            Err(error) => Err(self.refusal(call, &error)),
        }
    }

    /// `PrSerialPoll`.
    pub fn serial_poll(&mut self) -> Result<u8> {
        self.ask(Call("PrSerialPoll", GPIB_ERROR), Command::SerialPoll, |reply| match reply {
            ProberReply::StatusByte(byte) => Some(byte),
            _ => None,
        })
    }
}
