//! The simulated prober, as the protocols need it.

use lpt_instrument::prober::{
    Prober, ProberCommand as Command, ProberError, ProberReply as Reply, ProberStatus, Slot, SlotState,
};

use crate::device::Context;
use crate::link::Variant;

pub(super) type Outcome<T = ()> = Result<T, ProberError>;

/// Accretech's status bytes for a move, a change of height, a load, an unload, a stop and an alignment.
const MOTION_CODES: [u8; 9] = [65, 66, 67, 68, 70, 71, 84, 90, 113];
const END_OF_WAFER: u8 = 81;

pub(super) fn invalid<T>(what: &str) -> Outcome<T> {
    Err(ProberError::InvalidArgument(what.to_owned()))
}

pub(super) fn parse<T: std::str::FromStr>(text: &str) -> Outcome<T> {
    text.trim().parse().or_else(|_| invalid(text))
}

pub(super) fn finite(text: &str) -> Outcome<f64> {
    parse::<f64>(text).and_then(|value| if value.is_finite() { Ok(value) } else { invalid(text) })
}

pub(super) struct Stage {
    pub context: Context,
    /// How far the probes are from the origin of their die.
    offset_mm: [f64; 2],
}

impl Stage {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), offset_mm: [0.0; 2] }
    }

    pub fn is(&self, variant: Variant) -> bool {
        self.context.port.is(variant)
    }

    pub fn ask(&mut self, command: Command) -> Outcome<Reply> {
        let reply = self.context.run(|state| state.probe(&command))?;
        match command {
            Command::MoveBy { x_mm, y_mm } => {
                self.offset_mm = [self.offset_mm[0] + x_mm, self.offset_mm[1] + y_mm]
            }
            Command::MoveToDie { .. } | Command::Align | Command::LoadNext { .. } | Command::LoadSlot(_) => {
                self.offset_mm = [0.0; 2];
            }
            _ => {}
        }
        Ok(reply)
    }

    pub fn run(&mut self, command: Command) -> Outcome {
        self.ask(command).map(drop)
    }

    pub fn text(&mut self, command: Command) -> Outcome<String> {
        match self.ask(command)? {
            Reply::Text(text) => Ok(text),
            _ => Err(ProberError::Unsupported),
        }
    }

    pub fn number(&mut self, command: Command) -> Outcome<f64> {
        match self.ask(command)? {
            Reply::Number(number) => Ok(number),
            _ => Err(ProberError::Unsupported),
        }
    }

    pub fn status(&mut self) -> ProberStatus {
        if let Ok(Reply::Status(status)) = self.ask(Command::Status) {
            status
        } else {
            ProberStatus::default()
        }
    }

    /// Where the wafer on the chuck came from.
    pub fn slot(&mut self) -> Option<Slot> {
        if let Ok(Reply::Slot(slot)) = self.ask(Command::WaferSlot) { Some(slot) } else { None }
    }

    pub fn map(&mut self, cassette: u8) -> Outcome<Vec<SlotState>> {
        match self.ask(Command::CassetteMap { cassette })? {
            Reply::Map(map) => Ok(map),
            _ => Err(ProberError::NoCassette),
        }
    }

    /// The id of a wafer, which only the reader on the way to the chuck can see.
    pub fn id_of(&mut self, slot: Slot) -> Outcome<String> {
        if self.slot() == Some(slot) { self.text(Command::WaferId) } else { Err(ProberError::NoWafer) }
    }

    /// False if no wafer is left. One that cannot be aligned is an error.
    pub fn load(&mut self, command: Command) -> Outcome<bool> {
        match self.ask(command)? {
            Reply::Rejected { .. } => Err(ProberError::Refused("the wafer could not be aligned".to_owned())),
            reply => Ok(reply == Reply::Loaded),
        }
    }

    /// Sends a line of the Accretech protocol, and returns the text or the status byte that answers it.
    pub fn native(&mut self, line: &[u8]) -> (Option<Vec<u8>>, Option<u8>) {
        let was_up = self.status().in_contact;
        let command = Command::WriteRead { bytes: line.to_vec(), max_reply: 4096, terminator: 0, count: 0 };
        self.context.run(|state| {
            let text = match state.simulator.execute(&command) {
                Ok(Reply::Raw { bytes, .. }) => bytes.strip_suffix(b"\r\n").map(<[u8]>::to_vec),
                _ => None,
            };
            let code = match state.simulator.execute(&Command::SerialPoll) {
                Ok(Reply::StatusByte(code @ 1..)) => Some(code),
                _ => None,
            };
            let stays = line == if was_up { b"Z" } else { b"D" }
                || line.starts_with(b"STB")
                || line.starts_with(b"j3");
            if !stays && code.is_some_and(|code| MOTION_CODES.contains(&code)) {
                state.note_chuck_motion();
            }
            (text, code)
        })
    }

    fn native_query(&mut self, query: &str) -> String {
        let text = self.native(query.as_bytes()).0.unwrap_or_default();
        String::from_utf8_lossy(text.get(query.len()..).unwrap_or_default()).into_owned()
    }

    /// False at the end of the wafer.
    pub fn next_die(&mut self) -> Outcome<bool> {
        match self.native(b"J").1 {
            Some(END_OF_WAFER) => Ok(false),
            Some(code) if MOTION_CODES.contains(&code) => {
                self.offset_mm = [0.0; 2];
                Ok(true)
            }
            _ => Err(ProberError::NoWafer),
        }
    }

    pub fn reference_die(&mut self) -> Outcome<(i32, i32)> {
        let text = self.native_query("q");
        let (y, x) = text.trim_start_matches('Y').split_once('X').ok_or(ProberError::Unsupported)?;
        Ok((parse(x)?, parse(y)?))
    }

    pub fn go_to(&mut self, (x, y): (i32, i32)) -> Outcome {
        self.run(Command::MoveToDie { x, y })
    }

    pub fn go_to_reference(&mut self) -> Outcome {
        self.reference_die().and_then(|die| self.go_to(die))
    }

    pub fn step_by(&mut self, (x, y): (i32, i32)) -> Outcome {
        let die = self.status().die;
        self.go_to((die.0.saturating_add(x), die.1.saturating_add(y)))
    }

    pub fn move_by(&mut self, [x_mm, y_mm]: [f64; 2]) -> Outcome {
        self.run(Command::MoveBy { x_mm, y_mm })
    }

    pub fn move_within_die(&mut self, [x_mm, y_mm]: [f64; 2]) -> Outcome {
        self.move_by([x_mm - self.offset_mm[0], y_mm - self.offset_mm[1]])
    }

    pub fn die_mm(&mut self) -> Outcome<[f64; 2]> {
        let block = self.native_query("ku");
        let size = |at: usize| finite(block.get(at..at + 5).unwrap_or_default()).map(|um| um / 1000.0);
        Ok([size(16)?, size(21)?])
    }

    /// From the reference die's origin.
    pub fn position_mm(&mut self) -> Outcome<[f64; 2]> {
        let (die, reference, size) = (self.status().die, self.reference_die()?, self.die_mm()?);
        let dies = [f64::from(die.0) - f64::from(reference.0), f64::from(die.1) - f64::from(reference.1)];
        Ok([0, 1].map(|axis| dies[axis] * size[axis] + self.offset_mm[axis]))
    }

    pub fn move_to(&mut self, [x_mm, y_mm]: [f64; 2]) -> Outcome {
        self.run(Command::MoveTo { x_mm, y_mm })?;
        self.offset_mm = [0.0; 2];
        let origin = self.position_mm()?;
        self.offset_mm = [x_mm - origin[0], y_mm - origin[1]];
        Ok(())
    }
}
