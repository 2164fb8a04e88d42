//! What lies at each place on each wafer: a netlist, its parameter values and its defects.

use std::collections::HashMap;
use std::sync::Arc;

use lpt_circuit::{Device, Netlist, NetlistError};
use lpt_instrument::prober::Slot;

use crate::config::ensure;
use crate::random::Key;
use crate::{DefectConfig, DefectKind, Fault, Scale, Touchdown, Variation, WaferConfig, WaferError};

const DEFAULT_SHORT_OHMS: f64 = 1.0;
const DEFAULT_CONTACT_OHMS: f64 = 1000.0;
/// A relative deviation never takes a parameter below this share of its nominal value.
const SMALLEST_FACTOR: f64 = 1e-3;

pub(crate) type Load<'a> = &'a mut dyn FnMut(&str) -> Result<Arc<Netlist>, NetlistError>;

/// A point on a wafer, and the grid of dies around it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spot {
    /// From the origin of the centre die.
    pub mm: [f64; 2],
    pub pitch_mm: [f64; 2],
    pub radius_mm: f64,
}

impl Spot {
    /// The die whose point at `offset_mm` is nearest, and how far this spot is from that point.
    fn nearest(&self, offset_mm: [f64; 2]) -> ([i32; 2], [f64; 2]) {
        let from = |axis: usize| self.mm[axis] - offset_mm[axis];
        // The bias keeps a spot half way between two dies from depending on rounding errors.
        let die = [0, 1].map(|axis| (from(axis) / self.pitch_mm[axis] - 1e-6).round());
        (die.map(|index| index as i32), [0, 1].map(|axis| from(axis) - die[axis] * self.pitch_mm[axis]))
    }
}

struct Varied {
    name: String,
    /// Stands for the name in random keys.
    id: i64,
    nominal: f64,
    how: Variation,
}

/// A netlist, with the variations that apply to it.
struct Structure {
    netlist: Arc<Netlist>,
    varied: Vec<Varied>,
}

struct Subsite {
    name: String,
    offset_mm: [f64; 2],
    structure: Structure,
}

/// The keys of a lot, one of its wafers, one of its dies and one of that die's subsites.
type Levels = [Key; 4];

#[derive(Default)]
pub(crate) struct Model {
    subsites: Vec<Subsite>,
    elsewhere: Option<Structure>,
    defects: Vec<DefectConfig>,
    pad_tolerance_mm: f64,
}

impl Model {
    pub fn new(config: &WaferConfig, pad_tolerance_mm: f64, load: Load) -> Result<Self, WaferError> {
        let mut loaded: HashMap<String, Arc<Netlist>> = HashMap::new();
        let mut structure = |name: &String| -> Result<Structure, WaferError> {
            let netlist = loaded.get(name).cloned().map_or_else(|| load(name), Ok)?;
            loaded.insert(name.clone(), netlist.clone());
            let varied = config.vary.iter().filter_map(|(name, &how)| {
                let id = Key(0).with_text(&name.to_lowercase()).0.cast_signed();
                Some(Varied { name: name.clone(), id, nominal: netlist.parameter(name)?, how })
            });
            Ok(Structure { varied: varied.collect(), netlist })
        };
        let elsewhere = config.netlist.as_ref().map(&mut structure).transpose()?;
        let mut subsites = Vec::new();
        for subsite in &config.subsite {
            let (name, offset_mm) = (subsite.name.clone(), subsite.offset_mm);
            subsites.push(Subsite { name, offset_mm, structure: structure(&subsite.netlist)? });
        }
        for name in config.vary.keys() {
            let used = loaded.values().any(|netlist| netlist.parameter(name).is_some());
            ensure(used, &format!("wafer.vary.{name}"), "no netlist has a top-level .param of that name")?;
        }
        Ok(Self { subsites, elsewhere, defects: config.defect.clone(), pad_tolerance_mm })
    }

    fn subsite_at(&self, spot: Spot) -> Option<(&Subsite, [i32; 2])> {
        let misses = self.subsites.iter().map(|subsite| {
            let (die, [x, y]) = spot.nearest(subsite.offset_mm);
            (x.abs().max(y.abs()), subsite, die)
        });
        let (miss, subsite, die) = misses.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (miss <= self.pad_tolerance_mm).then_some((subsite, die))
    }

    pub fn touchdown(
        &self,
        lot: Key,
        wafer: Slot,
        spot: Spot,
        temperature: Option<f64>,
    ) -> Option<Touchdown> {
        let (structure, name, die, place) = match self.subsite_at(spot) {
            Some((subsite, die)) => {
                (&subsite.structure, Some(&subsite.name), die, Key(0).with_text(&subsite.name))
            }
            None => {
                let (die, offset) = spot.nearest([0.0; 2]);
                // Whole micrometres, with the step placed where no round offset lies.
                let [x, y] = offset.map(|mm| (mm * 1000.0 + 0.4637).floor() as i64);
                (self.elsewhere.as_ref()?, None, die, Key(1).with(x).with(y))
            }
        };
        let wafer_key = lot.with(wafer.cassette).with(wafer.slot);
        let die_key = wafer_key.with(die[0]).with(die[1]);
        let here = die_key.with(place.0.cast_signed());
        let [x, y] = [0, 1].map(|axis| f64::from(die[axis]) * spot.pitch_mm[axis] / spot.radius_mm);
        let edgeness = (x * x + y * y).min(1.0);

        let levels = [lot, wafer_key, die_key, here];
        let parameters =
            structure.varied.iter().map(|varied| (varied.name.clone(), varied.value(levels, edgeness)));
        let applies = |defect: &DefectConfig| {
            allows(&defect.slots, Some(&wafer.slot))
                && allows(&defect.dies, Some(&die))
                && allows(&defect.subsites, name)
        };
        let faults = (0i64..).zip(&self.defects).filter(|(_, defect)| applies(defect)).filter_map(
            |(index, defect)| {
                draw(defect, here.with_text("defect").with(index), edgeness, structure.netlist.pads())
            },
        );
        Some(Touchdown {
            device: Device {
                parameters: parameters.collect(),
                temperature,
                ..Device::new(structure.netlist.clone())
            },
            faults: faults.collect(),
            seed: here.with_text("noise").0,
        })
    }
}

fn allows<T: PartialEq>(list: &[T], item: Option<&T>) -> bool {
    list.is_empty() || item.is_some_and(|item| list.contains(item))
}

impl Varied {
    /// `edgeness` is the square of the die's share of the radius.
    fn value(&self, levels: Levels, edgeness: f64) -> f64 {
        let how = &self.how;
        let sigmas = [how.lot_sigma, how.wafer_sigma, how.die_sigma, how.subsite_sigma];
        let parts = sigmas.into_iter().zip(levels).filter(|(sigma, _)| *sigma > 0.0);
        let random: f64 = parts.map(|(sigma, key)| sigma * key.with(self.id).normal()).sum();
        let deviation = random + how.edge_shift * edgeness;
        match how.scale {
            Scale::Relative => self.nominal * (1.0 + deviation).max(SMALLEST_FACTOR),
            Scale::Absolute => self.nominal + deviation,
            Scale::Decades => self.nominal * 10f64.powf(deviation),
        }
    }
}

fn draw(defect: &DefectConfig, key: Key, edgeness: f64, pads: &[u16]) -> Option<Fault> {
    if key.uniform() >= defect.probability * (1.0 + (defect.edge_factor - 1.0) * edgeness) {
        return None;
    }
    let pins = if defect.pins.is_empty() { pads } else { &defect.pins };
    let pick = |count| key.with(0).index(count);
    let pin = *pins.get(pick(pins.len()))?;
    Some(match defect.kind {
        DefectKind::Open => Fault::Open { pin },
        DefectKind::Contact => Fault::Contact { pin, ohms: defect.ohms.unwrap_or(DEFAULT_CONTACT_OHMS) },
        DefectKind::Short => {
            let pair = pins.windows(2).nth(pick(pins.len() - 1))?;
            Fault::Short { pins: [pair[0], pair[1]], ohms: defect.ohms.unwrap_or(DEFAULT_SHORT_OHMS) }
        }
    })
}
