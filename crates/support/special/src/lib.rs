//! The huge numbers that stand in for a result, and what each means.
#![forbid(unsafe_code)]

/// A resistance routine saw too little current to divide by.
pub const NO_CURRENT: f64 = 1e20;
/// A search or sweep triggered at its first point.
pub const AT_START: f64 = 1e21;
/// The voltage reached its limit, or a search or sweep never triggered.
pub const VOLTAGE_LIMIT: f64 = 2e21;
/// The current reached its limit.
pub const CURRENT_LIMIT: f64 = 4e21;
/// The range is too low, or the signal kept moving during autoranging.
pub const OVERRANGE: f64 = 1e22;
pub const OVERLOAD: f64 = 2e22;
pub const OSCILLATION: f64 = 3e22;
pub const THERMAL_SHUTDOWN: f64 = 4e22;
pub const SAFE_OPERATING_AREA: f64 = 5e22;
/// The pulse is shorter than the instrument can make.
pub const PULSE_TOO_SHORT: f64 = 6e22;
/// The source is at its programmed limit.
pub const COMPLIANCE: f64 = 7e22;
/// The result of a measurement that was never made, and of text where a number belongs.
pub const NOT_MEASURED: f64 = 1e23;

/// Whether `value` is exactly a code: a named one, or one that fabs' modules are known to use.
pub fn is_code(value: f64) -> bool {
    const MODULES_OWN: [f32; 2] = [3e21, 5e21];
    Special::of(value)
        .is_some_and(|special| special != Special::Other || MODULES_OWN.contains(&(value.abs() as f32)))
}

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
    (Special::NoCurrent, NO_CURRENT, "no current"),
    (Special::TriggeredAtStart, AT_START, "triggered at start"),
    (Special::VoltageLimit, VOLTAGE_LIMIT, "voltage limit or no trigger"),
    (Special::CurrentLimit, CURRENT_LIMIT, "current limit"),
    (Special::Overrange, OVERRANGE, "overrange"),
    (Special::Overload, OVERLOAD, "current overload"),
    (Special::Oscillation, OSCILLATION, "oscillation"),
    (Special::ThermalShutdown, THERMAL_SHUTDOWN, "thermal shutdown"),
    (Special::SafeOperatingArea, SAFE_OPERATING_AREA, "safe operating area"),
    (Special::PulseTooShort, PULSE_TOO_SHORT, "pulse too short"),
    (Special::Compliance, COMPLIANCE, "compliance"),
    (Special::NotMeasured, NOT_MEASURED, "not measured"),
];

impl Special {
    /// The cause that `value` stands for. The sign is ignored, since modules negate readings unchecked,
    /// and so is the rounding to `float`.
    #[inline]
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
