//! The TEL P8: actions end with a status byte, and replies have no echo.

use lpt_instrument::prober::{ProberCommand as Command, ProberError, SlotState};

use super::stage::{Outcome, Stage, invalid, parse};
use crate::device::Device;

const CHUCK_UP: u8 = 0x43;
const CHUCK_DOWN: u8 = 0x44;
const WAFER_READY: u8 = 0x46;
const AT_DIE: u8 = 0x47;
const LOT_END: u8 = 0x48;
const WAFER_END: u8 = 0x4B;
const OFF_WAFER: u8 = 0x4F;
const DONE: u8 = 0x59;
/// The real prober's byte for a failure is not known.
const FAILED: u8 = 0x4C;

enum Answer {
    Code(u8),
    Text(String),
}

pub(super) struct Tel {
    stage: Stage,
    error: u16,
}

/// Three digits after an optional minus sign, and the text after them.
fn coordinate(text: &str) -> Outcome<(i32, &str)> {
    let sign = usize::from(text.starts_with('-'));
    match text.split_at_checked(sign + 3) {
        Some((number, rest)) if number[sign..].bytes().all(|byte| byte.is_ascii_digit()) => {
            Ok((parse(number)?, rest))
        }
        _ => invalid(text),
    }
}

fn coordinates((x, y): (i32, i32)) -> String {
    [x, y].map(|value| format!("{}{:03}", if value < 0 { "-" } else { "" }, value.unsigned_abs())).concat()
}

impl Tel {
    pub fn new(stage: Stage) -> Self {
        Self { stage, error: 0 }
    }

    fn query(&mut self, line: &str) -> Outcome<Option<String>> {
        let stage = &mut self.stage;
        Ok(Some(match line {
            "A" => coordinates(stage.status().die),
            "a" => coordinates(stage.reference_die()?),
            "n" => format!("{:20}", stage.text(Command::WaferId).unwrap_or_default()),
            "w" => format!("{:02}", stage.slot().map_or(0, |slot| slot.slot)),
            "?V" => "EMULATED,1.0,P-8,0".to_owned(),
            "s" => format!("{:04}", std::mem::take(&mut self.error)),
            // For each of two cassettes: whether it is there, and how many wafers are waiting in it.
            "S" => [1, 2]
                .map(|cassette| match stage.map(cassette) {
                    Ok(map) => {
                        format!("1{:02}", map.iter().filter(|&&slot| slot == SlotState::Unprobed).count())
                    }
                    Err(_) => "000".to_owned(),
                })
                .concat(),
            "f1" | "f2" => match stage.number(Command::Temperature)? {
                celsius if celsius < 0.0 => format!("{celsius:04.0}"),
                celsius => format!("{celsius:05.1}"),
            },
            _ => return Ok(None),
        }))
    }

    fn answer(&mut self, line: &str) -> Outcome<Answer> {
        if let Some(text) = self.query(line)? {
            return Ok(Answer::Text(text));
        }
        let stage = &mut self.stage;
        let code = match line {
            "Z" => stage.run(Command::Contact).map(|()| CHUCK_UP),
            "D" => stage.run(Command::Separate).map(|()| CHUCK_DOWN),
            "Q" | "r" => stage.next_die().map(|has_moved| if has_moved { AT_DIE } else { WAFER_END }),
            "B" => stage.go_to_reference().map(|()| WAFER_READY),
            "U" => stage
                .load(Command::LoadNext { cassette: None })
                .map(|has| if has { WAFER_READY } else { LOT_END }),
            "VF" => stage.run(Command::UnloadAll).map(|()| LOT_END),
            "p" => stage.run(Command::CleanNeedles { method: 1 }).map(|()| DONE),
            "e" => Ok(DONE),
            _ => {
                let (x, rest) = coordinate(line.strip_prefix('b').map_or_else(|| invalid(line), Ok)?)?;
                let (y, "") = coordinate(rest)? else { return invalid(line) };
                stage.go_to((x, y)).map(|()| AT_DIE)
            }
        };
        code.map(Answer::Code)
    }
}

impl Device for Tel {
    fn execute(&mut self, message: &[u8]) {
        if message.is_empty() {
            return;
        }
        let answer = self.answer(&String::from_utf8_lossy(message)).unwrap_or_else(|error| {
            self.error = if matches!(error, ProberError::InvalidArgument(_)) { 1 } else { 2 };
            Answer::Code(if error == ProberError::OffWafer { OFF_WAFER } else { FAILED })
        });
        match answer {
            Answer::Code(code) => self.stage.context.port.reply_with_code(code),
            Answer::Text(text) => self.stage.context.port.reply(text),
        }
    }
}
