//! The 4284A, E4980A and E4980AL LCR meters.

use std::f64::consts::TAU;

use lpt_instrument::profile::{CAPACITANCE_RANGES, CapProfile, Driver, MEASURE_OVERRANGE, Profile};
use lpt_instrument::{CapSetup, CapSpeed, Code, Reading, Result, Signal};

use super::device_basics;
use super::session::{Session, shutoff};
use crate::device::{Channel, Device, Finding, reading};
use crate::link::Link;
use crate::shutoff::Shutoff;

const AFTER_RESET: &[&str] = &[":FUNC:IMP CPG", ":FUNC:IMP:RANG:AUTO ON", ":TRIG:SOUR BUS", ":INIT:CONT ON"];
const APERTURES: [&str; 3] = ["SHOR", "MED", "LONG"];
/// Custom apertures from these many power-line cycles up take the medium and the long time.
const APERTURE_PLC: [f64; 2] = [1.0, 6.0];
const MOST_AVERAGES: f64 = 256.0;
/// The meter's own lengths, in metres, for LPTLib's 0, 1.5 and 3.
const CABLE_LENGTHS: [(f64, u8); 3] = [(0.75, 0), (2.25, 2), (f64::INFINITY, 4)];
/// The most bias without the power option.
const STANDARD_BIAS: f64 = 2.0;
/// The meter may round a bias by this many volts, plus this fraction of it.
const BIAS_TOLERANCE: f64 = 1e-3;

pub struct Lcr {
    session: Session,
    channels: Vec<Channel>,
    profile: &'static CapProfile,
    setup: CapSetup,
    has_power_option: bool,
}

impl Lcr {
    pub fn new(link: Link, channels: Vec<Channel>) -> Self {
        let Profile::Cap(profile) = channels[0].profile else { unreachable!("an LCR meter has its profile") };
        Self {
            session: Session::new(link),
            channels,
            profile,
            setup: CapSetup::default(),
            has_power_option: false,
        }
    }

    fn after_reset(&self) -> Vec<&'static str> {
        let extra = match self.profile.driver {
            Some(Driver::LcrE4980) => Some(":FORM:ASC:LONG ON"),
            _ => self.has_power_option.then_some(":OUTP:HPOW 1"),
        };
        AFTER_RESET.iter().copied().chain(extra).collect()
    }

    /// The index of the aperture, and the number of readings that the meter averages.
    fn aperture(&self, integrate: bool) -> (usize, f64) {
        let index = match self.setup.speed {
            _ if !integrate => return (0, 1.0),
            CapSpeed::Fast => 0,
            CapSpeed::Normal => 1,
            CapSpeed::Quiet => 2,
            CapSpeed::Custom(plc) => APERTURE_PLC.iter().filter(|least| plc >= **least).count(),
        };
        (index, self.setup.filter_factor.round().clamp(1.0, MOST_AVERAGES))
    }

    /// Sets one of the settings that the meter may round, and returns what it took.
    fn set_and_read(&mut self, header: &str, value: f64) -> Result<Option<f64>> {
        let mut commands = self.session.changes([(header, format!("{value:e}"))]);
        if commands.is_empty() {
            return Ok(None);
        }
        commands.push(format!("{header}?"));
        self.session.ask_numbers(&commands, 0.0).map(|[taken]| Some(taken))
    }
}

impl Device for Lcr {
    device_basics!();

    fn inspect(&mut self, roster: &mut [Finding], _take_over: bool) -> Result<()> {
        if self.session.identify(roster, false)? {
            self.session.note_output(":BIAS:STAT?", "bias", &mut roster[0])?;
            // No query may follow this one in a message.
            let options = self.session.require_alone("*OPT?")?;
            self.has_power_option = self.profile.bias_volts[0] > STANDARD_BIAS
                && options.split(',').any(|option| option.trim() == "001");
            roster[0].notes.push(format!("bias to {} V", if self.has_power_option { 40 } else { 2 }));
        }
        Ok(())
    }

    fn shutoff(&self) -> Option<Shutoff> {
        shutoff(&[":BIAS:VOLT 0", ":BIAS:STAT 0"], ":BIAS:STAT?")
    }

    fn reset(&mut self) -> Result<()> {
        self.apply_cap(&CapSetup::default())
    }

    fn live_source(&mut self) -> Result<Option<String>> {
        let [is_on, volts] =
            self.session.ask_numbers(&[":BIAS:STAT?", ":BIAS:VOLT?"].map(String::from), 0.0)?;
        Ok((is_on != 0.0 && volts != 0.0).then(|| self.channels[0].name.clone()))
    }

    fn apply_cap(&mut self, setup: &CapSetup) -> Result<()> {
        let (name, bias) = (self.channels[0].name.clone(), setup.bias[0]);
        let most = if self.has_power_option { self.profile.bias_volts[0] } else { STANDARD_BIAS };
        if bias.abs() > most {
            return Err(Code::LevelTooLarge
                .with(format!("{name} cannot give a bias of {bias} V: its most is {most} V.")));
        }
        if !self.session.is_known() {
            // Ahead of the reset, which may fail.
            self.session.send(&[":BIAS:STAT 0".into()])?;
            self.session.prepare(&self.after_reset())?;
        }
        self.setup = *setup;
        if let Some(hertz) =
            self.set_and_read(":FREQ", setup.hertz)?.filter(|hertz| (hertz / setup.hertz - 1.0).abs() > 1e-3)
        {
            log::warn!("{name} measures at {hertz} Hz, its nearest frequency to {} Hz", setup.hertz);
        }
        let flag = |on: bool| u8::from(on).to_string();
        let length =
            CABLE_LENGTHS.iter().find(|(below, _)| setup.cable_metres < *below).map_or(0, |entry| entry.1);
        let mut commands = self.session.changes([
            (":VOLT", format!("{:e}", setup.ac_volts)),
            (":CORR:LENG", length.to_string()),
            (":CORR:OPEN:STAT", flag(setup.open_compensation)),
            (":CORR:SHOR:STAT", flag(setup.short_compensation)),
            (":CORR:LOAD:STAT", flag(setup.load_compensation)),
        ]);
        if let Some(taken) = self.set_and_read(":BIAS:VOLT", bias)?
            && (taken - bias).abs() > BIAS_TOLERANCE * (1.0 + bias.abs())
        {
            self.session.send(&[":BIAS:STAT 0".into()])?;
            self.session.forget();
            return Err(Code::LevelTooLarge
                .with(format!("{name} cannot give a bias of {bias} V: it took {taken} V.")));
        }
        commands.extend(self.session.changes([(":BIAS:STAT", flag(bias != 0.0))]));
        if commands.is_empty() { Ok(()) } else { self.session.run(&commands) }
    }

    fn read(&mut self, _channel: usize, signal: Signal, _now: f64) -> Result<Reading> {
        let name = self.channels[0].name.clone();
        let Signal::Admittance { integrate } = signal else {
            return Err(Code::Unsupported.with(format!("{name} measures only capacitance and conductance.")));
        };
        if !self.session.is_known() {
            return Err(Code::SourceNotOperating.with(format!("{name} has not been set up since it failed.")));
        }
        let (aperture, averages) = self.aperture(integrate);
        let mut commands = self.session.changes([(":APER", format!("{},{averages}", APERTURES[aperture]))]);
        commands.extend([":TRIG:IMM", ":FETC?"].map(String::from));
        // A low frequency needs several of its periods.
        let patience = averages * (2.0 * self.profile.reading_seconds[aperture] + 50.0 / self.setup.hertz);
        let values = self.session.ask_list(&commands, patience)?;
        let ([farads, siemens, status] | [farads, siemens, status, _]) = values[..] else {
            return Err(self.session.garbled(&format!("{values:?}")));
        };
        if status != 0.0 && status != 1.0 {
            let cause = match status as i32 {
                -1 => "it has no data",
                2 => "its converter has failed",
                3 => "its signal source is overloaded",
                _ => "it cannot hold its signal level",
            };
            return Err(
                Code::SourceNotOperating.with(format!("{name} gave no reading: {cause} (status {status})."))
            );
        }
        // The meter's own ranges are impedances, so it always autoranges and a fixed range only bounds the result.
        let size = farads.hypot(siemens / (TAU * self.setup.hertz));
        let fitting = CAPACITANCE_RANGES.into_iter().find(|range| size <= *range);
        let range = self.setup.range.or(fitting).unwrap_or(CAPACITANCE_RANGES[CAPACITANCE_RANGES.len() - 1]);
        let mut reading = reading(if status == 0.0 { farads } else { f64::INFINITY }, range);
        reading.conductance = if reading.overrange { f64::INFINITY } else { siemens };
        reading.overrange |= size > range * MEASURE_OVERRANGE;
        Ok(reading)
    }
}
