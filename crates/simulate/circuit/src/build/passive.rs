//! Resistors, capacitors and inductors.

use super::parameters::{Given, Parameters};
use super::{Die, Line};
use crate::models::Model;
use crate::models::behavioural::Output;
use crate::models::formula::Formula;
use crate::models::operator::Operator;
use crate::models::stamp::Pair;
use crate::netlist::fields::Word;
use crate::netlist::resolve::Probe;

/// What ngspice makes of a resistor of 0 ohms.
const SHORT_OHMS: f64 = 1e-3;

/// Self-heating and field terms for another simulator, which foundries leave in their ngspice libraries.
const UNMODELLED: [&str; 5] = ["sw_et", "p2", "q2", "p3", "q3"];

impl Die<'_> {
    pub(super) fn passive(&mut self, line: Line) -> Result<(), String> {
        let (scope, letter) = (line.instance.scope, line.name().as_bytes()[0]);
        // The second type is PSpice's, whose model multiplies the value.
        let (value_names, kinds): (&[&str], _) = match letter {
            b'r' => (&["r", "resistance"], ["r", "res"]),
            b'c' => (&["c", "cap", "capacitance", "q"], ["c", "cap"]),
            _ => (&["l", "inductance"], ["l", "ind"]),
        };
        let mut value: Option<&Word> = value_names.iter().find_map(|name| line.fields.assigned(name));
        let (mut card, mut model) = (None, Parameters::default());
        for (index, word) in line.fields.words.iter().enumerate().skip(3) {
            let is_model =
                scope.models(&word.text).is_some_and(|(_, cards)| kinds.contains(&&*cards[0].1.kind));
            if is_model && card.is_none() {
                let found = self.card(line, &word.text, &kinds)?;
                (card, model) = (Some(found.0), found.1);
            } else if value.replace(word).is_some() {
                line.ends_at(index)?;
            }
        }
        // LTspice notes a resistor's rated power and a capacitor's rated voltage on the element.
        let except = [value_names, if letter == b'r' { &["pwr"] } else { &["v"] }].concat();
        let given = Given { own: Parameters::evaluate(scope, &line.fields.assignments, &except)?, model };
        let unmodelled: Vec<_> =
            UNMODELLED.into_iter().filter(|name| given.model.or(name, 0.0) != 0.0).collect();
        if !unmodelled.is_empty() {
            given.model.remark(format!("ignored, as ngspice ignores them: `{}`", unmodelled.join("`, `")));
        }
        let either = |name| given.own.get(name).or(given.model.get(name));
        let thermal = given.thermal(line, &self.options)?;
        let by_polynomial =
            thermal.polynomial(either("tc1 tc1r").unwrap_or(0.0), either("tc2 tc2r").unwrap_or(0.0));
        let heat = either("tce").map_or(by_polynomial, |percent| 1.01_f64.powf(percent * thermal.rise()));
        let mut factor = heat * given.own.or("scale", 1.0);

        let mut probes = Vec::new();
        let across = Probe::Voltage(&line.word(1, "node")?.text, &line.word(2, "node")?.text);
        let is_charge = line.fields.assigned("q").is_some();
        let modelled = self.modelled_value(letter, &given);
        let mut formula = match (value, modelled) {
            // LTspice's charge is a function of `x`, the voltage across the capacitor.
            (Some(word), _) if is_charge && scope.parameter("x").is_none() => {
                scope.formula(word, &[("x", across.clone().input(&mut probes))], &mut probes)?
            }
            (Some(word), _) => scope.formula(word, &[], &mut probes)?,
            (None, Some(value)) if value.is_finite() => Formula::Constant(value),
            (None, _) => return Err("missing value".into()),
        };
        if value.is_some() && card.as_ref().is_some_and(|card| card.kind == kinds[1]) {
            factor *= given.model.or(kinds[0], 1.0);
        }
        if letter == b'c' && given.model.has("vc1 vc2") {
            let volts = across.clone().input(&mut probes);
            let [first, second] = ["vc1", "vc2"].map(|name| Formula::Constant(given.model.or(name, 0.0)));
            let slope = first.with(Operator::Add, volts.clone().times(second));
            formula = formula.times(Formula::Constant(1.0).with(Operator::Add, volts.times(slope)));
        }
        let (formula, copies) = (formula.times(Formula::Constant(factor)), given.copies(line));

        let ends = if letter == b'l' {
            self.nodes(line, 2).map(|nodes| (nodes[0], nodes[1]))?
        } else {
            self.path(line)?
        };
        let path = if letter == b'r' { ends } else { self.losses(ends, &given.own, copies, letter == b'c') };
        match (letter, formula) {
            (b'r', Formula::Constant(ohms)) => {
                if ohms == 0.0 {
                    line.warn("0 ohms is taken as 1 milliohm, as in ngspice");
                }
                self.push(
                    Model::Conductor(copies / if ohms == 0.0 { SHORT_OHMS } else { ohms }),
                    [path.0, path.1],
                );
            }
            (b'r', ohms) => {
                let amps =
                    across.input(&mut probes).with(Operator::Divide, ohms).times(Formula::Constant(copies));
                self.behavioural(line, path, Output::Current, amps, &probes)?;
            }
            (b'c', formula) => {
                if line.instance.depth > 0 {
                    self.circuit.model_nodes.extend([path.0, path.1]);
                }
                self.circuit.initial.extend(given.own.get("ic").map(|volts| (path, volts)));
                match formula.times(Formula::Constant(copies)) {
                    formula if is_charge => self.behavioural(line, path, Output::Charge, formula, &probes)?,
                    Formula::Constant(farads) => self.push(Model::Capacitor(farads), [path.0, path.1]),
                    farads => self.behavioural(line, path, Output::Capacitance, farads, &probes)?,
                }
            }
            (_, Formula::Constant(henries)) => {
                let branch = self.branch(line, path, henries, copies);
                self.inductances.insert(branch, henries);
                self.circuit.initial.extend(given.own.get("ic").map(|amps| ((branch, 0), amps)));
            }
            _ => return Err("an inductance cannot depend on a voltage or current".into()),
        }
        line.finish_all(&given.own)?;
        card.map_or(Ok(()), |card| card.finish_all(scope, &given.model))
    }

    /// Adds LTspice's parasitics around an element between `ends`, and returns the element's own ends. `Rpar`
    /// and `Cpar` lie across the whole, and `Rser` and a capacitor's `Lser` in series with the element.
    pub(super) fn losses(&mut self, ends: Pair, own: &Parameters, copies: f64, is_capacitor: bool) -> Pair {
        if own.not_negative("rpar", 0.0) > 0.0 {
            self.push(Model::Conductor(copies * own.reciprocal("rpar")), [ends.0, ends.1]);
        }
        if own.not_negative("cpar", 0.0) > 0.0 {
            self.push(Model::Capacitor(copies * own.or("cpar", 0.0)), [ends.0, ends.1]);
        }
        let mut plus = self.behind(ends.0, own.not_negative("rser", 0.0) / copies);
        if is_capacitor && own.not_negative("lser", 0.0) > 0.0 {
            let (inner, branch) = (self.circuit.unknown(false), self.circuit.unknown(true));
            self.push(Model::Branch { henries: own.or("lser", 0.0), copies }, [plus, inner, branch]);
            if own.not_negative("rlshunt", 0.0) > 0.0 {
                self.push(Model::Conductor(copies * own.reciprocal("rlshunt")), [plus, inner]);
            }
            plus = inner;
        }
        (plus, ends.1)
    }

    /// The value that the model gives, from the element's size if it has one.
    fn modelled_value(&self, letter: u8, Given { own, model }: &Given) -> Option<f64> {
        if letter == b'l' {
            return model.get("ind l");
        }
        // A resistor loses these at both edges, a capacitor once.
        let edges = if letter == b'r' { 2.0 } else { 1.0 };
        let size = |name, default: Option<f64>, loss| {
            let loss = edges * model.or(loss, 0.0);
            own.get(name).map(|size| size * self.options.scale).or(default).map(|size| size - loss)
        };
        let width = size("w", Some(model.or("defw w", 1e-5)), "narrow dw");
        let sizes = size("l", model.get("defl l"), "short dlr").zip(width);
        if letter == b'r' {
            let by_size = model.get("rsh").zip(sizes).map(|(sheet, (length, width))| sheet * length / width);
            return by_size.or(model.get("r res"));
        }
        let (bottom, side) = (model.get("cj cox"), model.or("cjsw capsw", 0.0));
        let by_size = bottom.zip(sizes).map(|(bottom, (l, w))| bottom * l * w + 2.0 * side * (l + w));
        model.get("cap c").or(by_size)
    }

    pub(super) fn coupling(&mut self, line: Line) -> Result<(), String> {
        // PSpice and LTspice couple each of any number of inductors with every other.
        let last = (line.fields.words.len() - 1).max(3);
        let mut inductors = Vec::new();
        for index in 1..last {
            let name = &line.word(index, "inductor")?.text;
            let branch = self.mention_branch(line, name);
            let henries =
                self.inductances.get(&branch).ok_or_else(|| format!("there is no inductor `{name}`"))?;
            inductors.push((branch, *henries));
        }
        line.instance.scope.spend(100 * inductors.len() * inductors.len())?;
        let coefficient = line.number(line.word(last, "coefficient")?)?;
        line.finish_all(&Parameters::evaluate(line.instance.scope, &line.fields.assignments, &[])?)?;
        if coefficient.abs() > 1.0 {
            return Err("the coefficient must be between -1 and 1".into());
        }
        for (at, (first, first_henries)) in inductors.iter().enumerate() {
            for (second, henries) in &inductors[at + 1..] {
                self.push(
                    Model::Coupling(coefficient * (first_henries * henries).abs().sqrt()),
                    [*first, *second],
                );
            }
        }
        Ok(())
    }
}
