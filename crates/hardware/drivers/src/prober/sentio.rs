//! MPI's SENTIO. A reply is `<number>,<id>,<text>`, and the number's low bits are the error.

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply, Slot, SlotState};

use super::Result;
use super::dialect::{Dialect, Die};
use super::wire::{Wire, plain};

/// The bits above these say where the route stands, which is no error.
const ERROR_BITS: i32 = 1023;
const UNKNOWN_COMMAND: i32 = 3;
const BAD_PARAMETER: i32 = 6;
const OUT_OF_BOUNDS: i32 = 8;
const END_OF_ROUTE: i32 = 11;
const UNSUPPORTED: i32 = 13;

#[derive(Default)]
pub struct Sentio {
    /// Where the last step ended. There is no query for it.
    die: Option<Die>,
    /// This program has emptied the chuck. An earlier one may have left a wafer on it.
    is_empty: bool,
    /// This program has put a wafer on the chuck.
    has_wafer: bool,
    last_error: Option<(i32, String)>,
}

fn split(line: &str) -> Option<(i32, String)> {
    let mut fields = line.splitn(3, ',');
    let number: i32 = fields.next()?.trim().parse().ok()?;
    fields.next()?.trim().parse::<i32>().ok()?;
    Some((number & ERROR_BITS, fields.next()?.trim().to_owned()))
}

impl Sentio {
    /// The reply's text, or `None` at the end of the route.
    fn exchange(&mut self, wire: &mut Wire, command: &str, is_motion: bool) -> Result<Option<String>> {
        wire.send(command)?;
        let line = wire.link.read_line(wire.deadline(is_motion))?;
        let (error, text) = wire.parse(&line, split)?;
        let refusal = match error {
            0 => return Ok(Some(text)),
            END_OF_ROUTE if command.starts_with("map:step_die") => return Ok(None),
            UNKNOWN_COMMAND | UNSUPPORTED => return Err(ProberError::Unsupported),
            BAD_PARAMETER => ProberError::InvalidArgument(text.clone()),
            OUT_OF_BOUNDS => ProberError::OffWafer,
            _ => ProberError::Refused(format!("error {error}: {text}")),
        };
        self.last_error = Some((error, text));
        Err(refusal)
    }

    fn query(&mut self, wire: &mut Wire, command: &str) -> Result<String> {
        self.exchange(wire, command, false).map(Option::unwrap_or_default)
    }

    fn act(&mut self, wire: &mut Wire, command: &str) -> Result<ProberReply> {
        self.exchange(wire, command, true).map(|_| ProberReply::Done)
    }

    fn step_by(&mut self, wire: &mut Wire, command: &str) -> Result<ProberReply> {
        let before = self.die.take();
        match self.exchange(wire, command, true) {
            Ok(None) => Ok(ProberReply::EndOfWafer),
            Ok(Some(reply)) => {
                self.die = Some(wire.numbers(&reply)?);
                Ok(ProberReply::Done)
            }
            Err(error) => {
                self.die = before.filter(|_| wire.link.is_open());
                Err(error)
            }
        }
    }

    fn unload(&mut self, wire: &mut Wire) -> Result<ProberReply> {
        self.die = None;
        let reply = self.act(wire, "loader:unload_wafer")?;
        (self.has_wafer, self.is_empty) = (false, true);
        Ok(reply)
    }

    /// There is no query for the chuck's load, so a refusal to unload an unknown one means that it is empty.
    fn empty_chuck(&mut self, wire: &mut Wire) -> Result<ProberReply> {
        if self.is_empty {
            return Ok(ProberReply::Done);
        }
        match self.unload(wire) {
            Err(ProberError::Refused(_)) if !self.has_wafer => {
                self.last_error = None;
                Ok(ProberReply::Done)
            }
            reply => reply,
        }
    }
}

impl Dialect for Sentio {
    fn line_end(&self) -> &'static str {
        "\n"
    }

    fn greet(&mut self, wire: &mut Wire) -> Result<String> {
        wire.send("*RCS 1")?;
        wire.send("*IDN?")?;
        // Whatever comes before the identity answers something earlier.
        Ok(wire.link.read_until(wire.deadline(false), |line| match split(line) {
            Some((UNKNOWN_COMMAND, _)) => Some("SENTIO".to_owned()),
            _ => line.to_ascii_uppercase().contains("SENTIO").then(|| line.to_owned()),
        })?)
    }

    fn die(&mut self, _wire: &mut Wire) -> Result<Option<Die>> {
        Ok(self.die)
    }

    fn go_to_first_die(&mut self, wire: &mut Wire) -> Result<()> {
        self.step_by(wire, "map:step_first_die").map(drop)
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()> {
        self.act(wire, if in_contact { "move_chuck_contact" } else { "move_chuck_separation" }).map(drop)
    }

    fn separates_to_move(&self) -> bool {
        false
    }

    fn step(&mut self, wire: &mut Wire, [x, y]: Die) -> Result<ProberReply> {
        self.step_by(wire, &format!("map:step_die {x}, {y}, 0"))
    }

    fn shift(&mut self, wire: &mut Wire, [x, y]: [i64; 2]) -> Result<()> {
        self.act(wire, &format!("move_chuck_xy R, {x}, {y}")).map(drop)
    }

    fn load_slot(&mut self, wire: &mut Wire, Slot { cassette, slot }: Slot) -> Result<ProberReply> {
        self.empty_chuck(wire)?;
        self.is_empty = false;
        self.act(wire, &format!("loader:load_wafer cas{cassette}, {slot}"))?;
        self.has_wafer = true;
        Ok(ProberReply::Loaded)
    }

    fn cassette(&mut self, wire: &mut Wire, cassette: u8) -> Result<Vec<SlotState>> {
        let reply = match self.exchange(wire, &format!("loader:scan_station cas{cassette}"), true) {
            Err(ProberError::InvalidArgument(_)) => return Err(ProberError::NoCassette),
            reply => reply?.unwrap_or_default(),
        };
        let state = |digit| match digit {
            '0' => Some(SlotState::Empty),
            '1' => Some(SlotState::Unprobed),
            '2'..='9' => Some(SlotState::Problem),
            _ => None,
        };
        wire.parse(&reply, |reply| {
            reply.chars().map(state).collect::<Option<Vec<_>>>().filter(|slots| !slots.is_empty())
        })
    }

    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        match command {
            WaferId => self
                .exchange(wire, "loader:read_wafer_id", true)
                .map(|id| ProberReply::Text(id.unwrap_or_default())),
            LastError => Ok(ProberReply::Fault(self.last_error.take())),
            Temperature => {
                let reply = self.query(wire, "status:get_chuck_temp")?;
                wire.numbers(&reply).map(|[celsius]| ProberReply::Number(celsius))
            }
            SetTemperature { celsius } => self.act(wire, &format!("status:set_chuck_temp {celsius}, False")),
            SetDieSize { x_mm, y_mm } => {
                self.act(wire, &format!("map:set_index_size {:.3}, {:.3}", x_mm * 1e3, y_mm * 1e3))
            }
            SetDiameter { mm } => self.act(wire, &format!("map:set_diameter {mm}")),
            LoadProduct { name, .. } => self.act(wire, &format!("open_project {}, False", plain(name)?)),
            UnloadAll => self.empty_chuck(wire),
            Unload => self.unload(wire),
            _ => Err(ProberError::Unsupported),
        }
    }
}
