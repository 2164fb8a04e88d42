//! An instrument as the circuit sees it: a row of regions of constant current and of constant voltage.

use crate::waveform::{Ticks, Waveform, seconds};
use crate::{Drive, PortState};

/// What a current source at its voltage limit can carry, when something stronger holds it beyond that.
const CLAMP_AMPS: f64 = 10.0;
/// Less than this is only the solver's own leakage.
const NOTHING_AMPS: f64 = 2e-20;

#[derive(Debug, Clone)]
pub(super) struct Terminal {
    pub id: usize,
    pub high: usize,
    pub low: usize,
    /// What each compliance region holds, in order of rising voltage: a current, a voltage, a current, a voltage and a current.
    levels: [f64; 5],
    /// The region that the port is in, and the one that it was told to be in.
    pub region: usize,
    programmed: usize,
    resistance: f64,
    pub amps: f64,
}

impl Terminal {
    pub fn new(id: usize, high: usize, low: usize) -> Self {
        let levels = [0.0, f64::NEG_INFINITY, 0.0, f64::INFINITY, 0.0];
        Self { id, high, low, levels, region: 2, programmed: 2, resistance: 0.0, amps: 0.0 }
    }

    #[inline]
    pub fn set(&mut self, drive: &Drive) {
        let voltage = |volts, limit: f64| [limit.abs(), volts, -limit.abs(), f64::INFINITY, -limit.abs()];
        (self.levels, self.programmed, self.resistance) = match *drive {
            Drive::Off => ([0.0, f64::NEG_INFINITY, 0.0, f64::INFINITY, 0.0], 2, 0.0),
            Drive::Voltage { volts, current_limit } => (voltage(volts, current_limit), 1, 0.0),
            Drive::Pulse(train) => (voltage(train.low, train.current_limit), 1, train.resistance),
            Drive::Current { amps, voltage_limit } => {
                let clamp = CLAMP_AMPS + amps.abs();
                ([clamp, -voltage_limit.abs(), amps, voltage_limit.abs(), -clamp], 2, 0.0)
            }
        };
        self.region = self.programmed;
    }

    /// Moves a pulse generator's open-circuit voltage.
    pub fn set_level(&mut self, volts: f64) {
        self.levels[1] = volts;
    }

    /// The source resistance, if the port is holding a voltage.
    #[inline]
    pub fn holding(&self) -> Option<f64> {
        (self.region % 2 == 1).then_some(self.resistance)
    }

    /// The voltage or the current that the port is holding.
    #[inline]
    pub fn level(&self) -> f64 {
        self.levels[self.region]
    }

    #[inline]
    pub fn is_limited(&self) -> bool {
        self.region != self.programmed
    }

    /// The largest voltage that the port may hold.
    pub fn reach(&self) -> f64 {
        let finite = |volts: f64| if volts.is_finite() { volts.abs() } else { 0.0 };
        finite(self.levels[1]).max(finite(self.levels[3]))
    }

    /// Whether a port that is holding a voltage can carry this current.
    #[inline]
    pub fn can_carry(&self, amps: f64) -> bool {
        amps.is_finite() && self.next_region(0.0, amps, 1e-9).is_none()
    }

    /// The next region, if the circuit's answer lies off this one by more than the share `slack`.
    #[inline]
    pub fn next_region(&self, volts: f64, amps: f64, slack: f64) -> Option<usize> {
        let beyond = |value: f64, edge: f64, floor: f64| value - edge > slack * edge.abs() + floor;
        let at = self.region;
        let (down, up) = match self.holding() {
            Some(_) => (
                beyond(amps, self.levels[at - 1], NOTHING_AMPS),
                beyond(-amps, -self.levels[at + 1], NOTHING_AMPS),
            ),
            None => {
                let source = volts + self.resistance * amps;
                (
                    at > 0 && beyond(-source, -self.levels[at - 1], 1e-12),
                    at < 4 && beyond(source, self.levels[at + 1], 1e-12),
                )
            }
        };
        if down { Some(at - 1) } else { up.then_some(at + 1) }
    }
}

#[inline]
pub(super) fn reading(volts: f64, amps: f64, limited: bool) -> PortState {
    PortState { volts, amps: if amps.abs() < NOTHING_AMPS { 0.0 } else { amps }, limited }
}

/// Whether a drive's numbers make sense. Limits may be infinite.
#[inline]
pub(super) fn is_valid(drive: &Drive) -> bool {
    match *drive {
        Drive::Off => true,
        Drive::Voltage { volts: level, current_limit: limit }
        | Drive::Current { amps: level, voltage_limit: limit } => level.is_finite() && !limit.is_nan(),
        Drive::Pulse(train) => {
            let is_source = (0.0..f64::INFINITY).contains(&train.resistance) && !train.current_limit.is_nan();
            is_source && Waveform::pulses(&train).is_some()
        }
    }
}

/// What an open port reads: its mean between two times since it was set, or its state if they are equal.
pub(super) fn open_circuit(drive: &Drive, from: Ticks, to: Ticks) -> PortState {
    let volts = match drive {
        Drive::Off | Drive::Current { amps: 0.0, .. } => 0.0,
        Drive::Voltage { volts, .. } => *volts,
        Drive::Current { amps, voltage_limit } => return reading(voltage_limit.copysign(*amps), 0.0, true),
        Drive::Pulse(train) => {
            Waveform::pulses(train).map_or(0.0, |waveform| mean_level(&waveform, from, to))
        }
    };
    reading(volts, 0.0, false)
}

/// A waveform's mean between two times, or its level if they are equal.
pub(super) fn mean_level(waveform: &Waveform, from: Ticks, to: Ticks) -> f64 {
    if from < to { waveform.area(from, to) / seconds(to - from) } else { waveform.piece(to).0.at(0.0) }
}
