//! The simulated prober's native protocol: Accretech's, for modules that send their own commands.
//!
//! A query is answered with text that starts with its letters; an action only with a status byte.

use std::collections::VecDeque;

use lpt_instrument::prober::{Prober, ProberCommand as Command, ProberError, ProberReply, Slot, SlotState};

use crate::SimulatedProber;
use crate::prober::BAD_FORMAT;

/// Status bytes.
mod status {
    pub const MOVED: u8 = 65;
    pub const AT_DIE: u8 = 66;
    pub const IN_CONTACT: u8 = 67;
    pub const SEPARATED: u8 = 68;
    pub const LOADED: u8 = 70;
    pub const UNLOADED: u8 = 71;
    pub const OUT_OF_AREA: u8 = 74;
    pub const ERROR: u8 = 76;
    pub const WAFER_END: u8 = 81;
    pub const REJECTED: u8 = 84;
    pub const STOPPED: u8 = 90;
    pub const TEMPERATURE_SET: u8 = 93;
    pub const LOT_END: u8 = 94;
    pub const SUCCEEDED: u8 = 98;
    pub const FAILED: u8 = 99;
    pub const ALARM_RAISED: u8 = 101;
    pub const WAFER_ALIGNED: u8 = 113;
    pub const NEEDLES_ALIGNED: u8 = 114;
    pub const ALARM_CLEARED: u8 = 119;
    pub const STARTED: u8 = 120;
}

/// Older status bytes are lost if a program never polls.
const MAX_PENDING: usize = 16;

/// What the prober has said that the program has yet to read.
#[derive(Default)]
pub(crate) struct Native {
    output: Vec<u8>,
    status_bytes: VecDeque<u8>,
    alarm: bool,
}

impl Native {
    pub fn poll(&mut self) -> Option<u8> {
        self.status_bytes.pop_front()
    }

    fn read(&mut self, max_reply: usize, terminator: u8, count: u32) -> Vec<u8> {
        let mut ends = (1..).zip(&self.output).filter(|(_, byte)| **byte == terminator).map(|(end, _)| end);
        let end = count.checked_sub(1).and_then(|skipped| ends.nth(skipped as usize));
        self.output.drain(..end.unwrap_or(self.output.len()).min(max_reply)).collect()
    }
}

/// Reads `Y<n>X<n>` as x and y.
fn coordinates(text: &str) -> Option<(i32, i32)> {
    let (y, x) = text.strip_prefix('Y')?.split_once('X')?;
    Some((x.parse().ok()?, y.parse().ok()?))
}

/// Reads a cassette digit and two slot digits.
fn slot(text: &str) -> Option<Slot> {
    let (cassette, slot) = text.split_at_checked(1).filter(|(_, slot)| slot.len() == 2)?;
    Some(Slot { cassette: cassette.parse().ok()?, slot: slot.parse().ok()? })
}

impl SimulatedProber {
    pub(crate) fn write_read(
        &mut self,
        bytes: &[u8],
        max_reply: usize,
        terminator: u8,
        count: u32,
    ) -> ProberReply {
        self.write(bytes);
        ProberReply::Raw { bytes: self.native.read(max_reply, terminator, count), status_byte: None }
    }

    /// `None` if no service request comes.
    pub(crate) fn write_await_srq(&mut self, bytes: &[u8], max_reply: usize) -> Option<ProberReply> {
        // The byte that is awaited answers this command, not an earlier one that nobody polled for.
        if !bytes.is_empty() {
            self.native.status_bytes.clear();
        }
        self.write(bytes);
        let status_byte = Some(self.native.poll()?);
        Some(ProberReply::Raw { bytes: self.native.read(max_reply, 0, 0), status_byte })
    }

    fn write(&mut self, bytes: &[u8]) {
        for line in String::from_utf8_lossy(bytes).split(['\r', '\n', '\0']).filter(|line| !line.is_empty()) {
            self.native.output.clear();
            if let Some(answer) = self.query(line) {
                self.native.output = format!("{line}{answer}\r\n").into_bytes();
                continue;
            }
            let byte = self.action(line).unwrap_or_else(|| {
                self.fault = Some((
                    BAD_FORMAT,
                    format!("the command \"{:.40}\" is not understood", line.escape_debug().to_string()),
                ));
                status::ERROR
            });
            if self.native.status_bytes.len() == MAX_PENDING {
                self.native.poll();
            }
            self.native.status_bytes.push_back(byte);
        }
    }

    fn query(&self, line: &str) -> Option<String> {
        let die = |[x, y]: [i32; 2]| format!("Y{y:03}X{x:03}");
        let loaded = self.loader.on_chuck;
        Some(match line {
            "b" => self.wafer_id().unwrap_or_default(),
            "B" => "SIMULATED".to_owned(),
            "PV" => format!("SIMUF {}", env!("CARGO_PKG_VERSION")),
            "Q" => die(self.stage.die()),
            "q" => die(self.stage.reference()),
            "R" => {
                // In 0.1 um from the corner of a stage that the wafer just fits.
                let spot = self.stage.spot(self.stage.at);
                let [x, y] =
                    spot.map_or([0.0; 2], |spot| spot.mm.map(|mm| (mm + spot.radius_mm).max(0.0) * 1e4));
                format!("Y{y:07.0}X{x:07.0}")
            }
            "S1" => {
                let [z, wafer, alarm] = [self.chuck_up, loaded.is_some(), self.native.alarm].map(u8::from);
                format!("Z{z}W{wafer}A{alarm}")
            }
            "ms" if self.native.alarm => "E".to_owned(),
            "ms" => (if loaded.is_some() { "R" } else { "I" }).to_owned(),
            "w" => (1..=self.loader.cassette_count())
                .map(|n| self.cassette_digits(n))
                .collect::<Vec<_>>()
                .join("."),
            "X" => loaded.map_or("000".to_owned(), |Slot { cassette, slot }| format!("{slot:02}{cassette}")),
            "E" => self.fault.as_ref().map(|(code, _)| format!("O{code:04}")).unwrap_or_default(),
            "e" => self.fault.as_ref().map(|(_, text)| text.clone()).unwrap_or_default(),
            "f" => format!("{0:04.0}{0:04.0}", self.temperature() * 10.0),
            "i00" => self.product.clone(),
            "i01" => format!("{:.0}", self.stage.diameter()),
            "i24" => format!("{:.0}", self.contact_height_um),
            "ku" => {
                // Only the die size's place in this block is known: bytes 18 to 27 of the whole reply.
                let name: String = self.product.chars().filter(char::is_ascii).collect();
                let [x, y] = self.stage.recipe_die_mm().map(|mm| (mm * 1000.0).min(99_999.0));
                format!("{name:16.16}{x:05.0}{y:05.0}")
            }
            _ => return None,
        })
    }

    fn cassette_digits(&self, cassette: u8) -> String {
        let map = self.loader.map(cassette).unwrap_or_default();
        let has = |state| map.contains(&state);
        let overall = match (has(SlotState::InProcess), has(SlotState::Unprobed), has(SlotState::Problem)) {
            (true, ..) => '2',
            (_, true, _) => '1',
            (.., false) => '3',
            (.., true) => '4',
        };
        let digits = map.iter().map(|state| match state {
            SlotState::Empty | SlotState::Unmapped => '0',
            SlotState::Unprobed | SlotState::Unscheduled => '1',
            SlotState::Probed | SlotState::Problem => '2',
            SlotState::InProcess => '3',
        });
        std::iter::once(overall).chain(digits).collect()
    }

    /// The status byte, or `None` if the line is no command.
    fn action(&mut self, line: &str) -> Option<u8> {
        use status::*;
        Some(match line {
            "Z" => self.act(Command::Contact, IN_CONTACT),
            "D" => self.act(Command::Separate, SEPARATED),
            "J" => match self.stage.next_die().map(|next| self.travel(next)) {
                None => WAFER_END,
                Some(Ok(())) => self.arrival(AT_DIE),
                Some(Err(_)) => ERROR,
            },
            "L" => self.act(Command::LoadNext { cassette: None }, LOADED),
            "j2999" => self.act(Command::UnloadAll, LOT_END),
            "U" => self.act(Command::Unload, UNLOADED),
            "U0" => self.act(Command::UnloadAll, UNLOADED),
            "N" => self.act(Command::Align, LOADED),
            "N1" => self.act(Command::Align, WAFER_ALIGNED),
            "N2" => self.act(Command::Separate, NEEDLES_ALIGNED),
            "st" => self.act(Command::Start, STARTED),
            "K" => self.act(Command::Stop, STOPPED),
            "jw" => SUCCEEDED,
            "es" => {
                (self.native.alarm, self.fault) = (false, None);
                ALARM_CLEARED
            }
            _ => return self.action_with_argument(line),
        })
    }

    fn action_with_argument(&mut self, line: &str) -> Option<u8> {
        use status::*;
        let prefixes = ["STB", "j2", "j3", "jw", "em", "J", "A", "h"];
        let (letters, argument) =
            prefixes.iter().find_map(|&start| Some((start, line.strip_prefix(start)?)))?;
        Some(match letters {
            "STB" => argument.parse().ok()?,
            "j2" => self.act(Command::LoadSlot(slot(argument)?), LOADED),
            "j3" => {
                let slot = slot(argument)?;
                self.loader.reach(slot).map_or(ERROR, |()| {
                    self.loader.staged = Some(slot);
                    LOADED
                })
            }
            "jw" => self.act(Command::CassetteMap { cassette: argument.parse().ok()? }, SUCCEEDED),
            "em" => {
                self.native.alarm = true;
                ALARM_RAISED
            }
            "J" => {
                let (x, y) = coordinates(argument)?;
                self.act(Command::MoveToDie { x, y }, self.arrival(AT_DIE))
            }
            "A" => {
                let (x, y) = coordinates(argument)?;
                let [x_mm, y_mm] = [x, y].map(|um| f64::from(um) / 1000.0);
                self.act(Command::MoveBy { x_mm, y_mm }, self.arrival(MOVED))
            }
            _ => {
                let celsius = f64::from(argument.parse::<i16>().ok()?) / 10.0;
                self.execute(&Command::SetTemperature { celsius }).map_or(FAILED, |_| TEMPERATURE_SET)
            }
        })
    }

    fn arrival(&self, separated: u8) -> u8 {
        if self.chuck_up { status::IN_CONTACT } else { separated }
    }

    fn act(&mut self, command: Command, done: u8) -> u8 {
        match self.execute(&command) {
            Ok(ProberReply::NoMoreWafers) => status::LOT_END,
            Ok(ProberReply::Rejected { .. }) => status::REJECTED,
            Ok(_) => done,
            Err(ProberError::OffWafer) => status::OUT_OF_AREA,
            Err(_) => status::ERROR,
        }
    }
}
