//! Electroglas 2001X and 40xx probers. An action ends with the text `MC` (done) or `MF` (failed).

use std::time::{Duration, Instant};

use lpt_instrument::prober::{
    ProberCommand, ProberError, ProberOptions, ProberReply, ProbingMode, ZParameter, ZTravel,
};

use super::Result;
use super::dialect::{AUTOMATIC, Dialect, Die, State};
use super::wire::Wire;
use crate::link::REQUESTING_SERVICE;
use crate::transport::Fault;

/// Messages that the prober sends unasked.
const ANNOUNCEMENTS: [&str; 5] = ["TF", "TS", "PC", "PA", "CO"];
const ANNOUNCED_MESSAGE_WAIT: Duration = Duration::from_millis(100);
const LONGEST_MESSAGE: usize = 1024;

pub struct Electroglas {
    /// Micrometres to one count of a distance move.
    move_unit_um: f64,
    /// The error number with which a load fails once the cassette is finished.
    end_of_cassette_error: Option<i32>,
    /// It has been set to metric units on this connection. Its panel may have it in mils.
    is_metric: bool,
}

impl Electroglas {
    pub fn new(move_unit_um: f64, end_of_cassette_error: Option<i32>) -> Self {
        Self { move_unit_um, end_of_cassette_error, is_metric: false }
    }

    fn use_metric_units(&mut self, wire: &mut Wire) -> Result<()> {
        if !self.is_metric {
            act(wire, "SM1U1")?;
            self.is_metric = true;
        }
        Ok(())
    }
}

fn skip_message(wire: &mut Wire, deadline: Instant) -> Result<()> {
    match wire.link.read_raw(LONGEST_MESSAGE, b'\n', 1, deadline) {
        Ok(_) | Err(Fault::Timeout) => Ok(()),
        Err(fault) => Err(fault.into()),
    }
}

/// Whether a message has been announced since this was last asked. A serial line has no announcements.
fn has_message(wire: &mut Wire) -> Result<bool> {
    Ok(wire.link.endpoint.address.is_on_gpib() && wire.link.serial_poll()? & REQUESTING_SERVICE != 0)
}

fn exchange(wire: &mut Wire, command: &str, is_motion: bool) -> Result<String> {
    // The link stalls if a command comes while a message is unread.
    if has_message(wire)? {
        skip_message(wire, Instant::now() + ANNOUNCED_MESSAGE_WAIT)?;
    }
    wire.send(command)?;
    let is_announcement = |line: &str| {
        let (letters, rest) = line.split_at_checked(2).unwrap_or_default();
        ANNOUNCEMENTS.contains(&letters) && (rest.is_empty() || (rest.starts_with('X') && rest.contains('Y')))
    };
    let reply = wire.link.read_until(wire.deadline(is_motion), |line| {
        (!is_announcement(line)).then(|| line.trim().to_owned())
    })?;
    // Takes this reply's own announcement.
    has_message(wire).map(|_| reply)
}

fn error_number(wire: &mut Wire) -> Result<i32> {
    let reply = exchange(wire, "?E", false)?;
    wire.parse(&reply, |reply| reply.strip_prefix('E')?.parse().ok())
}

/// The prober's error number, if the action fails.
fn attempt(wire: &mut Wire, command: &str) -> Result<Option<i32>> {
    let reply = exchange(wire, command, true)?;
    match reply.to_ascii_uppercase().as_str() {
        "MC" => Ok(None),
        "MF" => error_number(wire).map(Some),
        _ => Err(wire.garbled(&reply)),
    }
}

fn refusal<T>(command: &str, number: i32) -> Result<T> {
    Err(ProberError::Refused(format!("{command} failed with error {number}")))
}

fn act(wire: &mut Wire, command: &str) -> Result<()> {
    attempt(wire, command)?.map_or(Ok(()), |number| refusal(command, number))
}

impl Dialect for Electroglas {
    fn line_end(&self) -> &'static str {
        "\r\n"
    }

    fn greet(&mut self, wire: &mut Wire) -> Result<String> {
        self.is_metric = false;
        // Settings answer from here on. Whether this one does is not known.
        wire.send("SM15M111100000")?;
        skip_message(wire, wire.deadline(false))?;
        wire.send("?P")?;
        wire.link.read_until(wire.deadline(false), |line| {
            (line.starts_with('X') && line.contains('Y')).then_some(())
        })?;
        exchange(wire, "ID", false)
    }

    fn options(&mut self, _wire: &mut Wire) -> Result<ProberOptions> {
        Ok(ProberOptions { profiler: true, ..AUTOMATIC })
    }

    fn state(&mut self, wire: &mut Wire) -> Result<State> {
        let reply = exchange(wire, "?S", false)?;
        wire.parse(&reply, |reply| match *reply.as_bytes() {
            [b'S', b'Z', z @ (b'U' | b'D'), b'W', wafer @ (b'0' | b'1'), ..] => {
                Some(State { ready: wafer == b'1', in_contact: Some(z == b'U') })
            }
            _ => None,
        })
    }

    fn die(&mut self, wire: &mut Wire) -> Result<Die> {
        let reply = exchange(wire, "?P", false)?;
        wire.parse(&reply, |reply| {
            let (x, y) = reply.strip_prefix('X')?.split_once('Y')?;
            Some([x.parse().ok()?, y.parse().ok()?])
        })
    }

    fn set_contact(&mut self, wire: &mut Wire, in_contact: bool) -> Result<()> {
        act(wire, if in_contact { "ZU" } else { "ZD" })
    }

    fn separates_to_move(&self) -> bool {
        false
    }

    fn step(&mut self, wire: &mut Wire, [x, y]: Die) -> Result<ProberReply> {
        act(wire, &format!("MOX{x}Y{y}")).map(|()| ProberReply::Done)
    }

    fn shift_unit(&self) -> Option<f64> {
        Some(self.move_unit_um)
    }

    fn shift(&mut self, wire: &mut Wire, [x, y]: [i64; 2]) -> Result<()> {
        self.use_metric_units(wire)?;
        act(wire, &format!("MMX{x}Y{y}"))
    }

    fn load_next(&mut self, wire: &mut Wire) -> Result<ProberReply> {
        let command = if self.state(wire)?.ready { "HW" } else { "LO" };
        match attempt(wire, command)? {
            None if self.state(wire)?.ready => Ok(ProberReply::Loaded),
            // A prober with no handler only parks its chuck, and says that it is done.
            None => Err(ProberError::Unsupported),
            number if number == self.end_of_cassette_error => Ok(ProberReply::NoMoreWafers),
            Some(number) => refusal(command, number),
        }
    }

    fn other(&mut self, wire: &mut Wire, command: &ProberCommand) -> Result<ProberReply> {
        use ProberCommand::*;
        let command = match *command {
            WaferId if !self.state(wire)?.ready => return Err(ProberError::NoWafer),
            WaferId => {
                let reply = exchange(wire, "?W0", false)?;
                return Ok(ProberReply::Text(reply.strip_prefix('W').unwrap_or(&reply).to_owned()));
            }
            LastError => {
                let number = error_number(wire)?;
                return Ok(ProberReply::Fault((number != 0).then(|| (number, format!("error {number}")))));
            }
            SetDieSize { x_mm, y_mm } => {
                self.use_metric_units(wire)?;
                format!("SP1X{:.0}Y{:.0}", x_mm * 1e3, y_mm * 1e3)
            }
            SetMode(mode) => match mode {
                ProbingMode::Manual => "SM4P0",
                ProbingMode::Edge => "SM4P1",
                ProbingMode::Matrix => "SM4P2",
                ProbingMode::Circular => "SM4P3",
                ProbingMode::Auto => "SM4P4",
                ProbingMode::External => "SM4P10",
            }
            .into(),
            SetZParameter { parameter, value } => {
                let number = match parameter {
                    ZParameter::Overtravel => 5,
                    ZParameter::Clearance => 6,
                    ZParameter::UpLimit => 7,
                    ZParameter::DownLimit => 8,
                    ZParameter::AlignHeight => 9,
                };
                format!("SP{number}Z{value}")
            }
            SetZTravel(ZTravel::Limits) => "SM5E0".into(),
            SetZTravel(ZTravel::Edge) => "SM5E1".into(),
            SetZTravel(ZTravel::Profile) => "SM5E2".into(),
            SetDiameter { mm } => format!("SP4D{mm:.0}"),
            SetFlat { degrees } => format!("SM3F{}", degrees.rem_euclid(360)),
            Align => "AA".into(),
            Profile => "PZ".into(),
            CleanNeedles { .. } => "CP".into(),
            Unload => "UL".into(),
            _ => return Err(ProberError::Unsupported),
        };
        act(wire, &command).map(|()| ProberReply::Done)
    }
}
