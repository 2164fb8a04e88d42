//! A bipolar transistor with its emitter grounded: currents, Early voltage and series resistances.

use lpt_tester::{MOST_POINTS, Tester};

use crate::device::Polarity;
use crate::maths::arrays::peak;
use crate::maths::fit::{LEAST_SLOPE, Line, NoResistance, resistance_past_flyback};
use crate::maths::formulas::ratio;
use crate::maths::steps::{linear, logarithmic};
use crate::report::{BAD_TYPE, Result};
use crate::session::*;
use crate::settling::{noise, was_early};
use crate::{Bipolar, Report, Span};

pub(crate) const COLLECTOR: Smu = Smu::voltage_source(1, MAX_AMPS);
pub(crate) const BASE_CURRENT: Smu = Smu::current_source(2, JUNCTION_VOLTS);
const BASE_VOLTAGE: Smu = Smu::voltage_source(2, MAX_AMPS);
const TOO_FEW_POINTS: i32 = NoResistance::TooFewPoints as i32;

/// `smus` are for the collector and the base.
pub(crate) fn common_emitter(
    session: &mut Session,
    device: Bipolar,
    smus: [Smu; 2],
    volts: f64,
) -> Result<()> {
    let driven = [(smus[0], &[device.c][..]), (smus[1], &[device.b])];
    session.connect(&driven, &[device.e], Substrate { pin: device.sub, volts })
}

fn gain(ic: Reading, ib: Reading) -> f64 {
    ic.valid().zip(ib.valid()).map_or(0.0, |(ic, ib)| ratio(ic, ib))
}

/// The gain; the outputs are Ib and Ic.
pub fn ibic1(tester: &mut Tester, device: Bipolar, vce: f64, vbe: f64, vsub: f64) -> Report<2> {
    report(tester, 0, |session| {
        common_emitter(session, device, [COLLECTOR, BASE_VOLTAGE], vsub)?;
        session.force(COLLECTOR, vce)?;
        session.force(BASE_VOLTAGE, vbe)?;
        let (ic, ib) = (session.read(COLLECTOR)?, session.read(BASE_VOLTAGE)?);
        Ok(Report::new(gain(ic, ib), [ib.or_sentinel(), ic.or_sentinel()]))
    })
}

/// The largest gain, with Ic there as the output; then Ic and the gain at each point, unless the tester fails.
pub fn bice(
    tester: &mut Tester,
    device: Bipolar,
    vce: f64,
    vbe: Span,
    vsub: f64,
    npts: i32,
) -> (Report<1>, [Vec<f64>; 2]) {
    let (mut currents, mut gains) = (Vec::new(), Vec::new());
    let best = report(tester, 1, |session| {
        common_emitter(session, device, [COLLECTOR, BASE_VOLTAGE], vsub)?;
        session.force(COLLECTOR, vce)?;
        let [ic, ib] =
            session.sweep(BASE_VOLTAGE, vbe, count(npts), [COLLECTOR, BASE_VOLTAGE], Limited::Marked)?;
        (currents, gains) = ic.into_iter().zip(ib).map(|(ic, ib)| (ic.or_sentinel(), gain(ic, ib))).unzip();
        Ok(peak(gains.iter().copied())
            .map_or(Report::sentinel(0.0), |at| Report::new(gains[at], [currents[at]])))
    });
    (best, if best.flag == 0 { [currents, gains] } else { Default::default() })
}

/// The Early voltage; the outputs are the slope and the correlation.
pub fn ev(tester: &mut Tester, device: Bipolar, ibe: f64, vce: Span, npts: i32, vsub: f64) -> Report<2> {
    const NO_DATA: i32 = 1;
    const ZERO_SLOPE: i32 = 2;
    const BASE_AT_LIMIT: i32 = 3;
    if npts < 2 {
        return Report::flagged(NO_DATA);
    }
    let collector = Smu::voltage_source(1, DEFAULT_AMPS);
    report(tester, NO_DATA, |session| {
        common_emitter(session, device, [collector, BASE_CURRENT], vsub)?;
        session.force(collector, vce.0)?;
        if session.force_and_read(BASE_CURRENT, ibe)?.at_limit {
            return Ok(Report::flagged(BASE_AT_LIMIT));
        }
        let [ic] = session.sweep(collector, vce, count(npts), [collector], Limited::Marked)?;
        let points: Vec<_> =
            linear(vce, ic.len()).zip(ic).filter_map(|(v, i)| Some((v, i.valid()?))).collect();
        Ok(match Line::fit(&points) {
            None => Report::flagged(NO_DATA),
            Some(line) if line.slope.abs() < LEAST_SLOPE => Report::flagged(ZERO_SLOPE),
            Some(line) => Report::new(line.x_at(0.0), [line.slope, line.r]),
        })
    })
}

/// Getreu's method: Vce in saturation against a current. `drive` forces that current, waits, and gives the base current.
fn saturation_resistance(
    tester: &mut Tester,
    device: Bipolar,
    (collector, vsub): (Smu, f64),
    levels: impl Iterator<Item = f64>,
    drive: impl Fn(&mut Session, f64) -> Result<f64>,
) -> Report<1> {
    report(tester, TOO_FEW_POINTS, |session| {
        common_emitter(session, device, [collector, BASE_CURRENT], vsub)?;
        session.force(collector, 0.0)?;
        let mut points = Vec::new();
        // The first point has the largest step, so it shows whether the device keeps up.
        let mut is_slow = None;
        for amps in levels {
            let base = drive(session, amps)?;
            let (mut vce, mut vbe) = (session.read(collector)?, session.read(BASE_CURRENT)?);
            let floor = noise(collector, 0.0);
            if session.confirms() && is_slow.is_none() {
                let (late_vbe, late_vce) =
                    (session.read_again(BASE_CURRENT, base, BASE_CURRENT)?, session.read(collector)?);
                is_slow = Some(was_early(vbe, late_vbe, floor) || was_early(vce, late_vce, floor));
            }
            if is_slow == Some(true) {
                vce = session.read_settled(BASE_CURRENT, base, collector, floor)?;
                vbe = session.read(BASE_CURRENT)?;
            }
            points.extend(vce.valid().filter(|_| !vbe.at_limit).map(|volts| (volts, amps)));
        }
        Ok(match resistance_past_flyback(points) {
            Ok((ohms, r)) => Report::new(ohms, [r]),
            Err(reason) => Report::flagged(reason as i32),
        })
    })
}

/// The output is the correlation.
pub fn rcsat(tester: &mut Tester, device: Bipolar, ice: Span, beta: f64, vsub: f64, npts: i32) -> Report<1> {
    if beta == 0.0 || count(npts) > MOST_POINTS {
        return Report::flagged(TOO_FEW_POINTS);
    }
    let collector = Smu::current_source(1, 16.0);
    // With no current the transistor is not in saturation, and its 0 V would start the fit.
    let levels = linear(ice, count(npts)).filter(|amps| amps.abs() >= LEAST_AMPS);
    saturation_resistance(tester, device, (collector, vsub), levels, |session, ic| {
        session.force(BASE_CURRENT, ic / beta)?;
        session.force(collector, ic)?;
        session.settle(ic / beta, collector.limit).map(|()| ic / beta)
    })
}

/// The output is the correlation.
pub fn re(tester: &mut Tester, device: Bipolar, ib: Span, vsub: f64, npts: i32) -> Report<1> {
    const BAD_RANGE: i32 = 3;
    let Some(levels) = logarithmic(ib, count(npts)).filter(|_| count(npts) <= MOST_POINTS) else {
        return Report::flagged(BAD_RANGE);
    };
    saturation_resistance(
        tester,
        device,
        (Smu::current_source(1, DEFAULT_VOLTS), vsub),
        levels,
        |session, ib| {
            session.force(BASE_CURRENT, ib)?;
            session.settle(ib, SETTLING_VOLTS).map(|()| ib)
        },
    )
}

pub fn vbes(tester: &mut Tester, Bipolar { e, b, c, sub }: Bipolar, ipgm: f64, letter: u8) -> f64 {
    let (anode, cathode) = match Polarity::from_letter(letter) {
        Some(Polarity::N) => (b, e),
        Some(Polarity::P) => (e, b),
        None => return BAD_TYPE,
    };
    crate::breakdown::Path::new(anode, [cathode, c], sub).voltage_at(tester, ipgm.abs(), JUNCTION_VOLTS)
}
