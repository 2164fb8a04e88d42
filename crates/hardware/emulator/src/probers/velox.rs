//! FormFactor Velox on its socket, and its ProberBench form on GPIB.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use lpt_instrument::prober::{ProberCommand as Command, ProberError, ProberReply, Slot, SlotState};

use super::stage::{Outcome, Stage, finite, invalid, parse};
use crate::device::Device;
use crate::link::Variant;

const END_OF_WAFER: u16 = 703;
/// The real numbers of these are not known.
const NOT_REGISTERED: u16 = 501;
const UNKNOWN_COMMAND: u16 = 502;
const BAD_PARAMETER: u16 = 503;
const REFUSED: u16 = 504;
const OUT_OF_RANGE: u16 = 505;
const MOST_APPLICATIONS: usize = 256;
/// How far below contact the chuck rests.
const SEPARATION_UM: f64 = 500.0;
/// How far from its place the loader leaves a wafer.
const LOADER_ERROR_MM: [f64; 2] = [0.3, 0.3];
/// How long the recipe of [`Variant::SlowRecipe`] goes on after its reply.
const RECIPE_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
enum Alignment {
    Done,
    Needed,
    Impossible,
    /// The recipe is running, and finds out at this time whether the wafer can be aligned.
    UnderWay {
        end: Instant,
        is_possible: bool,
    },
    Failed,
}

pub(super) struct Velox {
    stage: Stage,
    alignment: Alignment,
    /// Each connection must register.
    registered: VecDeque<SocketAddr>,
}

impl Velox {
    pub fn new(stage: Stage) -> Self {
        Self { stage, alignment: Alignment::Done, registered: VecDeque::new() }
    }

    /// Ends a step. On a wafer that has not been aligned, the probes land beside their pads.
    fn arrive(&mut self) -> Outcome<Option<String>> {
        if self.alignment != Alignment::Done {
            self.stage.move_by(LOADER_ERROR_MM)?;
        }
        let (x, y) = self.stage.status().die;
        Ok(Some(format!("{x} {y} 1 1")))
    }

    fn align(&mut self) -> Outcome {
        if matches!(self.alignment, Alignment::Impossible | Alignment::Failed) {
            return Err(ProberError::Refused("the wafer could not be aligned".to_owned()));
        }
        self.stage.run(Command::Align).map(|()| self.alignment = Alignment::Done)
    }

    fn cassettes(&mut self) -> String {
        let mut entries = Vec::new();
        for cassette in 1..=2 {
            for (slot, state) in (1..).zip(self.stage.map(cassette).unwrap_or_default()) {
                let state = match state {
                    SlotState::Empty | SlotState::Unmapped => "Empty",
                    SlotState::InProcess => "Testing",
                    SlotState::Probed => "Processed",
                    SlotState::Problem => "Error",
                    SlotState::Unprobed | SlotState::Unscheduled => "Present",
                };
                let id = self.stage.id_of(Slot { cassette, slot });
                let id = id.map_or("Unknown".to_owned(), |id| format!("Read {id}"));
                entries.push(format!("{cassette} {slot} {state} {id}"));
            }
        }
        entries.join(";")
    }

    fn query(&mut self, name: &str, arguments: &[&str]) -> Outcome<String> {
        let stage = &mut self.stage;
        Ok(match (name, arguments) {
            ("ReportKernelVersion" | "ReportSoftwareVersion", _) => "3.4 \"Velox EMULATED\"".to_owned(),
            ("ReadChuckPosition", [] | ["Y"] | ["Y", "H" | "Z"]) => {
                let [x, y] = stage.position_mm()?.map(|mm| mm * 1000.0);
                let gap = if stage.status().in_contact { 0.0 } else { SEPARATION_UM };
                let zero = if arguments.last() == Some(&"H") {
                    0.0
                } else {
                    stage.number(Command::ContactHeight)?
                };
                format!("{x:.1} {y:.1} {:.1}", zero - gap)
            }
            ("ReadMapPosition2", _) => {
                let ((column, row), [x, y]) =
                    (stage.status().die, stage.position_mm()?.map(|mm| mm * 1000.0));
                format!("{column} {row} {x:.1} {y:.1} 1 1 1 1 1 1")
            }
            ("ReadChuckStatus", []) => {
                let height = if stage.status().in_contact { 'C' } else { 'S' };
                format!("7 0 0 0 D {} {height} N 0 C 0", u8::from(stage.slot().is_some()))
            }
            ("GetWaferID", []) => format!("\"{}\"", stage.text(Command::WaferId)?),
            ("QueryWaferID", [cassette, slot]) => {
                let cassette = parse(cassette.strip_prefix("Cassette").unwrap_or_default())?;
                format!("\"{}\"", stage.id_of(Slot { cassette, slot: parse(slot)? })?)
            }
            ("GetHeaterTemp", [] | ["C"]) => format!("{:.1} C", stage.number(Command::Temperature)?),
            ("GetProbingStatus", _) => match (stage.slot(), self.alignment) {
                (Some(_), Alignment::Done) => "AtFirstDie",
                (Some(_), Alignment::Failed) => "Error",
                _ => "Idle",
            }
            .to_owned(),
            ("GetCassetteStatus", _) => self.cassettes(),
            _ => return Err(ProberError::Unsupported),
        })
    }

    /// The values of the reply, or `None` at the end of the wafer.
    fn command(&mut self, name: &str, arguments: &[&str]) -> Outcome<Option<String>> {
        match self.alignment {
            Alignment::UnderWay { end, .. } if Instant::now() < end => {}
            Alignment::UnderWay { is_possible: true, .. } => self.align()?,
            Alignment::UnderWay { .. } => self.alignment = Alignment::Failed,
            _ => {}
        }
        let stage = &mut self.stage;
        let done = match (name, arguments) {
            ("GetCassetteStatus" | "GetProbingStatus" | "LoadWafer" | "UnloadWafer" | "ProcessWafer", _)
                if stage.is(Variant::NoLoader) =>
            {
                Err(ProberError::Refused("there is no loader".to_owned()))
            }
            ("ProcessWafer", ["Prober"]) if stage.is(Variant::SlowRecipe) => {
                let is_possible = self.alignment != Alignment::Impossible;
                self.alignment = Alignment::UnderWay { end: Instant::now() + RECIPE_TIME, is_possible };
                Ok(())
            }
            ("ProcessWafer", ["Prober"]) | ("AlignWafer", _) => self.align(),
            ("MoveChuckContact", [] | [_]) => stage.run(Command::Contact),
            ("MoveChuckSeparation", [] | [_]) | ("MoveChuckLoad", [] | ["1"]) => stage.run(Command::Separate),
            ("MoveChuck", [x, y, reference, "Y"] | [x, y, reference, "Y", _]) => {
                let mm = [finite(x)? / 1000.0, finite(y)? / 1000.0];
                match *reference {
                    "R" => stage.move_by(mm),
                    "H" => stage.move_to(mm),
                    _ => invalid(reference),
                }
            }
            ("MoveChuckIndex", [x, y, "R"] | [x, y, "R", _]) => stage.step_by((parse(x)?, parse(y)?)),
            ("MoveChuckIndex", [x, y, "H"] | [x, y, "H", _]) => {
                let home = stage.reference_die()?;
                stage.go_to((home.0.saturating_add(parse(x)?), home.1.saturating_add(parse(y)?)))
            }
            ("StepFirstDie", _) => return stage.go_to_reference().and_then(|()| self.arrive()),
            ("StepNextDie", []) => return if stage.next_die()? { self.arrive() } else { Ok(None) },
            ("StepNextDie", [x, y] | [x, y, _]) => {
                return stage.go_to((parse(x)?, parse(y)?)).and_then(|()| self.arrive());
            }
            ("LoadWafer", [port, slot] | [port, slot, _]) => {
                let cassette = (*port != "-1").then(|| parse(port)).transpose()?;
                let command = match *slot {
                    "-1" => Command::LoadNext { cassette },
                    _ => Command::LoadSlot(Slot { cassette: cassette.unwrap_or(1), slot: parse(slot)? }),
                };
                self.alignment = match stage.ask(command)? {
                    ProberReply::Loaded => Alignment::Needed,
                    ProberReply::Rejected { .. } => Alignment::Impossible,
                    _ => return Err(ProberError::Refused("no wafer is left".to_owned())),
                };
                Ok(())
            }
            ("UnloadWafer", []) => stage.run(Command::Unload),
            ("SetHeaterTemp", [celsius] | [celsius, "C"]) => {
                let celsius = finite(celsius)?;
                return stage
                    .run(Command::SetTemperature { celsius })
                    .map(|()| Some(format!("{celsius:.1} C")));
            }
            ("SetExternalMode", ["R" | "L"]) => Ok(()),
            _ => return self.query(name, arguments).map(Some),
        };
        done.map(|()| Some(String::new()))
    }

    fn result(&mut self, name: &str, arguments: &str) -> (u16, String) {
        if let Some(code) = self.stage.context.port.refusal() {
            return (code, "Refused".to_owned());
        }
        match self.command(name, &arguments.split_whitespace().collect::<Vec<_>>()) {
            Ok(Some(values)) => (0, values),
            Ok(None) => (END_OF_WAFER, "End of wafer".to_owned()),
            Err(ProberError::Unsupported) => {
                (UNKNOWN_COMMAND, "Unknown command or wrong parameters".to_owned())
            }
            Err(error @ ProberError::InvalidArgument(_)) => (BAD_PARAMETER, error.to_string()),
            Err(error @ ProberError::OffWafer) => (OUT_OF_RANGE, error.to_string()),
            Err(error) => (REFUSED, error.to_string()),
        }
    }

    fn answer(&mut self, line: &str) -> String {
        let Some(client) = self.stage.context.port.asker() else {
            let (name, arguments) = line.split_once(' ').unwrap_or((line, ""));
            let (code, values) = self.result(name, arguments);
            return format!("{code}: {values}");
        };
        let mut fields = line.splitn(3, ':');
        let [head, name, arguments] = [(); 3].map(|()| fields.next().unwrap_or_default());
        let (kind, id) = head.split_once('=').unwrap_or_default();
        let id = id.parse().ok().filter(|id| (1..=999u16).contains(id));
        let (code, values) = match (kind, id) {
            ("FCN", Some(_)) if name == "RegisterProberApp" => {
                self.registered.truncate(MOST_APPLICATIONS);
                self.registered.push_front(client);
                (0, "1".to_owned())
            }
            ("Cmd", Some(_)) if self.registered.contains(&client) => self.result(name, arguments),
            ("Cmd", Some(_)) => (NOT_REGISTERED, "The application is not registered".to_owned()),
            _ => (UNKNOWN_COMMAND, "Malformed message".to_owned()),
        };
        let colon = if values.is_empty() && self.stage.is(Variant::Terse) { "" } else { ":" };
        format!("Rsp={}:{code}{colon}{values}", id.unwrap_or(0))
    }
}

impl Device for Velox {
    fn execute(&mut self, message: &[u8]) {
        if !message.is_empty() {
            let answer = self.answer(&String::from_utf8_lossy(message));
            self.stage.context.port.reply(answer);
        }
    }
}
