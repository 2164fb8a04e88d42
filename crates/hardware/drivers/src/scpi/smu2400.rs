//! The Keithley 2400, 2401 and 2410.

use std::time::{Duration, Instant};

use lpt_instrument::profile::{DcProfile, FAST_PLC, MEASURE_OVERRANGE, Profile};
use lpt_instrument::{Code, Error, Quantity, Reading, Result, Setup, Signal};

use super::session::{Session, shutoff};
use super::{device_basics, keyword};
use crate::device::{Channel, Device, Finding, reading};
use crate::link::{Link, seconds};
use crate::shutoff::Shutoff;
use crate::transition::{Known, Step};

/// Bits of a reading's status word.
const FRONT_TERMINALS: u32 = 1 << 2;
const REAL_COMPLIANCE: u32 = 1 << 3;
const RANGE_COMPLIANCE: u32 = 1 << 16;
const MEASURING_BOTH: u32 = 1 << 11 | 1 << 12;
/// The bit of `:STAT:MEAS:COND?`.
const INTERLOCK_ASSERTED: u32 = 1 << 11;
/// The last year whose firmware has no choice of GPIB protocol.
const LAST_YEAR_WITHOUT_PROTOCOLS: u32 = 1998;
/// How long the question about the protocol may go unanswered, and how long a change of it takes.
const PROTOCOL_PATIENCE: Duration = Duration::from_secs(3);
const PROTOCOL_CHANGE: Duration = Duration::from_millis(100);

/// `:MEAS?` and `:CONF` would put the limit back to its default, so everything is set here instead.
const AFTER_RESET: &[&str] =
    &[":SENS:FUNC:CONC ON", ":SENS:FUNC 'VOLT'", ":SENS:FUNC 'CURR'", ":FORM:ELEM VOLT,CURR,RES,TIME,STAT"];

pub struct Smu2400 {
    session: Session,
    channels: Vec<Channel>,
    profile: &'static DcProfile,
    known: Known,
    /// The autoranging floors, by quantity, where they are not the lowest range.
    raised_floors: [bool; 2],
    /// The range of the last reading of the quantity that is not sourced.
    last_range: Option<f64>,
}

/// The year in a firmware field such as `C30 Mar 17 2006 09:29:29/A02 /K/J`.
fn firmware_year(identity: &str) -> Option<u32> {
    let words = identity.splitn(4, ',').nth(3)?.split_whitespace();
    words.filter_map(|word| word.parse().ok()).find(|year| (1990..2100).contains(year))
}

impl Smu2400 {
    pub fn new(link: Link, channels: Vec<Channel>) -> Self {
        let Profile::Dc(profile) = channels[0].profile else { unreachable!("a 2400 has a DC profile") };
        let session = Session::new(link);
        Self {
            session,
            channels,
            profile,
            known: Known::default(),
            raised_floors: [false; 2],
            last_range: None,
        }
    }

    /// Whether its GPIB protocol is "488.1", under which our compound queries get no answer.
    fn wants_queries_alone(&mut self, identity: &str) -> Result<bool> {
        let is_old = firmware_year(identity).is_some_and(|year| year <= LAST_YEAR_WITHOUT_PROTOCOLS);
        if is_old || self.session.link.endpoint.address.is_serial() {
            return Ok(false);
        }
        let deadline = self.session.link.deadline(0.0).min(Instant::now() + PROTOCOL_PATIENCE);
        Ok(self.session.ask_alone(":SYST:MEP:STAT?", deadline)?.is_some_and(|state| state.parse() == Ok(0.0)))
    }

    /// Says whether the instrument now takes compound queries.
    fn choose_protocol(&mut self, finding: &mut Finding, take_over: bool) -> Result<bool> {
        if !self.wants_queries_alone(&finding.identity)? {
            return Ok(true);
        }
        if !take_over {
            finding.notes.push("GPIB protocol 488.1, which the first program will change to SCPI".into());
            return Ok(false);
        }
        log::warn!("{}: changing its GPIB protocol from 488.1 to SCPI", finding.name);
        self.session.send(&[":SYST:MEP:STAT 1".into()])?;
        std::thread::sleep(PROTOCOL_CHANGE);
        if self.wants_queries_alone(&finding.identity)? {
            finding.problem =
                Some("its GPIB protocol is 488.1: choose SCPI in its COMMUNICATION menu".into());
        }
        self.session.link.expect_standard_status();
        Ok(finding.problem.is_none())
    }

    /// A reset has made the front terminals the live ones.
    fn choose_terminals(&mut self) -> Result<()> {
        let wanted = if self.channels[0].uses_rear() { "REAR" } else { "FRON" };
        let answers = self.session.ask(&[format!(":ROUT:TERM {wanted}"), ":ROUT:TERM?".into()], 0.0)?;
        if answers[0].starts_with(wanted) { Ok(()) } else { Err(self.wrong_terminals()) }
    }

    fn wrong_terminals(&mut self) -> Error {
        self.session.forget();
        let (name, side) =
            (&self.channels[0].name, if self.channels[0].uses_rear() { "rear" } else { "front" });
        Code::SourceNotOperating.with(format!("{name} is not on its {side} terminals, where its cables are."))
    }

    fn command(&mut self, step: Step) -> Option<String> {
        Some(match step {
            Step::Level(quantity, level) => format!(":SOUR:{} {level:e}", keyword(quantity)),
            Step::SourceRange(quantity, range) => format!(":SOUR:{}:RANG {range:e}", keyword(quantity)),
            Step::Limit(quantity, limit) => format!(":SENS:{}:PROT {limit:e}", keyword(quantity)),
            Step::Function(quantity) => format!(":SOUR:FUNC {}", keyword(quantity)),
            Step::MeasureRange(quantity, None) => format!(":SENS:{}:RANG:AUTO 1", keyword(quantity)),
            Step::MeasureRange(quantity, Some(range)) => {
                format!(":SENS:{}:RANG {range:e}", keyword(quantity))
            }
            Step::MeasureFloor(quantity, range) => {
                let is_raised = range > self.profile.scale(quantity).full_scale(0.0);
                let was_raised = std::mem::replace(&mut self.raised_floors[quantity as usize], is_raised);
                (is_raised || was_raised)
                    .then(|| format!(":SENS:{}:RANG:AUTO:LLIM {range:e}", keyword(quantity)))?
            }
            Step::Delay(None) => ":SOUR:DEL:AUTO 1".into(),
            Step::Delay(Some(seconds)) => format!(":SOUR:DEL {seconds:e}"),
            Step::FourWire(remote) => {
                format!(":SYST:RSEN {}", u8::from(remote.unwrap_or(self.channels[0].four_wire)))
            }
            Step::AutoZero(on) => format!(":SYST:AZER:STAT {}", u8::from(on)),
            Step::OutputOn => ":OUTP 1".into(),
            Step::DelayFactor(_) | Step::SettleMode(_) => return None,
        })
    }

    /// The instrument refuses a measure range above its limit's range, and one for the quantity that it
    /// sources. So it autoranges while the limit or the function changes.
    fn steps(&mut self, setup: &Setup) -> Vec<Step> {
        let highest = self.profile.scale(setup.function.other()).full_scale(setup.limit);
        let measure_range = setup.measure_range.map(|range| range.min(highest));
        let wanted = Setup { measure_range, measure_floor: setup.measure_floor.min(highest), ..*setup };
        self.known.change_by_autoranging(&wanted)
    }

    /// Sends settings, and makes sure that they were taken before anything is sourced under them.
    fn confirm_settings(
        &mut self,
        commands: &mut Vec<String>,
        limits: &mut Vec<(Quantity, f64)>,
    ) -> Result<()> {
        if commands.is_empty() {
            return Ok(());
        }
        let limits = std::mem::take(limits);
        commands.extend(limits.iter().map(|(quantity, _)| format!(":SENS:{}:PROT?", keyword(*quantity))));
        let answers = self.session.ask(&std::mem::take(commands), 0.0)?;
        for (answer, (_, limit)) in answers.iter().zip(limits) {
            if !answer.parse::<f64>().is_ok_and(|taken| (taken - limit).abs() <= 1e-3 * limit) {
                self.session.forget();
                let name = &self.channels[0].name;
                return Err(
                    Code::Protocol.with(format!("{name} has a limit of {answer} in place of {limit:e}."))
                );
            }
        }
        Ok(())
    }

    fn read_both(&mut self, plc: f64) -> Result<[Reading; 2]> {
        let setup = self.known.setup.filter(|_| self.session.is_known()).ok_or_else(|| {
            Code::SourceNotOperating
                .with(format!("{} has not been set up since it failed.", self.channels[0].name))
        })?;
        let mut commands = self.session.changes([(":SENS:CURR:NPLC", format!("{plc:e}"))]);
        commands.extend([":READ?".to_owned(), format!(":SENS:{}:RANG?", keyword(setup.function.other()))]);
        // Several ranges may be tried, each with its reference conversions.
        let patience = 8.0 * (6.0 * plc / 50.0 + setup.measure_delay.unwrap_or(0.0));
        let [volts, amps, _, _, status, range] = self.session.ask_numbers(&commands, patience)?;
        let status = status as u32;
        if status & MEASURING_BOTH != MEASURING_BOTH {
            return Err(self.session.garbled(&format!("status word {status}")));
        }
        if (status & FRONT_TERMINALS == 0) != self.channels[0].uses_rear() {
            return Err(self.wrong_terminals());
        }
        // It answers with the top of the range, 5 % above its name.
        let range = self.profile.scale(setup.function.other()).full_scale(range / 1.06);
        let limited = status & (REAL_COMPLIANCE | RANGE_COMPLIANCE) != 0;
        Ok([(Quantity::Voltage, volts), (Quantity::Current, amps)].map(|(quantity, value)| Reading {
            limited,
            ..reading(value, if quantity == setup.function { setup.source_range } else { range })
        }))
    }
}

impl Device for Smu2400 {
    device_basics!();

    fn inspect(&mut self, roster: &mut [Finding], take_over: bool) -> Result<()> {
        if self.session.identify(roster, false)? && self.choose_protocol(&mut roster[0], take_over)? {
            self.session.note_output(":OUTP?", "output", &mut roster[0])?;
            let condition = self.session.peek(":STAT:MEAS:COND?")?.parse::<f64>().unwrap_or(0.0) as u32;
            let state = if condition & INTERLOCK_ASSERTED != 0 { "engaged" } else { "open or not in use" };
            roster[0].notes.push(format!("interlock {state}"));
            let is_on_rear = self.session.peek(":ROUT:TERM?")?.starts_with("REAR");
            self.channels[0].note_terminals(is_on_rear, take_over, &mut roster[0]);
        }
        Ok(())
    }

    fn shutoff(&self) -> Option<Shutoff> {
        shutoff(&[":ABOR", ":OUTP 0", ":SOUR:VOLT 0", ":SOUR:CURR 0"], ":OUTP?")
    }

    fn reset(&mut self) -> Result<()> {
        self.apply(0, &self.profile.default_setup())?;
        if self.session.link.unconfirmed { self.confirm() } else { Ok(()) }
    }

    fn live_source(&mut self) -> Result<Option<String>> {
        let queries = [":OUTP?", ":SOUR:VOLT?", ":SOUR:CURR?"].map(String::from);
        let [output, volts, amps] = self.session.ask_numbers(&queries, 0.0)?;
        Ok((output != 0.0 && (volts != 0.0 || amps != 0.0)).then(|| self.channels[0].name.clone()))
    }

    fn apply(&mut self, _channel: usize, setup: &Setup) -> Result<()> {
        if !self.session.is_known() {
            // Ahead of the reset, which may fail.
            self.session.send(&[":OUTP 0".into()])?;
            self.session.prepare(AFTER_RESET)?;
            self.choose_terminals()?;
            (self.known, self.raised_floors, self.last_range) = (Known::default(), [false; 2], None);
        }
        let was_on = self.known.setup.is_some();
        let (mut settings, mut limits) = (Vec::new(), Vec::new());
        for step in self.steps(setup) {
            let command = self.command(step);
            match step {
                Step::Level(..) | Step::OutputOn => {
                    self.confirm_settings(&mut settings, &mut limits)?;
                    self.session.send(command.as_slice())?;
                    continue;
                }
                Step::Limit(quantity, limit) => limits.push((quantity, limit)),
                Step::Function(_) | Step::MeasureRange(..) => self.last_range = None,
                _ => {}
            }
            settings.extend(command);
            if was_on && matches!(step, Step::FourWire(_)) {
                // A change of sensing turns the output off.
                settings.extend(self.command(Step::OutputOn));
            }
        }
        self.confirm_settings(&mut settings, &mut limits)
    }

    fn read(&mut self, _channel: usize, signal: Signal, _now: f64) -> Result<Reading> {
        let Signal::Dc { quantity, plc, hold_range } = signal else {
            return Err(Code::Unsupported.with("An SMU cannot measure capacitance."));
        };
        let mut reading = self.read_both(plc)?[quantity as usize];
        if self.known.setup.is_some_and(|setup| setup.function != quantity) {
            match self.last_range.filter(|_| hold_range) {
                // Fixing the range would clamp the output to it, so only the result is held to it.
                Some(range) => {
                    reading.range = range;
                    reading.overrange |= reading.value.abs() > range * MEASURE_OVERRANGE;
                }
                None => self.last_range = Some(reading.range),
            }
        }
        Ok(reading)
    }

    fn pulse(&mut self, _channels: &[usize], setup: &Setup, width: f64, read: bool) -> Result<Vec<Reading>> {
        self.apply(0, setup)?;
        let readings = self.confirm().and_then(|()| {
            std::thread::sleep(seconds(width));
            if read { self.read_both(FAST_PLC).map(Vec::from) } else { Ok(Vec::new()) }
        });
        let ended = self.apply(0, &Setup { level: 0.0, ..*setup }).and_then(|()| self.confirm());
        readings.and_then(|readings| ended.map(|()| readings))
    }
}
