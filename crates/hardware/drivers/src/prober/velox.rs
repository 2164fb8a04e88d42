//! FormFactor's Velox. Each request has a number, which its reply repeats.

use std::time::{Duration, Instant};

use lpt_instrument::prober::{ProberCommand, ProberError, ProberOptions, ProberReply, Slot, SlotState};

use super::Result;
use super::dialect::{AUTOMATIC, Dialect, Die, State};
use super::wire::Wire;
use crate::link::excerpt;

const END_OF_WAFER: i32 = 703;
const MOST_SLOTS: usize = 99;
/// A reply may lack its line end. It is whole once nothing more has come for this long.
const SILENCE: Duration = Duration::from_millis(200);
/// How often a station that is still at work on a wafer is asked whether it has finished.
const STATUS_INTERVAL: Duration = Duration::from_millis(200);
/// The seconds that FormFactor's own client allows its slow commands. We never wait less.
const LEAST_WAITS: [(&str, u64); 7] = [
    ("UnloadWafer", 1800),
    ("LoadWafer", 600),
    ("AlignWafer", 120),
    ("ProcessWafer", 100),
    ("GetHeaterTemp", 60),
    ("SetHeaterTemp", 60),
    ("GetCassetteStatus", 25),
];

#[derive(Default)]
pub struct Velox {
    id: u16,
    was_rejected: bool,
    last_error: Option<(i32, String)>,
}

/// Reads `Rsp=<id>:<code>[:<values>]`. A late reply with no line end may stand in front of it.
fn split(line: &str) -> Option<(u16, i32, String)> {
    let (_, last) = line.rsplit_once("Rsp=").filter(|_| line.starts_with("Rsp="))?;
    let mut fields = last.splitn(3, ':');
    let (id, code) = (fields.next()?.parse().ok()?, fields.next()?.trim().parse().ok()?);
    Some((id, code, fields.next().unwrap_or_default().trim().trim_matches('"').to_owned()))
}

/// The code and values of the reply to request `id`.
fn await_reply(wire: &mut Wire, id: u16, deadline: Instant) -> Result<(i32, String)> {
    loop {
        let is_whole = |text: &str| split(text).is_some_and(|reply| reply.0 == id);
        let line = wire.link.read_line_or_pause(deadline, SILENCE, is_whole)?;
        // The line end of a reply that was taken without it may come after all.
        if line.is_empty() {
            continue;
        }
        let (found, code, values) = wire.parse(&line, split)?;
        // Any other is a late reply to an earlier request.
        if found == id {
            return Ok((code, values));
        }
    }
}

impl Velox {
    /// The reply's code and values.
    fn exchange(
        &mut self,
        wire: &mut Wire,
        name: &str,
        arguments: &str,
        is_motion: bool,
    ) -> Result<(i32, String)> {
        self.id = self.id % 999 + 1;
        wire.send(&format!("Cmd={}:{name}:{arguments}", self.id))?;
        let least = LEAST_WAITS.iter().find(|wait| wait.0 == name).map_or(0, |wait| wait.1);
        let deadline = wire.deadline(is_motion).max(Instant::now() + Duration::from_secs(least));
        await_reply(wire, self.id, deadline)
    }

    fn has_loader(&mut self, wire: &mut Wire) -> Result<bool> {
        let (code, status) = self.exchange(wire, "GetProbingStatus", "", false)?;
        Ok(code == 0 && !status.eq_ignore_ascii_case("Error"))
    }

    /// As [`Velox::accept`], for a command that only a prober with a loader has.
    fn accept_from_loader(&mut self, wire: &mut Wire, reply: (i32, String)) -> Result<String> {
        if reply.0 != 0 && !self.has_loader(wire)? {
            Err(ProberError::Unsupported)
        } else {
            self.accept(reply)
        }
    }

    /// Runs the station's recipe, which aligns the wafer. The chuck is ours only once it is at the first die.
    fn process_wafer(&mut self, wire: &mut Wire) -> Result<()> {
        self.act(wire, "ProcessWafer", "Prober")?;
        let deadline = wire.deadline(true);
        loop {
            let status = self.query(wire, "GetProbingStatus", "")?;
            match status.split_whitespace().next().unwrap_or_default().to_ascii_lowercase().as_str() {
                "atfirstdie" => return Ok(()),
                "error" => return Err(ProberError::Refused("its recipe ended in an error".into())),
                _ if Instant::now() < deadline => std::thread::sleep(STATUS_INTERVAL),
                _ => {
                    let cause = format!("its status is still {}, and not AtFirstDie", excerpt(&status));
                    return Err(ProberError::Timeout(cause));
                }
            }
        }
    }

    fn unload(&mut self, wire: &mut Wire) -> Result<()> {
        let reply = self.exchange(wire, "UnloadWafer", "", true)?;
        self.accept_from_loader(wire, reply).map(drop)
    }

    /// A wafer that failed its alignment is on the chuck too, whatever its slot is marked as.
    fn has_wafer(&mut self, wire: &mut Wire) -> Result<bool> {
        let is_testing = self.slots(wire)?.iter().any(|(_, state)| *state == SlotState::InProcess);
        Ok(is_testing || (std::mem::take(&mut self.was_rejected) && self.state(wire)?.ready))
    }

    fn accept(&mut self, (code, values): (i32, String)) -> Result<String> {
        if code == 0 {
            return Ok(values);
        }
        let refusal = ProberError::Refused(format!("error {code}: {values}"));
        self.last_error = Some((code, values));
        Err(refusal)
    }

    fn query(&mut self, wire: &mut Wire, name: &str, arguments: &str) -> Result<String> {
        let reply = self.exchange(wire, name, arguments, false)?;
        self.accept(reply)
    }

    fn act(&mut self, wire: &mut Wire, name: &str, arguments: &str) -> Result<ProberReply> {
        match self.exchange(wire, name, arguments, true)? {
            (END_OF_WAFER, _) if name == "StepNextDie" => Ok(ProberReply::EndOfWafer),
            reply => self.accept(reply).map(|_| ProberReply::Done),
        }
    }

    /// Every slot of every cassette.
    fn slots(&mut self, wire: &mut Wire) -> Result<Vec<(Slot, SlotState)>> {
        let reply = self.exchange(wire, "GetCassetteStatus", "", false)?;
        let reply = self.accept_from_loader(wire, reply)?;
        if reply.is_empty() && !self.has_loader(wire)? {
            return Err(ProberError::Unsupported);
        }
        let entry = |entry: &str| {
            let mut words = entry.split_whitespace();
            let slot = Slot { cassette: words.next()?.parse().ok()?, slot: words.next()?.parse().ok()? };
            let state = match words.next()?.to_ascii_lowercase().as_str() {
                "empty" => SlotState::Empty,
                "present" => SlotState::Unprobed,
                "testing" => SlotState::InProcess,
                "processed" => SlotState::Probed,
                "error" => SlotState::Problem,
                _ => SlotState::Unmapped,
            };
            (1..=MOST_SLOTS).contains(&slot.slot.into()).then_some((slot, state))
        };
        wire.parse(&reply, |reply| {
            reply.split(';').filter(|entry| !entry.trim().is_empty()).map(entry).collect()
        })
    }
}

impl Dialect for Velox {
    fn line_end(&self) -> &'static str {
        "\n"
    }

    fn greet(&mut self, wire: &mut Wire) -> Result<String> {
        wire.send("FCN=1:RegisterProberApp:liblpt liblpt 0")?;
        let reply =
            wire.link.read_line_or_pause(wire.deadline(false), SILENCE, |text| split(text).is_some())?;
        // The registration has number 1, and its reply may still be on its way behind a late one.
        self.id = self.id.max(1);
        wire.parse(&reply, |reply| reply.starts_with("Rsp=").then(|| "Velox".to_owned()))
    }

    fn options(&mut self, wire: &mut Wire) -> Result<ProberOptions> {
        let handler = self.has_loader(wire)?;
        Ok(ProberOptions { handler, id_reader: handler, ..AUTOMATIC })
    }

    fn state(&mut self, wire: &mut Wire) -> Result<State> {
        let (code, values) = self.exchange(wire, "ReadChuckStatus", "", false)?;
        let fields: Vec<_> = values.split_whitespace().filter(|_| code == 0).collect();
        let in_contact = match fields.get(6).copied() {
            Some("C") => Some(true),
            Some("S") => Some(false),
            _ => None,
        };
        // The sixth field is the vacuum, which needs a wafer.
        Ok(State { ready: fields.get(5) != Some(&"0"), in_contact })
    }

    fn die(&mut self, wire: &mut Wire) -> Result<Die> {
        let reply = self.query(wire, "ReadMapPosition2", "")?;
        wire.numbers(&reply)
    }

    fn go_to_first_die(&mut self, wire: &mut Wire) -> Result<()> {
        // Without these arguments it would erase the map's bins and rebuild its route.
        self.act(wire, "StepFirstDie", "0 0").map(drop)
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()> {
        self.act(wire, if in_contact { "MoveChuckContact" } else { "MoveChuckSeparation" }, "").map(drop)
    }

    fn separates_to_move(&self) -> bool {
        false
    }

    fn step(&mut self, wire: &mut Wire, [x, y]: Die) -> Result<ProberReply> {
        self.act(wire, "StepNextDie", &format!("{x} {y}"))
    }

    fn shift(&mut self, wire: &mut Wire, [x, y]: [i64; 2]) -> Result<()> {
        self.act(wire, "MoveChuck", &format!("{x} {y} R Y")).map(drop)
    }

    fn load_slot(&mut self, wire: &mut Wire, Slot { cassette, slot }: Slot) -> Result<ProberReply> {
        let has_wafer = self.has_wafer(wire)?;
        self.query(wire, "SetExternalMode", "R")?;
        if has_wafer {
            self.unload(wire)?;
        }
        self.act(wire, "LoadWafer", &format!("{cassette} {slot}"))?;
        // A load is only a transfer.
        let processed = self.process_wafer(wire);
        self.was_rejected = processed.is_err();
        match processed {
            Err(ProberError::Refused(cause)) => {
                log::warn!("the wafer of slot {slot} could not be aligned: {cause}");
                Ok(ProberReply::Rejected { next_loaded: false })
            }
            aligned => aligned.map(|()| ProberReply::Loaded),
        }
    }

    fn cassette(&mut self, wire: &mut Wire, cassette: u8) -> Result<Vec<SlotState>> {
        let mut states = Vec::new();
        for (Slot { slot, .. }, state) in
            self.slots(wire)?.into_iter().filter(|(slot, _)| slot.cassette == cassette)
        {
            states.resize(states.len().max(slot.into()), SlotState::Empty);
            states[usize::from(slot) - 1] = state;
        }
        if states.is_empty() { Err(ProberError::NoCassette) } else { Ok(states) }
    }

    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        match command {
            WaferId => self.query(wire, "GetWaferID", "").map(ProberReply::Text),
            LastError => Ok(ProberReply::Fault(self.last_error.take())),
            Temperature => {
                let reply = self.query(wire, "GetHeaterTemp", "C")?;
                wire.numbers(&reply).map(|[celsius]| ProberReply::Number(celsius))
            }
            SetTemperature { celsius } => self.act(wire, "SetHeaterTemp", &format!("{celsius} C")),
            Align => self.act(wire, "AlignWafer", ""),
            Unload => self.unload(wire).map(|()| ProberReply::Done),
            UnloadAll => {
                if self.has_wafer(wire)? {
                    self.unload(wire)?;
                }
                self.act(wire, "SetExternalMode", "L")
            }
            _ => Err(ProberError::Unsupported),
        }
    }
}
