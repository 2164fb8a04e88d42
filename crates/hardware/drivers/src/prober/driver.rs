//! One connected prober of any make.

use std::time::{Duration, Instant};

use lpt_instrument::prober::{ProberCommand, ProberError, ProberOptions, ProberReply};

use super::Result;
use super::cassettes::Cassettes;
use super::dialect::Dialect;
use super::stage::{Stage, signs};
use super::wire::Wire;
use crate::claim::Claim;
use crate::link::{REQUESTING_SERVICE, seconds};
use crate::transport::Fault;

/// How long a reply is awaited after a service request, which need not come with one.
const REPLY_AFTER_SRQ: Duration = Duration::from_millis(300);

pub struct Driver {
    pub dialect: Box<dyn Dialect>,
    pub wire: Wire,
    pub stage: Stage,
    pub cassettes: Cassettes,
    pub options: Option<ProberOptions>,
    /// The program has sent commands of its own, whose replies it may have left unread.
    pub was_raw: bool,
    pub _claim: Claim,
}

impl Driver {
    /// Makes a new connection, and returns the prober's identity.
    pub fn connect(&mut self) -> Result<String> {
        let link = &mut self.wire.link;
        link.open()?;
        link.clear()?;
        self.was_raw = false;
        self.dialect.greet(&mut self.wire).inspect_err(|_| _ = self.wire.link.close(Fault::Timeout))
    }

    pub fn execute(&mut self, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        let is_raw = matches!(command, WriteRead { .. } | WriteAwaitSrq { .. } | SerialPoll);
        if !self.wire.link.is_open() || self.wire.link.check_alive().is_err() || (self.was_raw && !is_raw) {
            self.connect()?;
        }
        self.was_raw = is_raw;
        let outcome = if is_raw { self.raw(command) } else { self.translate(command) };
        if is_raw || !command.moves() || self.wire.link.is_open() {
            return outcome;
        }
        // The motion may or may not have happened. It is not repeated; the position is read back instead.
        self.stage.doubt_height();
        match outcome {
            Err(ProberError::Timeout(cause)) => {
                let found = self
                    .connect()
                    .ok()
                    .and_then(|_| self.stage.whereabouts(self.dialect.as_mut(), &mut self.wire));
                // Its answer may yet come, so the next command starts afresh too.
                self.wire.link.close(Fault::Timeout);
                Err(ProberError::Timeout(found.map_or(cause.clone(), |found| format!("{cause}; {found}"))))
            }
            other => other,
        }
    }

    fn raw(&mut self, command: &ProberCommand) -> Result<ProberReply> {
        let wire = &mut self.wire;
        if command.moves() {
            self.stage.doubt_height();
        }
        let send = |wire: &mut Wire, bytes: &[u8]| match bytes {
            [] => Ok(()),
            _ => wire.link.write(bytes, wire.link.endpoint.timeout),
        };
        match *command {
            ProberCommand::WriteRead { ref bytes, max_reply, terminator, count } => {
                send(wire, bytes)?;
                let bytes = wire.link.read_raw(max_reply, terminator, count, wire.deadline(true))?;
                Ok(ProberReply::Raw { bytes, status_byte: None })
            }
            ProberCommand::WriteAwaitSrq { ref bytes, max_reply, timeout_seconds } => {
                // The byte that is awaited answers this command, not an earlier one.
                if !bytes.is_empty() {
                    wire.drain()?;
                    wire.kept.clear();
                }
                send(wire, bytes)?;
                let deadline = Instant::now() + seconds(timeout_seconds);
                let status_byte =
                    Some(wire.kept.pop_front().map_or_else(|| wire.link.await_status(deadline), Ok)?);
                match wire.link.read_raw(max_reply, b'\n', 1, Instant::now() + REPLY_AFTER_SRQ) {
                    Err(Fault::Timeout) => Ok(ProberReply::Raw { bytes: Vec::new(), status_byte }),
                    bytes => Ok(ProberReply::Raw { bytes: bytes?, status_byte }),
                }
            }
            _ => match wire.kept.pop_front().map_or_else(|| wire.link.serial_poll(), Ok) {
                Ok(byte) => {
                    Ok(ProberReply::StatusByte(if byte & REQUESTING_SERVICE != 0 { byte } else { 0 }))
                }
                Err(Fault::Unavailable(_)) => Err(ProberError::Unsupported),
                Err(fault) => Err(fault.into()),
            },
        }
    }

    fn translate(&mut self, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        let Self { dialect, wire, stage, cassettes, .. } = self;
        let dialect = dialect.as_mut();
        match *command {
            MoveToDie { x, y } => return stage.move_to_die(dialect, wire, [x, y]),
            MoveBy { x_mm, y_mm } => return stage.move_by(dialect, wire, [x_mm, y_mm]),
            MoveTo { x_mm, y_mm } => return stage.move_to(dialect, wire, [x_mm, y_mm]),
            Status => return stage.status(dialect, wire).map(ProberReply::Status),
            CassetteMap { cassette } => return cassettes.map(dialect, wire, cassette).map(ProberReply::Map),
            Options => {
                if let Some(options) = self.options {
                    return Ok(ProberReply::Options(options));
                }
                let hot_chuck = match dialect.other(wire, &Temperature) {
                    Ok(_) => true,
                    Err(ProberError::Unsupported | ProberError::Refused(_)) => false,
                    Err(unanswered) => return Err(unanswered),
                };
                return Ok(ProberReply::Options(ProberOptions { hot_chuck, ..dialect.options(wire)? }));
            }
            LoadNext { .. } | LoadSlot(_) => {
                stage.doubt_height();
                let reply = match *command {
                    LoadNext { cassette } => cassettes.load_next(dialect, wire, cassette),
                    LoadSlot(slot) => cassettes.load_slot(dialect, wire, slot),
                    _ => Err(ProberError::Unsupported),
                }?;
                stage.leave_wafer();
                if reply == ProberReply::Loaded {
                    stage.start_wafer(dialect, wire)?;
                }
                return Ok(reply);
            }
            WaferSlot => {
                return match (dialect.other(wire, command), cassettes.on_chuck) {
                    (Err(ProberError::Unsupported), Some(slot)) => Ok(ProberReply::Slot(slot)),
                    (reply, _) => reply,
                };
            }
            Contact | Separate => stage.set_contact(dialect, wire, *command == Contact)?,
            SetReferenceDie { x, y } => stage.name_die(dialect, wire, [x, y])?,
            SetQuadrant(quadrant) => {
                let invalid = || ProberError::InvalidArgument(format!("there is no quadrant {quadrant}"));
                stage.program_axes = signs(quadrant).ok_or_else(invalid)?;
            }
            CassetteMask { cassette, ref probe } => cassettes.mask(dialect, wire, cassette, probe)?,
            SetSlotState { slot, state } => cassettes.mark(dialect, wire, slot, state)?,
            SetDieSize { x_mm, y_mm } => {
                stage.die_mm = Some([x_mm, y_mm]);
                return dialect.other(wire, command);
            }
            Align => {
                dialect.other(wire, command)?;
                stage.start_wafer(dialect, wire)?;
            }
            Unload | UnloadAll => {
                dialect.other(wire, command)?;
                stage.leave_wafer();
                cassettes.unloaded();
            }
            // Putting a wafer back where it came from is the only such move that any of them can make.
            UnloadTo { cassette, slot, .. } => {
                let ProberReply::Slot(home) = self.translate(&WaferSlot)? else {
                    return Err(ProberError::Unsupported);
                };
                let is_home = home.cassette == cassette && slot == Some(home.slot);
                return if is_home { self.translate(&Unload) } else { Err(ProberError::Unsupported) };
            }
            _ => return dialect.other(wire, command),
        }
        Ok(ProberReply::Done)
    }
}
