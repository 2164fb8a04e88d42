//! The Gummel-Poon transistor's parameters.

use super::Die;
use super::diode::{checked, knee};
use super::semiconductor::{Core, Part};
use crate::models::bipolar::{Avalanche, Bipolar, Side};
use crate::models::epitaxy::Epitaxy;
use crate::models::fet::oriented;
use crate::models::junction::{Breakdown, Depletion, Exponential, Junction};
use crate::models::{Element, Model};

/// A leakage above this is SPICE 2's `C2` or `C4`: a multiple of `IS`, not a current.
const LARGEST_LEAKAGE: f64 = 1e-4;

/// The current of a junction at its breakdown voltage, unless the card gives one.
const BREAKDOWN_AMPS: f64 = 1e-10;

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
    leakage: "ise c2",
    leakage_emission: ("ne", 1.5),
    beta: ("bf", 100.0),
    early: "var vb",
    knee: "ikf ik",
    transit: "tf",
    depletion: ["cje", "vje pe", "mje me"],
};

const COLLECTOR: Names = Names {
    emission: "nr",
    leakage: "isc c4",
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
        let nominal_saturation = model.positive("is", 1e-16);
        let saturation = nominal_saturation * area * growth.exp();
        let depletion = |[farads, potential_name, grading]: [&str; 3], default_grading, knee| {
            let farads = model.not_negative(farads, 0.0) * area;
            let potential = model.positive_if(farads != 0.0, potential_name, 0.75);
            let nominal = Depletion { farads, potential, grading: model.or(grading, default_grading), knee };
            checked(nominal.at(thermal), potential_name, model)
        };
        let side = |names: Names| {
            let given = model.not_negative(names.leakage, 0.0);
            let nominal = if given > LARGEST_LEAKAGE { given * nominal_saturation } else { given };
            let emission = model.positive_if(given > 0.0, names.leakage_emission.0, names.leakage_emission.1);
            let leakage = nominal * area * (growth / emission).exp() / beta_growth;
            Side {
                ideal: Exponential::new(saturation, model.positive(names.emission, 1.0) * thermal.volts()),
                leakage: Exponential::new(leakage, emission * thermal.volts()),
                beta: model.positive(names.beta.0, names.beta.1) * beta_growth,
                per_early_volt: model.reciprocal(names.early),
                per_knee_amp: model.reciprocal(names.knee) / area,
                transit_time: model.not_negative(names.transit, 0.0),
                depletion: depletion(names.depletion, 0.33, knee(model, "fc")),
            }
        };
        let nominal_base_ohms = model.not_negative("rb", 0.0);
        let base_ohms = nominal_base_ohms * part.drift("trb1 trb", "trb2");
        let [collector_volts, emitter_volts] = ["bvcbo", "bvbe"].map(|name| model.not_negative(name, 0.0));
        let exponent = model.positive_if(collector_volts > 0.0, "nbvcbo", 4.0);
        let mut transistor = Bipolar {
            is_p_type,
            emitter: side(EMITTER),
            collector: side(COLLECTOR),
            knee_exponent: model.at_most("nkf nk", 0.5, 1.0),
            base_ohms: base_ohms / area,
            least_base_ohms: model.not_negative("rbm", nominal_base_ohms) * part.drift("trm1", "trm2") / area,
            crowding_amps: model.not_negative("irb", 0.0) * area,
            transit_growth: model.not_negative("xtf", 0.0),
            transit_per_volt: model.reciprocal("vtf") / 1.44,
            transit_amps: model.not_negative("itf", 0.0) * area,
            excess_delay: model.or("ptf", 0.0).to_radians() * model.or("tf", 0.0),
            shunt: self.shunt(saturation),
            avalanche: (collector_volts > 0.0).then_some(Avalanche { volts: collector_volts, exponent }),
            is_base_only: false,
        };

        let &[collector, outer_base, emitter, substrate] = part.nodes else { unreachable!("four nodes") };
        let epitaxy =
            self.behind(collector, model.not_negative("rc", 0.0) * part.drift("trc1 trc", "trc2") / area);
        let emitter =
            self.behind(emitter, model.not_negative("re", 0.0) * part.drift("tre1 tre", "tre2") / area);
        let base = if base_ohms == 0.0 { outer_base } else { self.circuit.unknown(false) };
        let collector = self.collector_layer(part, area, epitaxy, base);

        let (whole, inner_share) = (transistor.collector.depletion, model.at_most("xcjc", 1.0, 1.0));
        transistor.collector.depletion = whole.scaled(inner_share);
        let outer_share = [whole.scaled(1.0 - inner_share), Depletion::default()];
        self.circuit.elements.extend(Self::varactor(oriented(is_p_type, outer_base, collector), outer_share));

        // As in ngspice, an NPN is vertical and a PNP lateral unless the model says otherwise.
        let is_vertical = model.or("subs", if is_p_type { -1.0 } else { 1.0 }) > 0.0;
        let (anode, cathode) = if is_vertical {
            oriented(is_p_type, substrate, collector)
        } else {
            oriented(is_p_type, base, substrate)
        };
        let amps = model.not_negative("iss", 0.0) * area * growth.exp();
        let law = Exponential::new(amps, model.positive_if(amps > 0.0, "ns", 1.0) * thermal.volts());
        let junction = Junction::new(law, depletion(["cjs csub ccs", "vjs ps", "mjs ms"], 0.0, 0.0), 0.0);
        if amps > 0.0 || junction.stores_charge() {
            self.push(Model::Junction(Box::new(junction)), [anode, cathode]);
        }

        let emitter_amps = model.positive_if(emitter_volts > 0.0, "ibvbe", BREAKDOWN_AMPS);
        let emitter_emission = model.positive_if(emitter_volts > 0.0, "nbvbe", 1.0);
        let breakdowns = [
            (collector, collector_volts, BREAKDOWN_AMPS, 1.0),
            (emitter, emitter_volts, emitter_amps, emitter_emission),
        ];
        for (node, volts, amps, emission) in breakdowns.into_iter().filter(|it| it.1 > 0.0) {
            let mut junction =
                Junction::new(Exponential::new(0.0, thermal.volts()), Depletion::default(), 0.0);
            junction.breakdown = Some(Breakdown::through(volts, amps * area, emission * thermal.volts()));
            let (anode, cathode) = oriented(is_p_type, base, node);
            self.push(Model::Junction(Box::new(junction)), [anode, cathode]);
        }

        let mut shell = self.circuit.elements[part.first_element..].to_vec();
        if base != outer_base || transistor.avalanche.is_some() {
            let model = Model::Bipolar(Box::new(Bipolar { is_base_only: true, ..transistor.clone() }));
            shell.push(Element { model, pins: vec![collector, base, emitter, outer_base] });
        }
        self.push(Model::Bipolar(Box::new(transistor)), [collector, base, emitter, outer_base]);
        let left = format!(" cjc={:e} subs=1", inner_share * model.or("cjc", 0.0));
        let taken = "rc re rb rbm irb trb trb1 trb2 trm1 trm2 trc trc1 trc2 tre tre1 tre2 cjc xcjc cjs csub ccs iss \
                     subs rco vo gamma qco quasimod bvcbo nbvcbo bvbe ibvbe nbvbe";
        Core { nodes: vec![collector, base, emitter], shell, taken, left }
    }

    /// Adds the layer that gives quasi-saturation, if the model has one. Returns the node behind it.
    fn collector_layer(&mut self, part: &Part, area: f64, outer: usize, base: usize) -> usize {
        let Part { model, thermal, is_p_type, .. } = *part;
        let ratio = if model.or("quasimod", 0.0) == 1.0 { thermal.ratio() } else { 1.0 };
        let [mobility_exponent, velocity_exponent] = if is_p_type { [2.2, 0.52] } else { [2.42, 0.87] };
        let ohms = model.not_negative("rco", 0.0) * ratio.powf(model.or("cn", mobility_exponent)) / area;
        let growth = ratio.powf(model.or("xti", 3.0))
            * (model.or("vg", 1.206) * (ratio - 1.0) / thermal.volts()).exp();
        let layer = Epitaxy {
            is_p_type,
            ohms,
            saturation_volts: model.positive_if(ohms > 0.0, "vo", 10.0)
                * ratio.powf(model.or("d", velocity_exponent)),
            coulombs: model.not_negative("qco", 0.0) * area,
            injection: Exponential::new(model.not_negative("gamma", 1e-11) * growth, thermal.volts()),
        };
        if ohms == 0.0 {
            return outer;
        }
        let inner = self.circuit.unknown(false);
        self.push(Model::Epitaxy(Box::new(layer)), [outer, inner, base]);
        inner
    }
}
