//! The diode's parameters.

use super::Die;
use super::parameters::Parameters;
use super::semiconductor::{Core, Part};
use crate::models::Model;
use crate::models::junction::{Depletion, Exponential, Junction};

/// `FC`, within the bound that SPICE puts on it.
pub(super) fn knee(model: &Parameters, names: &str) -> f64 {
    model.not_negative(names, 0.5).min(0.95)
}

impl Die<'_> {
    pub(super) fn diode(&mut self, part: &Part) -> Core {
        let Part { model, thermal, .. } = *part;
        let area = part.own.positive("area", 1.0) * part.copies;
        let emission = model.positive("n", 1.0);
        let growth = thermal.saturation_exponent(model.or("eg", 1.11), model.or("xti", 3.0)) / emission;
        let saturation = model.not_negative("is js", 1e-14).max(1e-28) * area * growth.exp();
        let depletion = Depletion {
            farads: model.not_negative("cjo cj0 cj", 0.0) * area,
            potential: model.positive("vj pb", 1.0),
            grading: model.not_negative("m mj", 0.5).min(0.9),
            knee: knee(model, "fc"),
        };
        let law = Exponential::new(saturation, emission * thermal.volts());
        let mut junction = Junction::new(law, depletion.at(thermal), self.shunt(saturation));
        junction.transit_time = model.not_negative("tt", 0.0);
        junction.knee_amps = model.not_negative("ikf ik", 0.0) * area;

        let steepness = model.positive("nbv", emission) * thermal.volts();
        let knee_amps = model.positive("ibv ib", 1e-3) * part.copies;
        let drift = model.or("tcv", 0.0) * thermal.rise();
        junction.breakdown = model.get("bv").map(|_| {
            let volts = model.positive("bv", 1.0) - drift;
            let onset = breakdown_onset(volts, knee_amps / saturation, steepness, thermal.volts());
            (onset.max(3.0 * law.volts), Exponential::new(saturation, steepness))
        });

        let ohms = model.not_negative("rs", 0.0)
            * thermal.polynomial(model.or("trs trs1", 0.0), model.or("trs2", 0.0));
        let anode = self.behind(part.nodes[0], ohms / area);
        self.push(Model::Junction(Box::new(junction)), [anode, part.nodes[1]]);
        Core::new(vec![anode, part.nodes[1]], &self.circuit.elements[part.first_element..], &["rs"])
    }
}

/// Where breakdown must begin for the current at `volts` to be `ratio` times the saturation current.
fn breakdown_onset(volts: f64, ratio: f64, steepness: f64, thermal_volts: f64) -> f64 {
    if ratio < volts / thermal_volts {
        return volts;
    }
    let first = volts - steepness * ratio.ln_1p();
    (0..5).fold(first, |onset, _| volts - steepness * (ratio + 1.0 - onset / thermal_volts).ln())
}
