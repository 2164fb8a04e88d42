//! Builds a semiconductor, and decides whether the built-in equations or ngspice's serve it.

use super::card::Card;
use super::foreign::{is_known_to_ngspice, is_size_known_to_ngspice};
use super::parameters::{Given, Parameters, TEMPERATURES, is_among};
use super::{Die, Line};
use crate::SolverKind;
use crate::models::thermal::Thermal;
use crate::models::{Element, Model};
use crate::netlist::expression::excerpt;

/// A semiconductor with its parameters evaluated.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub letter: u8,
    /// The electrical terminals, and the thermal ones.
    pub nodes: &'a [usize],
    pub thermal_nodes: &'a [usize],
    pub card: &'a Card<'a>,
    pub own: &'a Parameters<'a>,
    pub model: &'a Parameters<'a>,
    pub is_p_type: bool,
    pub thermal: Thermal,
    pub copies: f64,
    /// Where its elements begin among the circuit's.
    pub first_element: usize,
}

/// A device inside its series resistances. ngspice shows only a device's terminals, so the delay in a series
/// resistance would be lost in it. When it evaluates a classic model, it is given only the core.
pub(super) struct Core {
    pub nodes: Vec<usize>,
    /// The elements outside it, the parameters that gave those, and what is left of them for the inside.
    pub shell: Vec<Element>,
    pub taken: &'static str,
    pub left: String,
}

impl Core {
    /// The core of a device made of `elements`, whose shell is just its resistors.
    pub fn new(nodes: Vec<usize>, elements: &[Element], taken: &'static str) -> Self {
        let shell =
            elements.iter().filter(|element| matches!(element.model, Model::Conductor(_))).cloned().collect();
        Self { nodes, shell, taken, left: String::new() }
    }
}

impl Die<'_> {
    pub(super) fn semiconductor(&mut self, line: Line) -> Result<(), String> {
        let (scope, words) = (line.instance.scope, &line.fields.words);
        let letter = line.name().as_bytes()[0];
        let (terminals, kinds): (_, &[&str]) = match letter {
            b'd' => (2..=3, &["d"]),
            b'q' => (3..=5, &["npn", "pnp", "lpnp"]),
            b'j' => (3..=3, &["njf", "pjf"]),
            b'm' => (3..=5, &["nmos", "pmos", "vdmos", "vdmosn", "vdmosp"]),
            _ => (3..=3, &["nmf", "pmf", "nhfet", "phfet"]),
        };
        // A node may have a model's name, and so may an area if the models have numbers for names.
        let is_model =
            |count: &usize| words.get(count + 1).is_some_and(|word| scope.models(&word.text).is_some());
        let Some(count) = terminals.clone().rev().find(is_model) else {
            let name = words[1..].iter().rfind(|word| !word.text.starts_with('{')).ok_or("missing node")?;
            return Err(format!(
                "there is no model `{}`, or the number of nodes is wrong",
                excerpt(&name.text)
            ));
        };
        if line.fields.assigned("ic").is_some() {
            line.warn("`ic=` on a semiconductor has no effect; use .ic");
        }
        let mut own = Parameters::evaluate(scope, &line.fields.assignments, &["ic", "wnflag"])?;
        let has_area = letter != b'm' && words.len() > count + 2;
        if has_area {
            own.set("area", line.number(&words[count + 2])?);
        }
        line.ends_at(count + 2 + usize::from(has_area))?;

        let (card, model) = self.card(line, &words[count + 1].text, kinds)?;
        let is_power = card.kind.starts_with("vdmos");
        if letter == b'm' && count == 3 && !is_power {
            return Err("a MOSFET needs four nodes: drain, gate, source and bulk".into());
        }
        let given = Given { own, model };
        let mut nodes = self.metered_nodes(line, count)?;
        let electrical = match letter {
            b'd' => 2,
            b'q' => 4,
            b'm' if !is_power => 4,
            _ => 3,
        };
        // A bipolar's substrate is ground unless given. LTspice gives a power MOSFET a fourth node, and ignores it.
        let thermal_nodes =
            if is_power && count == 4 { Vec::new() } else { nodes.split_off(electrical.min(count)) };
        nodes.resize(electrical, 0);
        let part = Part {
            letter,
            nodes: &nodes,
            thermal_nodes: &thermal_nodes,
            card: &card,
            own: &given.own,
            model: &given.model,
            is_p_type: card.kind.starts_with(['p', 'l'])
                || card.kind == "vdmosp"
                || given.model.flags.contains(&"pchan"),
            thermal: given.thermal(line, &self.options)?,
            copies: given.copies(line),
            first_element: self.circuit.elements.len(),
        };
        if letter != b'm' || is_power {
            return self.device(line, &part);
        }
        let nodes = self.gate_and_bulk_resistors(&part);
        self.device(line, &Part { nodes: &nodes, first_element: self.circuit.elements.len(), ..part })
    }

    fn device(&mut self, line: Line, part: &Part) -> Result<(), String> {
        let Part { card, own, model, .. } = *part;
        let unknowns = self.circuit.is_branch.len();
        let level = model.or("level", 1.0);
        let core = match (part.letter, level) {
            _ if !part.thermal_nodes.is_empty() => None,
            (b'm', _) if card.kind.starts_with("vdmos") => Some(self.power_mosfet(part)),
            (b'd', 1.0 | 3.0) => Some(self.diode(part, level == 3.0)),
            (b'q', 0.0 | 1.0) => Some(self.bipolar(part)),
            (b'j', 0.0 | 1.0) => Some(self.jfet(part)),
            (b'm', 0.0 | 1.0 | 3.0) => Some(self.mosfet(part, level == 3.0)?),
            _ => None,
        };
        let Some(core) = core else {
            let what = if part.thermal_nodes.is_empty() { "" } else { ", with a thermal node" };
            let need = format!("{} ({} level {level}{what}) needs ngspice", card.origin(), card.kind);
            card.finish(line.instance.scope, model, &[])?;
            line.finish(own, &[])?;
            return self.foreign(part, Core::new(part.nodes.to_vec(), &[], ""), false, need);
        };

        let is_known =
            |name: &str| is_known_to_ngspice(card.kind, level, name) || is_among(name, TEMPERATURES);
        let is_own_known = |name: &str| is_size_known_to_ngspice(part.letter, name);
        // What only ngspice has is switched off by a 0.
        let in_model = model.unread().find(|&(name, is_set)| is_set && is_known(name));
        let in_instance = own.unread().find(|&(name, is_set)| is_set && is_own_known(name));
        let need = match (in_model, in_instance) {
            (Some((name, _)), _) => {
                Some(format!("{}: the parameter `{name}` of model `{}` needs ngspice", card.place, card.name))
            }
            (_, Some((name, _))) => {
                Some(format!("{}: the parameter `{name}` of {} needs ngspice", line.place, line.name()))
            }
            _ if self.kind != SolverKind::Ngspice || card.reading.has_vendor_equations() => None,
            // Asking for ngspice does not take away what only the built-in model has.
            _ if model.names().any(|name| !is_known(name) && model.unread().all(|other| other.0 != name)) => {
                None
            }
            _ => Some("the ngspice solver was asked for".into()),
        };

        // The shell stays with us, unless a parameter that we do not know may act on it.
        let may_act = |(name, is_set): (&str, bool)| is_set && name.starts_with(['t', 'r', 'a']);
        let keeps_shell = !model.unread().filter(|(name, _)| is_known(name)).chain(own.unread()).any(may_act);
        let ignored: Vec<_> = match need {
            Some(_) => {
                let is_ours =
                    |name: &str| keeps_shell && is_among(name, core.taken) || is_among(name, "rg rb rds");
                model.names().filter(|name| !is_known(name) && !is_ours(name)).collect()
            }
            None => model.unread().map(|(name, _)| name).filter(|name| !is_known(name)).collect(),
        };
        card.finish(line.instance.scope, model, &ignored)?;
        let ignored: Vec<_> = own.unread().map(|(name, _)| name).filter(|name| !is_own_known(name)).collect();
        line.finish(own, &ignored)?;
        let Some(need) = need else { return Ok(()) };
        if keeps_shell {
            return self.foreign(part, core, true, need);
        }
        self.circuit.is_branch.truncate(unknowns);
        self.foreign(part, Core::new(part.nodes.to_vec(), &[], ""), true, need)
    }
}
