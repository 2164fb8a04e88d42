//! SENTIO's `loader:` commands.

use lpt_instrument::prober::{ProberCommand as Command, ProberError, ProberReply, Slot, SlotState};

use super::{Answer, NO_HANDLER, Sentio};
use crate::link::Variant;
use crate::probers::stage::{Outcome, invalid, parse};

const PREALIGNMENT_FAILED: u32 = 17;
const STATION_EMPTY: u32 = 65;
const NO_CASSETTE: u32 = 80;
const NO_WAFER_ON_CHUCK: u32 = 86;
const NO_ID_READER: u32 = 90;
const READ_FAILED: u32 = 91;
const NOT_SCANNED: u32 = 155;
const WAFER_ON_CHUCK: u32 = 160;

fn done(text: impl Into<String>) -> Outcome<Answer> {
    Ok((0, text.into()))
}

fn failed(number: u32, text: &str) -> Outcome<Answer> {
    Ok((number, text.to_owned()))
}

impl Sentio {
    /// The simulated cassette in a station.
    fn cassette(&mut self, station: &str) -> Outcome<u8> {
        let cassette = match (station.to_ascii_lowercase().as_str(), self.stage.is(Variant::SecondStation)) {
            ("cas1", false) | ("cas2", true) => 1,
            ("cas1", true) | ("cas2", false) => 2,
            _ => return invalid(station),
        };
        self.stage.map(cassette).map(|_| cassette)
    }

    fn slots(&mut self, cassette: u8) -> Outcome<Answer> {
        let is_there =
            |state| !matches!(state, SlotState::Empty | SlotState::Unmapped | SlotState::InProcess);
        let map = self.stage.map(cassette)?;
        done(map.into_iter().map(|state| if is_there(state) { '1' } else { '0' }).collect::<String>())
    }

    fn load(&mut self, slot: Slot) -> Outcome<Answer> {
        if self.stage.slot().is_some() {
            return failed(WAFER_ON_CHUCK, "A wafer is on the chuck");
        }
        match self.stage.ask(Command::LoadSlot(slot))? {
            ProberReply::Loaded if self.stage.is(Variant::NoIdReader) => done("ok"),
            ProberReply::Loaded => done(self.stage.text(Command::WaferId)?),
            _ => failed(PREALIGNMENT_FAILED, "Prealignment failed"),
        }
    }

    fn run_loader(&mut self, name: &str, arguments: &[&str]) -> Outcome<Answer> {
        let on_chuck = self.stage.slot();
        match (name, arguments) {
            ("has_station", [station]) => {
                done(if matches!(*station, "cas1" | "cas2" | "chuck" | "pa") { "1" } else { "0" })
            }
            ("has_cassette", [station]) => done(if self.cassette(station).is_ok() { "1,200" } else { "0,0" }),
            ("scan_station", [station]) => {
                let cassette = self.cassette(station)?;
                self.scanned.extend((!self.scanned.contains(&cassette)).then_some(cassette));
                self.slots(cassette)
            }
            ("query_station_status", [station]) => match self.cassette(station)? {
                cassette if self.scanned.contains(&cassette) => self.slots(cassette),
                _ => failed(NOT_SCANNED, "The cassette has not been scanned"),
            },
            ("load_wafer", [station, slot] | [station, slot, _]) => {
                let slot = Slot { cassette: self.cassette(station)?, slot: parse(slot)? };
                self.load(slot)
            }
            ("unload_wafer", []) if on_chuck.is_none() => failed(NO_WAFER_ON_CHUCK, "No wafer on the chuck"),
            ("unload_wafer", []) => self.stage.run(Command::Unload).and(done("ok")),
            ("query_wafer_status", ["chuck", _]) => match on_chuck {
                Some(Slot { cassette, slot }) => {
                    let station = if self.stage.is(Variant::SecondStation) { 2 } else { cassette };
                    done(format!("Cassette{station},{slot},200,0,0"))
                }
                None => failed(STATION_EMPTY, "The station is empty"),
            },
            ("read_wafer_id" | "query_wafer_id", _) if self.stage.is(Variant::NoIdReader) => {
                failed(NO_ID_READER, "There is no id reader")
            }
            // The reader is a station of its own, which a wafer only passes on its way to the chuck.
            ("read_wafer_id", _) => failed(READ_FAILED, "No wafer is under the reader"),
            ("query_wafer_id", ["chuck", _]) if on_chuck.is_none() => {
                failed(STATION_EMPTY, "The station is empty")
            }
            ("query_wafer_id", ["chuck", _]) => done(self.stage.text(Command::WaferId)?),
            ("query_wafer_id", [station, slot]) => {
                let slot = Slot { cassette: self.cassette(station)?, slot: parse(slot)? };
                done(self.stage.id_of(slot)?)
            }
            _ => Err(ProberError::Unsupported),
        }
    }

    pub(super) fn loader(&mut self, name: &str, arguments: &[&str]) -> Outcome<Answer> {
        if self.stage.is(Variant::NoLoader) {
            return failed(NO_HANDLER, "No handler for the module loader");
        }
        match self.run_loader(name, arguments) {
            Err(ProberError::NoCassette) => failed(NO_CASSETTE, "The cassette does not exist"),
            outcome => outcome,
        }
    }
}
