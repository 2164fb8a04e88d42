//! A semiconductor whose currents, conductances and capacitances come from ngspice.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::behavioural::{approach, part_way};
use super::dual::Dual;
use super::stamp::{Bias, INTEGRATED, Memory, Pair, Purpose, Stamp};
use crate::SolveError;
use crate::ngspice::{Response, SIDES, Subject};

/// Low enough for any device to follow, so that its admittance is a conductance and a capacitance.
const QUASI_STATIC_HERTZ: f64 = 1.0;
/// Within this of the last bias, its tangent is good to a part in a million and saves a call.
const REUSE_VOLTS: f64 = 2e-5;
/// The half-widths of finite differences: small beside kT/q, and large beside ngspice's tolerances.
const NUDGE_VOLTS: f64 = 2e-4;
const NUDGE_KELVINS: f64 = 0.05;
/// A Newton step is shortened if it gives more than this, plus ten times what the tangent promised.
const CREDIBLE_AMPS: f64 = 1e-2;
/// No junction's current grows by this factor within this voltage, so the model has jumped to another state.
const JUMP_FACTOR: f64 = 10.0;
const JUMP_VOLTS: f64 = 2e-3;
/// An interval in which Newton's method runs into such a jump this often has its solution hidden inside it.
const MAX_JUMPS: usize = 12;

/// Whether the derivatives belong to the bias, then the bias and the response at it.
const POINT: usize = 1 + 2 * SIDES + 2 * SIDES * SIDES;

/// Pins: the electrical terminals, then the thermal ones. Voltages are against the last electrical terminal,
/// through which all currents return. Temperatures are against ground.
#[derive(Debug)]
pub(crate) struct Foreign {
    pub subject: Subject,
    pub copies: f64,
    /// How many of the pins are electrical.
    pub terminals: usize,
    /// The response with no bias, which every new wiring starts from.
    rest: OnceLock<Point>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Point {
    volts: [f64; SIDES],
    amps: [f64; SIDES],
    siemens: [[f64; SIDES]; SIDES],
    farads: [[f64; SIDES]; SIDES],
}

impl Point {
    fn rows(&mut self) -> impl Iterator<Item = &mut [f64; SIDES]> {
        [&mut self.volts, &mut self.amps].into_iter().chain(&mut self.siemens).chain(&mut self.farads)
    }

    fn largest_current(&self) -> f64 {
        self.amps.iter().fold(0.0, |most, amps| most.max(amps.abs()))
    }

    /// The current that the tangent here gives at `volts`.
    fn tangent(&self, row: usize, volts: &[f64; SIDES]) -> f64 {
        self.amps[row]
            + (0..SIDES).map(|at| self.siemens[row][at] * (volts[at] - self.volts[at])).sum::<f64>()
    }

    fn jumps_to(&self, other: &Self) -> bool {
        let (here, there) = (self.largest_current(), other.largest_current());
        self.distance(&other.volts) < JUMP_VOLTS
            && here.max(there) > CREDIBLE_AMPS + JUMP_FACTOR * here.min(there)
            && self.has_other_slopes(other)
    }

    /// Whether the tangent here misses most of the current at `other`, as a low resistance's would not.
    fn has_other_slopes(&self, other: &Self) -> bool {
        let miss = |row: usize| (self.tangent(row, &other.volts) - other.amps[row]).abs();
        (0..SIDES).any(|row| miss(row) > 0.5 * self.largest_current().max(other.largest_current()))
    }

    fn distance(&self, volts: &[f64; SIDES]) -> f64 {
        (0..SIDES).fold(0.0, |most, at| (volts[at] - self.volts[at]).abs().max(most))
    }
}

impl Foreign {
    pub fn new(subject: Subject, copies: f64, terminals: usize) -> Self {
        Self { subject, copies, terminals, rest: OnceLock::new() }
    }

    pub fn memory(&self) -> usize {
        POINT + INTEGRATED * self.subject.sides * self.subject.sides
    }

    /// Fails if ngspice cannot evaluate the device.
    pub fn check(&self) -> Result<(), SolveError> {
        self.point([0.0; SIDES]).map(drop)
    }

    fn point(&self, volts: [f64; SIDES]) -> Result<Point, SolveError> {
        if volts != [0.0; SIDES] {
            return self.quasi_static(volts);
        }
        match self.rest.get() {
            Some(rest) => Ok(*rest),
            None => self.quasi_static(volts).map(|rest| *self.rest.get_or_init(|| rest)),
        }
    }

    fn quasi_static(&self, volts: [f64; SIDES]) -> Result<Point, SolveError> {
        let mut point = self.point_at(volts, QUASI_STATIC_HERTZ)?;
        if !self.subject.description.heats_itself {
            return Ok(point);
        }
        // ngspice's small-signal models leave some of the heating out, so these slopes are central differences.
        for column in 0..self.subject.sides {
            let nudge = if column + 1 < self.terminals { NUDGE_VOLTS } else { NUDGE_KELVINS };
            let nudged = |by: f64| {
                self.subject.currents(std::array::from_fn(|at| volts[at] + by * f64::from(at == column)))
            };
            let (below, above) = (nudged(-nudge)?, nudged(nudge)?);
            for (row, siemens) in point.siemens.iter_mut().enumerate() {
                siemens[column] = self.copies * (above[row] - below[row]) / (2.0 * nudge);
            }
        }
        Ok(point)
    }

    fn point_at(&self, volts: [f64; SIDES], hertz: f64) -> Result<Point, SolveError> {
        let Response { amps, admittance } = self.subject.response(volts, hertz)?;
        Ok(Point {
            volts,
            amps: amps.map(|amps| amps * self.copies),
            siemens: admittance.map(|row| row.map(|entry| entry.re * self.copies)),
            farads: admittance.map(|row| row.map(|entry| entry.im * self.copies / (TAU * hertz))),
        })
    }

    /// Goes from `last` towards `wanted` no further than the currents stay credible, and counts the `jumps` that
    /// stop it.
    fn step(&self, last: &Point, wanted: [f64; SIDES], jumps: &mut usize) -> Result<Point, SolveError> {
        let (mut reached, mut refusal, mut has_jumped) = (Ok(*last), None, false);
        let mut before = *last;
        let promised =
            (0..SIDES).fold(last.largest_current(), |most, row| most.max(last.tangent(row, &wanted).abs()));
        let share = approach(CREDIBLE_AMPS + 10.0 * promised, |share| {
            reached = self.point(std::array::from_fn(|at| part_way(last.volts[at], wanted[at], share)));
            refusal = reached.as_ref().err().cloned().or(refusal.take());
            let Ok(point) = &reached else { return f64::INFINITY };
            has_jumped |= std::mem::replace(&mut before, *point).jumps_to(point);
            point.largest_current()
        });
        *jumps += usize::from(has_jumped && share < 1.0);
        if *jumps > MAX_JUMPS {
            return Err(SolveError::Ngspice(format!(
                "{}: the device snaps back at this bias, and ngspice finds no state between off and latched",
                self.subject.description.origin
            )));
        }
        // Stuck at the edge of what ngspice can solve, every further try would only fail slowly.
        refusal.filter(|_| share * last.distance(&wanted) < REUSE_VOLTS).map_or(reached, Err)
    }

    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) -> Result<(), SolveError> {
        let (sides, reference) = (self.subject.sides, self.terminals - 1);
        let pairs: [Pair; SIDES] = std::array::from_fn(|side| match side {
            _ if side < reference => (pins[side], pins[reference]),
            _ if side < sides => (pins[side + 1], 0),
            _ => (0, 0),
        });
        let wanted = pairs.map(|pair| stamp.across(pair));
        let mut point = Point::default();
        for (row, kept) in point.rows().zip(memory.present[1..].chunks(SIDES)) {
            row.copy_from_slice(kept);
        }
        let has_tangent = memory.present[0] != 0.0 && point.distance(&wanted) <= REUSE_VOLTS;
        let is_partial = stamp.purpose == Purpose::Currents && !has_tangent && wanted != [0.0; SIDES];
        point = match stamp.purpose {
            Purpose::SmallSignal(hertz) => self.point_at(wanted, hertz)?,
            _ if has_tangent => point,
            _ if is_partial => Point {
                volts: wanted,
                amps: self.subject.currents(wanted)?.map(|amps| amps * self.copies),
                ..point
            },
            Purpose::Newton { .. } => self.step(&point, wanted, &mut stamp.equations.jumps)?,
            _ => self.point(wanted)?,
        };
        stamp.held_back |= point.distance(&wanted) > REUSE_VOLTS;
        memory.present[0] = f64::from(!is_partial);
        for (kept, row) in memory.present[1..].chunks_mut(SIDES).zip(point.rows()) {
            kept.copy_from_slice(row);
        }

        for row in 0..sides {
            let amps = Dual { value: point.tangent(row, &wanted), slopes: point.siemens[row] };
            stamp.current(pairs[row], amps, &Bias::exact(pairs));
            for column in 0..sides {
                let slot = POINT + INTEGRATED * (row * sides + column);
                stamp.capacitance(pairs[row], pairs[column], point.farads[row][column], memory, slot);
            }
        }
        Ok(())
    }
}
