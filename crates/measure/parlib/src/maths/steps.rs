//! Levels, waits and the ends of searches.

use crate::Span;

const PIN_FARADS: f64 = 100e-12;
const PIN_LEAKAGE: f64 = 1e-12;
const SHORTEST_WAIT: f64 = 1e-3;
pub(crate) const LONGEST_WAIT: f64 = 30.0;
/// A result this near to an end of its span is on that end.
const END_VOLTS: f64 = 1e-3;

/// The seconds in which `amps` charges `pins` pins to `volts`.
pub fn tdelay(pins: i32, amps: f64, volts: f64) -> f64 {
    let charge = (f64::from(pins) * PIN_FARADS * volts).abs();
    (SHORTEST_WAIT + charge / (amps.abs() - PIN_LEAKAGE).max(PIN_LEAKAGE)).min(LONGEST_WAIT)
}

/// Whether a search from `low` to `high` needs a greater-than trigger.
pub fn fndtrg(low: f64, high: f64) -> bool {
    low < high
}

/// Both ends are included; a single point is the start.
pub fn linear(Span(start, stop): Span, points: usize) -> impl Iterator<Item = f64> {
    (0..points).map(move |index| match index {
        0 => start,
        _ if index + 1 == points => stop,
        _ => start + index as f64 * (stop - start) / (points - 1) as f64,
    })
}

/// As [`linear`], in equal ratios. `None` without points, or if the span includes or touches zero.
pub fn logarithmic(Span(start, stop): Span, points: usize) -> Option<impl Iterator<Item = f64>> {
    let ratio = stop / start;
    let level = move |power: f64| if power == 1.0 { stop } else { start * ratio.powf(power) };
    (points > 0 && ratio > 0.0 && ratio.is_finite()).then(|| linear(Span(0.0, 1.0), points).map(level))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Start,
    Stop,
}

impl End {
    /// The end of its span on which a sweep finished, if any.
    pub fn of_sweep(level: f64, span: Span) -> Option<Self> {
        Self::within(END_VOLTS, level, span)
    }

    /// The same for a bisection, which never quite reaches an end.
    pub fn of_search(level: f64, span: Span, iterations: u32) -> Option<Self> {
        Self::within(END_VOLTS.max(span.width() / f64::from(iterations).exp2()), level, span)
    }

    fn within(tolerance: f64, level: f64, Span(start, stop): Span) -> Option<Self> {
        let ends = [(stop, Self::Stop), (start, Self::Start)];
        ends.into_iter().find(|(end, _)| (level - end).abs() <= tolerance).map(|(_, which)| which)
    }

    pub(crate) fn sentinel(self) -> f64 {
        match self {
            Self::Start => crate::report::AT_START,
            Self::Stop => crate::report::AT_STOP,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::testing::assert_near;

    #[test]
    fn waits_are_charge_over_current_within_bounds() {
        assert_near(tdelay(1, 1e-6, 30.0), 4e-3, 1e-5);
        assert_near(tdelay(2, -1e-6, -30.0), 7e-3, 1e-5);
        assert_eq!((tdelay(1, 0.0, 30.0), tdelay(0, 1.0, 1.0)), (30.0, 1e-3));
    }

    #[test]
    fn logarithmic_levels_keep_their_sign_and_ends() {
        let levels: Vec<_> = logarithmic(Span(-1e-3, -1e-7), 5).unwrap().collect();
        assert_eq!((levels[0], levels[4]), (-1e-3, -1e-7));
        assert_near(levels[1], -1e-4, 1e-12);
        for span in [Span(0.0, 1.0), Span(1.0, 0.0), Span(-1.0, 1.0), Span(0.0, 0.0), Span(f64::NAN, 1.0)] {
            assert!(logarithmic(span, 3).is_none());
        }
    }

    #[test]
    fn only_a_one_sided_search_is_on_an_end() {
        // Three iterations over 0 to 16 can end on any odd number.
        let ends = [1.0, 3.0, 13.0, 15.0].map(|level| End::of_search(level, Span(0.0, 16.0), 3));
        assert_eq!(ends, [Some(End::Start), None, None, Some(End::Stop)]);
        assert_eq!(End::of_sweep(1.0, Span(1.0, 1.0)), Some(End::Stop));
    }
}
