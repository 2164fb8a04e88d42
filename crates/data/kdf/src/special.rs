//! The huge numbers that stand in for a result, and what each means.

/// The result of a measurement that was never made, and of text where a number belongs.
pub const NOT_MEASURED: f64 = 1e23;

/// Why a result is not a measurement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Special {
    NoCurrent,
    TriggeredAtStart,
    VoltageLimit,
    CurrentLimit,
    Overrange,
    Overload,
    Oscillation,
    ThermalShutdown,
    SafeOperatingArea,
    PulseTooShort,
    Compliance,
    NotMeasured,
    /// Any other magnitude of 1e21 or more: modules make up codes of their own.
    Other,
}

const NAMED: [(Special, f64, &str); 12] = [
    (Special::NoCurrent, 1e20, "no current"),
    (Special::TriggeredAtStart, 1e21, "triggered at start"),
    (Special::VoltageLimit, 2e21, "voltage limit or no trigger"),
    (Special::CurrentLimit, 4e21, "current limit"),
    (Special::Overrange, 1e22, "overrange"),
    (Special::Overload, 2e22, "current overload"),
    (Special::Oscillation, 3e22, "oscillation"),
    (Special::ThermalShutdown, 4e22, "thermal shutdown"),
    (Special::SafeOperatingArea, 5e22, "safe operating area"),
    (Special::PulseTooShort, 6e22, "pulse too short"),
    (Special::Compliance, 7e22, "compliance"),
    (Special::NotMeasured, NOT_MEASURED, "not measured"),
];

impl Special {
    /// The cause that `value` stands for. The sign is ignored, since modules negate readings unchecked,
    /// and so is the rounding to `float`.
    pub fn of(value: f64) -> Option<Self> {
        let size = value.abs();
        if size < 9e19 {
            return None;
        }
        if size.is_nan() {
            return Some(Self::NotMeasured);
        }
        let named = NAMED.iter().find(|(_, code, _)| (size / code - 1.0).abs() < 1e-6);
        named.map(|&(special, ..)| special).or((size >= 1e21).then_some(Self::Other))
    }

    /// The number that stands for this cause; `Other` has none.
    pub fn value(self) -> Option<f64> {
        NAMED.get(self as usize).map(|&(_, code, _)| code)
    }

    pub fn cause(self) -> &'static str {
        NAMED.get(self as usize).map_or("other error code", |&(.., cause)| cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_survive_float_and_negation() {
        for (special, code, cause) in NAMED {
            assert_eq!(Special::of(-f64::from(code as f32)), Some(special));
            assert_eq!((special.value(), special.cause()), (Some(code), cause));
        }
        assert_eq!(Special::of(5e21), Some(Special::Other));
        assert_eq!(Special::of(f64::INFINITY), Some(Special::Other));
        assert_eq!(Special::of(2.5e20), None, "a heavy doping per cubic centimetre is a result");
    }
}
