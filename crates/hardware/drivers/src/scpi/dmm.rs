//! The Keithley DMM7510, as a voltmeter or an ammeter.

use lpt_instrument::profile::{DcProfile, Profile};
use lpt_instrument::{Code, Quantity, Reading, Result, Setup, Signal};

use super::session::Session;
use super::{device_basics, keyword};
use crate::device::{Channel, Device, Finding, reading};
use crate::link::{Link, excerpt, seconds};
use crate::shutoff::Shutoff;

pub struct Dmm {
    session: Session,
    channels: Vec<Channel>,
    profile: &'static DcProfile,
    setup: Setup,
}

impl Dmm {
    pub fn new(link: Link, channels: Vec<Channel>) -> Self {
        let Profile::Dc(profile) = channels[0].profile else { unreachable!("a DMM has a DC profile") };
        Self { session: Session::new(link), channels, profile, setup: profile.default_setup() }
    }

    fn quantity(&self) -> Quantity {
        self.profile.default_setup().function.other()
    }

    /// The commands for the settings that have changed.
    fn configure(&mut self, hold_range: bool) -> Result<Vec<String>> {
        self.session.prepare(match self.quantity() {
            // The default input resistance of 10 Mohm would load the device.
            Quantity::Voltage => &[":SENS:FUNC \"VOLT\"", ":SENS:VOLT:INP AUTO"],
            Quantity::Current => &[":SENS:FUNC \"CURR\""],
        })?;
        let function = keyword(self.quantity());
        let range = match self.setup.measure_range {
            Some(range) => format!("{range:e}"),
            None => format!(":AUTO {}", u8::from(!hold_range)),
        };
        // One entry for both, since each undoes the other.
        let commands = self.session.changes([
            (format!(":SENS:{function}:RANG"), range),
            (format!(":SENS:{function}:AZER"), u8::from(self.setup.auto_zero).to_string()),
        ]);
        Ok(commands.into_iter().map(|command| command.replace(" :AUTO", ":AUTO")).collect())
    }
}

impl Device for Dmm {
    device_basics!();

    fn inspect(&mut self, roster: &mut [Finding], _take_over: bool) -> Result<()> {
        if self.session.identify(roster, false)? {
            let language = self.session.require_alone("*LANG?")?;
            if language != "SCPI" {
                roster[0].problem =
                    Some(format!("its command set is {}: set SCPI and restart it", excerpt(&language)));
            }
        }
        Ok(())
    }

    fn shutoff(&self) -> Option<Shutoff> {
        None
    }

    fn reset(&mut self) -> Result<()> {
        self.apply(0, &self.profile.default_setup())
    }

    fn apply(&mut self, _channel: usize, setup: &Setup) -> Result<()> {
        self.setup = *setup;
        let commands = self.configure(false)?;
        if commands.is_empty() { Ok(()) } else { self.session.run(&commands) }
    }

    fn read(&mut self, _channel: usize, signal: Signal, _now: f64) -> Result<Reading> {
        let (plc, hold_range) = match signal {
            Signal::Dc { quantity, plc, hold_range } if quantity == self.quantity() => (plc, hold_range),
            _ => {
                return Err(Code::Unsupported.with(format!("{} cannot measure this.", self.channels[0].name)));
            }
        };
        let function = keyword(self.quantity());
        let mut commands = self.configure(hold_range)?;
        commands.extend(self.session.changes([(format!(":SENS:{function}:NPLC"), format!("{plc:e}"))]));
        commands.extend([":READ?".to_owned(), format!(":SENS:{function}:RANG?")]);
        std::thread::sleep(seconds(self.setup.measure_delay.unwrap_or(0.0)));
        let [value, range] = self.session.ask_numbers(&commands, 12.0 * plc / 50.0)?;
        Ok(reading(value, range))
    }
}
