//! The parameters of the vertical power MOSFET (`VDMOS`).

use std::sync::Arc;

use super::Die;
use super::diode::{checked, knee, saturation_current, spice_breakdown};
use super::semiconductor::{Core, Part};
use crate::models::Model;
use crate::models::behavioural::{Behavioural, Output};
use crate::models::fet::{Channel, Law, oriented};
use crate::models::formula::{Formula, Tape};
use crate::models::junction::{Depletion, Exponential, Junction};
use crate::models::operator::Operator::{Add, Divide, Max};
use crate::models::power::{MillerCapacitor, PowerLaw};

/// LTspice's subthreshold slope is 0 unless given, which is a sharp square law. This is as good as that.
const LEAST_SOFTNESS: f64 = 1e-4;

impl Die<'_> {
    pub(super) fn power_mosfet(&mut self, part: &Part) -> Core {
        let Part { model, own, thermal, copies, is_p_type, .. } = *part;
        let &[outer_drain, outer_gate, outer_source] = part.nodes else { unreachable!("three nodes") };
        // A catalogue's on-resistance, and what acts only through thermal nodes or in distortion analysis.
        model.get("ron phi rthjc rthca cthj rth_ext derating");
        let size = |name| own.positive(name, model.positive(name, 1.0));
        let (sign, aspect) = (if is_p_type { -1.0 } else { 1.0 }, size("w") / size("l"));

        let resistance = |[ohms, first, second]: [&str; 3]| {
            model.not_negative(ohms, 0.0) * part.drift(first, second) / copies
        };
        let gate = self.behind(outer_gate, resistance(["rg", "trg1", "trg2"]));
        let source = self.behind(outer_source, resistance(["rs", "trs1", "trs2"]));
        let drain = self.drift_region(part);
        let threshold = model.or("vto vth0", 0.0) + model.or("vtotc", 0.0) * thermal.rise();
        let softness = model.not_negative("ksubthres", 0.1) * part.drift("tksubthres1", "tksubthres2");
        let law = PowerLaw {
            threshold: sign * threshold - model.or("tcvth", 0.0) * thermal.rise(),
            beta: model.not_negative("kp", 1.0)
                * aspect
                * copies
                * thermal.ratio().powf(model.or("mu bex", -1.5)),
            lambda: model.or("lambda", 0.0),
            theta: model.or("theta", 0.0),
            triode_factor: model.positive("mtriode", 1.0),
            softness: softness.max(LEAST_SOFTNESS),
            shift: model.or("subshift", 0.0),
        };
        self.push(
            Model::Channel(Channel::bare(Law::Power(Box::new(law)), is_p_type)),
            [drain, gate, source, source],
        );
        self.push(Model::Overlap(model.not_negative("cgs", 0.0) * copies), [gate, source]);
        let [least, most] = ["cgdmin", "cgdmax"].map(|name| model.not_negative(name, 0.0) * copies);
        let (plus, minus) = oriented(is_p_type, gate, drain);
        self.push(
            Model::Miller(MillerCapacitor { least, most, per_volt: model.positive("a", 1.0) }),
            [plus, minus],
        );
        if model.not_negative("rds", 0.0) > 0.0 {
            self.push(Model::Conductor(copies * model.reciprocal("rds")), [outer_drain, outer_source]);
        }

        let body = self.behind(outer_source, resistance(["rb", "trb1", "trb2"]));
        let (anode, cathode) = oriented(is_p_type, body, outer_drain);
        self.push(Model::Junction(Box::new(self.body_diode(part))), [anode, cathode]);
        Core::new(part.nodes.to_vec(), &[], "")
    }

    /// Adds the drain's resistance, which in quasi-saturation grows with the drain voltage from `RD` towards
    /// `RD + RQ`. Returns the node behind it.
    fn drift_region(&mut self, part: &Part) -> usize {
        let Part { model, thermal, copies, is_p_type, .. } = *part;
        let by_polynomial = part.drift("trd1", "trd2");
        let warming = model.get("texp0").map_or(by_polynomial, |exponent| thermal.ratio().powf(exponent));
        let fixed = model.not_negative("rd", 0.0) * warming / copies;
        let varying = model.not_negative("rq", 0.0) * thermal.ratio().powf(model.or("texp1", 0.3)) / copies;
        let half_way = model.or("vq", 0.0).abs();
        if varying == 0.0 || half_way == 0.0 || fixed == 0.0 {
            return self.behind(part.nodes[0], fixed);
        }
        let inner = self.circuit.unknown(false);
        let vds = Formula::Input(1).with(Max, Formula::Constant(0.0));
        let share = vds.clone().with(Divide, vds.with(Add, Formula::Constant(half_way)));
        let ohms = share.times(Formula::Constant(varying)).with(Add, Formula::Constant(fixed));
        let tape = Tape::new(&Formula::Input(0).with(Divide, ohms));
        let resistor =
            Behavioural { tape, output: Output::Current, reading: part.card.reading, guessed: None };
        let (high, low) = oriented(is_p_type, part.nodes[0], part.nodes[2]);
        self.push(
            Model::Behavioural(Arc::new(resistor)),
            [part.nodes[0], inner, part.nodes[0], inner, high, low],
        );
        inner
    }

    fn body_diode(&self, part: &Part) -> Junction {
        let Part { model, thermal, copies, .. } = *part;
        let emission = model.positive("n", 1.0);
        let law = Exponential::new(
            saturation_current(model) * copies * part.growth(emission),
            emission * thermal.volts(),
        );
        let farads = model.not_negative("cjo", 0.0) * copies;
        let potential = model.positive_if(farads != 0.0, "vj", 0.8);
        let depletion = Depletion { farads, potential, grading: model.or("m", 0.5), knee: knee(model, "fc") };
        let mut junction =
            Junction::new(law, checked(depletion.at(thermal), "vj", model), self.shunt(law.saturation));
        junction.transit_time = model.not_negative("tt", 0.0);
        let (amps, steepness) = (model.or("ibv", 1e-10).abs(), model.positive("nbv", 1.0) * thermal.volts());
        junction.breakdown =
            model.get("bv").map(|volts| spice_breakdown(volts.abs(), amps, steepness, law, thermal));
        junction
    }
}
