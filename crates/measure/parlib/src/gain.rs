//! A bipolar transistor's current gain at a chosen current.

use lpt_tester::Tester;

use crate::bipolar::{BASE_CURRENT, COLLECTOR, common_emitter};
use crate::device::Polarity;
use crate::maths::formulas::{percent_error, ratio};
use crate::maths::steps::tdelay;
use crate::report::{BAD_TYPE, Result};
use crate::session::{
    DEFAULT_AMPS, JUNCTION_VOLTS, MAX_AMPS, Search, Session, Smu, Substrate, measure, report,
};
use crate::{Bipolar, Report, Span};

const OVERLOAD: f64 = -2.0;
const TOO_SMALL: f64 = -3.0;
const TOO_LARGE: f64 = -4.0;
const NO_TARGET: f64 = -1.0;
const LEAST_GAIN: f64 = 0.01;
const GREATEST_GAIN: f64 = 1e4;
const SEARCH_ITERATIONS: u32 = 16;

const BASE: Smu = Smu::voltage_source(2, DEFAULT_AMPS);
const EMITTER: Smu = Smu::current_source(3, JUNCTION_VOLTS);

/// The gain, or the sentinel for an absurd one. Forward currents are positive.
fn judged(ic: f64, ib: f64) -> f64 {
    match ratio(ic, ib.abs()) {
        ..LEAST_GAIN => TOO_SMALL,
        gain if gain > GREATEST_GAIN || ib < 0.0 => TOO_LARGE,
        gain => gain,
    }
}

/// `smus` are for the emitter, the base and the collector. The base stays at 0 V.
fn common_base(session: &mut Session, device: Bipolar, smus: [Smu; 3], volts: f64) -> Result<()> {
    let driven = [(smus[0], &[device.e][..]), (smus[1], &[device.b]), (smus[2], &[device.c])];
    session.connect(&driven, &[], Substrate { pin: device.sub, volts })?;
    session.force(smus[1], 0.0)
}

pub fn beta1(tester: &mut Tester, device: Bipolar, ie: f64, vcb: f64, letter: u8) -> f64 {
    const EMITTER_AT_LIMIT: f64 = -5.0;
    let Some(polarity) = Polarity::from_letter(letter) else { return BAD_TYPE };
    measure(tester, |session| {
        common_base(session, device, [EMITTER, BASE, COLLECTOR], 0.0)?;
        session.force(COLLECTOR, polarity.of(vcb))?;
        if session.force_and_read(EMITTER, -polarity.of(ie))?.at_limit {
            return Ok(EMITTER_AT_LIMIT);
        }
        let base = session.read(BASE)?;
        // A starved collector sends its current to the base, which would pass for a low gain.
        if base.at_limit || session.read(COLLECTOR)?.at_limit {
            return Ok(OVERLOAD);
        }
        Ok(judged(ie.abs() - base.value.abs(), polarity.sign() * base.value))
    })
}

/// The outputs are Vbe and Ic.
pub fn beta2(tester: &mut Tester, device: Bipolar, ice: f64, vce: f64, letter: u8) -> Report<2> {
    const PASSES: usize = 20;
    const CURRENT_TOLERANCE: f64 = 1e-3;
    const VCE_TOLERANCE: f64 = 1e-3;
    const OUT_OF_PASSES: f64 = -5.0;
    const EMITTER_AT_LIMIT: f64 = -6.0;
    let Some(polarity) = Polarity::from_letter(letter) else { return Report::sentinel(BAD_TYPE) };
    if ice == 0.0 {
        return Report::sentinel(TOO_SMALL);
    }
    let emitter = Smu::current_source(1, JUNCTION_VOLTS);
    let (collector, base) = (Smu::voltage_source(2, MAX_AMPS), Smu::voltage_source(3, DEFAULT_AMPS));
    report(tester, 0, |session| {
        common_base(session, device, [emitter, base, collector], 0.0)?;
        session.force(collector, 0.0)?;
        let (mut ie, mut vc) = (ice.abs(), 0.0);
        for _ in 0..PASSES {
            let Some(ve) = session.force_and_read(emitter, -polarity.of(ie))?.valid() else {
                return Ok(Report::sentinel(EMITTER_AT_LIMIT));
            };
            let earlier_vc = std::mem::replace(&mut vc, ve + polarity.of(vce));
            session.force(collector, vc)?;
            let (Some(ic), Some(ib)) = (session.read(collector)?.valid(), session.read(base)?.valid()) else {
                return Ok(Report::sentinel(OVERLOAD));
            };
            let gain = judged(polarity.sign() * ic, polarity.sign() * ib);
            // Going on would drive ever more current into a device that does not amplify.
            if gain == TOO_SMALL {
                return Ok(Report::sentinel(gain));
            }
            let shortfall = (ice / ic).abs();
            if (shortfall - 1.0).abs() <= CURRENT_TOLERANCE && (vc - earlier_vc).abs() <= VCE_TOLERANCE {
                return Ok(if gain < 0.0 { Report::sentinel(gain) } else { Report::new(gain, [-ve, ic]) });
            }
            ie = (ie * shortfall).min(MAX_AMPS + DEFAULT_AMPS);
        }
        Ok(Report::sentinel(OUT_OF_PASSES))
    })
}

/// The search of `beta2a` and `beta3a`, with the collector at `volts`.
#[derive(Debug, Clone, Copy)]
pub struct GainSearch {
    pub ice: f64,
    pub volts: f64,
    /// Of the emitter or base current.
    pub span: Span,
    pub vsub: f64,
}

impl GainSearch {
    fn of(&self, source: Smu) -> Search {
        let delay = tdelay(1, self.ice, JUNCTION_VOLTS);
        Search::direct(source, self.span, COLLECTOR, self.ice, SEARCH_ITERATIONS, delay)
    }
}

/// The outputs are Ic, Ie and the percentage by which Ic missed.
pub fn beta2a(tester: &mut Tester, device: Bipolar, search: GainSearch) -> Report<3> {
    const EMITTER_AT_LIMIT: f64 = -3.0;
    if search.ice == 0.0 {
        return Report::sentinel(NO_TARGET);
    }
    report(tester, 0, |session| {
        common_base(session, device, [EMITTER, BASE, COLLECTOR], search.vsub)?;
        session.force(COLLECTOR, search.volts)?;
        // The emitter's current and the collector's have opposite signs.
        let direct = search.of(EMITTER);
        let ie = session.search(&Search { rises: !direct.rises, ..direct })?;
        let emitter = session.force_and_read(EMITTER, ie)?;
        let (ic, ib) = (session.read(COLLECTOR)?, session.read(BASE)?);
        Ok(match (ic.at_limit, emitter.at_limit, ib.at_limit) {
            (false, true, _) => Report::sentinel(EMITTER_AT_LIMIT),
            (false, false, false) => {
                Report::new(ratio(ic.value, ib.value), [ic.value, ie, percent_error(ic.value, search.ice)])
            }
            _ => Report::sentinel(OVERLOAD),
        })
    })
}

/// The outputs are Ib, Ic and the percentage by which Ic missed.
pub fn beta3a(tester: &mut Tester, device: Bipolar, search: GainSearch) -> Report<3> {
    const BASE_AT_LIMIT: f64 = -2.0;
    if search.ice == 0.0 {
        return Report::sentinel(NO_TARGET);
    }
    report(tester, 0, |session| {
        common_emitter(session, device, [COLLECTOR, BASE_CURRENT], search.vsub)?;
        session.force(COLLECTOR, search.volts)?;
        let ib = session.search(&search.of(BASE_CURRENT))?;
        if session.force_and_read(BASE_CURRENT, ib)?.at_limit {
            return Ok(Report::sentinel(BASE_AT_LIMIT));
        }
        let ic = session.read(COLLECTOR)?;
        Ok(Report::new(ic.map(|ic| ratio(ic, ib)), [ib, ic.value, percent_error(ic.value, search.ice)]))
    })
}
