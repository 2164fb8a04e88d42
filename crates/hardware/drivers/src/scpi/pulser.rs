//! The 81110A pulse generator.
//!
//! Its two outputs share one period and one trigger, so an output that is not to pulse is turned off
//! while the other one does.

use lpt_instrument::profile::PULSER_OHMS;
use lpt_instrument::{Code, PulseSetup, Result};

use super::device_basics;
use super::session::{Session, shutoff};
use crate::device::{Channel, Device, Finding};
use crate::link::{Link, seconds};
use crate::shutoff::Shutoff;

const SMALLEST_HEIGHT: f64 = 0.1;
const HIGHEST_LOAD_OHMS: f64 = 999e3;
/// A longer burst is sent as several.
const LONGEST_BURST: u64 = 65_536;
const AFTER_RESET: &[&str] = &[":ARM:SOUR MAN", ":DIG:PATT OFF"];
const AT_REST: PulseSetup = PulseSetup {
    low: 0.0,
    high: 0.0,
    load_ohms: 50.0,
    current_limit: 0.0,
    current_cap: 0.0,
    period: 1e-6,
    width: 10e-9,
    rise: 2e-9,
    fall: 2e-9,
    delay: 0.0,
};

pub struct Pulser {
    session: Session,
    channels: Vec<Channel>,
    setups: Vec<PulseSetup>,
    /// The channels that take part in the present burst or free run.
    pulsing: Vec<bool>,
    is_free_running: bool,
    /// The pulses of a long burst that are still to be sent.
    remaining: u64,
}

impl Pulser {
    pub fn new(link: Link, channels: Vec<Channel>) -> Self {
        let (setups, pulsing) = (vec![AT_REST; channels.len()], vec![false; channels.len()]);
        Self { session: Session::new(link), channels, setups, pulsing, is_free_running: false, remaining: 0 }
    }

    fn prepare(&mut self) -> Result<()> {
        if !self.session.is_known() {
            self.pulsing.fill(false);
            self.is_free_running = false;
            self.session.send(&[":OUTP1 OFF".into()])?;
            self.session.send(&[":OUTP2 OFF".into()])?;
            // The second output is an option, so that command may have been refused.
            self.session.send(&["*CLS".into()])?;
            self.session.prepare(AFTER_RESET)?;
            // The outputs come on together, and a reset leaves them at levels other than 0.
            self.setups.fill(AT_REST);
            (0..self.channels.len()).try_for_each(|channel| self.set(self.levels(channel)))?;
        }
        Ok(())
    }

    fn period(&self) -> Option<f64> {
        self.pulsing.iter().position(|pulsing| *pulsing).map(|channel| self.setups[channel].period)
    }

    /// The instrument checks related settings against each other at the end of a message, so each group
    /// goes in one.
    fn set(&mut self, settings: Vec<(String, String)>) -> Result<()> {
        let commands = self.session.changes(settings);
        if commands.is_empty() { Ok(()) } else { self.session.run(&commands) }
    }

    fn levels(&self, channel: usize) -> Vec<(String, String)> {
        let (n, PulseSetup { low, high, load_ohms, .. }) =
            (self.channels[channel].index + 1, self.setups[channel]);
        // The level that is not at rest must differ from the one that is, even if it is never used.
        let towards_zero = if low > 0.0 { -SMALLEST_HEIGHT } else { SMALLEST_HEIGHT };
        let peak = if (high - low).abs() < SMALLEST_HEIGHT { low + towards_zero } else { high };
        vec![
            (format!(":OUTP{n}:IMP"), "50OHM".into()),
            (format!(":OUTP{n}:IMP:EXT"), format!("{:e}", load_ohms.min(HIGHEST_LOAD_OHMS))),
            (format!(":OUTP{n}:POL"), if peak > low { "NORM" } else { "INV" }.into()),
            (format!(":VOLT{n}:HIGH"), format!("{:e}", low.max(peak))),
            (format!(":VOLT{n}:LOW"), format!("{:e}", low.min(peak))),
        ]
    }

    fn timing(&self, period: f64) -> Vec<(String, String)> {
        let mut settings = vec![(":PULS:PER".to_owned(), format!("{period:e}"))];
        for (channel, Channel { index, .. }) in self.channels.iter().enumerate() {
            let (n, setup) = (index + 1, if self.pulsing[channel] { self.setups[channel] } else { AT_REST });
            settings.push((format!(":PULS:TRAN{n}:TRA:AUTO"), "OFF".into()));
            let times = [
                ("WIDT", "", setup.width),
                ("DEL", "", setup.delay),
                ("TRAN", "", setup.rise),
                ("TRAN", ":TRA", setup.fall),
            ];
            settings.extend(
                times.map(|(name, edge, time)| (format!(":PULS:{name}{n}{edge}"), format!("{time:e}"))),
            );
        }
        settings
    }

    fn output(&self, channel: usize, on: bool) -> (String, String) {
        (format!(":OUTP{}", self.channels[channel].index + 1), if on { "ON" } else { "OFF" }.into())
    }

    fn set_outputs(&mut self) -> Result<()> {
        let is_idle = self.period().is_none();
        self.set(
            (0..self.channels.len())
                .map(|channel| self.output(channel, is_idle || self.pulsing[channel]))
                .collect(),
        )
    }

    /// Triggers as much of the burst as the instrument can count, and returns its seconds.
    fn trigger(&mut self) -> Result<f64> {
        let count = self.remaining.min(LONGEST_BURST);
        self.remaining -= count;
        self.set(vec![(":TRIG:COUN".into(), count.to_string())])?;
        self.session.run(&["*TRG".into()])?;
        Ok(count as f64 * self.period().unwrap_or(0.0))
    }

    /// The instrument cannot limit its current, so a level that would need it to is refused.
    fn check_current(&self, channel: usize, volts: f64, setup: &PulseSetup) -> Result<()> {
        let (name, amps) = (&self.channels[channel].name, volts.abs() / setup.load_ohms);
        // A cap protects the device, so it cannot rely on the load that the program declared.
        let shorted_amps = volts.abs() / PULSER_OHMS + amps;
        if shorted_amps > setup.current_cap {
            return Err(Code::LevelTooLarge.with(format!(
                "{name} could drive {shorted_amps:.3e} A into a short, and cannot hold that to its cap."
            )));
        }
        if amps <= setup.current_limit {
            return Ok(());
        }
        Err(Code::LevelTooLarge.with(format!(
            "{name} would drive {amps:.3e} A into its load, and cannot hold that to its limit."
        )))
    }

    fn conflict<T>(&self, cause: &str) -> Result<T> {
        Err(Code::ConflictingModes.with(format!(
            "The outputs of {} share one trigger and period: {cause}.",
            self.session.link.endpoint
        )))
    }
}

impl Device for Pulser {
    device_basics!();

    fn inspect(&mut self, roster: &mut [Finding], _take_over: bool) -> Result<()> {
        if self.session.identify(roster, false)? {
            for (channel, finding) in self.channels.iter().zip(roster) {
                let query = format!(":OUTP{}?", channel.index + 1);
                if channel.index > 0
                    && self.session.ask_alone(&query, self.session.link.deadline(0.0))?.is_none()
                {
                    finding.problem = Some("the instrument has no second output".into());
                } else {
                    self.session.note_output(&query, "output", finding)?;
                }
            }
        }
        Ok(())
    }

    fn shutoff(&self) -> Option<Shutoff> {
        let states: Vec<_> =
            self.channels.iter().map(|channel| format!(":OUTP{}?", channel.index + 1)).collect();
        shutoff(&[":OUTP1 OFF", ":OUTP2 OFF", ":ARM:SOUR MAN"], &states.join(";"))
    }

    fn reset(&mut self) -> Result<()> {
        (0..self.channels.len()).try_for_each(|channel| self.apply_pulse(channel, &AT_REST))
    }

    fn live_source(&mut self) -> Result<Option<String>> {
        for Channel { index, name, .. } in &self.channels {
            let n = index + 1;
            let queries = [
                format!(":OUTP{n}?"),
                ":ARM:SOUR?".into(),
                format!(":OUTP{n}:POL?"),
                format!(":VOLT{n}:LOW?"),
                format!(":VOLT{n}:HIGH?"),
            ];
            let answers = self.session.ask(&queries, 0.0)?;
            let resting = if answers[2].starts_with("INV") { &answers[4] } else { &answers[3] };
            if answers[0].parse() != Ok(0.0) && !(answers[1].starts_with("MAN") && resting.parse() == Ok(0.0))
            {
                return Ok(Some(name.clone()));
            }
        }
        Ok(None)
    }

    fn apply_pulse(&mut self, channel: usize, setup: &PulseSetup) -> Result<()> {
        self.check_current(channel, setup.low, setup)?;
        self.prepare()?;
        let rest_changes =
            (self.setups[channel].low, self.setups[channel].load_ohms) != (setup.low, setup.load_ohms);
        let was_inverted = self.setups[channel].high < self.setups[channel].low;
        (self.setups[channel], self.pulsing[channel]) = (*setup, false);
        if self.period().is_none() && std::mem::take(&mut self.is_free_running) {
            self.set(vec![(":ARM:SOUR".into(), "MAN".into())])?;
        }
        // A change of load or polarity would pass through other levels.
        if self.is_free_running || rest_changes || was_inverted != (setup.high < setup.low) {
            self.set(vec![self.output(channel, false)])?;
        }
        self.set(self.levels(channel))?;
        self.set_outputs()
    }

    fn fire(&mut self, channels: &[(usize, Option<u64>)], wired: &[bool]) -> Result<f64> {
        if !self.session.is_known() {
            let endpoint = &self.session.link.endpoint;
            return Err(
                Code::SourceNotOperating.with(format!("{endpoint} has not been set up since it failed."))
            );
        }
        let mut pulsing = self.pulsing.clone();
        let mut counts = Vec::from_iter(self.is_free_running.then_some(None));
        for &(channel, count) in channels {
            let PulseSetup { low, high, .. } = self.setups[channel];
            self.check_current(channel, high, &self.setups[channel])?;
            if high != low && (high - low).abs() < SMALLEST_HEIGHT {
                let name = &self.channels[channel].name;
                return Err(
                    Code::BadParameter.with(format!("{name} cannot make a pulse below {SMALLEST_HEIGHT} V."))
                );
            }
            pulsing[channel] = high != low;
            counts.extend((high != low).then_some(count));
        }
        let mut periods =
            pulsing.iter().zip(&self.setups).filter(|(on, _)| **on).map(|(_, setup)| setup.period);
        let (Some(&count), Some(period)) = (counts.first(), periods.next()) else { return Ok(0.0) };
        if counts.iter().any(|other| *other != count) || periods.any(|other| other != period) {
            return self.conflict("they cannot differ in pulse count or period");
        }
        if let Some(idle) = (0..pulsing.len()).find(|&channel| !pulsing[channel] && wired[channel]) {
            return self.conflict(&format!(
                "{} cannot hold its level while the other pulses",
                self.channels[idle].name
            ));
        }
        self.pulsing = pulsing;
        self.set(self.timing(period))?;
        self.set_outputs()?;
        let Some(count) = count else {
            self.is_free_running = true;
            return self
                .set(vec![(":TRIG:COUN".into(), "1".into()), (":ARM:SOUR".into(), "IMM".into())])
                .map(|()| 0.0);
        };
        self.remaining = count;
        self.trigger()
    }

    fn finish_burst(&mut self) -> Result<()> {
        if self.is_free_running {
            return Ok(());
        }
        while self.remaining > 0 {
            std::thread::sleep(seconds(self.trigger()?));
        }
        self.pulsing.fill(false);
        self.set_outputs()?;
        self.confirm()
    }
}
