//! The diode's parameters.

use super::Die;
use super::parameters::Parameters;
use super::semiconductor::{Core, Part};
use crate::models::diode::{Knee, Recombination, Refinements};
use crate::models::ideal_diode::{IdealDiode, Leg};
use crate::models::junction::{Breakdown, Depletion, Exponential, Junction};
use crate::models::thermal::{REFERENCE, Thermal};
use crate::models::{Element, Model};
use crate::netlist::dialect::Basis;

/// What SPICE makes of a saturation current of 0.
const LEAST_SATURATION: f64 = 1e-28;
/// Stands for an area of 0, which foundries give a parasitic diode whose size is not known.
const LEAST_AREA: f64 = 1e-30;
/// Any of these makes a diode LTspice's ideal one.
const IDEAL: &str = "ron roff vfwd vrev rrev ilimit revilimit epsilon revepsilon";
/// The usual `gmin`, which is an ideal diode's conductance when it is off.
const OFF_SIEMENS: f64 = 1e-12;

/// `FC`. At 1 the capacitance would be infinite, and there SPICE's bound applies.
pub(super) fn knee(model: &Parameters, names: &str) -> f64 {
    let share = model.not_negative(names, 0.5);
    if share < 1.0 { share } else { model.at_most(names, 0.5, 0.95) }
}

/// Refuses a depletion layer whose built-in potential, the parameter `name`, the temperature has used up.
pub(super) fn checked(depletion: Depletion, name: &str, model: &Parameters) -> Depletion {
    if depletion.farads != 0.0 && (depletion.potential <= 0.0 || depletion.farads < 0.0) {
        let name = name.split(' ').next().unwrap_or(name);
        model.refuse(format!(
            "`{name}` falls to {:.3} V at this temperature, so the junction has no capacitance",
            depletion.potential
        ));
    }
    depletion
}

/// Where breakdown begins in SPICE, for the current at `volts` to be `amps` if the saturation current allows.
pub(super) fn spice_breakdown(
    volts: f64,
    amps: f64,
    steepness: f64,
    law: Exponential,
    thermal: Thermal,
) -> Breakdown {
    let ratio = amps / law.saturation;
    let mut onset = volts;
    if ratio >= volts / thermal.volts() {
        let first = volts - steepness * ratio.ln_1p();
        onset =
            (0..5).fold(first, |onset, _| volts - steepness * (ratio + 1.0 - onset / thermal.volts()).ln());
    }
    Breakdown { onset: onset.max(3.0 * law.volts), law: Exponential::new(law.saturation, steepness) }
}

/// `IS`, which a diode must have.
pub(super) fn saturation_current(model: &Parameters) -> f64 {
    let amps = model.not_negative("is js", 1e-14);
    if amps == 0.0 {
        model.remark(format!("`is` is 0, and is taken as {LEAST_SATURATION:e}"));
    }
    if amps == 0.0 { LEAST_SATURATION } else { amps }
}

impl Part<'_> {
    /// A saturation current's growth from the nominal temperature, at this emission coefficient.
    pub(super) fn growth(&self, emission: f64) -> f64 {
        (self.thermal.saturation_exponent(self.model.or("eg", 1.11), self.model.or("xti", 3.0)) / emission)
            .exp()
    }

    /// The factor that the temperature coefficients of these names give.
    pub(super) fn drift(&self, first: &str, second: &str) -> f64 {
        self.thermal.polynomial(self.model.or(first, 0.0), self.model.or(second, 0.0))
    }

    /// The depletion layers of the bottom and of the side wall.
    fn diode_depletion(&self, [area, perimeter]: [f64; 2]) -> [Depletion; 2] {
        let Part { model, thermal, .. } = *self;
        let is_linear = model.or("tlevc", 0.0) == 1.0;
        let layer =
            |[farads, potential, knee_name, farads_drift, potential_drift]: [&str; 5], size, grading| {
                let farads = model.not_negative(farads, 0.0) * size;
                let is_used = farads != 0.0 || model.has("isr");
                let nominal = Depletion {
                    farads,
                    potential: model.positive_if(is_used, potential, 1.0),
                    grading,
                    knee: knee(model, knee_name),
                };
                let rise = thermal.kelvin - REFERENCE;
                let linear = Depletion {
                    farads: farads * (1.0 + model.or(farads_drift, 0.0) * rise),
                    potential: nominal.potential - model.or(potential_drift, 0.0) * rise,
                    ..nominal
                };
                checked(if is_linear { linear } else { nominal.at(thermal) }, potential, model)
            };
        let grading = model.or("m mj", 0.5) * self.drift("tm1", "tm2");
        [
            layer(["cjo cj0 cj", "vj pb", "fc", "cta ctc", "tpb tvj"], area, grading),
            layer(["cjp cjsw", "php", "fcs", "ctp", "tphp"], perimeter, model.or("mjsw", 0.33)),
        ]
    }

    /// The main breakdown, and the low-level one.
    fn diode_breakdown(&self, law: Exponential, area: f64, is_geometric: bool) -> [Option<Breakdown>; 2] {
        let Part { model, thermal, .. } = *self;
        let is_vendor = self.card.reading.has_vendor_equations();
        let is_given = model.has("bv");
        let emission =
            model.positive_if(is_given, "nbv", if is_vendor { 1.0 } else { law.volts / thermal.volts() });
        let amps = model.or("ibv ib", if is_vendor { 1e-10 } else { 1e-3 }).abs();
        let amps = amps * if is_geometric || is_vendor { area } else { self.copies };
        let low_amps = model.not_negative("ibvl", 0.0) * area;
        let low_emission = model.positive_if(low_amps > 0.0, "nbvl", 1.0);
        let (nominal, loss) = (model.positive("bv", 1.0), model.or("tcv", 0.0) * thermal.rise());
        let volts = if model.or("tlev", 0.0) == 0.0 { nominal - loss } else { nominal * (1.0 - loss) };
        let volts = volts * self.drift("tbv1", "tbv2");
        let main = match is_vendor && amps > 0.0 {
            true => Breakdown::through(volts, amps, emission * thermal.volts()),
            false => spice_breakdown(volts, amps, emission * thermal.volts(), law, thermal),
        };
        let low =
            (low_amps > 0.0).then(|| Breakdown::through(volts, low_amps, low_emission * thermal.volts()));
        if is_given { [Some(main), low] } else { [None, None] }
    }

    fn diode_recombination(&self, area: f64, layer: Depletion) -> Option<Recombination> {
        let Part { model, thermal, .. } = *self;
        let is_vendor = self.card.reading.has_vendor_equations();
        let amps = model.not_negative("isr", 0.0) * area;
        let emission = model.positive_if(amps > 0.0, "nr", if is_vendor { 2.0 } else { 1.0 });
        if amps == 0.0 {
            return None;
        }
        if self.card.reading.basis != Basis::Setting {
            model.remark(
                "`isr` follows ngspice, where it gives no reverse leakage; for the equations of PSpice and \
                 LTspice, where it does, add `.option dialect=pspice`"
                    .into(),
            );
        }
        checked(Depletion { farads: 1.0, ..layer }, "vj", model);
        Some(Recombination {
            law: Exponential::new(amps * self.growth(emission), emission * thermal.volts()),
            potential: layer.potential,
            grading: layer.grading,
            generates: is_vendor,
        })
    }
}

impl Die<'_> {
    /// The area and the perimeter of one copy. Those of a level 3 diode are true sizes, to which `scale` applies.
    pub(super) fn diode_size(&self, Part { own, model, .. }: &Part, is_geometric: bool) -> [f64; 2] {
        let area = own.not_negative("area", model.not_negative("area", 1.0)).max(LEAST_AREA);
        let perimeter = own.not_negative("pj perim", model.not_negative("pj", 0.0));
        if !is_geometric {
            return [area, perimeter];
        }
        let scale = self.options.scale;
        match own.has("l") && own.has("w") {
            true => {
                let (length, width) = (own.positive("l", 1.0) * scale, own.positive("w", 1.0) * scale);
                [length * width, 2.0 * (length + width)]
            }
            false => [area * scale * scale, perimeter * scale],
        }
    }

    pub(super) fn diode(&mut self, part: &Part, is_geometric: bool) -> Core {
        let Part { model, thermal, .. } = *part;
        let [area, perimeter] = self.diode_size(part, is_geometric).map(|size| size * part.copies);
        let depletion = part.diode_depletion([area, perimeter]);
        if model.has(IDEAL) {
            return self.ideal_diode(part, area, depletion);
        }
        // These size the metal over the junction, which is ngspice's to add if there is any.
        model.get("xom xoi");

        let emission = model.positive("n", 1.0);
        let side_amps = model.not_negative("jsw", 0.0) * perimeter;
        let side_emission = model.positive_if(side_amps > 0.0, "ns", 1.0);
        let side_wall =
            Exponential::new(side_amps * part.growth(side_emission), side_emission * thermal.volts());
        let has_own_side_wall = model.has("ns") && side_amps > 0.0;
        let bottom = Exponential::new(
            saturation_current(model) * area * part.growth(emission),
            emission * thermal.volts(),
        );
        let saturation = bottom.saturation + if has_own_side_wall { 0.0 } else { side_wall.saturation };
        let mut junction =
            Junction::new(Exponential::new(saturation, bottom.volts), depletion[0], self.shunt(saturation));
        junction.depletion = depletion;
        junction.transit_time = model.not_negative("tt", 0.0) * part.drift("ttt1", "ttt2");

        let [breakdown, low_level_breakdown] = part.diode_breakdown(bottom, area, is_geometric);
        // As in ngspice, the side wall breaks down with the bottom, and adds to the current there.
        let gain = (bottom.saturation + side_wall.saturation) / bottom.saturation;
        junction.breakdown = breakdown.map(|Breakdown { onset, law }| Breakdown {
            onset,
            law: Exponential::new(gain * law.saturation, law.volts),
        });
        let knee_amps = model.not_negative("ikf ik", 0.0) * area * part.drift("tikf", "");
        let refinements = Refinements {
            recombination: part.diode_recombination(area, depletion[0]),
            side_wall: has_own_side_wall.then_some(side_wall),
            low_level_breakdown,
            knee: match knee_amps > 0.0 {
                true if part.card.reading.has_vendor_equations() => Knee::Pspice(knee_amps),
                true => Knee::Ngspice(knee_amps),
                false => Knee::None,
            },
            reverse_knee_amps: model.not_negative("ikr", 0.0) * area,
        };
        junction.refinements = (!refinements.is_empty()).then(|| Box::new(refinements));

        let anode =
            self.behind(part.nodes[0], model.not_negative("rs", 0.0) * part.drift("trs trs1", "trs2") / area);
        self.push(Model::Junction(Box::new(junction)), [anode, part.nodes[1]]);
        // ngspice holds `vj` to 1 / `fc`, so it is not told the real `fc`, and the depletion charge stays with us.
        let taken = "rs trs trs1 trs2 cjo cj0 cj cjp cjsw fc fcs";
        let mut core =
            Core::new(vec![anode, part.nodes[1]], &self.circuit.elements[part.first_element..], taken);
        core.shell.extend(Self::varactor((anode, part.nodes[1]), depletion));
        Core { left: " fc=1e-3 fcs=1e-3".into(), ..core }
    }

    fn ideal_diode(&mut self, part: &Part, area: f64, depletion: [Depletion; 2]) -> Core {
        let model = part.model;
        let on_ohms = model.positive("ron", 1.0);
        let leg = |[onset, ohms, rounding, limit]: [&str; 4], default_onset| Leg {
            onset: model.or(onset, default_onset),
            siemens: area / model.positive(ohms, on_ohms),
            rounding: model.not_negative(rounding, 0.0),
            limit: area * model.positive(limit, f64::INFINITY),
        };
        let diode = IdealDiode {
            off_siemens: area / model.positive("roff", 1.0 / OFF_SIEMENS),
            forward: leg(["vfwd", "ron", "epsilon", "ilimit"], 0.0),
            reverse: leg(["vrev", "rrev", "revepsilon", "revilimit"], f64::INFINITY),
        };
        let unused: Vec<_> =
            model.unread().map(|(name, _)| name).filter(|name| model.get(name).is_some()).collect();
        if !unused.is_empty() {
            model.remark(format!("ignored, since this is LTspice's ideal diode: `{}`", unused.join("`, `")));
        }
        self.push(Model::IdealDiode(Box::new(diode)), part.nodes);
        self.circuit.elements.extend(Self::varactor((part.nodes[0], part.nodes[1]), depletion));
        Core::new(part.nodes.to_vec(), &[], "")
    }

    /// A junction that stores charge and passes no current, unless it would store none.
    pub(super) fn varactor((anode, cathode): (usize, usize), depletion: [Depletion; 2]) -> Option<Element> {
        let junction = Junction { depletion, ..Junction::new(Exponential::new(0.0, 1.0), depletion[0], 0.0) };
        let element =
            |junction| Element { model: Model::Junction(Box::new(junction)), pins: vec![anode, cathode] };
        junction.stores_charge().then(|| element(junction))
    }
}
