//! How a device is wired to a capacitance meter, through the bias tees or directly.

use lpt_instrument::Lead;
use lpt_instrument::ids::{Family, GND, terminal};
use lpt_tester::Call;

use super::bias::high_voltage;
use super::checks::Pins;
use super::{Result, Status};
use crate::capacitor::METER as DIRECT_METER;
use crate::session::{DEFAULT_AMPS, Session, Smu};

pub(super) const TEE_METER: i32 = Family::CapMeter.id(2);
pub(super) const BIAS: Smu = high_voltage(1e-3);
pub(super) const GATE_BIAS: Smu = Smu::voltage_source(1, DEFAULT_AMPS);

/// One terminal of the device.
#[derive(Debug, Clone)]
struct Leg {
    pins: Pins,
    /// Ground if there is none.
    bias: Option<Smu>,
    /// The meter's terminal. With none, the pins are grounded, which guards them.
    lead: Option<Lead>,
}

#[derive(Debug, Clone)]
pub(super) struct Fixture {
    legs: Vec<Leg>,
    /// The middle of its standards' labels.
    pub mode: &'static str,
}

impl Fixture {
    pub fn two_terminal([high, low]: [Pins; 2]) -> Self {
        let high = Leg { pins: high, bias: Some(BIAS), lead: Some(Lead::High) };
        Self { legs: vec![high, Leg { pins: low, bias: None, lead: Some(Lead::Low) }], mode: "2term" }
    }

    pub fn transistor([drain, gate, source]: [Pins; 3], mode: &str) -> Result<Self> {
        // A tee would leave the guard a few ohms from ground, and let Cds leak into Crss.
        const SOURCE_LEADS: [(&str, Option<Lead>); 3] =
            [("Ciss", Some(Lead::High)), ("Coss", Some(Lead::Low)), ("Crss", None)];
        let known = SOURCE_LEADS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(mode));
        let (mode, lead) = known
            .ok_or_else(|| Status::UnknownMode.because(format!("mode {mode:?} is not Ciss, Coss or Crss")))?;
        let legs = vec![
            Leg { pins: drain, bias: Some(BIAS), lead: Some(Lead::High) },
            Leg { pins: gate, bias: Some(GATE_BIAS), lead: Some(Lead::Low) },
            Leg { pins: source, bias: None, lead },
        ];
        Ok(Self { legs, mode })
    }

    /// Leg n goes through tee n. Returns the meter.
    pub fn through_tees(&self, session: &mut Session) -> Result<i32> {
        Self::open(session, TEE_METER)?;
        self.legs.iter().filter_map(|leg| leg.bias).try_for_each(|smu| session.prepare(smu))?;
        for (tee, leg) in (1..).map(|number| Family::BiasTee.id(number)).zip(&self.legs) {
            leg.pins.join(session, if leg.lead.is_some() { tee } else { GND })?;
            if let Some(lead) = leg.lead {
                session.join(terminal(tee, Lead::Bias), &[leg.bias.map_or(GND, |smu| smu.id)])?;
                session.join(terminal(tee, Lead::Signal), &[terminal(TEE_METER, lead)])?;
            }
        }
        Ok(TEE_METER)
    }

    /// To the low-voltage meter, which it returns.
    pub fn directly(&self, session: &mut Session) -> Result<i32> {
        Self::open(session, DIRECT_METER)?;
        for leg in &self.legs {
            leg.pins.join(session, leg.lead.map_or(GND, |lead| terminal(DIRECT_METER, lead)))?;
        }
        Ok(DIRECT_METER)
    }

    fn open(session: &mut Session, meter: i32) -> Result<()> {
        session.run(Call::Clrcon)?;
        Ok(session.run(Call::Setauto { id: meter })?)
    }
}
