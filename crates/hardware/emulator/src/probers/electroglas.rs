//! Electroglas 2001X and 40xx: actions answer `MC` or `MF`, and settings do once they are told to.

use lpt_instrument::prober::{ProberCommand as Command, ProberError, ProbingMode, ZParameter, ZTravel};

use super::stage::{Outcome, Stage, finite, invalid, parse};
use crate::device::Device;

const MESSAGE_WAITING: u8 = 64;
pub(crate) const NO_WAFER_ERROR: u8 = 3;
const TENTH_MIL_UM: f64 = 2.54;

pub(super) struct Electroglas {
    stage: Stage,
    is_metric: bool,
    answers_settings: bool,
    /// A message came while an answer was unread. Only a device clear helps.
    is_stalled: bool,
    needs_profile: bool,
    is_profiled: bool,
    reference: (i32, i32),
    error: u8,
}

/// Reads `X<n>Y<n>`.
fn pair(text: &str) -> Outcome<(i32, i32)> {
    let (x, y) =
        text.strip_prefix('X').and_then(|rest| rest.split_once('Y')).map_or_else(|| invalid(text), Ok)?;
    Ok((parse(x)?, parse(y)?))
}

impl Electroglas {
    pub fn new(stage: Stage) -> Self {
        Self {
            stage,
            is_metric: false,
            answers_settings: false,
            is_stalled: false,
            needs_profile: false,
            is_profiled: false,
            reference: (0, 0),
            error: 0,
        }
    }

    fn millimetres(&self, text: &str) -> Outcome<[f64; 2]> {
        let (unit_um, (x, y)) = (if self.is_metric { 1.0 } else { TENTH_MIL_UM }, pair(text)?);
        Ok([x, y].map(|count| f64::from(count) * unit_um / 1000.0))
    }

    fn query(&mut self, line: &str) -> Option<String> {
        let status = self.stage.status();
        Some(match line {
            "ID" => "4090.EMULATED".to_owned(),
            "?P" => format!("X{}Y{}", status.die.0, status.die.1),
            "?S" => {
                let height = if status.in_contact { 'U' } else { 'D' };
                format!(
                    "SZ{height}W{}C{}",
                    u8::from(self.stage.slot().is_some()),
                    u8::from(status.in_contact)
                )
            }
            "?Z" if status.in_contact => {
                format!("Z{:.0}", self.stage.number(Command::ContactHeight).ok()? / TENTH_MIL_UM)
            }
            "?Z" => "Z0".to_owned(),
            "?W" | "?W0" => format!("W{}", self.stage.text(Command::WaferId).unwrap_or_default()),
            "?E" => format!("E{}", std::mem::take(&mut self.error)),
            "?O" => "O111111".to_owned(),
            _ => return None,
        })
    }

    fn set(&mut self, line: &str) -> Outcome {
        let (name, value) = line.split_at(2 + line.bytes().skip(2).take_while(u8::is_ascii_digit).count());
        let number = |letter: char| value.strip_prefix(letter).map_or_else(|| invalid(line), parse::<i32>);
        let height = |parameter| {
            number('Z')
                .map(|z| Command::SetZParameter { parameter, value: (f64::from(z) * TENTH_MIL_UM) as i32 })
        };
        let command = match name {
            "SM1" => return number('U').map(|units| self.is_metric = units == 1),
            "SM15" if value.len() == 10 && value.starts_with('M') => {
                self.answers_settings = value.starts_with("M1111");
                return Ok(());
            }
            "SP1" => self.millimetres(value).map(|[x_mm, y_mm]| Command::SetDieSize { x_mm, y_mm })?,
            "SP2" => {
                self.reference = pair(value)?;
                Command::SetReferenceDie { x: self.reference.0, y: self.reference.1 }
            }
            "SP4" => {
                Command::SetDiameter { mm: value.strip_prefix('D').map_or_else(|| invalid(line), finite)? }
            }
            "SM3" => Command::SetFlat { degrees: number('F')? },
            "SM11" => Command::SetQuadrant(number('Q')?.try_into().or_else(|_| invalid(line))?),
            "SM4" => Command::SetMode(match number('P')? {
                0 => ProbingMode::Manual,
                1 => ProbingMode::Edge,
                2 => ProbingMode::Matrix,
                3 => ProbingMode::Circular,
                4 => ProbingMode::Auto,
                10 => ProbingMode::External,
                _ => return invalid(line),
            }),
            "SM5" => {
                let travels = [ZTravel::Limits, ZTravel::Edge, ZTravel::Profile];
                let travel = *travels.get(number('E')? as usize).map_or_else(|| invalid(line), Ok)?;
                self.needs_profile = travel == ZTravel::Profile;
                Command::SetZTravel(travel)
            }
            "SP5" => height(ZParameter::Overtravel)?,
            "SP6" => height(ZParameter::Clearance)?,
            "SP7" => height(ZParameter::UpLimit)?,
            "SP8" => height(ZParameter::DownLimit)?,
            "SP9" => height(ZParameter::AlignHeight)?,
            _ => return invalid(line),
        };
        self.stage.run(command)
    }

    fn act(&mut self, line: &str) -> Outcome {
        match line.split_at_checked(2).unwrap_or_default() {
            // With no profile to follow, the prober says that it is done and stays down.
            ("ZU", "") if self.needs_profile && !self.is_profiled => Ok(()),
            ("ZU", "") => self.stage.run(Command::Contact),
            ("ZD", "") => self.stage.run(Command::Separate),
            ("MO", die) => self.stage.go_to(pair(die)?),
            ("MD", dies) => self.stage.step_by(pair(dies)?),
            ("MM", distance) => self.millimetres(distance).and_then(|mm| self.stage.move_by(mm)),
            ("MA", place) => self.millimetres(place).and_then(|mm| self.stage.move_to(mm)),
            ("FM", place) => self.millimetres(place).and_then(|mm| self.stage.move_within_die(mm)),
            ("LO" | "HW", "") => {
                self.is_profiled = false;
                let is_loaded = self.stage.load(Command::LoadNext { cassette: None })?;
                if is_loaded { Ok(()) } else { Err(ProberError::NoWafer) }
            }
            ("UL", "") => self.stage.run(Command::Unload),
            ("AA", "") => self.stage.run(Command::Align),
            ("PZ", "") => self.stage.run(Command::Profile).map(|()| self.is_profiled = true),
            ("CP", "") => self.stage.run(Command::CleanNeedles { method: 1 }),
            ("FD", "") => {
                self.stage.run(Command::SetReferenceDie { x: self.reference.0, y: self.reference.1 })
            }
            _ => invalid(line),
        }
    }

    fn answer(&mut self, line: &str) -> Option<String> {
        self.query(line).or_else(|| {
            let is_setting = line.starts_with("SM") || line.starts_with("SP");
            let outcome = if is_setting { self.set(line) } else { self.act(line) };
            // The real numbers are not known.
            self.error = match outcome {
                Ok(()) => self.error,
                Err(ProberError::InvalidArgument(_)) => 1,
                Err(ProberError::OffWafer) => 2,
                Err(ProberError::NoWafer) => NO_WAFER_ERROR,
                Err(_) => 4,
            };
            (!is_setting || self.answers_settings)
                .then(|| if outcome.is_ok() { "MC" } else { "MF" }.to_owned())
        })
    }
}

impl Device for Electroglas {
    fn execute(&mut self, message: &[u8]) {
        let port = self.stage.context.port.clone();
        self.is_stalled |= port.has_unread_output();
        if self.is_stalled || message.is_empty() {
            return;
        }
        if let Some(answer) = self.answer(&String::from_utf8_lossy(message)) {
            port.reply(answer);
            if port.has_unread_output() && !port.is_requesting_service() {
                port.request_service(MESSAGE_WAITING);
            }
        }
    }

    fn clear(&mut self) {
        self.is_stalled = false;
    }
}
