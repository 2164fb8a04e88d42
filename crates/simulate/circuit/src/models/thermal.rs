//! How silicon changes with temperature, by SPICE's rules.

pub(crate) const ZERO_CELSIUS: f64 = 273.15;
pub(crate) const ELECTRON_CHARGE: f64 = 1.602_176_620_8e-19;
pub(crate) const BOLTZMANN: f64 = 1.380_648_52e-23;
/// The temperature, in kelvins, that SPICE's formulas for potentials start from.
pub(crate) const REFERENCE: f64 = 300.15;

pub(crate) fn thermal_voltage(kelvin: f64) -> f64 {
    BOLTZMANN * kelvin / ELECTRON_CHARGE
}

pub(crate) fn band_gap(kelvin: f64) -> f64 {
    1.16 - 7.02e-4 * kelvin * kelvin / (kelvin + 1108.0)
}

/// A device's temperature, and the one at which its parameters were measured.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thermal {
    pub kelvin: f64,
    pub nominal: f64,
}

impl Thermal {
    pub fn volts(self) -> f64 {
        thermal_voltage(self.kelvin)
    }

    pub fn ratio(self) -> f64 {
        self.kelvin / self.nominal
    }

    pub fn rise(self) -> f64 {
        self.kelvin - self.nominal
    }

    /// The factor that first- and second-order temperature coefficients give.
    pub fn polynomial(self, first: f64, second: f64) -> f64 {
        1.0 + self.rise() * (first + self.rise() * second)
    }

    /// The logarithm of the growth in a saturation current.
    pub fn saturation_exponent(self, gap: f64, power: f64) -> f64 {
        (self.ratio() - 1.0) * gap / self.volts() + power * self.ratio().ln()
    }

    /// A built-in potential at the device's temperature.
    pub fn potential(self, nominal: f64) -> f64 {
        self.at_reference(nominal) * self.kelvin / REFERENCE + potential_shift(self.kelvin)
    }

    /// The factor by which a junction's zero-bias capacitance grows.
    pub fn capacitance_factor(self, potential: f64, grading: f64) -> f64 {
        let reference = self.at_reference(potential);
        let factor =
            |kelvin: f64, volts: f64| 1.0 + grading * (4e-4 * (kelvin - REFERENCE) - volts / reference + 1.0);
        factor(self.kelvin, self.potential(potential)) / factor(self.nominal, potential)
    }

    fn at_reference(self, potential: f64) -> f64 {
        (potential - potential_shift(self.nominal)) * REFERENCE / self.nominal
    }
}

fn potential_shift(kelvin: f64) -> f64 {
    let ratio = kelvin / REFERENCE;
    band_gap(kelvin) - 1.115_087_7 * ratio - 3.0 * thermal_voltage(kelvin) * ratio.ln()
}
