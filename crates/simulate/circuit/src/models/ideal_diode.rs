//! LTspice's ideal diode: three straight lines, with optional rounded corners and current limits.

use super::dual::Dual;
use super::stamp::{Bias, Pair, Stamp};

/// Conduction in one direction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Leg {
    /// The voltage at which it begins; infinite if it never does.
    pub onset: f64,
    pub siemens: f64,
    /// The width of the parabola that joins it to the off state.
    pub rounding: f64,
    /// Infinite if there is none.
    pub limit: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct IdealDiode {
    pub off_siemens: f64,
    pub forward: Leg,
    pub reverse: Leg,
}

impl IdealDiode {
    pub fn stamp(&self, pair: Pair, stamp: &mut Stamp) {
        let volts = stamp.across(pair);
        let (leg, sign) =
            if volts < -self.reverse.onset { (self.reverse, -1.0) } else { (self.forward, 1.0) };
        let (amps, slope) = self.conduct(leg, sign * volts);
        stamp.current(pair, Dual { value: sign * amps, slopes: [slope] }, &Bias::exact([pair]));
    }

    fn conduct(&self, leg: Leg, volts: f64) -> (f64, f64) {
        let (off, beyond) = (self.off_siemens, volts - leg.onset);
        if beyond <= 0.0 {
            return (off * volts, off);
        }
        if beyond < leg.rounding {
            let gained = (leg.siemens - off) * beyond / leg.rounding;
            return (off * volts + 0.5 * gained * beyond, off + gained);
        }
        let at_corner = off * leg.onset + 0.5 * (leg.siemens + off) * leg.rounding;
        let unlimited = leg.siemens * (beyond - leg.rounding);
        if leg.limit.is_infinite() {
            return (at_corner + unlimited, leg.siemens);
        }
        let (room, share) = (leg.limit - at_corner, (unlimited / leg.limit).tanh());
        (at_corner + room * share, leg.siemens * room / leg.limit * (1.0 - share * share))
    }
}
