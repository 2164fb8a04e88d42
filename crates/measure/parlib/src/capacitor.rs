//! Capacitance and oxide thickness.

use lpt_instrument::ids::{self, Family, GND};
use lpt_instrument::special::OVERRANGE;
use lpt_instrument::{Lead, Quantity};
use lpt_tester::constants::{KI_CVU_FREQ, KI_CVU_MODEL, KI_CVU_TYPE_CPGP};
use lpt_tester::{Call, Probe, Style, Tester, What};

use crate::TwoTerminal;
use crate::breakdown::Path;
use crate::maths::formulas::oxide_thickness;
use crate::report::{CURRENT_LIMIT, Fault, Result};
use crate::session::{STEP_SECONDS, Session, Smu, Substrate, measure};

pub(crate) const METER: i32 = Family::CapMeter.id(1);
pub(crate) const METER_LOW: i32 = ids::terminal(METER, Lead::Low);

impl Session<'_> {
    /// The capacitance and the conductance in parallel.
    pub(crate) fn read_parallel(&mut self, id: i32) -> Result<[f64; 2]> {
        self.set_mode(id, KI_CVU_MODEL, KI_CVU_TYPE_CPGP.into())?;
        let outcome = self.call(Call::Measure(Probe { id, what: What::Both, style: Style::Integrated }))?;
        let pair = [outcome.value(0), outcome.value(1)];
        pair.into_iter()
            .find(|&value| value >= OVERRANGE)
            .map_or(Ok(pair), |value| Err(Fault::Special(value)))
    }
}

/// A terminal that is also the substrate stays on its instrument: grounding it would short that.
fn with_separate_substrate(device: TwoTerminal) -> TwoTerminal {
    if [device.hi, device.lo].contains(&device.sub) {
        TwoTerminal { sub: Substrate::NONE.pin, ..device }
    } else {
        device
    }
}

fn read_at(session: &mut Session, device: TwoTerminal, value: f64) -> Result<[f64; 2]> {
    let TwoTerminal { hi, lo, sub } = with_separate_substrate(device);
    session.run(Call::Clrcon)?;
    session.run(Call::Setauto { id: METER })?;
    session.join(METER, &[hi])?;
    session.join(METER_LOW, &[lo])?;
    if sub > 0 {
        session.join(GND, &[sub])?;
    }
    session.run(Call::Force { quantity: Quantity::Voltage, id: METER, value })?;
    session.wait(STEP_SECONDS)?;
    session.read_parallel(METER)
}

pub fn cap(tester: &mut Tester, device: TwoTerminal, vbias: f64) -> f64 {
    measure(tester, |session| read_at(session, device, vbias).map(|[farads, _]| farads))
}

/// In angstroms, for an area in square centimetres.
pub fn tox(tester: &mut Tester, device: TwoTerminal, vbias: f64, area: f64) -> f64 {
    const LEAKAGE_TEST: Smu = Smu::voltage_source(1, 1e-6);
    measure(tester, |session| {
        if Path::from(with_separate_substrate(device)).read_at(session, LEAKAGE_TEST, vbias, 0.0)?.at_limit {
            // A large capacitor may only be charging still.
            session.slew(LEAKAGE_TEST, vbias)?;
            if session.read(LEAKAGE_TEST)?.at_limit {
                return Ok(CURRENT_LIMIT);
            }
        }
        let [farads, siemens] = read_at(session, device, vbias)?;
        let hertz = session.value(Call::Getstatus { id: METER, parameter: KI_CVU_FREQ })?;
        Ok(oxide_thickness(farads, siemens, hertz, area))
    })
}
