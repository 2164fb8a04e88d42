//! Measuring the system-level constants.

use lpt_tester::Tester;

use super::checks::{self, Pins};
use super::constants::{self, Constants};
use super::fixture::Fixture;
use super::meter::Signal;
use super::{Result, Status};
use crate::maths::compensation::Parallel;
use crate::session::{STEP_SECONDS, Session, frame};

/// What `hvcv_genCompFreq` covers.
pub const FREQUENCIES: [f64; 8] = [10e3, 20e3, 50e3, 100e3, 200e3, 500e3, 1e6, 2e6];
/// A load that adds less than this to the open is not under the probes.
const LEAST_LOAD_FARADS: f64 = 0.5e-12;
/// The admittances of the open, the load and the short must differ by these factors.
const LEAST_CONTRAST: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub struct Calibration {
    /// The load's high and low pins, and a pin that touches nothing.
    pub pins: [i32; 3],
    /// With 2, the low-voltage meter reads the load.
    pub meters: i32,
    /// The load's value, with one meter.
    pub given: Parallel,
}

fn read_all(session: &mut Session, meter: i32, frequencies: &[f64]) -> Result<Vec<Parallel>> {
    let read = |&hertz: &f64| {
        Signal::usual(hertz).apply(session, meter)?;
        session.wait(STEP_SECONDS)?;
        Ok(session.read_parallel(meter)?.into())
    };
    frequencies.iter().map(read).collect()
}

fn check_contrast(hertz: f64, constants: &Constants) -> Result<()> {
    let [open, short, load, reference] =
        [constants.open, constants.short, constants.load, constants.reference].map(Parallel::from);
    let size = |reading: Parallel| reading.admittance(hertz).norm();
    let least = size([LEAST_LOAD_FARADS, 0.0].into());
    let is_load = size(load.minus(open)) > least && size(reference) > least;
    if is_load && LEAST_CONTRAST * size(open) < size(load) && LEAST_CONTRAST * size(load) < size(short) {
        return Ok(());
    }
    Err(Status::TooLittleData.because(format!("at {hertz} Hz the load is too like the open or the short")))
}

impl Calibration {
    /// The file changes only if every frequency succeeds.
    pub fn run(&self, tester: &mut Tester, frequencies: &[f64]) -> Result<()> {
        let [high, low, spare] = self.pins;
        let [high, low, spare] =
            Pins::check([(&[high], Status::HighPin), (&[low], Status::LowPin), (&[spare], Status::LowPin)])?;
        frequencies.iter().try_for_each(|&hertz| checks::frequency(hertz))?;
        checks::within("CMTRs", self.meters.into(), 1.0..=2.0)?;
        if self.meters == 1 {
            checks::within("the load's capacitance", self.given.cp, LEAST_LOAD_FARADS..=1e-6)?;
            checks::within("the load's conductance", self.given.gp, -1.0..=1.0)?;
        }
        let [load, open, short] = [[&high, &low], [&high, &spare], [&spare, &spare]]
            .map(|pins| Fixture::two_terminal(pins.map(Pins::clone)));
        let measured = frame(tester, |session| {
            let mut read = |fixture: &Fixture, is_direct: bool| {
                let meter =
                    if is_direct { fixture.directly(session) } else { fixture.through_tees(session) }?;
                read_all(session, meter, frequencies)
            };
            let (loads, opens, shorts) = (read(&load, false)?, read(&open, false)?, read(&short, false)?);
            let references = match self.meters {
                1 => vec![self.given; frequencies.len()],
                _ => read(&load, true)?
                    .into_iter()
                    .zip(read(&open, true)?)
                    .map(|(load, open)| load.minus(open))
                    .collect(),
            };
            let entry = |(index, &hertz): (usize, &f64)| {
                let [open, short, load, reference] =
                    [&opens, &shorts, &loads, &references].map(|all| [all[index].cp, all[index].gp]);
                let constants = Constants { open, short, load, reference };
                check_contrast(hertz, &constants).map(|()| (hertz, constants))
            };
            frequencies.iter().enumerate().map(entry).collect::<Result<Vec<_>>>()
        })?;
        constants::update(tester.is_simulated(), &measured)
    }
}
