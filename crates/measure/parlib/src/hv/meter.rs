//! Single capacitance readings, with system-level compensation.

use lpt_tester::Tester;
use lpt_tester::constants::{KI_CVU_ACV, KI_CVU_FREQ, KI_INTGPLC};

use super::standards::{self, Subject, corrected, is_special};
use super::{Result, Status, checks, constants};
use crate::maths::compensation::{Parallel, Standards};
use crate::report::Fault;
use crate::session::Session;

/// A meter's test signal and integration time.
#[derive(Debug, Clone, Copy)]
pub struct Signal {
    pub hertz: f64,
    pub volts: f64,
    pub plc: f64,
}

impl Signal {
    /// What the complete tests use.
    pub(super) fn usual(hertz: f64) -> Self {
        Self { hertz, volts: 0.1, plc: 1.0 }
    }

    pub(super) fn apply(self, session: &mut Session, meter: i32) -> Result<()> {
        let modes = [(KI_CVU_FREQ, self.hertz), (KI_CVU_ACV, self.volts), (KI_INTGPLC, self.plc)];
        Ok(modes.into_iter().try_for_each(|(modifier, value)| session.set_mode(meter, modifier, value))?)
    }
}

/// Cp, Gp and D.
pub(super) fn with_dissipation(reading: Parallel, hertz: f64) -> [f64; 3] {
    [reading.cp, reading.gp, if is_special(reading) { reading.cp } else { reading.dissipation(hertz) }]
}

/// The system's standards if `do_comp` asks for them, and otherwise ideal ones.
pub(super) fn system_standards(tester: &Tester, do_comp: i32, hertz: f64) -> Result<Standards> {
    match checks::switch("doComp", do_comp)? {
        true => constants::standards(tester.is_simulated(), hertz),
        false => Ok(Standards::default()),
    }
}

pub(super) fn read(session: &mut Session, meter: i32, system: &Standards, hertz: f64) -> Result<Parallel> {
    match session.read_parallel(meter) {
        Ok(pair) => corrected(system, pair.into(), hertz),
        Err(Fault::Special(value)) => Ok([value; 2].into()),
        Err(fault) => Err(fault.into()),
    }
}

/// Stores a reading under its label. A standard must be a true reading.
pub(super) fn keep(subject: Subject, mode: &str, hertz: f64, reading: Parallel) -> Result<()> {
    if subject != Subject::Device && is_special(reading) {
        return Err(Status::TooLittleData.because("the standard is out of the meter's range"));
    }
    standards::store(&subject.label(mode, hertz), reading)
}

/// `hvcv_intgcg`.
pub fn integrate(tester: &mut Tester, meter: i32, do_comp: i32, hertz: f64) -> Result<Parallel> {
    let system = system_standards(tester, do_comp, hertz)?;
    read(&mut Session(tester), meter, &system, hertz)
}

/// `hvcv_measure`: Cp, Gp and D.
pub fn measure(
    tester: &mut Tester,
    meter: i32,
    dut: &str,
    mode: &str,
    signal: Signal,
    do_comp: i32,
) -> Result<[f64; 3]> {
    let subject = Subject::named(dut)?;
    if mode.is_empty() {
        return Err(Status::UnknownMode.because("mode is empty"));
    }
    checks::frequency(signal.hertz)?;
    checks::within("acv", signal.volts, 1e-4..=2.0)?;
    checks::within("plc", signal.plc, 0.006..=10.002)?;
    let system = system_standards(tester, do_comp, signal.hertz)?;
    let session = &mut Session(tester);
    signal.apply(session, meter)?;
    let reading = read(session, meter, &system, signal.hertz)?;
    keep(subject, mode, signal.hertz, reading)?;
    Ok(with_dissipation(reading, signal.hertz))
}
