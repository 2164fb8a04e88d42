//! Instrument models as tables: ranges, limits and published timings.

use crate::ids::Family;
use crate::{Lead, Quantity, Setup};

/// A source may go this far past full scale.
pub const SOURCE_OVERRANGE: f64 = 1.01;
/// A fixed range reads this far past full scale.
pub const MEASURE_OVERRANGE: f64 = 1.02;
/// The aperture of `measX`, in power-line cycles.
pub const FAST_PLC: f64 = 0.01;
/// What a capacitance meter's own bias source can give.
pub const METER_BIAS_AMPS: f64 = 10e-3;
/// A pulse generator's output impedance.
pub const PULSER_OHMS: f64 = 50.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub full_scale: f64,
    /// Seconds to settle to 0.1 %, which is also the automatic measure delay.
    pub settling: f64,
}

/// One quantity's abilities.
#[derive(Debug, PartialEq)]
pub struct Scale {
    /// In rising order. Empty if the instrument lacks the quantity.
    pub ranges: &'static [Range],
    pub lowest_source_range: f64,
    pub lowest_limit: f64,
    pub highest_limit: f64,
}

impl Scale {
    /// The index of the lowest range that holds `magnitude`; the top one also holds a little more.
    pub fn fit(&self, magnitude: f64) -> Option<usize> {
        // The margin keeps a computed 1e-3 * (1 + epsilon) on the 1e-3 range.
        self.ranges.iter().position(|range| magnitude <= range.full_scale * (1.0 + 1e-9)).or_else(|| {
            let top = self.ranges.len().checked_sub(1)?;
            (magnitude <= self.highest_level()).then_some(top)
        })
    }

    /// As [`Scale::fit`], but anything too large gets the top range.
    pub fn fit_or_top(&self, magnitude: f64) -> usize {
        self.fit(magnitude).unwrap_or(self.ranges.len().saturating_sub(1))
    }

    /// The full scale of [`Scale::fit_or_top`], or 0 without ranges.
    pub fn full_scale(&self, magnitude: f64) -> f64 {
        self.ranges.get(self.fit_or_top(magnitude)).map_or(0.0, |range| range.full_scale)
    }

    pub fn highest_level(&self) -> f64 {
        self.ranges.last().map_or(0.0, |top| (top.full_scale * SOURCE_OVERRANGE).max(self.highest_limit))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Source,
    Voltmeter,
    Ammeter,
}

/// A family of bench instruments that share a command set, and so a driver and an emulation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    Tsp2600,
    Tsp2450,
    Scpi2400,
    Dmm7510,
    Lcr4284,
    LcrE4980,
    Pulser81110,
    Analyzer,
}

impl Driver {
    pub fn is_tsp(self) -> bool {
        matches!(self, Self::Tsp2600 | Self::Tsp2450)
    }
}

/// A corner of the power envelope. On a voltage range above `volts` the current is held to `amps`, and on a
/// current range above `amps` the voltage is held to `volts`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Knee {
    pub volts: f64,
    pub amps: f64,
}

/// An SMU, voltmeter or ammeter.
#[derive(Debug, PartialEq)]
pub struct DcProfile {
    pub model: &'static str,
    /// `None` for a model that is only simulated.
    pub driver: Option<Driver>,
    pub role: Role,
    pub voltage: Scale,
    pub current: Scale,
    pub knees: &'static [Knee],
    pub shortest_pulse: f64,
    /// Has the 2600 series' `setmode` modifiers.
    pub has_2600_modes: bool,
    /// Has overvoltage protection and a fast converter, and is the default for `HVSMUn`.
    pub is_high_voltage: bool,
    /// The SMUs in one box.
    pub channels: usize,
    pub has_tsp_link: bool,
    /// Has jacks at the front and at the rear, of which only one set is live.
    pub has_rear_terminals: bool,
    pub has_analog_filter: bool,
    /// The most that it gives with its interlock open. Infinite if it has none.
    pub interlock_volts: f64,
    /// The instrument's own voltage and current limit after a reset.
    pub reset_limits: [f64; 2],
    /// Whether a reset leaves its measure delay automatic.
    pub resets_to_auto_delay: bool,
    /// For a 4200's SMU, what `getinstattr` gives as its model.
    pub model_4200: Option<&'static str>,
    /// Autoranging stops at this current range until `lorangei` says otherwise.
    pub floor_amps: f64,
}

impl DcProfile {
    pub const DEFAULT_CURRENT_LIMIT: f64 = 10e-3;
    pub const DEFAULT_VOLTAGE_LIMIT: f64 = 20.0;

    pub fn scale(&self, quantity: Quantity) -> &Scale {
        match quantity {
            Quantity::Voltage => &self.voltage,
            Quantity::Current => &self.current,
        }
    }

    /// The highest limit that the power envelope allows on a source range.
    pub fn envelope(&self, function: Quantity, source_range: f64) -> f64 {
        self.knees.iter().fold(self.scale(function.other()).highest_limit, |most, knee| match function {
            Quantity::Voltage if source_range > knee.volts && knee.amps < most => knee.amps,
            Quantity::Current if source_range > knee.amps && knee.volts < most => knee.volts,
            _ => most,
        })
    }

    /// The lowest range that autoranging uses after `devint`.
    pub fn default_floor(&self, quantity: Quantity) -> f64 {
        self.scale(quantity).full_scale(if quantity == Quantity::Current { self.floor_amps } else { 0.0 })
    }

    /// The state after `devint`: 0 V with a 10 mA limit, autoranging.
    pub fn default_setup(&self) -> Setup {
        let function = if self.role == Role::Voltmeter { Quantity::Current } else { Quantity::Voltage };
        let measured = self.scale(function.other());
        Setup {
            function,
            level: 0.0,
            source_range: self.scale(function).lowest_source_range,
            limit: if self.role == Role::Source {
                Self::DEFAULT_CURRENT_LIMIT
            } else {
                measured.highest_limit
            },
            measure_range: None,
            measure_floor: self.default_floor(function.other()),
            measure_delay: None,
            delay_factor: 1.0,
            four_wire: None,
            settle_mode: 3,
            auto_zero: true,
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct CapProfile {
    pub model: &'static str,
    pub driver: Option<Driver>,
    /// For a 4200's capacitance unit, its model as `getinstattr` gives it, and the frequencies that it has.
    pub cvu: Option<(&'static str, Frequencies)>,
    pub hertz: [f64; 2],
    pub ac_volts: [f64; 2],
    /// The most bias on the high and on the low terminal.
    pub bias_volts: [f64; 2],
    /// Seconds for a fast, a normal and a quiet reading.
    pub reading_seconds: [f64; 3],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Frequencies {
    /// 1 to 9 times each power of ten.
    ByDecade,
    EveryKilohertz,
}

/// One channel of a 4200's pulse card.
#[derive(Debug, PartialEq)]
pub struct CardProfile {
    pub model: &'static str,
    /// What `getinstattr` gives as its model.
    pub model_4200: &'static str,
    pub measures: bool,
    /// A 4225-RPM is fitted: a remote amplifier with low current ranges, and a switch.
    pub has_rpm: bool,
}

/// Full scales in farads. A range holds an admittance up to that of this capacitance.
pub const CAPACITANCE_RANGES: [f64; 8] = [1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5];

#[derive(Debug, PartialEq)]
pub struct PulseRange {
    /// Into 50 ohms.
    pub volts: f64,
    pub amps: f64,
    pub shortest_period: f64,
    pub shortest_width: f64,
    pub shortest_edge: f64,
}

#[derive(Debug, PartialEq)]
pub struct PulserProfile {
    pub model: &'static str,
    pub driver: Option<Driver>,
    /// In rising order.
    pub ranges: &'static [PulseRange],
    pub longest_period: f64,
    pub longest_edge: f64,
    pub longest_burst: u64,
}

#[derive(Debug, PartialEq)]
pub struct AnalyzerProfile {
    pub model: &'static str,
    pub driver: Option<Driver>,
    pub hertz: [f64; 2],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Profile {
    Dc(&'static DcProfile),
    Cap(&'static CapProfile),
    Pulser(&'static PulserProfile),
    Analyzer(&'static AnalyzerProfile),
    BiasTee,
    Card(&'static CardProfile),
    /// The 4200's switch between its SMUs and its capacitance unit.
    Cviv,
}

impl Profile {
    pub fn model(&self) -> &'static str {
        match self {
            Self::Dc(profile) => profile.model,
            Self::Cap(profile) => profile.model,
            Self::Pulser(profile) => profile.model,
            Self::Analyzer(profile) => profile.model,
            Self::BiasTee => "bias-tee",
            Self::Card(profile) => profile.model,
            Self::Cviv => "4200A-CVIV",
        }
    }

    /// Whether it works only through [`crate::chassis::Chassis`].
    pub fn needs_chassis(&self) -> bool {
        matches!(self, Self::Card(_) | Self::Cviv)
    }

    /// The same pulse-measure channel with no RPM. `None` for other instruments.
    pub fn without_rpm(&self) -> Option<Self> {
        (*self == Self::Card(&models::PMU)).then_some(Self::Card(&models::BARE_PMU))
    }

    /// `None` for a model that is only simulated, and for a passive one.
    pub fn driver(&self) -> Option<Driver> {
        match self {
            Self::Dc(profile) => profile.driver,
            Self::Cap(profile) => profile.driver,
            Self::Pulser(profile) => profile.driver,
            Self::Analyzer(profile) => profile.driver,
            Self::BiasTee | Self::Card(_) | Self::Cviv => None,
        }
    }

    pub fn leads(&self) -> &'static [Lead] {
        match self {
            Self::Dc(DcProfile { role: Role::Source, .. })
            | Self::Pulser(_)
            | Self::Card(_)
            | Self::Analyzer(_) => &[Lead::High],
            Self::Dc(_) | Self::Cap(_) => &[Lead::High, Lead::Low],
            Self::BiasTee => &[Lead::High, Lead::Bias, Lead::Signal],
            Self::Cviv => &[],
        }
    }

    /// Whether its high terminal drives power against ground.
    pub fn is_source(&self) -> bool {
        matches!(self, Self::Dc(DcProfile { role: Role::Source, .. }) | Self::Pulser(_) | Self::Card(_))
    }

    /// The models that can serve a family, its default first.
    pub fn choices(family: Family) -> Vec<Profile> {
        use models::{AMMETER, ANALYZERS, CAP_METERS, PULSERS, SMUS, VOLTMETER};
        match family {
            Family::Smu | Family::PulseSource => SMUS.iter().map(Self::Dc).collect(),
            Family::HvSmu => {
                let (high, others): (Vec<_>, Vec<_>) = SMUS.iter().partition(|smu| smu.is_high_voltage);
                high.into_iter().chain(others).map(Self::Dc).collect()
            }
            Family::Voltmeter => vec![Self::Dc(&VOLTMETER)],
            Family::Ammeter => vec![Self::Dc(&AMMETER)],
            Family::CapMeter | Family::Cvu => CAP_METERS.iter().map(Self::Cap).collect(),
            Family::PulseCard | Family::PulserA | Family::PulserB => {
                PULSERS.iter().map(Self::Pulser).collect()
            }
            Family::ScopeCard | Family::ScopeA | Family::ScopeB => {
                ANALYZERS.iter().map(Self::Analyzer).collect()
            }
            Family::Analyzer => ANALYZERS.iter().rev().map(Self::Analyzer).collect(),
            Family::BiasTee => vec![Self::BiasTee],
            Family::Pmu1 | Family::Pmu2 => vec![Self::Card(&models::PMU)],
            Family::Vpu1 | Family::Vpu2 => vec![Self::Card(&models::VPU)],
            Family::Cviv => vec![Self::Cviv],
            Family::Timer => Vec::new(),
        }
    }
}

mod models;
