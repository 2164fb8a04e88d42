//! Accretech (TSK) UF probers. A query's reply starts with its letters; an action ends with a status byte.

use std::time::Duration;

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply, Slot, SlotState};

use super::Result;
use super::dialect::{Dialect, Die, State};
use super::wire::{Notices, Wire};

const MOVED: u8 = 65;
const AT_DIE: u8 = 66;
const IN_CONTACT: u8 = 67;
const SEPARATED: u8 = 68;
const LOADED: u8 = 70;
const UNLOADED: u8 = 71;
const OUT_OF_AREA: u8 = 74;
const ERROR: u8 = 76;
const WAFER_END: u8 = 81;
const CASSETTE_END: u8 = 82;
const REJECTED: u8 = 84;
const STOPPED: u8 = 90;
const TEMPERATURE_SET: u8 = 93;
const LOT_END: u8 = 94;
const SUCCEEDED: u8 = 98;
const FAILED: u8 = 99;
const LOADED_UNALIGNED: u8 = 118;
const ALARM_CLEARED: u8 = 119;
const STARTED: u8 = 120;
const START_FAILED: u8 = 121;
const REFUSALS: [u8; 4] = [OUT_OF_AREA, ERROR, FAILED, START_FAILED];
/// How long the end of a load, which may have an alignment to do, and of a step may follow a notice.
const LOAD_GRACE: Duration = Duration::from_secs(60);
const STEP_GRACE: Duration = Duration::from_secs(5);

pub struct Accretech;

fn query(wire: &mut Wire, letters: &str) -> Result<String> {
    let reply = wire.query(letters)?;
    wire.parse(&reply, |reply| Some(reply.strip_prefix(letters)?.trim().to_owned()))
}

/// The prober's error number and text.
fn fault(wire: &mut Wire) -> Result<Option<(i32, String)>> {
    let code = query(wire, "E")?;
    let number = code.trim_start_matches(char::is_alphabetic).parse().unwrap_or(0);
    (number != 0).then(|| Ok((number, format!("{code} {}", query(wire, "e")?)))).transpose()
}

fn act(wire: &mut Wire, command: &str, successes: &[u8]) -> Result<u8> {
    act_past(wire, command, successes, Notices::NONE)
}

fn act_past(wire: &mut Wire, command: &str, successes: &[u8], notices: Notices) -> Result<u8> {
    match wire.act(command, &[successes, &REFUSALS].concat(), notices)? {
        OUT_OF_AREA => Err(ProberError::OffWafer),
        ERROR => {
            Err(ProberError::Refused(fault(wire)?.map_or("it reports an error".into(), |(_, text)| text)))
        }
        FAILED | START_FAILED => Err(ProberError::Refused(format!("{command} failed"))),
        success => Ok(success),
    }
}

fn load(wire: &mut Wire, command: &str) -> Result<ProberReply> {
    let notices = Notices { bytes: &[CASSETTE_END, LOADED_UNALIGNED], grace: LOAD_GRACE };
    Ok(match act_past(wire, command, &[LOADED, LOT_END, REJECTED], notices)? {
        LOADED => ProberReply::Loaded,
        LOT_END | CASSETTE_END => ProberReply::NoMoreWafers,
        _ => ProberReply::Rejected { next_loaded: false },
    })
}

/// In contact, wafer on the chuck, alarm.
fn flags(wire: &mut Wire) -> Result<[bool; 3]> {
    let reply = query(wire, "S1")?;
    wire.parse(&reply, |reply| match *reply.as_bytes() {
        [_, z @ (b'0' | b'1'), _, w @ (b'0' | b'1'), _, a @ (b'0' | b'1'), ..] => {
            Some([z, w, a].map(|digit| digit == b'1'))
        }
        _ => None,
    })
}

/// A number that must fit the width of its field, in which a minus sign counts.
fn field<T: PartialOrd>(value: T, range: std::ops::RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(ProberError::InvalidArgument("it is too large for the prober".into()))
    }
}

impl Dialect for Accretech {
    fn line_end(&self) -> &'static str {
        "\r\n"
    }

    fn greet(&mut self, wire: &mut Wire) -> Result<String> {
        wire.drain()?;
        wire.send("PV")?;
        Ok(wire.link.read_until(wire.deadline(false), |line| Some(line.strip_prefix("PV")?.to_owned()))?)
    }

    fn state(&mut self, wire: &mut Wire) -> Result<State> {
        let [in_contact, has_wafer, alarm] = flags(wire)?;
        Ok(State { ready: has_wafer && !alarm, in_contact: Some(in_contact) })
    }

    fn die(&mut self, wire: &mut Wire) -> Result<Die> {
        let reply = query(wire, "Q")?;
        wire.parse(&reply, |reply| {
            let (y, x) = reply.strip_prefix('Y')?.split_once('X')?;
            Some([x.trim().parse().ok()?, y.trim().parse().ok()?])
        })
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()> {
        if in_contact { act(wire, "Z", &[IN_CONTACT]) } else { act(wire, "D", &[SEPARATED]) }.map(drop)
    }

    fn step(&mut self, wire: &mut Wire, [x, y]: Die) -> Result<ProberReply> {
        let command = format!("JY{:04}X{:04}", field(y, -999..=9999)?, field(x, -999..=9999)?);
        let notices = Notices { bytes: &[WAFER_END], grace: STEP_GRACE };
        let ending = act_past(wire, &command, &[AT_DIE, IN_CONTACT], notices)?;
        Ok(if ending == WAFER_END { ProberReply::EndOfWafer } else { ProberReply::Done })
    }

    fn shift(&mut self, wire: &mut Wire, [x, y]: [i64; 2]) -> Result<()> {
        let command =
            format!("AY{:+07}X{:+07}", field(y, -999_999..=999_999)?, field(x, -999_999..=999_999)?);
        act(wire, &command, &[MOVED, IN_CONTACT]).map(drop)
    }

    fn load_next(&mut self, wire: &mut Wire) -> Result<ProberReply> {
        load(wire, "L")
    }

    fn load_slot(&mut self, wire: &mut Wire, Slot { cassette, slot }: Slot) -> Result<ProberReply> {
        // 999 would end the lot.
        load(wire, &format!("j2{}{:02}", field(cassette, 1..=8)?, field(slot, 1..=99)?))
    }

    fn cassette(&mut self, wire: &mut Wire, cassette: u8) -> Result<Vec<SlotState>> {
        let read = |wire: &mut Wire| -> Result<String> {
            let reply = query(wire, "w")?;
            Ok(reply
                .split('.')
                .nth(usize::from(cassette).wrapping_sub(1))
                .ok_or(ProberError::NoCassette)?
                .to_owned())
        };
        let mut digits = read(wire)?;
        // Sensing the slots would disturb a lot that is under way.
        if digits.len() > 1 && !digits.starts_with('0') && digits.bytes().skip(1).all(|digit| digit == b'0') {
            act(wire, &format!("jw{cassette}"), &[SUCCEEDED])?;
            digits = read(wire)?;
        }
        if digits.starts_with('0') {
            return Err(ProberError::NoCassette);
        }
        let states = [SlotState::Empty, SlotState::Unprobed, SlotState::Probed, SlotState::InProcess];
        wire.parse(&digits, |digits| {
            let slots = digits.chars().skip(1).map(|digit| states.get(digit.to_digit(10)? as usize).copied());
            slots.collect::<Option<Vec<_>>>().filter(|slots| slots.len() >= 25)
        })
    }

    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        match *command {
            Product => return query(wire, "i00").map(ProberReply::Text),
            // Asked to align an empty chuck, the prober would load a wafer.
            WaferId | WaferSlot | Align if !flags(wire)?[1] => return Err(ProberError::NoWafer),
            WaferId => return query(wire, "b").map(ProberReply::Text),
            WaferSlot => {
                let reply = query(wire, "X")?;
                return wire.parse(&reply, |reply| {
                    let (slot, cassette) = reply.split_at_checked(2)?;
                    Some(ProberReply::Slot(Slot {
                        cassette: cassette.parse().ok()?,
                        slot: slot.parse().ok()?,
                    }))
                });
            }
            Temperature => {
                let reply = query(wire, "f")?;
                if reply.is_empty() {
                    return Err(ProberError::Unsupported);
                }
                let tenths = wire.parse(&reply, |reply| {
                    reply.get(..4).filter(|_| reply.len() == 8)?.parse::<i16>().ok()
                })?;
                return Ok(ProberReply::Number(f64::from(tenths) / 10.0));
            }
            LastError => {
                let fault = fault(wire)?;
                if fault.is_some() {
                    act(wire, "es", &[ALARM_CLEARED])?;
                }
                return Ok(ProberReply::Fault(fault));
            }
            Align => match act(wire, "N", &[LOADED, REJECTED])? {
                REJECTED => return Err(ProberError::Refused("the wafer could not be aligned".into())),
                aligned => aligned,
            },
            SetTemperature { celsius } => act(
                wire,
                &format!("h{:04}", field((celsius * 10.0).round(), -999.0..=9999.0)? as i32),
                &[TEMPERATURE_SET],
            )?,
            Start => act(wire, "st", &[STARTED])?,
            Stop => act(wire, "K", &[STOPPED])?,
            Unload => act(wire, "U", &[UNLOADED])?,
            UnloadAll => act(wire, "U0", &[UNLOADED, LOT_END])?,
            _ => return Err(ProberError::Unsupported),
        };
        Ok(ProberReply::Done)
    }
}
