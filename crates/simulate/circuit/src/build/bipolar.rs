//! The Gummel-Poon transistor's parameters.

use super::Die;
use super::diode::knee;
use super::semiconductor::{Core, Part};
use crate::models::bipolar::{Bipolar, Side};
use crate::models::fet::oriented;
use crate::models::junction::{Depletion, Exponential, Junction};
use crate::models::{Element, Model};

/// The names of the parameters that each junction has its own of, and two defaults.
struct Names {
    emission: &'static str,
    leakage: &'static str,
    leakage_emission: (&'static str, f64),
    beta: (&'static str, f64),
    early: &'static str,
    knee: &'static str,
    transit: &'static str,
    depletion: [&'static str; 3],
}

const EMITTER: Names = Names {
    emission: "nf",
    leakage: "ise",
    leakage_emission: ("ne", 1.5),
    beta: ("bf", 100.0),
    early: "var vb",
    knee: "ikf ik",
    transit: "tf",
    depletion: ["cje", "vje pe", "mje me"],
};

const COLLECTOR: Names = Names {
    emission: "nr",
    leakage: "isc",
    leakage_emission: ("nc", 2.0),
    beta: ("br", 1.0),
    early: "vaf va",
    knee: "ikr",
    transit: "tr",
    depletion: ["cjc", "vjc pc", "mjc mc"],
};

impl Die<'_> {
    pub(super) fn bipolar(&mut self, part: &Part) -> Core {
        let Part { model, thermal, is_p_type, .. } = *part;
        let area = part.own.positive("area", 1.0) * part.copies;
        let growth = thermal.saturation_exponent(model.or("eg", 1.11), model.or("xti", 3.0));
        let beta_growth = thermal.ratio().powf(model.or("xtb", 0.0));
        let saturation = model.positive("is", 1e-16) * area * growth.exp();
        let depletion = |[farads, potential, grading]: [&str; 3], default_grading, knee| Depletion {
            farads: model.not_negative(farads, 0.0) * area,
            potential: model.positive(potential, 0.75),
            grading: model.not_negative(grading, default_grading).min(0.999),
            knee,
        };
        let side = |names: Names| {
            let emission = model.positive(names.leakage_emission.0, names.leakage_emission.1);
            let leakage =
                model.not_negative(names.leakage, 0.0) * area * (growth / emission).exp() / beta_growth;
            Side {
                ideal: Exponential::new(saturation, model.positive(names.emission, 1.0) * thermal.volts()),
                leakage: Exponential::new(leakage, emission * thermal.volts()),
                beta: model.positive(names.beta.0, names.beta.1) * beta_growth,
                per_early_volt: model.reciprocal(names.early),
                per_knee_amp: model.reciprocal(names.knee) / area,
                transit_time: model.not_negative(names.transit, 0.0),
                depletion: depletion(names.depletion, 0.33, knee(model, "fc")).at(thermal),
            }
        };
        let base_ohms = model.not_negative("rb", 0.0);
        let mut transistor = Bipolar {
            is_p_type,
            emitter: side(EMITTER),
            collector: side(COLLECTOR),
            knee_exponent: model.positive("nkf nk", 0.5).min(1.0),
            base_ohms: base_ohms / area,
            least_base_ohms: model.not_negative("rbm", base_ohms) / area,
            crowding_amps: model.not_negative("irb", 0.0) * area,
            transit_growth: model.not_negative("xtf", 0.0),
            transit_per_volt: model.reciprocal("vtf") / 1.44,
            transit_amps: model.not_negative("itf", 0.0) * area,
            shunt: self.shunt(saturation),
            is_base_only: false,
        };

        let &[collector, outer_base, emitter, substrate] = part.nodes else { unreachable!("four nodes") };

        let collector = self.behind(collector, model.not_negative("rc", 0.0) / area);
        let emitter = self.behind(emitter, model.not_negative("re", 0.0) / area);

        let (whole, inner_share) = (transistor.collector.depletion, model.not_negative("xcjc", 1.0).min(1.0));
        let base = if base_ohms == 0.0 { outer_base } else { self.circuit.unknown(false) };
        transistor.collector.depletion = whole.scaled(inner_share);
        self.varactor(oriented(is_p_type, outer_base, collector), whole.scaled(1.0 - inner_share));
        // As in ngspice, an NPN is vertical and a PNP lateral unless the model says otherwise.
        let is_vertical = model.or("subs", if is_p_type { -1.0 } else { 1.0 }) > 0.0;
        let plates = if is_vertical {
            oriented(is_p_type, substrate, collector)
        } else {
            oriented(is_p_type, base, substrate)
        };
        self.varactor(plates, depletion(["cjs csub ccs", "vjs ps", "mjs ms"], 0.0, 0.0).at(thermal));
        let mut shell = self.circuit.elements[part.first_element..].to_vec();
        if base != outer_base {
            let model = Model::Bipolar(Box::new(Bipolar { is_base_only: true, ..transistor.clone() }));
            shell.push(Element { model, pins: vec![collector, base, emitter, outer_base] });
        }
        self.push(Model::Bipolar(Box::new(transistor)), [collector, base, emitter, outer_base]);
        // ngspice cannot solve a substrate junction far in forward bias even if it passes no current.
        let has_substrate = model.all_unread().any(|name| name == "iss");
        let mut nodes = vec![collector, base, emitter];
        nodes.extend(has_substrate.then_some(substrate));
        let geometry = if is_vertical || !has_substrate { 1 } else { -1 };
        let left = format!(" cjc={:e} subs={geometry}", inner_share * model.or("cjc", 0.0));
        let taken = &["rc", "re", "rb", "rbm", "irb", "cjc", "xcjc", "cjs", "csub", "ccs", "subs"];
        Core { nodes, shell, taken, left }
    }

    /// A junction that stores charge and passes no current.
    fn varactor(&mut self, (anode, cathode): (usize, usize), depletion: Depletion) {
        if depletion.farads != 0.0 {
            let junction = Junction::new(Exponential::new(0.0, 1.0), depletion, 0.0);
            self.push(Model::Junction(Box::new(junction)), [anode, cathode]);
        }
    }
}
