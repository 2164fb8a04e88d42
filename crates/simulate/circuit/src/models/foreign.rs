//! A semiconductor whose currents, conductances and capacitances come from ngspice.

use std::f64::consts::TAU;

use super::behavioural::{approach, part_way};
use super::dual::Dual;
use super::stamp::{Bias, INTEGRATED, Memory, Purpose, Stamp};
use crate::SolveError;
use crate::ngspice::{Response, SIDES, Subject};

/// Low enough for any device to follow, so that its admittance is a conductance and a capacitance.
const QUASI_STATIC_HERTZ: f64 = 1.0;
/// Within this of the last bias, its tangent is good to a part in a million and saves a call.
const REUSE_VOLTS: f64 = 2e-5;

/// Whether anything is known, then the bias and the response at it.
const POINT: usize = 1 + 2 * SIDES + 2 * SIDES * SIDES;

/// Voltages are against the last pin, through which all currents return.
#[derive(Debug)]
pub(crate) struct Foreign {
    pub subject: Subject,
    pub copies: f64,
    /// Why the built-in models do not serve.
    pub need: String,
}

#[derive(Clone, Copy, Default)]
struct Point {
    volts: [f64; SIDES],
    amps: [f64; SIDES],
    siemens: [[f64; SIDES]; SIDES],
    farads: [[f64; SIDES]; SIDES],
}

impl Point {
    fn numbers(&mut self) -> impl Iterator<Item = &mut f64> {
        let matrices = self.siemens.iter_mut().chain(&mut self.farads).flatten();
        self.volts.iter_mut().chain(&mut self.amps).chain(matrices)
    }

    fn largest_current(&self) -> f64 {
        self.amps.iter().fold(0.0, |most, amps| most.max(amps.abs()))
    }

    /// The largest current that the tangent here gives at `volts`.
    fn promise(&self, volts: &[f64; SIDES]) -> f64 {
        let change = |row: usize| {
            (0..SIDES).map(|at| self.siemens[row][at] * (volts[at] - self.volts[at])).sum::<f64>()
        };
        (0..SIDES).fold(self.largest_current(), |most, row| most.max((self.amps[row] + change(row)).abs()))
    }
}

impl Foreign {
    pub fn memory(&self) -> usize {
        POINT + INTEGRATED * SIDES * SIDES
    }

    fn point(&self, volts: [f64; SIDES], hertz: f64) -> Result<Point, SolveError> {
        let Response { amps, admittance } = self.subject.evaluate(&self.need, volts, hertz)?;
        Ok(Point {
            volts,
            amps: amps.map(|amps| amps * self.copies),
            siemens: admittance.map(|row| row.map(|entry| entry.re * self.copies)),
            farads: admittance.map(|row| row.map(|entry| entry.im * self.copies / (TAU * hertz))),
        })
    }

    /// Goes from `last` towards `wanted` no further than the currents stay credible.
    fn step(&self, last: &Point, wanted: [f64; SIDES]) -> Result<Point, SolveError> {
        let (mut reached, mut refusal) = (Ok(*last), None);
        let share = approach(1e-2 + 10.0 * last.promise(&wanted), |share| {
            let volts = std::array::from_fn(|at| part_way(last.volts[at], wanted[at], share));
            reached = self.point(volts, QUASI_STATIC_HERTZ);
            refusal = reached.as_ref().err().cloned().or(refusal.take());
            reached.as_ref().map_or(f64::INFINITY, Point::largest_current)
        });
        // Stuck at the edge of what ngspice can solve, every further try would only fail slowly.
        let distance = (0..SIDES).fold(0.0, |most, at| (wanted[at] - last.volts[at]).abs().max(most));
        refusal.filter(|_| share * distance < REUSE_VOLTS).map_or(reached, Err)
    }

    pub fn stamp(&self, pins: &[usize], stamp: &mut Stamp, memory: &mut Memory) -> Result<(), SolveError> {
        let sides = pins.len() - 1;
        let pairs: [_; SIDES] = std::array::from_fn(|at| (pins[at.min(sides)], pins[sides]));
        let wanted = pairs.map(|pair| stamp.across(pair));
        let mut point = Point::default();
        point.numbers().zip(&memory.present[1..]).for_each(|(number, kept)| *number = *kept);
        let is_known = memory.present[0] != 0.0;
        let is_near =
            |point: &Point| (0..SIDES).all(|at| (wanted[at] - point.volts[at]).abs() <= REUSE_VOLTS);
        point = match stamp.purpose {
            Purpose::SmallSignal(hertz) => self.point(wanted, hertz)?,
            _ if is_known && is_near(&point) => point,
            Purpose::Newton { .. } => self.step(&point, wanted)?,
            _ => self.point(wanted, QUASI_STATIC_HERTZ)?,
        };
        stamp.held_back |= !is_near(&point);
        memory.present[0] = 1.0;
        memory.present[1..].iter_mut().zip(point.numbers()).for_each(|(kept, number)| *kept = *number);

        for row in 0..sides {
            let change: f64 =
                (0..sides).map(|at| point.siemens[row][at] * (wanted[at] - point.volts[at])).sum();
            let amps = Dual { value: point.amps[row] + change, slopes: point.siemens[row] };
            stamp.current(pairs[row], amps, &Bias::exact(pairs));
            for column in 0..sides {
                let slot = POINT + INTEGRATED * (row * SIDES + column);
                stamp.capacitance(pairs[row], pairs[column], point.farads[row][column], memory, slot);
            }
        }
        Ok(())
    }
}
