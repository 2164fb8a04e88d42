//! MPI's SENTIO. A reply is `<number>,<id>,<text>`, and the number's low bits are the error.

use lpt_instrument::prober::{ProberCommand, ProberError, ProberOptions, ProberReply, Slot, SlotState};

use super::Result;
use super::dialect::{AUTOMATIC, Dialect, Die, State};
use super::wire::{Wire, plain};

/// The bits above these say where the route stands, which is no error.
const ERROR_BITS: i32 = 1023;
const NO_HANDLER: i32 = 3;
const INVALID_COMMAND: i32 = 4;
const BAD_PARAMETER: i32 = 6;
const OUT_OF_BOUNDS: i32 = 8;
const END_OF_ROUTE: i32 = 11;
const UNSUPPORTED: i32 = 13;
const PREALIGNMENT_FAILED: i32 = 17;
const STATION_EMPTY: i32 = 65;
const NO_CASSETTE: i32 = 80;
const NO_WAFER_ON_CHUCK: i32 = 86;
const NO_ID_READER: i32 = 90;
const NOT_SCANNED: i32 = 155;
/// Die sizes that differ by less than this many micrometres are the same.
const SIZE_TOLERANCE_UM: f64 = 0.1;

/// A reply's error number, which is 0 for none, and its text.
type Reply = (i32, String);

#[derive(Default)]
pub struct Sentio {
    /// The subsite on which this wafer's route began. Subsite 0 may be disabled.
    subsite: Option<i32>,
    /// This program has emptied the chuck, and has not used it since.
    is_empty: bool,
    /// What the reader saw on the wafer's way to the chuck.
    wafer_id: Option<String>,
    last_error: Option<Reply>,
}

fn split(line: &str) -> Option<Reply> {
    let mut fields = line.splitn(3, ',');
    let number: i32 = fields.next()?.trim().parse().ok()?;
    fields.next()?.trim().parse::<i32>().ok()?;
    Some((number & ERROR_BITS, fields.next()?.trim().to_owned()))
}

fn exchange(wire: &mut Wire, command: &str, is_motion: bool) -> Result<Reply> {
    wire.send(command)?;
    let line = wire.link.read_line(wire.deadline(is_motion))?;
    wire.parse(&line, split)
}

/// A prober with no reader answers `ok` where the id would be.
fn as_id(text: String) -> Option<String> {
    (!text.is_empty() && !text.eq_ignore_ascii_case("ok")).then_some(text)
}

fn has_loader(wire: &mut Wire) -> Result<bool> {
    for station in ["cas1", "cas2"] {
        match exchange(wire, &format!("loader:has_station {station}"), false)? {
            (NO_HANDLER | UNSUPPORTED, _) => {}
            (0, answer) if answer == "0" => {}
            _ => return Ok(true),
        }
    }
    Ok(false)
}

impl Sentio {
    fn accept(&mut self, (error, text): Reply) -> Result<String> {
        let refusal = match error {
            0 => return Ok(text),
            NO_HANDLER | INVALID_COMMAND | UNSUPPORTED | NO_ID_READER => {
                return Err(ProberError::Unsupported);
            }
            BAD_PARAMETER => ProberError::InvalidArgument(text.clone()),
            OUT_OF_BOUNDS => ProberError::OffWafer,
            NO_CASSETTE => ProberError::NoCassette,
            NO_WAFER_ON_CHUCK => ProberError::NoWafer,
            _ => ProberError::Refused(format!("error {error}: {text}")),
        };
        self.last_error = Some((error, text));
        Err(refusal)
    }

    fn query(&mut self, wire: &mut Wire, command: &str) -> Result<String> {
        self.accept(exchange(wire, command, false)?)
    }

    fn act(&mut self, wire: &mut Wire, command: &str) -> Result<ProberReply> {
        self.accept(exchange(wire, command, true)?).map(|_| ProberReply::Done)
    }

    fn subsite(&mut self, wire: &mut Wire) -> Result<i32> {
        if let Some(subsite) = self.subsite {
            return Ok(subsite);
        }
        match self.query(wire, "map:die:get_current_subsite") {
            Err(ProberError::Unsupported) => Ok(0),
            reply => wire.numbers(&reply?).map(|[subsite]: [i32; 1]| subsite.max(0)),
        }
    }

    /// A chuck that is already empty is no error, but an open door or a lost vacuum is.
    fn unload(&mut self, wire: &mut Wire) -> Result<()> {
        let reply = exchange(wire, "loader:unload_wafer", true)?;
        if !matches!(reply.0, STATION_EMPTY | NO_WAFER_ON_CHUCK) {
            self.accept(reply)?;
        }
        (self.is_empty, self.subsite, self.wafer_id) = (true, None, None);
        Ok(())
    }

    fn wafer_id(&mut self, wire: &mut Wire) -> Result<String> {
        if let Some(id) = &self.wafer_id {
            return Ok(id.clone());
        }
        // `loader:read_wafer_id` would fire the reader, which is at another station.
        match exchange(wire, "loader:query_wafer_id chuck, 1", false)? {
            (STATION_EMPTY, _) => Err(ProberError::NoWafer),
            reply => as_id(self.accept(reply)?).ok_or(ProberError::Unsupported),
        }
    }

    /// Setting the size edits the project's wafer map, so a map that agrees is left alone.
    fn set_die_size(&mut self, wire: &mut Wire, [x, y]: [f64; 2]) -> Result<ProberReply> {
        if let (0, reply) = exchange(wire, "map:get_index_size", false)? {
            let [map_x, map_y]: [f64; 2] = wire.numbers(&reply)?;
            if (map_x - x).abs().max((map_y - y).abs()) < SIZE_TOLERANCE_UM {
                return Ok(ProberReply::Done);
            }
            log::warn!(
                "the die size of the prober's map changes from {map_x} x {map_y} to {x:.1} x {y:.1} um"
            );
        }
        self.act(wire, &format!("map:set_index_size {x:.3}, {y:.3}"))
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
            Some((NO_HANDLER | INVALID_COMMAND, _)) => Some("SENTIO".to_owned()),
            _ => line.to_ascii_uppercase().contains("SENTIO").then(|| line.to_owned()),
        })?)
    }

    fn options(&mut self, wire: &mut Wire) -> Result<ProberOptions> {
        let handler = has_loader(wire)?;
        Ok(ProberOptions { handler, id_reader: handler, ..AUTOMATIC })
    }

    fn state(&mut self, wire: &mut Wire) -> Result<State> {
        // The fourth field is the vacuum, which needs a wafer.
        let (error, fields) = exchange(wire, "get_chuck_site_status Wafer", false)?;
        let vacuum = fields.split(',').nth(3).filter(|_| error == 0);
        Ok(State { ready: vacuum.map_or(!self.is_empty, |vacuum| vacuum.trim() != "0"), in_contact: None })
    }

    fn die(&mut self, wire: &mut Wire) -> Result<Die> {
        let reply = self.query(wire, "map:die:get_current_index")?;
        wire.numbers(&reply).map(|[_route_index, column, row]| [column, row])
    }

    fn go_to_first_die(&mut self, wire: &mut Wire) -> Result<()> {
        let reply = self.accept(exchange(wire, "map:step_first_die", true)?)?;
        let [_column, _row, subsite] = wire.numbers(&reply)?;
        self.subsite = Some(subsite);
        Ok(())
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()> {
        self.act(wire, if in_contact { "move_chuck_contact" } else { "move_chuck_separation" })?;
        self.is_empty &= !in_contact;
        Ok(())
    }

    fn separates_to_move(&self) -> bool {
        false
    }

    fn step(&mut self, wire: &mut Wire, [x, y]: Die) -> Result<ProberReply> {
        let subsite = self.subsite(wire)?;
        match exchange(wire, &format!("map:step_die {x}, {y}, {subsite}"), true)? {
            (END_OF_ROUTE, _) => return Ok(ProberReply::EndOfWafer),
            reply => self.accept(reply)?,
        };
        self.is_empty = false;
        Ok(ProberReply::Done)
    }

    fn shift(&mut self, wire: &mut Wire, [x, y]: [i64; 2]) -> Result<()> {
        self.act(wire, &format!("move_chuck_xy R, {x}, {y}")).map(drop)
    }

    fn load_slot(&mut self, wire: &mut Wire, Slot { cassette, slot }: Slot) -> Result<ProberReply> {
        if !self.is_empty {
            self.unload(wire)?;
        }
        self.is_empty = false;
        let reply = exchange(wire, &format!("loader:load_wafer cas{cassette}, {slot}"), true)?;
        if reply.0 == PREALIGNMENT_FAILED {
            self.last_error = Some(reply);
            return Ok(ProberReply::Rejected { next_loaded: false });
        }
        self.wafer_id = as_id(self.accept(reply)?);
        Ok(ProberReply::Loaded)
    }

    fn cassette(&mut self, wire: &mut Wire, cassette: u8) -> Result<Vec<SlotState>> {
        // A scan may drop the records of the wafer on the chuck, so it is made only when there is none to ask.
        let mut reply = exchange(wire, &format!("loader:query_station_status cas{cassette}"), false)?;
        if matches!(reply.0, NOT_SCANNED | NO_HANDLER | INVALID_COMMAND) {
            reply = exchange(wire, &format!("loader:scan_station cas{cassette}"), true)?;
        }
        let slots = match reply.0 {
            1.. if !has_loader(wire)? => return Err(ProberError::Unsupported),
            NO_CASSETTE | BAD_PARAMETER => return Err(ProberError::NoCassette),
            _ => self.accept(reply)?,
        };
        let state = |digit| match digit {
            '0' => Some(SlotState::Empty),
            '1' => Some(SlotState::Unprobed),
            '2'..='9' => Some(SlotState::Problem),
            _ => None,
        };
        wire.parse(&slots, |slots| {
            let digits = slots.chars().filter(|letter| !matches!(letter, ',' | ' '));
            digits.map(state).collect::<Option<Vec<_>>>().filter(|slots| !slots.is_empty())
        })
    }

    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        match command {
            WaferId => self.wafer_id(wire).map(ProberReply::Text),
            LastError => Ok(ProberReply::Fault(self.last_error.take())),
            Temperature => {
                let reply = self.query(wire, "status:get_chuck_temp")?;
                wire.numbers(&reply).map(|[celsius]| ProberReply::Number(celsius))
            }
            SetTemperature { celsius } => self.act(wire, &format!("status:set_chuck_temp {celsius}, False")),
            SetDieSize { x_mm, y_mm } => self.set_die_size(wire, [x_mm * 1e3, y_mm * 1e3]),
            SetDiameter { mm } => self.act(wire, &format!("map:set_diameter {mm}")),
            LoadProduct { name, .. } => {
                self.subsite = None;
                self.act(wire, &format!("open_project {}, False", plain(name)?))
            }
            UnloadAll if self.is_empty => Ok(ProberReply::Done),
            Unload | UnloadAll => self.unload(wire).map(|()| ProberReply::Done),
            _ => Err(ProberError::Unsupported),
        }
    }
}
