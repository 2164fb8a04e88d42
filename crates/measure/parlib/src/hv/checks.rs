//! Checks of pins, levels and switches.

use std::ops::RangeInclusive;

use lpt_instrument::Code;
use lpt_instrument::ids::{CHUCK, GND};

use super::{Failure, Result, Status};
use crate::report::Fault;

pub const MOST_VOLTS: f64 = 3000.0;
pub const MOST_GATE_VOLTS: f64 = 200.0;
pub const LEAST_LIMIT: f64 = 1e-10;
pub const MOST_SECONDS: f64 = 2000.0;

pub fn within(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Status::OutOfRange.because(format!(
        "{name} is {value:?}; it must be {:?} to {:?}",
        range.start(),
        range.end()
    )))
}

pub fn voltage(name: &str, volts: f64) -> Result<()> {
    within(name, volts, -MOST_VOLTS..=MOST_VOLTS)
}

/// The magnitude of a current limit, which the 2657A must be able to give at `volts`.
pub fn current_limit(name: &str, amps: f64, volts: f64) -> Result<()> {
    within(name, amps.abs(), LEAST_LIMIT..=if volts.abs() > 1500.0 { 0.02 } else { 0.12 })
}

pub fn frequency(hertz: f64) -> Result<()> {
    within("freq", hertz, 10e3..=2e6)
}

pub fn switch(name: &str, value: i32) -> Result<bool> {
    within(name, value.into(), 0.0..=1.0).map(|()| value == 1)
}

/// The pins of one terminal of a device.
#[derive(Debug, Clone)]
pub struct Pins {
    pub list: Vec<i32>,
    /// For a pin that is not valid.
    status: Status,
}

impl Pins {
    /// Skips pins below 1. Each group comes with the status for a bad pin; one that is in two groups is -2.
    pub fn check<const N: usize>(groups: [(&[i32], Status); N]) -> Result<[Self; N]> {
        let groups = groups.map(|(pins, status)| Self {
            list: pins.iter().copied().filter(|&pin| pin > 0).collect(),
            status,
        });
        for (index, Self { list, status }) in groups.iter().enumerate() {
            if list.is_empty() {
                return Err(status.because("a terminal has no pin"));
            }
            if let Some(id) = list.iter().find(|&&pin| pin >= GND && pin != CHUCK) {
                return Err(status.because(format!("{id} is neither a pin nor the chuck")));
            }
            if let Some(pin) =
                list.iter().find(|pin| groups[..index].iter().any(|other| other.list.contains(pin)))
            {
                return Err(Status::LowPin.because(format!("pin {pin} is on two terminals")));
            }
        }
        Ok(groups)
    }

    pub fn high_and_low(high: &[i32], low: &[i32]) -> Result<[Self; 2]> {
        Self::check([(high, Status::HighPin), (low, Status::LowPin)])
    }

    /// Drain, gate and source.
    pub fn transistor([drain, gate, source]: [i32; 3]) -> Result<[Self; 3]> {
        Self::check([(&[drain], Status::HighPin), (&[gate], Status::HighPin), (&[source], Status::LowPin)])
    }

    /// Only the tester knows which pins it has.
    pub fn join(&self, session: &mut crate::session::Session, terminal: i32) -> Result<()> {
        session.join(terminal, &self.list).map_err(|fault| blame(fault, &[Code::NotAPin], self.status))
    }
}

/// Turns the tester's refusal of an argument into the status for that argument.
pub fn blame(fault: Fault, codes: &[Code], status: Status) -> Failure {
    match &fault {
        Fault::Tester(error) if codes.iter().any(|&code| error.is(code)) => status.because(error.to_string()),
        _ => fault.into(),
    }
}
