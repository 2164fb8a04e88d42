//! The settings and readings of SMUs and meters.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Voltage,
    Current,
}

impl Quantity {
    pub fn other(self) -> Self {
        match self {
            Self::Voltage => Self::Current,
            Self::Current => Self::Voltage,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Voltage => "V",
            Self::Current => "A",
        }
    }
}

/// The whole state of an SMU. It is already checked against the profile, and every range is a full scale from it.
///
/// A voltmeter is set up as a current source at 0 and an ammeter as a voltage source at 0; only their
/// measuring settings count.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    pub function: Quantity,
    pub level: f64,
    pub source_range: f64,
    /// Bounds the other quantity. Range limits, caps and the power envelope are already in it.
    pub limit: f64,
    /// The other quantity's fixed range; `None` autoranges.
    pub measure_range: Option<f64>,
    /// The lowest range that autoranging may use.
    pub measure_floor: f64,
    /// The wait before each reading; `None` leaves it to the instrument, scaled by `delay_factor`.
    pub measure_delay: Option<f64>,
    pub delay_factor: f64,
    /// `None` keeps the sensing that the instrument is cabled for.
    pub four_wire: Option<bool>,
    /// The 2600 series' number for its settling mode.
    pub settle_mode: u8,
    pub auto_zero: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CapSpeed {
    Fast,
    Normal,
    Quiet,
    /// An aperture in power-line cycles.
    Custom(f64),
}

/// The whole state of a capacitance meter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CapSetup {
    pub hertz: f64,
    pub ac_volts: f64,
    /// DC bias of the high and the low terminal against ground.
    pub bias: [f64; 2],
    /// The SMU that biases the high terminal in place of the meter's own source.
    pub bias_unit: Option<usize>,
    /// A fixed range in farads; `None` autoranges.
    pub range: Option<f64>,
    /// The speed of integrated readings. Plain ones are always fast.
    pub speed: CapSpeed,
    pub delay_factor: f64,
    pub filter_factor: f64,
    pub cable_metres: f64,
    pub open_compensation: bool,
    pub short_compensation: bool,
    pub load_compensation: bool,
}

impl Default for CapSetup {
    fn default() -> Self {
        Self {
            hertz: 100e3,
            ac_volts: 0.03,
            bias: [0.0; 2],
            bias_unit: None,
            range: None,
            speed: CapSpeed::Normal,
            delay_factor: 1.0,
            filter_factor: 1.0,
            cable_metres: 0.0,
            open_compensation: false,
            short_compensation: false,
            load_compensation: false,
        }
    }
}

/// What to read, and for how long.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Signal {
    /// With `hold_range` the unit stays on its present range, even when it autoranges.
    Dc { quantity: Quantity, plc: f64, hold_range: bool },
    /// Parallel capacitance and conductance.
    Admittance { integrate: bool },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ReadRequest {
    pub unit: usize,
    pub signal: Signal,
}

/// One raw reading. LPTLib's special values are put in later, by [`crate::Measurement::reported`].
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Reading {
    /// Volts, amperes (out of an SMU, into an ammeter) or farads. An overrange that the instrument cannot
    /// put a number to is infinite.
    pub value: f64,
    /// Siemens, beside a capacitance.
    pub conductance: f64,
    /// Full scale of the range used.
    pub range: f64,
    /// [`crate::Clock::now`] at the end of the reading.
    pub time: f64,
    pub limited: bool,
    pub overrange: bool,
    /// The signal was still moving. Only a simulator can know.
    pub unsettled: bool,
}
