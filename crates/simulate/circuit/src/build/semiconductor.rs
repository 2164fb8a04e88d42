//! Finds a semiconductor's model, and decides whether the built-in equations or ngspice's serve it.

use std::sync::Arc;

use super::parameters::{Given, Parameters};
use super::{Die, Line};
use crate::SolverKind;
use crate::models::foreign::Foreign;
use crate::models::thermal::Thermal;
use crate::models::{Element, Model};
use crate::netlist::Place;
use crate::netlist::expression::excerpt;
use crate::netlist::scope::Scope;
use crate::netlist::statement::ModelCard;
use crate::ngspice::Subject;

/// A semiconductor with its parameters evaluated.
pub(super) struct Part<'a> {
    pub nodes: &'a [usize],
    pub own: &'a Parameters<'a>,
    pub model: &'a Parameters<'a>,
    pub is_p_type: bool,
    pub thermal: Thermal,
    pub copies: f64,
    /// Where its elements begin among the circuit's.
    pub first_element: usize,
}

/// A device inside its series resistances.
pub(super) struct Core {
    pub nodes: Vec<usize>,
    /// The elements outside it, the parameters that gave those, and what is left of them for the inside.
    pub shell: Vec<Element>,
    pub taken: &'static [&'static str],
    pub left: String,
}

impl Core {
    /// The core of a device made of `elements`, whose shell is just its resistors.
    pub fn new(nodes: Vec<usize>, elements: &[Element], taken: &'static [&'static str]) -> Self {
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
            b'd' => (2..=2, &["d"]),
            b'q' => (3..=4, &["npn", "pnp"]),
            b'j' => (3..=3, &["njf", "pjf"]),
            b'm' => (3..=4, &["nmos", "pmos", "vdmos", "vdmosn", "vdmosp"]),
            _ => (3..=3, &["nmf", "pmf", "nhfet", "phfet"]),
        };
        let found = terminals
            .clone()
            .rev()
            .find_map(|count| Some((count, scope.models(&words.get(count + 1)?.text)?)));
        let Some((count, (home, cards))) = found else {
            let name = line
                .word((words.len() - 1).clamp(terminals.start() + 1, terminals.end() + 1), "node or model")?;
            return Err(format!(
                "there is no model `{}`, or the number of nodes is wrong",
                excerpt(&name.text)
            ));
        };
        if line.fields.assigned("ic").is_some() && self.warns {
            log::warn!("{}: {}: `ic=` on a semiconductor has no effect; use .ic", line.place, line.name());
        }
        let mut own = Parameters::evaluate(scope, &line.fields.assignments, &["ic"])?;
        let has_area = letter != b'm' && words.len() > count + 2;
        if has_area {
            own.set("area", line.number(&words[count + 2])?);
        }
        line.ends_at(count + 2 + usize::from(has_area))?;

        let (place, card) = self.bin(home, cards, &words[count + 1].text, line)?;
        let in_model = |cause: String| format!("model `{}` at {place}: {cause}", card.name);
        let is_power = card.kind.starts_with("vdmos");
        if !kinds.contains(&card.kind.as_str()) {
            return Err(in_model(format!("type `{}` does not suit this element", excerpt(&card.kind))));
        }
        if letter == b'm' && count == 3 && !is_power {
            return Err("a MOSFET needs four nodes: drain, gate, source and bulk".into());
        }
        let fields = card.fields().map_err(in_model)?;
        let given =
            Given { own, model: Parameters::evaluate(home, &fields.assignments, &[]).map_err(in_model)? };
        let mut nodes = self.nodes(line, count)?;
        // A bipolar's substrate is ground unless given; a power MOSFET has none.
        nodes.resize(if letter == b'q' { 4 } else { count - usize::from(is_power && count == 4) }, 0);
        let part = Part {
            nodes: &nodes,
            own: &given.own,
            model: &given.model,
            is_p_type: card.kind.starts_with('p'),
            thermal: given.thermal(line, &self.options)?,
            copies: given.copies(line),
            first_element: self.circuit.elements.len(),
        };

        let level = given.model.or("level", 1.0);
        let (elements, unknowns) = (part.first_element, self.circuit.is_branch.len());
        let is_classic = !is_power && letter != b'z' && (level == 1.0 || level == 3.0 && letter == b'm');
        let mut core = None;
        let need = if is_classic {
            if let Some(word) = fields.words.first() {
                return Err(in_model(format!("expected name=value, found `{}`", excerpt(&word.text))));
            }
            core = Some(match letter {
                b'd' => self.diode(&part),
                b'q' => self.bipolar(&part),
                b'j' => self.jfet(&part),
                _ => self.mosfet(&part, level == 3.0)?,
            });
            match (given.model.unread().map_err(in_model)?, given.own.unread()?) {
                (Some(name), _) => {
                    format!("{place}: the parameter `{name}` of model `{}` needs ngspice", card.name)
                }
                (_, Some(name)) => {
                    format!("{}: the parameter `{name}` of {} needs ngspice", line.place, line.name())
                }
                _ if self.kind == SolverKind::Ngspice => "the ngspice solver was asked for".into(),
                _ => return Ok(()),
            }
        } else {
            format!("{place}: model `{}` ({} level {level}) needs ngspice", card.name, card.kind)
        };
        // ngspice shows only a device's terminals, so the delay in a series resistance would be lost in it.
        // Those stay with us, unless a parameter that we do not know may act on them.
        let may_act = |name: &str| name.starts_with(['t', 'r', 'a']);
        let core = core.filter(|_| !given.model.all_unread().chain(given.own.all_unread()).any(may_act));
        let Core { nodes, shell, taken, left } = core.unwrap_or_else(|| {
            self.circuit.is_branch.truncate(unknowns);
            Core::new(nodes.clone(), &[], &[])
        });
        self.circuit.elements.splice(elements.., shell);

        // Only names and numbers reach ngspice, never a user's free text.
        let is_plain = |text: &&str| text.chars().all(|c| c.is_ascii_alphanumeric() || c == '.');
        let flags = fields.words.iter().map(|word| word.text.as_str()).filter(is_plain);
        let version = fields.assigned("version").map(|word| word.text.as_str()).filter(is_plain);
        let model = format!(
            "{}{}{}{}",
            card.kind,
            flags.map(|flag| format!(" {flag}")).collect::<String>(),
            given.model.written(taken) + &left,
            version.map(|version| format!(" version={version}")).unwrap_or_default(),
        );
        let options = format!(
            "temp={:e} tnom={:e} scale={:e} gmin={:e} defl={:e} defw={:e}",
            scope.celsius(),
            self.options.nominal_celsius,
            self.options.scale,
            self.shunt(0.0),
            self.options.sizes[0],
            self.options.sizes[1],
        );
        // ngspice 39 applies a bipolar's area twice to its collector junction, so it is not told the area.
        let (instance, copies) = match letter == b'q' && is_classic {
            true => (given.own.written(&["m", "area"]), part.copies * given.own.or("area", 1.0)),
            false => (given.own.written(&["m"]), part.copies),
        };
        let subject = Subject::new(
            char::from(letter),
            nodes.len(),
            &instance,
            &model,
            &options,
            is_classic && place.is_in(self.file),
        );
        self.push(Model::Foreign(Arc::new(Foreign { subject, copies, need })), nodes);
        Ok(())
    }

    /// The card of this very name, or else the bin of its family that fits the element's size.
    fn bin<'a>(
        &self,
        home: &Scope,
        cards: &[(&'a Place, &'a ModelCard)],
        name: &str,
        line: Line,
    ) -> Result<(&'a Place, &'a ModelCard), String> {
        if let Some(&exact) = cards.iter().find(|(_, card)| card.name == name) {
            return Ok(exact);
        }
        let size = |name| {
            let word = line.fields.assigned(name).ok_or("a binned model needs `l` and `w`")?;
            line.number(word).map(|size| size * self.options.scale)
        };
        let (length, width) = (size("l")?, size("w")?);
        // ngspice takes the first bin that fits, and counts both edges as inside, give or take a nanometre.
        for &(place, card) in cards {
            let fields = card.fields()?;
            let edge = |name| fields.assigned(name).map_or(Ok(f64::NAN), |word| home.number(word));
            let holds = |size: f64, least: f64, most: f64| size > least - 1e-9 && size < most + 1e-9;
            if holds(length, edge("lmin")?, edge("lmax")?) && holds(width, edge("wmin")?, edge("wmax")?) {
                return Ok((place, card));
            }
        }
        Err(format!(
            "no bin of model `{name}` fits l={length:e} m, w={width:e} m; is `.option scale` missing?"
        ))
    }
}
