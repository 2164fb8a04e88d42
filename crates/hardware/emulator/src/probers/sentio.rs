//! MPI SENTIO's remote command set.

use lpt_instrument::prober::{ProberCommand as Command, ProberError, Slot, SlotState};

use super::stage::{Outcome, Stage, finite, invalid, parse};
use crate::device::Device;

const EXECUTION_ERROR: u32 = 2;
const UNKNOWN_COMMAND: u32 = 3;
const BAD_PARAMETER: u32 = 6;
const OUT_OF_BOUNDS: u32 = 8;
const END_OF_ROUTE: u32 = 11;
/// Status bits lie above the error number. Every die has one site, so a step always ends on the last.
const LAST_SITE: u32 = 2 << 10;
const SEPARATION_UM: f64 = 500.0;

pub(super) struct Sentio {
    stage: Stage,
    /// `*RCS 1` has selected this command set.
    is_native: bool,
}

fn cassette(station: &str) -> Outcome<u8> {
    match station.to_ascii_lowercase().as_str() {
        "cas1" => Ok(1),
        "cas2" => Ok(2),
        _ => invalid(station),
    }
}

fn millimetres(x: &str, y: &str) -> Outcome<[f64; 2]> {
    Ok([finite(x)? / 1000.0, finite(y)? / 1000.0])
}

impl Sentio {
    pub fn new(stage: Stage) -> Self {
        Self { stage, is_native: false }
    }

    fn position(&mut self) -> Outcome<String> {
        self.stage.position_mm().map(|[x, y]| format!("{:.1},{:.1}", x * 1000.0, y * 1000.0))
    }

    fn height(&mut self) -> Outcome<String> {
        let gap = if self.stage.status().in_contact { 0.0 } else { SEPARATION_UM };
        Ok(format!("{:.1}", self.stage.number(Command::ContactHeight)? - gap))
    }

    fn step(&mut self, name: &str, arguments: &[&str]) -> Outcome<(u32, String)> {
        match (name, arguments) {
            ("die", [x, y] | [x, y, "0"]) => self.stage.go_to((parse(x)?, parse(y)?))?,
            ("first_die", [] | ["0"]) => self.stage.go_to_reference()?,
            ("next_die", [] | ["0"]) if self.stage.next_die()? => {}
            ("next_die", [] | ["0"]) => return Ok((END_OF_ROUTE, "End of route".to_owned())),
            ("die" | "first_die" | "next_die", _) => return invalid(&arguments.join(",")),
            _ => return Err(ProberError::Unsupported),
        }
        let (x, y) = self.stage.status().die;
        Ok((LAST_SITE, format!("{x},{y},0")))
    }

    fn command(&mut self, name: &str, arguments: &[&str]) -> Outcome<String> {
        let stage = &mut self.stage;
        let command = match (name, arguments) {
            ("move_chuck_contact", []) => return stage.run(Command::Contact).and_then(|()| self.height()),
            ("move_chuck_separation", []) => {
                return stage.run(Command::Separate).and_then(|()| self.height());
            }
            ("move_chuck_xy", [reference, x, y]) => {
                match reference.to_ascii_uppercase().as_str() {
                    "R" | "RELATIVE" => stage.move_by(millimetres(x, y)?),
                    "H" | "HOME" | "Z" | "ZERO" => stage.move_to(millimetres(x, y)?),
                    _ => invalid(reference),
                }?;
                return self.position();
            }
            ("get_chuck_xy", _) => return self.position(),
            ("get_chuck_z", _) => return self.height(),
            ("status:get_machine_status", []) => return Ok("Ready".to_owned()),
            ("status:get_chuck_temp", []) => {
                return stage.number(Command::Temperature).map(|t| format!("{t:.1}"));
            }
            ("loader:read_wafer_id", _) => return stage.text(Command::WaferId),
            ("loader:query_wafer_id", [station, slot]) => {
                return stage.id_of(Slot { cassette: cassette(station)?, slot: parse(slot)? });
            }
            ("loader:scan_station", [station]) => {
                let is_there =
                    |state| !matches!(state, SlotState::Empty | SlotState::Unmapped | SlotState::InProcess);
                let map = stage.map(cassette(station)?)?;
                return Ok(map.into_iter().map(|state| if is_there(state) { '1' } else { '0' }).collect());
            }
            ("loader:load_wafer", [station, slot] | [station, slot, _]) => {
                let slot = Slot { cassette: cassette(station)?, slot: parse(slot)? };
                return stage.load(Command::LoadSlot(slot)).map(|_| "ok".to_owned());
            }
            ("loader:unload_wafer", []) => Command::Unload,
            ("move_chuck_load", [_]) => Command::Separate,
            ("map:set_index_size", [x, y]) => {
                millimetres(x, y).map(|[x_mm, y_mm]| Command::SetDieSize { x_mm, y_mm })?
            }
            ("map:set_home_die", [x, y]) => Command::SetReferenceDie { x: parse(x)?, y: parse(y)? },
            ("map:set_diameter", [mm]) => Command::SetDiameter { mm: finite(mm)? },
            ("open_project", [name] | [name, _]) => {
                Command::LoadProduct { name: (*name).to_owned(), drive: String::new() }
            }
            ("status:set_chuck_temp", [celsius] | [celsius, _]) => {
                Command::SetTemperature { celsius: finite(celsius)? }
            }
            // Nothing runs in the background, so there is never anything to wait for.
            ("wait_complete", [_, _]) => return Ok("ok".to_owned()),
            _ => return Err(ProberError::Unsupported),
        };
        stage.run(command).map(|()| "ok".to_owned())
    }

    fn answer(&mut self, line: &str) -> Option<String> {
        let (name, arguments) = line.split_once(' ').unwrap_or((line, ""));
        let arguments: Vec<_> = arguments.split(',').map(str::trim).filter(|text| !text.is_empty()).collect();
        let outcome = match (name, name.strip_prefix("map:step_")) {
            ("", _) => return None,
            ("*RCS", _) => {
                self.is_native = arguments == ["1"];
                return None;
            }
            ("*IDN?", _) => return Some("MPI,SENTIO,EMULATED,24.0".to_owned()),
            _ if !self.is_native => Err(ProberError::Unsupported),
            (_, Some(step)) => self.step(step, &arguments),
            _ => self.command(name, &arguments).map(|text| (0, text)),
        };
        let (number, text) = outcome.unwrap_or_else(|error| match error {
            ProberError::Unsupported => (UNKNOWN_COMMAND, "Unknown command or wrong parameters".to_owned()),
            ProberError::InvalidArgument(_) => (BAD_PARAMETER, error.to_string()),
            ProberError::OffWafer => (OUT_OF_BOUNDS, error.to_string()),
            _ => (EXECUTION_ERROR, error.to_string()),
        });
        Some(format!("{number},0,{text}"))
    }
}

impl Device for Sentio {
    fn execute(&mut self, message: &[u8]) {
        if let Some(answer) = self.answer(String::from_utf8_lossy(message).trim()) {
            self.stage.context.port.reply(answer);
        }
    }
}
