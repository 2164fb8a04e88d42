//! TEL P8 and P12 probers, as far as their protocol is public. An action ends with a status byte.

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply, Slot};

use super::Result;
use super::dialect::{Dialect, Die, State};
use super::wire::{Notices, Wire};

const IN_CONTACT: u8 = 0x43;
const SEPARATED: u8 = 0x44;
const WAFER_READY: u8 = 0x46;
const AT_DIE: u8 = 0x47;
const LOT_END: u8 = 0x48;
const WAFER_END: u8 = 0x4B;
const ERROR: u8 = 0x4C;
const OFF_WAFER: u8 = 0x4F;
const Z_LIMIT: u8 = 0x53;
const ACCEPTED: u8 = 0x59;

#[derive(Default)]
pub struct Tel {
    /// This program has probed or loaded a wafer.
    has_begun: bool,
}

/// Reads `xxxyyy`, where each number may have a minus sign before its three digits.
fn coordinates(text: &str) -> Option<Die> {
    let (x, y) = text.trim().split_at_checked(if text.trim().starts_with('-') { 4 } else { 3 })?;
    (y.trim_start_matches('-').len() == 3).then_some([x.parse().ok()?, y.parse().ok()?])
}

fn act(wire: &mut Wire, command: &str, endings: &[u8]) -> Result<u8> {
    match wire.act(command, &[endings, &[ERROR]].concat(), Notices::NONE)? {
        ERROR => Err(ProberError::Refused(format!("{command} failed with error {}", wire.query("s")?))),
        ending => Ok(ending),
    }
}

/// The number of the wafer on the chuck, or 0.
fn wafer_number(wire: &mut Wire) -> Result<u8> {
    let reply = wire.query("w")?;
    wire.parse(&reply, |reply| if reply.trim().is_empty() { Some(0) } else { reply.trim().parse().ok() })
}

impl Dialect for Tel {
    fn line_end(&self) -> &'static str {
        "\r\n"
    }

    fn greet(&mut self, wire: &mut Wire) -> Result<String> {
        wire.drain()?;
        wire.send("?V")?;
        let is_identity =
            |line: &str| line.split(',').nth(2).is_some_and(|model| model.trim().starts_with('P'));
        Ok(wire.link.read_until(wire.deadline(false), |line| is_identity(line).then(|| line.to_owned()))?)
    }

    fn state(&mut self, wire: &mut Wire) -> Result<State> {
        Ok(State { ready: wafer_number(wire)? != 0, in_contact: None })
    }

    fn die(&mut self, wire: &mut Wire) -> Result<Die> {
        let reply = wire.query("A")?;
        wire.parse(&reply, coordinates)
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()> {
        self.has_begun |= in_contact;
        match if in_contact { act(wire, "Z", &[IN_CONTACT, Z_LIMIT]) } else { act(wire, "D", &[SEPARATED]) }?
        {
            Z_LIMIT => Err(ProberError::Refused("the chuck is at its upper limit".into())),
            _ => Ok(()),
        }
    }

    fn step(&mut self, wire: &mut Wire, die: Die) -> Result<ProberReply> {
        if die.iter().any(|index| index.unsigned_abs() > 999) {
            return Err(ProberError::OffWafer);
        }
        self.has_begun = true;
        let [x, y] = die.map(|index| format!("{}{:03}", if index < 0 { "-" } else { "" }, index.abs()));
        match act(wire, &format!("b{x}{y}"), &[AT_DIE, WAFER_END, OFF_WAFER])? {
            AT_DIE => Ok(ProberReply::Done),
            WAFER_END => Ok(ProberReply::EndOfWafer),
            _ => Err(ProberError::OffWafer),
        }
    }

    fn shift_unit(&self) -> Option<f64> {
        None
    }

    fn load_next(&mut self, wire: &mut Wire) -> Result<ProberReply> {
        // The prober loads a lot's first wafer by itself, and an exchange would pass it over.
        if !std::mem::replace(&mut self.has_begun, true) && wafer_number(wire)? != 0 {
            act(wire, "D", &[SEPARATED])?;
            return act(wire, "B", &[WAFER_READY]).map(|_| ProberReply::Loaded);
        }
        Ok(if act(wire, "U", &[WAFER_READY, LOT_END])? == LOT_END {
            ProberReply::NoMoreWafers
        } else {
            ProberReply::Loaded
        })
    }

    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        Ok(match command {
            WaferId if wafer_number(wire)? == 0 => return Err(ProberError::NoWafer),
            WaferId => ProberReply::Text(wire.query("n")?.trim().to_owned()),
            WaferSlot => match wafer_number(wire)? {
                0 => return Err(ProberError::NoWafer),
                slot => ProberReply::Slot(Slot { cassette: 1, slot }),
            },
            Temperature => {
                let reply = wire.query("f1")?;
                wire.numbers(&reply).map(|[celsius]| ProberReply::Number(celsius))?
            }
            LastError => {
                let reply = wire.query("s")?;
                let [code] = wire.numbers(&reply)?;
                ProberReply::Fault((code != 0).then(|| (code, format!("error {code:04}"))))
            }
            CleanNeedles { .. } => act(wire, "p", &[ACCEPTED]).map(|_| ProberReply::Done)?,
            Stop => act(wire, "e", &[ACCEPTED]).map(|_| ProberReply::Done)?,
            UnloadAll => act(wire, "VF", &[LOT_END]).map(|_| ProberReply::Done)?,
            _ => return Err(ProberError::Unsupported),
        })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_coordinate_has_its_own_sign() {
        let dies = ["012003", "-012003", "012-003", "-012-003", "01200", "é12003"].map(super::coordinates);
        assert_eq!(dies, [Some([12, 3]), Some([-12, 3]), Some([12, -3]), Some([-12, -3]), None, None]);
    }
}
