//! FormFactor's Velox. Each request has a number, which its reply repeats.

use lpt_instrument::prober::{ProberCommand, ProberError, ProberReply, Slot, SlotState};

use super::Result;
use super::dialect::{Dialect, Die};
use super::wire::Wire;

const END_OF_WAFER: i32 = 703;
const MOST_SLOTS: usize = 99;

#[derive(Default)]
pub struct Velox {
    id: u16,
    last_error: Option<(i32, String)>,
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
        let deadline = wire.deadline(is_motion);
        loop {
            let line = wire.link.read_line(deadline)?;
            let (id, code, values) = wire.parse(&line, |line| {
                let (id, rest) = line.strip_prefix("Rsp=")?.split_once(':')?;
                let (code, values) = rest.split_once(':')?;
                Some((
                    id.parse::<u16>().ok()?,
                    code.trim().parse().ok()?,
                    values.trim().trim_matches('"').to_owned(),
                ))
            })?;
            // Any other is a late reply to an earlier request.
            if id == self.id {
                return Ok((code, values));
            }
        }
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
        let reply = self.query(wire, "GetCassetteStatus", "")?;
        let entry = |entry: &str| {
            let mut words = entry.split_whitespace();
            let slot = Slot { cassette: words.next()?.parse().ok()?, slot: words.next()?.parse().ok()? };
            let state = match words.next()?.to_ascii_lowercase().as_str() {
                "empty" => SlotState::Empty,
                "present" => SlotState::Unprobed,
                "testing" => SlotState::InProcess,
                "processed" => SlotState::Probed,
                "error" => SlotState::Problem,
                "unknown" => SlotState::Unmapped,
                _ => return None,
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
        let reply = wire.query("FCN=1:RegisterProberApp:liblpt liblpt 0")?;
        // The registration has number 1, and its reply may still be on its way behind a late one.
        self.id = self.id.max(1);
        wire.parse(&reply, |reply| reply.starts_with("Rsp=").then(|| "Velox".to_owned()))
    }

    fn die(&mut self, wire: &mut Wire) -> Result<Option<Die>> {
        let reply = self.query(wire, "ReadMapPosition2", "")?;
        wire.numbers(&reply).map(Some)
    }

    fn go_to_first_die(&mut self, wire: &mut Wire) -> Result<()> {
        self.act(wire, "StepFirstDie", "").map(drop)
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
        self.query(wire, "SetExternalMode", "R")?;
        if self.slots(wire)?.iter().any(|(_, state)| *state == SlotState::InProcess) {
            self.act(wire, "UnloadWafer", "")?;
        }
        self.act(wire, "LoadWafer", &format!("{cassette} {slot}")).map(|_| ProberReply::Loaded)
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
            Unload => self.act(wire, "UnloadWafer", ""),
            UnloadAll => {
                if self.slots(wire)?.iter().any(|(_, state)| *state == SlotState::InProcess) {
                    self.act(wire, "UnloadWafer", "")?;
                }
                self.act(wire, "SetExternalMode", "L")
            }
            _ => Err(ProberError::Unsupported),
        }
    }
}
