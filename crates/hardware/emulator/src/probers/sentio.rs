//! MPI SENTIO's remote command set.

mod loader;

use lpt_instrument::prober::{ProberCommand as Command, ProberError};

use super::stage::{Outcome, Stage, finite, invalid, parse};
use crate::device::Device;
use crate::link::Variant;

const EXECUTION_ERROR: u32 = 2;
const NO_HANDLER: u32 = 3;
const INVALID_COMMAND: u32 = 4;
const BAD_PARAMETER: u32 = 6;
const OUT_OF_BOUNDS: u32 = 8;
const END_OF_ROUTE: u32 = 11;
const SUBSITE_NOT_ROUTABLE: u32 = 14;
/// Status bits lie above the error number. Every die has one active site, so a step always ends on the last.
const LAST_SITE: u32 = 2 << 10;
const SEPARATION_UM: f64 = 500.0;
/// From the reference die to the first of the route, with [`Variant::RouteElsewhere`].
const ROUTE_OFFSET: (i32, i32) = (-2, 1);

/// A reply's number and text.
type Answer = (u32, String);

pub(super) struct Sentio {
    stage: Stage,
    /// `*RCS 1` has selected this command set.
    is_native: bool,
    scanned: Vec<u8>,
}

fn millimetres(x: &str, y: &str) -> Outcome<[f64; 2]> {
    Ok([finite(x)? / 1000.0, finite(y)? / 1000.0])
}

impl Sentio {
    pub fn new(stage: Stage) -> Self {
        Self { stage, is_native: false, scanned: Vec::new() }
    }

    fn position(&mut self) -> Outcome<String> {
        self.stage.position_mm().map(|[x, y]| format!("{:.1},{:.1}", x * 1000.0, y * 1000.0))
    }

    fn height(&mut self) -> Outcome<String> {
        let gap = if self.stage.status().in_contact { 0.0 } else { SEPARATION_UM };
        Ok(format!("{:.1}", self.stage.number(Command::ContactHeight)? - gap))
    }

    fn active_subsite(&self) -> u8 {
        self.stage.is(Variant::FirstSubsiteOff).into()
    }

    fn step(&mut self, name: &str, arguments: &[&str]) -> Outcome<Answer> {
        let subsite = self.active_subsite();
        let (place, asked) = arguments.split_at(if name == "die" { arguments.len().min(2) } else { 0 });
        if asked.first().map(|text| parse::<u8>(text)).transpose()?.is_some_and(|asked| asked != subsite) {
            return Ok((SUBSITE_NOT_ROUTABLE, "The subsite cannot be routed".to_owned()));
        }
        match (name, place) {
            ("die", [x, y]) => self.stage.go_to((parse(x)?, parse(y)?))?,
            ("die", _) => return invalid(&arguments.join(",")),
            ("first_die", _) => {
                self.stage.go_to_reference()?;
                if self.stage.is(Variant::RouteElsewhere) {
                    self.stage.step_by(ROUTE_OFFSET)?;
                }
            }
            ("next_die", _) if self.stage.next_die()? => {}
            ("next_die", _) => return Ok((END_OF_ROUTE, "End of route".to_owned())),
            _ => return Err(ProberError::Unsupported),
        }
        let (x, y) = self.stage.status().die;
        Ok((LAST_SITE, format!("{x},{y},{subsite}")))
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
            ("status:get_version", []) => return Ok("Version: 24.0.7".to_owned()),
            ("get_chuck_site_status", ["Wafer"]) => {
                return Ok(format!("1,1,0,{}", u8::from(stage.slot().is_some())));
            }
            ("has_chuck_xyz", []) => return Ok("1".to_owned()),
            // The route's own numbering is not modelled.
            ("map:die:get_current_index", []) => {
                let (x, y) = stage.status().die;
                return Ok(format!("0,{x},{y}"));
            }
            ("map:die:get_current_subsite", []) => return Ok(self.active_subsite().to_string()),
            ("map:get_index_size", []) => {
                return stage.die_mm().map(|[x, y]| format!("{:.1},{:.1}", x * 1000.0, y * 1000.0));
            }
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
        if let Some(code) = self.stage.context.port.refusal() {
            return Some(format!("{code},0,Refused"));
        }
        let outcome = match (name, name.strip_prefix("map:step_")) {
            ("", _) => return None,
            ("*RCS", _) => {
                self.is_native = arguments == ["1"];
                return None;
            }
            ("*IDN?", _) => return Some("MPI,SENTIO,EMULATED,24.0".to_owned()),
            _ if !self.is_native => Err(ProberError::Unsupported),
            _ if name.starts_with("loader:") => self.loader(&name["loader:".len()..], &arguments),
            (_, Some(step)) => self.step(step, &arguments),
            _ => self.command(name, &arguments).map(|text| (0, text)),
        };
        let (number, text) = outcome.unwrap_or_else(|error| match error {
            ProberError::Unsupported => (INVALID_COMMAND, "Unknown command or wrong parameters".to_owned()),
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
