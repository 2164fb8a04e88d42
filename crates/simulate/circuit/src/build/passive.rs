//! Resistors, capacitors and inductors.

use super::parameters::{Given, Parameters};
use super::{Die, Line};
use crate::models::Model;
use crate::models::behavioural::Output;
use crate::models::formula::{Formula, Operator};
use crate::netlist::fields::Word;
use crate::netlist::scope::Probe;

/// What ngspice makes of a resistor of 0 ohms.
const SHORT_OHMS: f64 = 1e-3;

/// Self-heating and field terms for another simulator, which foundries leave in their ngspice libraries.
const UNMODELLED: [&str; 5] = ["sw_et", "p2", "q2", "p3", "q3"];

impl Die<'_> {
    pub(super) fn passive(&mut self, line: Line) -> Result<(), String> {
        let nodes = self.nodes(line, 2)?;
        let (scope, letter) = (line.instance.scope, line.name().as_bytes()[0]);
        let value_names: &[&str] = match letter {
            b'r' => &["r", "resistance"],
            b'c' => &["c", "cap", "capacitance", "q"],
            _ => &["l", "inductance"],
        };
        let mut value: Option<&Word> = value_names.iter().find_map(|name| line.fields.assigned(name));
        let mut model = None;
        for (index, word) in line.fields.words.iter().enumerate().skip(3) {
            match scope.models(&word.text) {
                Some((home, [(_, card), ..]))
                    if model.is_none() && card.kind.as_bytes().first() == Some(&letter) =>
                {
                    model = Some(Parameters::evaluate(home, &card.fields()?.assignments, &[])?);
                }
                _ if value.is_none() => value = Some(word),
                _ => line.ends_at(index)?,
            }
        }
        let own = Parameters::evaluate(scope, &line.fields.assignments, value_names)?;
        let given = Given { own, model: model.unwrap_or_default() };
        for name in UNMODELLED.into_iter().filter(|name| given.model.or(name, 0.0) != 0.0 && self.warns) {
            log::warn!(
                "{}: {}: the model's `{name}` is ignored, as ngspice ignores it",
                line.place,
                line.name()
            );
        }
        let coefficient = |name| given.own.or(name, given.model.or(name, 0.0));
        let heat =
            given.thermal(line, &self.options)?.polynomial(coefficient("tc1 tc1r"), coefficient("tc2 tc2r"));
        let (factor, copies) = (heat * given.own.or("scale", 1.0), given.copies(line));

        let mut probes = Vec::new();
        let formula = match (value, self.modelled_value(letter, &given)) {
            (Some(word), _) => scope.formula(word, &mut probes)?,
            (None, Some(value)) if value.is_finite() => Formula::Constant(value),
            (None, _) => return Err("missing value".into()),
        };
        let is_charge = line.fields.assigned("q").is_some();
        let path = (nodes[0], nodes[1]);
        match (letter, formula.times(Formula::Constant(factor))) {
            (b'r', Formula::Constant(ohms)) => {
                self.push(Model::Conductor(copies / if ohms == 0.0 { SHORT_OHMS } else { ohms }), nodes);
            }
            (b'r', ohms) => {
                let across = Formula::Input(probes.len());
                probes.push(Probe::Voltage(&line.fields.words[1].text, &line.fields.words[2].text));
                let amps =
                    Formula::apply(Operator::Divide, vec![across, ohms]).times(Formula::Constant(copies));
                self.behavioural(line, path, Output::Current, amps, &probes)?;
            }
            (b'c', formula) => {
                self.circuit.initial.extend(given.own.get("ic").map(|volts| (path, volts)));
                match formula.times(Formula::Constant(copies)) {
                    formula if is_charge => self.behavioural(line, path, Output::Charge, formula, &probes)?,
                    Formula::Constant(farads) => self.push(Model::Capacitor(farads), nodes),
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
        given.own.finish().and(given.model.finish())
    }

    /// The value that the model gives, from the element's size if it has one.
    fn modelled_value(&self, letter: u8, Given { own, model }: &Given) -> Option<f64> {
        if letter == b'l' {
            return model.get("ind");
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
        let (mut branches, mut product) = (Vec::new(), 1.0);
        for index in 1..=2 {
            let name = &line.word(index, "inductor")?.text;
            let branch = self.mention_branch(line, name);
            product *=
                self.inductances.get(&branch).ok_or_else(|| format!("there is no inductor `{name}`"))?;
            branches.push(branch);
        }
        let coefficient = line.number(line.word(3, "coefficient")?)?;
        line.ends_at(4)?;
        Parameters::evaluate(line.instance.scope, &line.fields.assignments, &[])?.finish()?;
        if coefficient.abs() > 1.0 {
            return Err("the coefficient must be between -1 and 1".into());
        }
        self.push(Model::Coupling(coefficient * product.abs().sqrt()), branches);
        Ok(())
    }
}
