//! The keys that mean the same on every back end.

use lpt_instrument::Cap;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Tester {
    pub pins: u16,
    pub line_frequency: f64,
    pub grounded_pins: Vec<u16>,
    pub simulated: bool,
}

impl Default for Tester {
    fn default() -> Self {
        Self { pins: 64, line_frequency: 60.0, grounded_pins: Vec::new(), simulated: false }
    }
}

#[derive(Deserialize)]
pub(crate) struct Link {
    pub model: Option<String>,
    pub address: Option<String>,
}

impl Link {
    pub const KEYS: &[&str] = &["model", "address"];
}

#[derive(Deserialize, Default)]
pub(crate) struct Matrix {
    pub pathways: Option<u8>,
    #[serde(default)]
    pub remote_sense: bool,
    pub ground_row: Option<char>,
    pub chuck_row: Option<char>,
    pub chuck_pin: Option<u16>,
}

impl Matrix {
    pub const KEYS: &[&str] = &["pathways", "remote_sense", "ground_row", "chuck_row", "chuck_pin"];
}

#[derive(Deserialize)]
pub(crate) struct Instrument {
    pub id: String,
    #[serde(default)]
    pub site: usize,
    pub pin: Option<u16>,
    pub low_pin: Option<u16>,
    pub row: Option<char>,
    pub low_row: Option<char>,
    pub rpm: Option<bool>,
}

impl Instrument {
    pub const KEYS: &[&str] = &["id", "site", "pin", "low_pin", "row", "low_row", "rpm"];
}

#[derive(Deserialize)]
pub(crate) struct Caps {
    max_voltage: Option<f64>,
    max_current: Option<f64>,
}

impl Caps {
    pub const KEYS: &[&str] = &["max_voltage", "max_current"];

    /// `None` unless both are above 0.
    pub fn cap(&self) -> Option<Cap> {
        let [volts, amps] = [self.max_voltage, self.max_current].map(|most| most.unwrap_or(f64::INFINITY));
        (volts > 0.0 && amps > 0.0).then_some(Cap { volts, amps })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CappedPins {
    #[serde(default)]
    pub pins: Vec<u16>,
    #[serde(default)]
    pub chuck: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DualSite {
    pub pin_offset: u16,
    pub die_offset: (i32, i32),
}
