//! The settings of one pulse channel, and their limits.

use lpt_instrument::profile::{PULSER_OHMS, PulseRange, PulserProfile};
use lpt_instrument::{Cap, Code, PulseSetup, Result, ids};

use super::check;
use super::directory::Twins;
use crate::PulseSetting;
use crate::constants::LPT_PGU_SINGLE;

/// The least time between one pulse and the next.
const SHORTEST_GAP: f64 = 10e-9;

#[derive(Debug, Clone, Copy)]
pub struct PulseChannel {
    pub id: i32,
    pub twins: Twins,
    profile: &'static PulserProfile,
    setup: PulseSetup,
    range: &'static PulseRange,
    pub mode: i32,
    pub burst: u64,
    /// Running freely, or resting away from 0 V.
    pub is_live: bool,
    pub cap: Cap,
    pub is_connected: bool,
}

impl PulseChannel {
    pub fn new(id: i32, twins: Twins, profile: &'static PulserProfile) -> Self {
        let (setup, range, mode) = (PulseSetup::DEFAULT, &profile.ranges[0], LPT_PGU_SINGLE);
        Self {
            id,
            twins,
            profile,
            setup,
            range,
            mode,
            burst: 1,
            is_live: false,
            cap: Cap::NONE,
            is_connected: false,
        }
    }

    pub fn reset(&mut self) {
        *self = Self {
            cap: self.cap,
            is_connected: self.is_connected,
            ..Self::new(self.id, self.twins, self.profile)
        };
    }

    pub fn has_pulses(&self) -> bool {
        self.setup.high != self.setup.low
    }

    /// Checks a setting's own bounds. Settings that depend on each other may come in any order, so
    /// [`PulseChannel::train`] checks them together.
    pub fn set(&mut self, setting: PulseSetting, value: f64) -> Result<()> {
        let (profile, finest) = (self.profile, &self.profile.ranges[0]);
        let widest = &profile.ranges[profile.ranges.len() - 1];
        let within = |least: f64, most: f64| check::within(value, least..=most, 2);
        match setting {
            PulseSetting::Height => return self.set_levels(value, self.setup.low),
            PulseSetting::Range => {
                let volts = within(-widest.volts, widest.volts)?.abs();
                self.range = profile.ranges.iter().find(|range| volts <= range.volts).unwrap_or(widest);
            }
            PulseSetting::Load => self.setup.load_ohms = within(1.0, 10e6)?,
            PulseSetting::CurrentLimit => self.setup.current_limit = within(1e-6, widest.amps)?,
            PulseSetting::Period => {
                self.setup.period = within(finest.shortest_period, profile.longest_period)?
            }
            PulseSetting::Width => {
                self.setup.width = within(finest.shortest_width, profile.longest_period - SHORTEST_GAP)?
            }
            PulseSetting::Rise => self.setup.rise = within(finest.shortest_edge, profile.longest_edge)?,
            PulseSetting::Fall => self.setup.fall = within(finest.shortest_edge, profile.longest_edge)?,
            PulseSetting::Delay => self.setup.delay = within(0.0, profile.longest_period - SHORTEST_GAP)?,
        }
        Ok(())
    }

    pub fn set_levels(&mut self, height: f64, offset: f64) -> Result<()> {
        let (low, high) = (check::finite(offset, 3)?, offset + check::finite(height, 2)?);
        // The load may be declared later, so for now the levels need only be possible into an open circuit.
        self.check_level(low.abs().max(high.abs()), &self.profile.ranges[self.profile.ranges.len() - 1])?;
        (self.setup.low, self.setup.high) = (low, high);
        Ok(())
    }

    pub fn set_burst(&mut self, count: i32) -> Result<()> {
        self.burst = check::within(count.into(), 1..=self.profile.longest_burst as i64, 2)? as u64;
        Ok(())
    }

    /// Caps count what an open circuit would get, since the device's impedance is not known.
    fn check_level(&self, open_volts: f64, range: &PulseRange) -> Result<()> {
        let most = (2.0 * range.volts * (1.0 + 1e-3)).min(self.cap.volts * (1.0 + 1e-3));
        if open_volts <= most {
            return Ok(());
        }
        let text = format!(
            "{}: the level is {open_volts:.4} V with no load, and the range and caps allow {most:.3} V.",
            ids::label(self.id)
        );
        Err(Code::LevelTooLarge.with(text))
    }

    fn open_circuit(&self, volts: f64) -> f64 {
        volts.abs() * (1.0 + PULSER_OHMS / self.setup.load_ohms)
    }

    /// A steady level: the offset, or else 0 V.
    pub fn rest(&self, at_offset: bool) -> Result<PulseSetup> {
        let level = if at_offset { self.setup.low } else { 0.0 };
        self.check_level(self.open_circuit(level), self.range)?;
        let current_limit = self.setup.current_limit.min(self.cap.amps);
        Ok(PulseSetup {
            low: level,
            high: level,
            load_ohms: self.setup.load_ohms,
            current_limit,
            current_cap: self.cap.amps,
            ..PulseSetup::DEFAULT
        })
    }

    pub fn train(&self) -> Result<PulseSetup> {
        let PulseSetup { low, high, period, width, rise, fall, delay, current_limit, .. } = self.setup;
        self.check_level(self.open_circuit(low).max(self.open_circuit(high)), self.range)?;
        let (range, edges) = (self.range, (rise + fall) / 2.0);
        let fits = |time: f64, room: f64| time <= room * (1.0 + 1e-9);
        let rules = [
            (fits(range.shortest_period, period), "the period is too short for the range"),
            (fits(range.shortest_width, width), "the width is too short for the range"),
            (fits(range.shortest_edge, rise.min(fall)), "an edge is too fast for the range"),
            (fits(current_limit, range.amps), "the current limit is too high for the range"),
            (fits(edges, width), "the edges do not fit the width"),
            (fits(width + edges.max(SHORTEST_GAP), period), "the pulse does not fit the period"),
            (fits(delay + SHORTEST_GAP, period), "the delay does not fit the period"),
        ];
        match rules.into_iter().find(|(holds, _)| !holds) {
            Some((_, cause)) => {
                Err(Code::ConflictingModes.with(format!("{}: {cause}.", ids::label(self.id))))
            }
            None => Ok(PulseSetup {
                current_limit: current_limit.min(self.cap.amps),
                current_cap: self.cap.amps,
                ..self.setup
            }),
        }
    }
}
