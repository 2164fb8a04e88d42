//! One SMU on one pin, with others grounded: breakdown voltages and leakage currents.

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_tester::{Call, Tester};

use crate::device::Polarity;
use crate::maths::steps::{End, linear};
use crate::report::{BAD_TYPE, Result};
use crate::session::{DEFAULT_AMPS, JUNCTION_VOLTS, Reading, Session, Smu, Substrate, count, measure};
use crate::{Bipolar, Fet, Span, TwoTerminal};

/// What `conpin` skips.
const NO_PIN: i32 = -1;
/// A limit that leaves room above the value to be detected.
pub(crate) const HEADROOM: f64 = 1.25;

/// The pin that SMU1 drives, and those that are grounded. Any other is open.
#[derive(Debug, Clone, Copy)]
pub struct Path {
    driven: i32,
    grounded: [i32; 2],
    sub: i32,
}

/// A voltage sweep that stops at a current.
#[derive(Debug, Clone, Copy)]
pub struct Ramp {
    pub span: Span,
    pub nstep: i32,
    pub ipgm: f64,
    pub udelay: f64,
}

impl From<TwoTerminal> for Path {
    fn from(TwoTerminal { hi, lo, sub }: TwoTerminal) -> Self {
        Self::new(hi, [lo, NO_PIN], sub)
    }
}

impl Bipolar {
    pub fn cbo(self) -> Path {
        Path::new(self.c, [self.b, NO_PIN], self.sub)
    }

    pub fn ceo(self) -> Path {
        Path::new(self.c, [self.e, NO_PIN], self.sub)
    }

    pub fn ces(self) -> Path {
        Path::new(self.c, [self.e, self.b], self.sub)
    }

    pub fn ebo(self) -> Path {
        Path::new(self.e, [self.b, NO_PIN], self.sub)
    }
}

impl Fet {
    pub fn dss(self) -> Path {
        Path::new(self.d, [self.g, self.s], self.sub)
    }
}

impl Path {
    pub(crate) fn new(driven: i32, grounded: [i32; 2], sub: i32) -> Self {
        Self { driven, grounded, sub }
    }

    pub(crate) fn connect(self, session: &mut Session, smu: Smu, vsub: f64) -> Result<()> {
        session.connect(&[(smu, &[self.driven])], &self.grounded, Substrate { pin: self.sub, volts: vsub })
    }

    pub(crate) fn read_at(self, session: &mut Session, smu: Smu, level: f64, vsub: f64) -> Result<Reading> {
        self.connect(session, smu, vsub)?;
        session.force_and_read(smu, level)
    }

    /// The voltage at a current, or 2e21 at the limit.
    pub fn voltage_at(self, tester: &mut Tester, ipgm: f64, vlim: f64) -> f64 {
        measure(tester, |session| {
            Ok(self.read_at(session, Smu::current_source(1, vlim), ipgm, 0.0)?.or_sentinel())
        })
    }

    /// The same, with the current's sign taken from the type.
    pub fn breakdown(self, tester: &mut Tester, ipgm: f64, vlim: f64, letter: u8) -> f64 {
        Polarity::from_letter(letter)
            .map_or(BAD_TYPE, |polarity| self.voltage_at(tester, polarity.of(ipgm), vlim))
    }

    /// The step of a sweep at which the current is reached.
    pub fn swept_breakdown(self, tester: &mut Tester, ramp: Ramp, letter: u8) -> f64 {
        let Some(polarity) = Polarity::from_letter(letter) else { return BAD_TYPE };
        let (smu, span) = (Smu::voltage_source(1, HEADROOM * ramp.ipgm), polarity.of_span(ramp.span));
        measure(tester, |session| {
            self.connect(session, smu, 0.0)?;
            session.run(Call::Range { quantity: Current, id: smu.id, range: smu.limit })?;
            session.set_trigger(smu, polarity == Polarity::N, polarity.of(ramp.ipgm))?;
            let (Span(start, end), points, delay) = (span, ramp.nstep.max(0) as u32, ramp.udelay);
            let level = session.value(Call::BreakdownSweep {
                quantity: Voltage,
                id: smu.id,
                start,
                end,
                points,
                delay,
            })?;
            let is_triggered = End::of_sweep(level, span) != Some(End::Stop);
            let level = match is_triggered && session.confirms() {
                true => {
                    confirm_breakdown(session, Ramp { span, ipgm: polarity.of(ramp.ipgm), ..ramp }, level)?
                }
                false => level,
            };
            Ok(End::of_sweep(level, span).map_or(level, End::sentinel))
        })
    }

    /// The current at a voltage, even if it is at the default limit.
    pub fn leakage(self, tester: &mut Tester, volts: f64, vsub: f64) -> f64 {
        measure(tester, |session| {
            Ok(self.read_at(session, Smu::voltage_source(1, DEFAULT_AMPS), volts, vsub)?.value)
        })
    }

    /// The current at a voltage, or 4e21 at the limit.
    pub fn current_at(self, tester: &mut Tester, volts: f64, ilim: f64, vsub: f64) -> f64 {
        measure(tester, |session| {
            Ok(self.read_at(session, Smu::voltage_source(1, ilim), volts, vsub)?.or_sentinel())
        })
    }
}

/// The current that charges a large capacitance trips a sweep as a breakdown does. So the current is forced, and
/// if the device then holds more than the sweep's `level`, the result is the step that reaches that voltage.
/// If it holds less, the sweep has snapped it back or destroyed it, and `level` stands.
fn confirm_breakdown(session: &mut Session, ramp: Ramp, level: f64) -> Result<f64> {
    /// How much more is too much for noise and drift.
    const MARGIN: f64 = 2e-3;
    let Span(start, stop) = ramp.span;
    let source = Smu::current_source(1, stop);
    session.prepare(source)?;
    let held = session.force_and_read(source, ramp.ipgm)?.value.abs();
    if held <= level.abs() * (1.0 + MARGIN) || stop.abs() <= start.abs() {
        return Ok(level);
    }
    let mut steps = linear(ramp.span, count(ramp.nstep));
    Ok(if session.was_limited(source)? {
        stop
    } else {
        steps.find(|step| step.abs() >= held).unwrap_or(stop)
    })
}

pub fn iebo(tester: &mut Tester, device: Bipolar, vebo: f64, vsub: f64) -> f64 {
    device.ebo().current_at(tester, vebo, 1e-3, vsub)
}

pub fn vf(tester: &mut Tester, device: TwoTerminal, itest: f64) -> f64 {
    Path::from(device).voltage_at(tester, itest, JUNCTION_VOLTS)
}
