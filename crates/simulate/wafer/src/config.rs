//! The `[wafer]` table of `tester.toml`, and the simulated prober's keys of `[prober]`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::WaferError;

pub(crate) const SLOTS: u8 = 25;
/// The native protocol has one digit for the cassette.
const MAX_CASSETTES: u8 = 9;

/// The wafers. Positions are seen from above, with x to the right and y up.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WaferConfig {
    /// What the probes touch wherever they are not on a listed subsite.
    pub netlist: Option<String>,
    /// `None` takes the test program's word for it, as for the next two.
    pub diameter_mm: Option<f64>,
    pub die_mm: Option<[f64; 2]>,
    pub flat_degrees: Option<i32>,
    /// Where a load leaves the probes, in dies from the centre.
    pub reference_die: [i32; 2],
    /// The lot's name until a program gives one.
    pub lot: Option<String>,
    pub subsite: Vec<SubsiteConfig>,
    /// By the name of a netlist's `.param`.
    pub vary: BTreeMap<String, Variation>,
    pub defect: Vec<DefectConfig>,
}

/// A set of pads within every die.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SubsiteConfig {
    pub name: String,
    pub netlist: String,
    /// From the die's origin.
    #[serde(default)]
    pub offset_mm: [f64; 2],
}

/// How one parameter strays from its value in the netlist. The parts add up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Variation {
    pub scale: Scale,
    pub lot_sigma: f64,
    pub wafer_sigma: f64,
    pub die_sigma: f64,
    pub subsite_sigma: f64,
    /// The shift at the wafer's edge. It grows with the square of the radius.
    pub edge_shift: f64,
}

/// How a deviation `d` applies to a nominal value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scale {
    /// `nominal * (1 + d)`
    #[default]
    Relative,
    /// `nominal + d`
    Absolute,
    /// `nominal * 10^d`
    Decades,
}

/// One source of defects. An empty list does not restrict it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DefectConfig {
    pub kind: DefectKind,
    /// For each subsite of each die, at the wafer's centre.
    #[serde(default = "one")]
    pub probability: f64,
    /// How many times as likely it is at the edge.
    #[serde(default = "one")]
    pub edge_factor: f64,
    pub ohms: Option<f64>,
    /// It strikes one of these pins; a short bridges two that are next to each other in the list.
    #[serde(default)]
    pub pins: Vec<u16>,
    #[serde(default)]
    pub slots: Vec<u8>,
    /// In dies from the centre.
    #[serde(default)]
    pub dies: Vec<[i32; 2]>,
    #[serde(default)]
    pub subsites: Vec<String>,
}

fn one() -> f64 {
    1.0
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DefectKind {
    Open,
    Short,
    Contact,
}

/// The simulated prober.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ProberConfig {
    pub start: Start,
    pub cassettes: u8,
    /// The slots that hold a wafer, in every cassette.
    pub slots: Vec<u8>,
    /// What the id reader sees, in order of cassette and slot. Wafers beyond the list are named for the lot.
    pub wafer_ids: Vec<String>,
    /// Whether a load also aligns.
    pub align_on_load: bool,
    /// The slots whose wafers cannot be aligned.
    pub unalignable_slots: Vec<u8>,
    /// Whether a program must clamp each pod and lower its cassette before loading.
    pub manual_pods: bool,
    /// The recipes that the prober holds. With none listed it accepts any name.
    pub products: Vec<String>,
    /// The chuck's temperature at the start. `None` leaves that to the netlist.
    pub temperature_c: Option<f64>,
    pub temperature_range_c: [f64; 2],
    /// How far the probes may be from a subsite and still land on its pads.
    pub pad_tolerance_mm: f64,
    pub timing: Timing,
}

impl Default for ProberConfig {
    fn default() -> Self {
        Self {
            start: Start::default(),
            cassettes: 1,
            slots: (1..=SLOTS).collect(),
            wafer_ids: Vec::new(),
            align_on_load: true,
            unalignable_slots: Vec::new(),
            manual_pods: false,
            products: Vec::new(),
            temperature_c: None,
            temperature_range_c: [-60.0, 300.0],
            pad_tolerance_mm: 0.03,
            timing: Timing::default(),
        }
    }
}

/// How a program finds the prober.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Start {
    /// The first wafer is loaded, with the probes on its reference die.
    #[default]
    Contact,
    /// The first wafer is loaded, with the chuck down.
    Loaded,
    Empty,
}

/// What motions cost in tester time. The defaults are typical, not those of any one prober.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Timing {
    pub load_s: f64,
    pub unload_s: f64,
    pub align_s: f64,
    pub profile_s: f64,
    pub clean_s: f64,
    /// Raising or lowering the chuck.
    pub z_s: f64,
    /// Starting and settling any sideways move.
    pub move_s: f64,
    pub move_s_per_mm: f64,
    pub temperature_s_per_c: f64,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            load_s: 15.0,
            unload_s: 10.0,
            align_s: 20.0,
            profile_s: 8.0,
            clean_s: 10.0,
            z_s: 0.1,
            move_s: 0.15,
            move_s_per_mm: 0.005,
            temperature_s_per_c: 6.0,
        }
    }
}

pub(crate) fn ensure(valid: bool, key: &str, rule: &str) -> Result<(), WaferError> {
    if valid { Ok(()) } else { Err(WaferError::Invalid { key: key.to_owned(), rule: rule.to_owned() }) }
}

fn positive(value: f64) -> bool {
    value.is_finite() && value > 0.0
}

fn not_negative(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

fn ensure_slots(slots: &[u8], key: &str) -> Result<(), WaferError> {
    ensure(slots.iter().all(|slot| (1..=SLOTS).contains(slot)), key, "slots are numbered 1 to 25")
}

impl WaferConfig {
    pub(crate) fn check(&self) -> Result<(), WaferError> {
        ensure(self.diameter_mm.is_none_or(positive), "wafer.diameter_mm", "must be positive")?;
        ensure(self.die_mm.into_iter().flatten().all(positive), "wafer.die_mm", "must be positive")?;
        let flat = self.flat_degrees.is_none_or(|degrees| (0..360).contains(&degrees));
        ensure(flat, "wafer.flat_degrees", "must be 0 to 359")?;
        for (index, subsite) in self.subsite.iter().enumerate() {
            let key = format!("wafer.subsite {:?}", subsite.name);
            ensure(subsite.offset_mm.iter().all(|mm| mm.is_finite()), &key, "offset_mm must be finite")?;
            let differs =
                |other: &SubsiteConfig| other.name != subsite.name && other.offset_mm != subsite.offset_mm;
            ensure(self.subsite[..index].iter().all(differs), &key, "repeats another's name or offset")?;
        }
        for (name, vary) in &self.vary {
            let key = format!("wafer.vary.{name}");
            let sigmas = [vary.lot_sigma, vary.wafer_sigma, vary.die_sigma, vary.subsite_sigma];
            ensure(sigmas.into_iter().all(not_negative), &key, "a sigma cannot be negative")?;
            ensure(vary.edge_shift.is_finite(), &key, "edge_shift must be finite")?;
            let spellings = self.vary.keys().filter(|other| other.eq_ignore_ascii_case(name));
            ensure(spellings.count() == 1, &key, "is given twice, in different letter case")?;
            let reach = 4.0 * sigmas.iter().map(|sigma| sigma * sigma).sum::<f64>().sqrt();
            let keeps_sign = vary.scale != Scale::Relative || reach - vary.edge_shift.min(0.0) < 1.0;
            let advice = "would change sign within 4 sigma; 0.02 means 2 %, and scale = \"decades\" suits wide spreads";
            ensure(keeps_sign, &key, advice)?;
        }
        (1..).zip(&self.defect).try_for_each(|(number, defect)| defect.check(number, self))
    }
}

impl DefectConfig {
    fn check(&self, number: usize, wafer: &WaferConfig) -> Result<(), WaferError> {
        let key = format!("wafer.defect number {number}");
        ensure((0.0..=1.0).contains(&self.probability), &key, "probability must be 0 to 1")?;
        ensure(not_negative(self.edge_factor), &key, "edge_factor cannot be negative")?;
        ensure(self.ohms.is_none_or(positive), &key, "ohms must be positive")?;
        ensure(self.kind != DefectKind::Open || self.ohms.is_none(), &key, "an open has no ohms")?;
        ensure(self.kind != DefectKind::Short || self.pins.len() != 1, &key, "a short needs two pins")?;
        let distinct = !self.pins.contains(&0) && self.pins.windows(2).all(|pair| pair[0] != pair[1]);
        ensure(distinct, &key, "pins count from 1, and cannot repeat")?;
        let exists = |name: &String| wafer.subsite.iter().any(|subsite| subsite.name == *name);
        ensure(self.subsites.iter().all(exists), &key, "names a subsite that is not listed")?;
        ensure_slots(&self.slots, &key)
    }
}

impl ProberConfig {
    pub(crate) fn check(&self) -> Result<(), WaferError> {
        ensure((1..=MAX_CASSETTES).contains(&self.cassettes), "prober.cassettes", "must be 1 to 9")?;
        ensure_slots(&self.slots, "prober.slots")?;
        ensure_slots(&self.unalignable_slots, "prober.unalignable_slots")?;
        let readable =
            |id: &String| id.len() <= crate::loader::MAX_ID_BYTES && !id.contains(char::is_control);
        ensure(self.wafer_ids.iter().all(readable), "prober.wafer_ids", "an id is text of at most 31 bytes")?;
        let [coldest, hottest] = self.temperature_range_c;
        let ordered = -273.15 < coldest && coldest <= hottest && hottest.is_finite();
        ensure(ordered, "prober.temperature_range_c", "must be the lowest temperature, then the highest")?;
        let reachable = self.temperature_c.is_none_or(|celsius| (coldest..=hottest).contains(&celsius));
        ensure(reachable, "prober.temperature_c", "lies outside temperature_range_c")?;
        ensure(positive(self.pad_tolerance_mm), "prober.pad_tolerance_mm", "must be positive")?;
        let t = self.timing;
        let handling = [t.load_s, t.unload_s, t.align_s, t.profile_s, t.clean_s];
        let mut times = handling.into_iter().chain([t.z_s, t.move_s, t.move_s_per_mm, t.temperature_s_per_c]);
        ensure(times.all(not_negative), "prober.timing", "a time cannot be negative")
    }
}
