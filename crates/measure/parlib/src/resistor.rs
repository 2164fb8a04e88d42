//! Resistances, and single readings between groups of pins.

use lpt_tester::Tester;

use crate::breakdown::Path;
use crate::maths::formulas::sheet_resistance;
use crate::report::{NO_CURRENT, Result, VOLTAGE_LIMIT};
use crate::session::*;
use crate::{Report, TwoTerminal};

/// A smaller voltage gives no resistance.
const LEAST_VOLTS: f64 = 2e-3;
/// The most current that proves a sense pin to be in contact.
const CONTACT_AMPS: f64 = 10e-6;

fn two_wire(tester: &mut Tester, device: TwoTerminal, itest: f64, vlim: f64, least_volts: f64) -> f64 {
    if itest == 0.0 {
        return 0.0;
    }
    measure(tester, |session| {
        let volts = Path::from(device).read_at(session, Smu::current_source(1, vlim), itest, 0.0)?;
        Ok(volts.map(|volts| if volts.abs() < least_volts { 0.0 } else { volts / itest }))
    })
}

pub fn res(tester: &mut Tester, device: TwoTerminal, itest: f64) -> f64 {
    two_wire(tester, device, itest, 30.0, 0.0)
}

pub fn res2(tester: &mut Tester, device: TwoTerminal, itest: f64, vlim: f64) -> f64 {
    two_wire(tester, device, itest, vlim, LEAST_VOLTS)
}

pub fn resv(tester: &mut Tester, device: TwoTerminal, volts: f64, ilim: f64) -> f64 {
    measure(tester, |session| {
        let amps = Path::from(device).read_at(session, Smu::voltage_source(1, ilim), volts, 0.0)?;
        Ok(amps.map(|amps| if amps.abs() < LEAST_AMPS { NO_CURRENT } else { volts / amps }))
    })
}

/// A current through one pair of pins, and the voltage across another.
struct FourWire {
    force: TwoTerminal,
    sense: [i32; 2],
    itest: f64,
    vlim: f64,
}

impl FourWire {
    /// The voltage, or the sentinel that the routine returns in place of a resistance.
    fn volts(&self, session: &mut Session) -> Result<std::result::Result<f64, f64>> {
        let (source, meter) = (Smu::current_source(1, self.vlim), Smu::current_source(2, self.vlim));
        let TwoTerminal { hi, lo, sub } = self.force;
        let mut levels = [0.0; 2];
        // An SMU's low is ground, so it reads one pin at a time. Using one SMU for both cancels its offset.
        for (level, pin) in levels.iter_mut().zip(self.sense) {
            session.connect(&[(source, &[hi]), (meter, &[pin])], &[lo], Substrate::grounded(sub))?;
            session.force(meter, 0.0)?;
            let forced = session.charge_and_read(source, self.itest, self.vlim.max(SETTLING_VOLTS))?;
            match (forced.valid(), session.read(meter)?.valid()) {
                (Some(_), Some(volts)) => *level = volts,
                _ => return Ok(Err(VOLTAGE_LIMIT)),
            }
            // An open sense pin floats near 0 V, which would pass for a reading.
            session.force(source, 0.0)?;
            if session.force_and_read(meter, self.itest.clamp(-CONTACT_AMPS, CONTACT_AMPS))?.at_limit {
                return Ok(Err(VOLTAGE_LIMIT));
            }
        }
        Ok(Some(levels[0] - levels[1]).filter(|volts| volts.abs() >= LEAST_VOLTS).ok_or(0.0))
    }
}

/// `sense` is the high pin, then the low.
pub fn res4(tester: &mut Tester, force: TwoTerminal, sense: [i32; 2], itest: f64) -> f64 {
    if itest == 0.0 {
        return 0.0;
    }
    measure(tester, |session| {
        let volts = FourWire { force, sense, itest, vlim: 40.0 }.volts(session)?;
        Ok(volts.map_or_else(|sentinel| sentinel, |volts| volts / itest))
    })
}

/// The pins run round the sample. The output is the ratio of the two orientations.
pub fn rvdp(tester: &mut Tester, pins: [i32; 4], sub: i32, itest: f64) -> Report<1> {
    if itest == 0.0 {
        return Report::sentinel(0.0);
    }
    report(tester, 0, |session| {
        let mut sheets = [0.0; 2];
        for (turn, sheet) in sheets.iter_mut().enumerate() {
            let [hi, lo, far_lo, far_hi] = std::array::from_fn(|corner| pins[(corner + turn) % 4]);
            let (force, sense) = (TwoTerminal { hi, lo, sub }, [far_hi, far_lo]);
            match (FourWire { force, sense, itest, vlim: DEFAULT_VOLTS }).volts(session)? {
                Ok(volts) => *sheet = sheet_resistance(volts, itest),
                Err(sentinel) => return Ok(Report::sentinel(sentinel)),
            }
        }
        Ok(Report::new((sheets[0] + sheets[1]) / 2.0, [sheets[0] / sheets[1]]))
    })
}

/// Reads with `smu` on the high pins, and the low pins grounded. Pins below 1 are unused.
fn between_groups(
    tester: &mut Tester,
    groups: [[i32; 4]; 2],
    smu: Smu,
    read: impl FnOnce(&mut Session) -> Result<Reading>,
) -> f64 {
    let [high, low] = groups.map(|pins| pins.into_iter().filter(|&pin| pin > 0).collect::<Vec<_>>());
    if high.is_empty() || low.is_empty() {
        return 0.0;
    }
    measure(tester, |session| {
        session.connect(&[(smu, &high)], &low, Substrate::NONE)?;
        Ok(read(session)?.or_sentinel())
    })
}

pub fn fimv(tester: &mut Tester, high: [i32; 4], low: [i32; 4], amps: f64) -> f64 {
    let smu = Smu::current_source(1, DEFAULT_VOLTS);
    between_groups(tester, [high, low], smu, |session| session.charge_and_read(smu, amps, SETTLING_VOLTS))
}

pub fn fvmi(tester: &mut Tester, high: [i32; 4], low: [i32; 4], volts: f64) -> f64 {
    let smu = Smu::voltage_source(1, DEFAULT_AMPS);
    between_groups(tester, [high, low], smu, |session| session.force_and_read(smu, volts))
}
