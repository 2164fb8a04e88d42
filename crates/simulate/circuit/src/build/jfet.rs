//! The JFET's parameters, with PSpice's terms for gate leakage.

use super::Die;
use super::diode::{checked, knee};
use super::semiconductor::{Core, Part};
use crate::models::Model;
use crate::models::diode::{Recombination, Refinements};
use crate::models::fet::{Channel, Ionisation, Law, SquareLaw, oriented};
use crate::models::junction::{Depletion, Exponential, Junction};

impl Die<'_> {
    pub(super) fn jfet(&mut self, part: &Part) -> Core {
        let Part { model, thermal, is_p_type, .. } = *part;
        let area = part.own.positive("area", 1.0) * part.copies;
        let gate = part.nodes[1];
        let [drain, source] = [(0, "rd", "cgd"), (2, "rs", "cgs")].map(|(end, ohms, farads)| {
            let inner = self.behind(part.nodes[end], model.not_negative(ohms, 0.0) / area);
            let (anode, cathode) = oriented(is_p_type, gate, inner);
            self.push(Model::Junction(Box::new(self.gate_junction(part, area, farads))), [anode, cathode]);
            inner
        });
        let drift = model.or("vtotc", -model.or("tcv", 0.0)) * thermal.rise();
        let by_power = thermal.ratio().powf(model.or("bex", 0.0));
        let gain = model.get("betatce").map_or(by_power, |percent| 1.01_f64.powf(percent * thermal.rise()));
        let law = Law::Square(SquareLaw {
            built_in: model.or("vto vt0", -2.0) + drift,
            beta: 2.0 * model.not_negative("beta", 1e-4) * area * gain,
            lambda: model.or("lambda", 0.0),
            gamma: 0.0,
            phi: 1.0,
        });
        let ionisation = Ionisation {
            per_volt: model.not_negative("alpha", 0.0),
            knee_volts: model.not_negative("vk", 0.0),
        };
        let channel = Channel {
            ionisation: (ionisation.per_volt > 0.0).then_some(ionisation),
            ..Channel::bare(law, is_p_type)
        };
        self.push(Model::Channel(channel), [drain, gate, source, source]);
        Core::new(vec![drain, gate, source], &self.circuit.elements[part.first_element..], "rd rs")
    }

    fn gate_junction(&self, part: &Part, area: f64, capacitance_name: &str) -> Junction {
        let Part { model, thermal, .. } = *part;
        let usual_power = if part.card.reading.has_vendor_equations() { 3.0 } else { 0.0 };
        let growth = thermal.saturation_exponent(model.or("eg", 1.11), model.or("xti", usual_power));
        let law = |amps: f64, emission: f64| {
            Exponential::new(amps * area * (growth / emission).exp(), emission * thermal.volts())
        };
        let forward = law(model.not_negative("is", 1e-14), model.positive("n", 1.0));
        let farads = model.not_negative(capacitance_name, 0.0) * area;
        let nominal = Depletion {
            farads,
            potential: model.positive("pb", 1.0),
            grading: model.or("m", 0.5),
            knee: knee(model, "fc"),
        };
        let depletion = checked(nominal.at(thermal), "pb", model);
        let mut junction = Junction::new(forward, depletion, self.shunt(forward.saturation));
        let amps = model.not_negative("isr", 0.0);
        let recombination = Recombination {
            law: law(amps, model.positive_if(amps > 0.0, "nr", 2.0)),
            potential: depletion.potential,
            grading: depletion.grading,
            generates: true,
        };
        junction.refinements = (amps > 0.0)
            .then(|| Box::new(Refinements { recombination: Some(recombination), ..Refinements::default() }));
        junction
    }
}
