//! A MOSFET's currents and voltages at given biases.

use lpt_tester::Tester;

use crate::breakdown::HEADROOM;
use crate::device::Polarity;
use crate::maths::arrays::peak;
use crate::maths::formulas::ratio;
use crate::maths::steps::linear;
use crate::report::{CURRENT_LIMIT, Result};
use crate::session::*;
use crate::settling::noise;
use crate::{Fet, Report, Span};

pub(crate) const DRAIN: Smu = Smu::voltage_source(1, DEFAULT_AMPS);
pub(crate) const GATE: Smu = Smu::voltage_source(2, DEFAULT_AMPS);
const STRONG_DRAIN: Smu = Smu::voltage_source(1, MAX_AMPS);
const STRONG_GATE: Smu = Smu::voltage_source(2, MAX_AMPS);

#[derive(Debug, Clone, Copy)]
pub struct Bias {
    pub vds: f64,
    pub vbs: f64,
}

impl Bias {
    /// With the signs that turn a transistor of this type on and keep its substrate reverse-biased.
    pub(crate) fn signed(self, polarity: Polarity) -> Self {
        Self { vds: polarity.of(self.vds), vbs: -polarity.of(self.vbs) }
    }
}

/// `smus` are for the drain and the gate.
pub(crate) fn common_source(session: &mut Session, device: Fet, smus: [Smu; 2], volts: f64) -> Result<()> {
    let driven = [(smus[0], &[device.d][..]), (smus[1], &[device.g])];
    session.connect(&driven, &[device.s], Substrate { pin: device.sub, volts })
}

/// Connects, then forces the substrate, the gate and the drain, in that order.
pub(crate) fn turn_on(
    session: &mut Session,
    device: Fet,
    smus: [Smu; 2],
    vgs: f64,
    bias: Bias,
) -> Result<()> {
    common_source(session, device, smus, bias.vbs)?;
    session.force(smus[1], vgs)?;
    session.force(smus[0], bias.vds)
}

/// The chord conductance; the output is the drain current.
pub fn gd(tester: &mut Tester, device: Fet, vgs: f64, bias: Bias) -> Report<1> {
    report(tester, 0, |session| {
        turn_on(session, device, [DRAIN, GATE], vgs, bias)?;
        let id = session.read(DRAIN)?.value;
        Ok(Report::new(ratio(id, bias.vds), [id]))
    })
}

pub fn id1(tester: &mut Tester, device: Fet, vgs: f64, bias: Bias) -> f64 {
    gd(tester, device, vgs, bias).outputs[0]
}

fn diode_connected(session: &mut Session, device: Fet, smu: Smu, level: f64, volts: f64) -> Result<Reading> {
    session.connect(&[(smu, &[device.d, device.g])], &[device.s], Substrate { pin: device.sub, volts })?;
    session.force_and_read(smu, level)
}

pub fn idsat(tester: &mut Tester, device: Fet, bias: Bias) -> f64 {
    measure(tester, |session| Ok(diode_connected(session, device, DRAIN, bias.vds, bias.vbs)?.value))
}

pub fn vgsat(tester: &mut Tester, device: Fet, ipgm: f64, vlim: f64, vsub: f64) -> f64 {
    let smu = Smu::current_source(1, vlim);
    measure(tester, |session| Ok(diode_connected(session, device, smu, ipgm, vsub)?.or_sentinel()))
}

/// The terminal that a curve sweeps, with the other one's voltage.
#[derive(Debug, Clone, Copy)]
pub enum Swept {
    Gate { vds: f64 },
    Drain { vgs: f64 },
}

#[derive(Debug, Clone, Copy)]
pub struct Curve {
    pub swept: Swept,
    pub span: Span,
    pub vbs: f64,
    pub npts: i32,
}

impl Curve {
    pub fn levels(&self) -> impl Iterator<Item = f64> {
        linear(self.span, count(self.npts))
    }

    pub(crate) fn sweep(&self, session: &mut Session, device: Fet, limited: Limited) -> Result<Vec<Reading>> {
        let (source, vgs, vds) = match self.swept {
            Swept::Gate { vds } => (STRONG_GATE, self.span.0, vds),
            Swept::Drain { vgs } => (STRONG_DRAIN, vgs, self.span.0),
        };
        turn_on(session, device, [STRONG_DRAIN, STRONG_GATE], vgs, Bias { vds, vbs: self.vbs })?;
        session.sweep(source, self.span, count(self.npts), [STRONG_DRAIN], limited).map(|[id]| id)
    }

    /// The drain currents, or what stands in for all of them.
    pub fn currents(&self, tester: &mut Tester, device: Fet) -> std::result::Result<Vec<f64>, f64> {
        let readings = frame(tester, |session| self.sweep(session, device, Limited::Kept));
        readings.map(|id| id.iter().map(|id| id.value).collect()).map_err(|fault| fault.value())
    }
}

/// The peak substrate current; the output is the gate voltage there.
pub fn isubmx(
    tester: &mut Tester,
    device: Fet,
    bias: Bias,
    vgs: Span,
    npts: i32,
    drain_amps: f64,
) -> Report<1> {
    const NO_SUBSTRATE: f64 = -1.0;
    if device.sub < 1 {
        return Report::sentinel(NO_SUBSTRATE);
    }
    let (drain, substrate) = (Smu::voltage_source(1, drain_amps), Smu::voltage_source(3, DEFAULT_AMPS));
    let points = count(npts.clamp(2, 100));
    report(tester, 0, |session| {
        let driven = [(drain, &[device.d][..]), (GATE, &[device.g]), (substrate, &[device.sub])];
        session.connect(&driven, &[device.s], Substrate::NONE)?;
        session.force(substrate, bias.vbs)?;
        session.force(GATE, vgs.0)?;
        session.force(drain, bias.vds)?;
        let [isub, id] = session.sweep(GATE, vgs, points, [substrate, drain], Limited::Marked)?;
        if isub.iter().chain(&id).any(|reading| reading.at_limit) {
            return Ok(Report::sentinel(CURRENT_LIMIT));
        }
        let at = peak(isub.iter().map(|reading| reading.value.abs())).unwrap_or(0);
        let found = isub.iter().zip(linear(vgs, points)).nth(at);
        Ok(found.map_or(Report::sentinel(0.0), |(isub, volts)| Report::new(isub.value, [volts])))
    })
}

/// A bisection of the gate, point by point, until the drain current is near enough to a target.
#[derive(Debug, Clone, Copy)]
pub struct Approach {
    pub span: Span,
    pub amps: f64,
    /// A fraction of `amps`.
    pub tolerance: f64,
    pub passes: i32,
}

pub(crate) const OUT_OF_PASSES: i32 = -3;

impl Approach {
    /// The gate voltage; the output is the last drain current, and the flag the number of passes.
    pub(crate) fn run(&self, session: &mut Session, gate: Smu, polarity: Polarity) -> Result<Report<1>> {
        let found = self.bisect(session, polarity, |session, level, highest| {
            session.force(gate, level)?;
            session.settle(gate.limit, highest)?;
            session.read(DRAIN)
        })?;
        if !session.confirms() {
            return Ok(found);
        }
        // A hit may have been the current on its way past the target.
        let floor = noise(DRAIN, self.amps.abs());
        if found.flag != OUT_OF_PASSES {
            let id = session.read_again(gate, found.value, DRAIN)?.value;
            if (id - found.outputs[0]).abs() <= 0.1 * self.tolerance * self.amps.abs() + floor {
                return Ok(found);
            }
        }
        session.prepare_to_watch(gate)?;
        self.bisect(session, polarity, |session, level, _| session.read_settled(gate, level, DRAIN, floor))
    }

    /// `read` gives the drain current at a gate voltage, and is told the highest that is still in question.
    fn bisect(
        &self,
        session: &mut Session,
        polarity: Polarity,
        read: impl Fn(&mut Session, f64, f64) -> Result<Reading>,
    ) -> Result<Report<1>> {
        let (a, b) = (self.span.0.abs(), self.span.1.abs());
        let (mut off, mut on) = if a <= b { (a, b) } else { (b, a) };
        let (target, mut id) = (self.amps.abs(), 0.0);
        // Further passes could not change a double.
        for pass in 1..=self.passes.min(f64::MANTISSA_DIGITS as i32) {
            let middle = (off + on) / 2.0;
            let drain = read(session, polarity.of(middle), on)?;
            id = drain.value;
            // In compliance the transistor would pass any amount more.
            let excess = if drain.at_limit && session.was_limited(DRAIN)? {
                polarity.sign() * id * f64::INFINITY
            } else {
                polarity.sign() * id - target
            };
            if excess.abs() <= self.tolerance * target {
                return Ok(Report::new(polarity.of(middle), [id]).with_flag(pass));
            }
            *(if excess > 0.0 { &mut on } else { &mut off }) = middle;
        }
        Ok(Report::new(0.0, [id]).with_flag(OUT_OF_PASSES))
    }
}

/// As [`Approach::run`], with negative flags for failures.
pub fn vg2(tester: &mut Tester, device: Fet, letter: u8, bias: Bias, approach: Approach) -> Report<1> {
    const BAD_TYPE: i32 = -1;
    const BAD_ORDER: i32 = -2;
    const NO_WINDOW: i32 = -4;
    const NEGATIVE_PASSES: i32 = -5;
    const TESTER_FAILED: i32 = -6;
    let Some(polarity) = Polarity::from_letter(letter) else { return Report::flagged(BAD_TYPE) };
    let refusals = [
        (approach.span.0.abs() >= approach.span.1.abs(), BAD_ORDER),
        (approach.amps.abs() * approach.tolerance <= 0.0, NO_WINDOW),
        (approach.passes < 0, NEGATIVE_PASSES),
    ];
    if let Some((_, flag)) = refusals.into_iter().find(|refusal| refusal.0) {
        return Report::flagged(flag);
    }
    let gate = Smu::voltage_source(2, HEADROOM * approach.amps);
    report(tester, TESTER_FAILED, |session| {
        turn_on(session, device, [DRAIN, gate], polarity.of(approach.span.0), bias.signed(polarity))?;
        approach.run(session, gate, polarity)
    })
}

/// [`vg2`] from 0 V to `vlim`, with a tolerance of our choosing.
pub fn vg2a(tester: &mut Tester, device: Fet, letter: u8, bias: Bias, amps: f64, vlim: f64) -> Report<1> {
    vg2(tester, device, letter, bias, Approach { span: Span(0.0, vlim), amps, tolerance: 0.01, passes: 20 })
}
