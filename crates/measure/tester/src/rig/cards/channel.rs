//! One channel of a pulse card: its settings, its ranges, and how it drives the device.

use std::collections::BTreeMap;
use std::fmt::Display;

use lpt_instrument::chassis::{Compensation, CurrentRange, Hold, Shape, TestChannel, Track};
use lpt_instrument::profile::CardProfile;
use lpt_instrument::{Cap, Code, Error, Result, ids};

use super::segments::Sequence;
use super::two_level::{Measure, Pulse, Sweep};
use crate::constants_4200::*;
use crate::rig::check;

/// The highest level of the source itself, on the low and the high range.
const REACH_VOLTS: [f64; 2] = [10.0, 40.0];
/// The current ranges that an RPM adds. It corrects the load line on all of them.
const RPM_AMPS: [f64; 5] = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3];
/// The card's own, by source range.
const CARD_AMPS: [&[f64]; 2] = [&[10e-3, 0.2], &[1e-4, 10e-3, 0.8]];
/// Above this range an RPM passes the card's output straight through.
const RPM_TOP_AMPS: f64 = 10e-3;
/// Lets a level that is the whole range into 1 megohm pass.
const LEVEL_MARGIN: f64 = 1.0 + 1e-4;

/// What an RPM joins to the device.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Path {
    Pulse,
    Smu,
    Cv,
}

/// What makes a channel part of the next test.
#[derive(Debug, Clone, PartialEq)]
pub enum Program {
    Train,
    Sweep(Sweep),
    /// Numbers of sequences, each with its loops.
    Waveform(Vec<(i64, u64)>),
}

/// What `pg2_init` restores. Both channels hold the settings of the whole card.
#[derive(Debug, Clone)]
pub struct Settings {
    pub is_on: bool,
    pub is_relay_open: bool,
    pub load_ohms: f64,
    pub is_high_range: bool,
    pub measure_volts: Option<f64>,
    /// The fixed range, or the lowest of an automatic one.
    pub range_amps: f64,
    pub range_type: i32,
    /// The sample rate is 200 MHz over this.
    pub divider: u32,
    pub burst: u64,
    pub current_limit: Option<f64>,
    pub pulse: Pulse,
    pub dc_volts: Option<f64>,
    pub is_complement: bool,
    pub program: Option<Program>,
    /// The program has been run.
    pub is_spent: bool,
    pub measure: Option<Measure>,
    /// The fractions of `pulse_meas_timing`, and its number of pulses.
    pub window: Option<([f64; 2], u64)>,
    pub thresholds: [f64; 3],
    pub sequences: BTreeMap<i64, Sequence>,
    /// What `pulse_trig` plays outside two-level mode.
    pub defined: Option<Shape>,
    pub is_real_time: bool,
    /// It took part in the latest `pulse_exec`, and that ran. Readings of any earlier test must not pass for its own.
    pub has_readings: bool,
    pub trigger_source: i32,
    pub trigger_polarity: i32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            is_on: false,
            is_relay_open: false,
            load_ohms: 50.0,
            is_high_range: false,
            measure_volts: None,
            range_amps: 10e-3,
            range_type: PULSE_MEAS_FIXED,
            divider: 1,
            burst: 1,
            current_limit: None,
            pulse: Pulse::DEFAULT,
            dc_volts: None,
            is_complement: false,
            program: None,
            is_spent: false,
            measure: None,
            window: None,
            thresholds: [f64::INFINITY; 3],
            sequences: BTreeMap::new(),
            defined: None,
            is_real_time: false,
            has_readings: false,
            trigger_source: 0,
            trigger_polarity: 1,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Channel {
    pub id: i32,
    pub unit: usize,
    pub profile: &'static CardProfile,
    /// A `PULSE_MODE_*` of `pg2_init`. Even `devint` keeps it.
    pub mode: i32,
    pub settings: Settings,
    /// `None` until `rpm_config` chooses.
    pub path: Option<Path>,
    /// `rpm_config` has connected the channel, whether or not its output is on.
    pub is_joined: bool,
    pub clamp_amps: f64,
    /// An overflow gives the clipped value, and not 1e22.
    pub true_values: bool,
    pub compensation: Compensation,
    /// The program is not used up by a test.
    pub is_standby: bool,
    /// The readings of its last test went to `pulse_measrt`.
    pub was_real_time: bool,
    pub is_free_running: bool,
    /// The mode of a `pulse_trig` that waits for another card's trigger.
    pub armed: Option<i32>,
}

/// Whether volts name the high range, which modules call 20 or 40. The low one is 5 or 10.
pub fn is_high_range(volts: f64, position: usize) -> Result<bool> {
    check::within(volts.abs(), f64::MIN_POSITIVE..=REACH_VOLTS[1], position)
        .map(|volts| volts > REACH_VOLTS[0])
}

impl Channel {
    pub fn new(id: i32, unit: usize, profile: &'static CardProfile) -> Self {
        Self {
            id,
            unit,
            profile,
            mode: PULSE_MODE_PULSE,
            settings: Settings::default(),
            path: None,
            is_joined: false,
            clamp_amps: f64::INFINITY,
            true_values: false,
            compensation: Compensation { iterations: 20, tolerance: 0.003, offset_volts: 0.0 },
            is_standby: false,
            was_real_time: false,
            is_free_running: false,
            armed: None,
        }
    }

    pub fn reset(&mut self) {
        *self = Self { mode: self.mode, ..Self::new(self.id, self.unit, self.profile) };
    }

    #[cold]
    pub fn error(&self, code: Code, text: impl Display) -> Error {
        code.with(format!("{}: {text}.", ids::label(self.id)))
    }

    pub fn require_mode(&self, mode: i32) -> Result<()> {
        let name = ["PULSE_MODE_PULSE", "PULSE_MODE_SARB", "PULSE_MODE_ARB"][mode as usize];
        if self.mode == mode {
            Ok(())
        } else {
            Err(self.error(Code::WrongPulseMode, format_args!("this needs pg2_init with {name}")))
        }
    }

    pub fn has_path(&self) -> bool {
        self.path.is_none_or(|path| path == Path::Pulse)
    }

    pub fn reach_volts(&self) -> f64 {
        REACH_VOLTS[usize::from(self.settings.is_high_range)]
    }

    /// Whether the RPM's amplifier is in the path on this current range.
    pub fn uses_rpm(&self, range_amps: f64) -> bool {
        self.profile.has_rpm && !self.settings.is_high_range && range_amps <= RPM_TOP_AMPS
    }

    fn ranges(&self, is_high_range: bool) -> impl Iterator<Item = CurrentRange> {
        let added = if self.profile.has_rpm && !is_high_range { &RPM_AMPS[..] } else { &[] };
        let own = CARD_AMPS[usize::from(is_high_range)]
            .iter()
            .map(|&amps| CurrentRange { amps, is_corrected: false });
        added.iter().map(|&amps| CurrentRange { amps, is_corrected: true }).chain(own)
    }

    /// The ranges that a test may use. Only an advanced two-level test may have several.
    pub fn usable_ranges(&self, may_autorange: bool) -> Vec<CurrentRange> {
        let Settings { is_high_range, range_amps, range_type, .. } = self.settings;
        let is_automatic = may_autorange && range_type != PULSE_MEAS_FIXED;
        let lowest = if is_automatic && range_type == PULSE_MEAS_AUTO { 0.0 } else { range_amps };
        let all: Vec<_> = self.ranges(is_high_range).collect();
        let from = &all[all.iter().position(|range| range.amps >= lowest).unwrap_or(all.len() - 1)..];
        from[..if is_automatic { from.len() } else { 1 }].to_vec()
    }

    pub fn set_ranges(
        &mut self,
        source_volts: f64,
        volts: (i32, f64),
        (range_type, amps): (i32, f64),
    ) -> Result<()> {
        let is_high = is_high_range(source_volts, 3)?;
        if self.profile.measures {
            let types = PULSE_MEAS_AUTO..=PULSE_MEAS_FIXED;
            let measures_high = match check::within(volts.0, types.clone(), 4)? {
                PULSE_MEAS_FIXED => Some(is_high_range(volts.1, 5)?),
                _ => None,
            };
            let found = self.ranges(is_high).find(|range| (amps.abs() / range.amps - 1.0).abs() < 1e-3);
            self.settings.range_amps = match (found, check::within(range_type, types, 6)?) {
                (Some(range), _) => range.amps,
                (None, PULSE_MEAS_AUTO) => f64::INFINITY,
                (None, _) => {
                    let all: Vec<_> = self.ranges(is_high).map(|range| range.amps).collect();
                    return Err(Error::bad_parameter(
                        7,
                        &format!("one of this channel's current ranges {all:?}, not {amps:?}"),
                    ));
                }
            };
            self.settings.range_type = range_type;
            self.settings.measure_volts = measures_high.map(|high| REACH_VOLTS[usize::from(high || is_high)]);
        }
        self.settings.is_high_range = is_high;
        Ok(())
    }

    /// The level of the output while nothing plays.
    fn rest_volts(&self) -> f64 {
        let Settings { pulse, dc_volts, is_complement, is_on, .. } = self.settings;
        let base =
            (self.mode == PULSE_MODE_PULSE).then_some(if is_complement { pulse.top } else { pulse.base });
        dc_volts.or(base).filter(|_| is_on).unwrap_or(0.0)
    }

    pub fn is_live(&self) -> bool {
        self.is_free_running || self.rest_volts() != 0.0
    }

    /// `pulse_current_limit` holds the level to what drives that current through the stated load.
    pub fn level_cap(&self) -> f64 {
        self.settings.current_limit.map_or(f64::INFINITY, |amps| amps * self.settings.load_ohms)
    }

    /// A clamp at or above the range is none.
    fn clamp(&self, range: CurrentRange, cap: Cap) -> f64 {
        let is_armed = self.uses_rpm(range.amps) && self.clamp_amps < range.amps;
        cap.amps.min(if is_armed { self.clamp_amps } else { f64::INFINITY })
    }

    /// Caps count what an open circuit would get, since the device's impedance is not known.
    fn check_cap(&self, source_volts: f64, cap: Cap) -> Result<()> {
        if source_volts.abs() <= cap.volts * LEVEL_MARGIN {
            return Ok(());
        }
        let text =
            format_args!("the level is {source_volts:.4} V with no load, and the cap is {:?} V", cap.volts);
        Err(self.error(Code::LevelTooLarge, text))
    }

    /// The output while nothing plays, or `None` if it is open. The range and the load may be set after the level,
    /// so a level that is out of reach is only cut down here.
    pub fn rest(&self, cap: Cap) -> Result<Option<Hold>> {
        if !(self.has_path() && (self.settings.is_on || self.is_joined)) || self.settings.is_relay_open {
            return Ok(None);
        }
        let range = self.usable_ranges(false)[0];
        let level = self.rest_volts().clamp(-self.level_cap(), self.level_cap());
        let volts =
            (level * range.gain(self.settings.load_ohms)).clamp(-self.reach_volts(), self.reach_volts());
        self.check_cap(volts, cap)?;
        Ok(Some(Hold { volts, ohms: range.ohms(), clamp_amps: self.clamp(range, cap) }))
    }

    /// Checks that the channel can play these tracks, and describes it to the rack.
    pub fn for_test<'a>(
        &self,
        tracks: impl Iterator<Item = &'a Track>,
        is_advanced: bool,
        cap: Cap,
    ) -> Result<TestChannel> {
        let Settings { load_ohms, measure, thresholds, measure_volts, .. } = self.settings;
        let ranges = self.usable_ranges(is_advanced && self.profile.measures);
        let top_range = ranges[ranges.len() - 1];
        let (mut largest, mut opens) = (0.0_f64, false);
        for segment in tracks.flat_map(Track::segments) {
            largest = largest.max(segment.from.abs()).max(segment.to.abs());
            opens |= !segment.is_closed;
        }
        let gain = top_range.gain(load_ohms);
        if largest.min(self.level_cap()) * gain > self.reach_volts() * LEVEL_MARGIN {
            let most = self.reach_volts() / gain;
            let text = format_args!(
                "{largest:?} V is out of reach: this range gives {most:.4} V into {load_ohms:?} ohms"
            );
            return Err(self.error(Code::LevelOutOfReach, text));
        }
        self.check_cap(largest.min(self.level_cap()) * gain, cap)?;
        if opens && top_range.is_corrected {
            return Err(self
                .error(Code::RelayOpenOnRpm, "a segment cannot open the relay on one of the RPM's ranges"));
        }
        let clamped_range = ranges.iter().rfind(|range| self.uses_rpm(range.amps)).unwrap_or(&top_range);
        Ok(TestChannel {
            unit: self.unit,
            load_ohms,
            reach_volts: (self.reach_volts() * LEVEL_MARGIN)
                .min(cap.volts * LEVEL_MARGIN)
                .min(self.level_cap() * gain),
            measure_volts: measure_volts.unwrap_or(self.reach_volts()),
            clamp_amps: self.clamp(*clamped_range, cap),
            ranges,
            compensation: measure.filter(|measure| is_advanced && measure.llec).map(|_| self.compensation),
            thresholds: if is_advanced { thresholds } else { [f64::INFINITY; 3] },
        })
    }

    pub fn set_program(&mut self, program: Program) {
        (self.settings.program, self.settings.is_spent) = (Some(program), false);
    }
}
