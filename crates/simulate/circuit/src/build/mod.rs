//! Expands a netlist, at one set of parameter values, into a flat list of elements.

mod behavioural;
mod bipolar;
mod card;
mod diode;
mod fet;
mod foreign;
mod jfet;
mod nodes;
mod options;
mod parameters;
mod passive;
mod power;
mod semiconductor;
mod source;
mod switch;

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::models::foreign::Foreign;
use crate::models::stamp::Pair;
use crate::models::{Element, Model};
use crate::netlist::Place;
use crate::netlist::expression::excerpt;
use crate::netlist::fields::{Fields, Word};
use crate::netlist::scope::Scope;
use crate::netlist::statement::{MAX_NESTING, Settings, Statement};
use crate::{Netlist, NetlistError, Node, SolverKind};
use options::Options;
use parameters::Parameters;

/// Counts subcircuit instances too.
const MAX_ELEMENTS: usize = 100_000;

/// What differs from die to die.
#[derive(Debug, Default)]
pub(crate) struct Conditions {
    /// With names in lower case.
    pub parameters: Vec<(String, f64)>,
    pub celsius: Option<f64>,
    pub pad_offset: u16,
    /// Whether to warn of what is ignored, which is done once and not for every die.
    pub warns: bool,
}

/// Every die under the probes.
#[derive(Debug)]
pub(crate) struct Circuit {
    pub elements: Vec<Element>,
    /// For each unknown, whether it is a current rather than a voltage. Unknown 0 is ground.
    pub is_branch: Vec<bool>,
    pub tester_nodes: BTreeMap<Node, usize>,
    /// Differences that fresh dies start with.
    pub initial: Vec<(Pair, f64)>,
    /// The nodes that may stand for a temperature: devices' thermal nodes, and those of capacitors in subcircuits.
    pub model_nodes: Vec<usize>,
}

impl Default for Circuit {
    fn default() -> Self {
        let tester_nodes = BTreeMap::from([(Node::Ground, 0)]);
        Self {
            elements: Vec::new(),
            is_branch: vec![false],
            tester_nodes,
            initial: Vec::new(),
            model_nodes: Vec::new(),
        }
    }
}

/// The tester's node that a top-level name stands for.
pub(crate) fn tester_node(name: &str) -> Option<Node> {
    match name {
        "0" | "gnd" => Some(Node::Ground),
        "chuck" => Some(Node::Chuck),
        _ => {
            let digits =
                name.strip_prefix('p').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
            digits.parse().ok().filter(|&number| number > 0).map(Node::Pad)
        }
    }
}

impl Circuit {
    /// Adds one die. Gives the warnings, if `conditions` ask for them.
    pub fn add(
        &mut self,
        netlist: &Netlist,
        conditions: &Conditions,
        kind: SolverKind,
    ) -> Result<Vec<String>, NetlistError> {
        let scope = Scope::top(netlist, conditions)?;
        let mut die = Die {
            options: Options::read(netlist, &scope)?,
            circuit: self,
            kind,
            settings: &netlist.settings,
            pad_offset: conditions.pad_offset,
            unknowns: HashMap::new(),
            defined: HashSet::new(),
            mentioned: Vec::new(),
            inductances: HashMap::new(),
            count: 0,
        };
        die.expand(&Instance {
            scope: &scope,
            path: String::new(),
            terminals: Vec::new(),
            copies: 1.0,
            depth: 0,
        })?;
        match die.mentioned.iter().find(|(unknown, ..)| *unknown != 0 && !die.defined.contains(unknown)) {
            Some((_, place, what)) => Err(place.error(format!("there is no {what}"))),
            None => Ok(scope.take_warnings()),
        }
    }

    pub fn unknown(&mut self, is_branch: bool) -> usize {
        self.is_branch.push(is_branch);
        self.is_branch.len() - 1
    }

    pub fn tester_node(&mut self, node: Node) -> usize {
        if let Some(&unknown) = self.tester_nodes.get(&node) {
            return unknown;
        }
        let unknown = self.unknown(false);
        self.tester_nodes.insert(node, unknown);
        unknown
    }

    pub fn pads(&self) -> Vec<u16> {
        self.tester_nodes
            .keys()
            .filter_map(|node| if let Node::Pad(pad) = node { Some(*pad) } else { None })
            .collect()
    }

    /// The devices that ngspice evaluates.
    pub fn foreign(&self) -> impl Iterator<Item = &Foreign> {
        self.elements.iter().filter_map(|element| match &element.model {
            Model::Foreign(device) => Some(&**device),
            _ => None,
        })
    }
}

/// One use of a subcircuit, or the top level.
struct Instance<'a> {
    scope: &'a Scope<'a>,
    /// What the names inside are prefixed with, such as `x1.x2.`.
    path: String,
    terminals: Vec<(&'a str, usize)>,
    copies: f64,
    depth: usize,
}

/// An element's card where it is used.
#[derive(Clone, Copy)]
struct Line<'a> {
    instance: &'a Instance<'a>,
    place: &'a Place,
    fields: &'a Fields,
}

impl<'a> Line<'a> {
    fn name(&self) -> &'a str {
        &self.fields.words[0].text
    }

    fn word(&self, index: usize, what: &str) -> Result<&'a Word, String> {
        self.fields.words.get(index).ok_or_else(|| format!("missing {what}"))
    }

    fn number(&self, word: &Word) -> Result<f64, String> {
        self.instance.scope.number(word)
    }

    fn warn(&self, text: &str) {
        self.instance.scope.warn(format!("{}: {text}", excerpt(self.name())));
    }

    /// Warns of the remarks on the element's `own` parameters and of the `ignored` ones, or fails for them.
    fn finish(&self, own: &Parameters, ignored: &[&str]) -> Result<(), String> {
        own.finish(ignored, self.place.is_in_library())?.iter().for_each(|remark| self.warn(remark));
        Ok(())
    }

    /// The same, with all that is unread ignored.
    fn finish_all(&self, own: &Parameters) -> Result<(), String> {
        self.finish(own, &own.unread().map(|(name, _)| name).collect::<Vec<_>>())
    }

    /// Fails if there are words from `index` on.
    fn ends_at(&self, index: usize) -> Result<(), String> {
        self.fields
            .words
            .get(index)
            .map_or(Ok(()), |word| Err(format!("unexpected `{}`", excerpt(&word.text))))
    }
}

struct Die<'a> {
    circuit: &'a mut Circuit,
    kind: SolverKind,
    options: Options,
    settings: &'a Settings,
    pad_offset: u16,
    /// By full name, and whether that names a branch.
    unknowns: HashMap<(String, bool), usize>,
    /// The unknowns that an element creates, and those that are only read or set, which must be among them.
    defined: HashSet<usize>,
    mentioned: Vec<(usize, Place, String)>,
    inductances: HashMap<usize, f64>,
    count: usize,
}

fn kind_of(letter: u8) -> &'static str {
    match letter {
        b't' | b'o' | b'p' | b'y' => ", a transmission line,",
        b'a' => ", an XSPICE or LTspice special function,",
        b'n' => ", a Verilog-A device,",
        b'u' => ", a digital device or a distributed line,",
        _ => "",
    }
}

impl Die<'_> {
    fn expand(&mut self, instance: &Instance) -> Result<(), NetlistError> {
        let mut names = HashSet::new();
        let is_coupling =
            |fields: &Fields| fields.words.first().is_some_and(|name| name.text.starts_with('k'));
        let elements =
            |couplings| instance.scope.elements.iter().filter(move |line| is_coupling(line.1) == couplings);
        for &(place, fields) in elements(false).chain(elements(true)) {
            let name =
                &fields.words.first().ok_or_else(|| place.error("not an element or a directive"))?.text;
            let fault = |cause: String| place.error(format!("{}: {cause}", excerpt(name)));
            self.count += 1;
            if self.count > MAX_ELEMENTS {
                return Err(fault(format!("the netlist expands to more than {MAX_ELEMENTS} elements")));
            }
            // Each instance has its own copy of the names and lists of numbers.
            let bytes: usize = fields.words.iter().map(|word| instance.path.len() + word.text.len()).sum();
            instance.scope.spend(fields.words.len() + bytes / 16).map_err(fault)?;
            if !names.insert(name) {
                return Err(fault("this name is already in use".into()));
            }
            let line = Line { instance, place, fields };
            instance.scope.within(place, || match name.as_bytes()[0] {
                b'x' => self.subcircuit(line, fault),
                b'r' | b'c' | b'l' => self.passive(line).map_err(fault),
                b'k' => self.coupling(line).map_err(fault),
                b'v' | b'i' => self.independent_source(line).map_err(fault),
                b'b' | b'e' | b'f' | b'g' | b'h' => self.controlled_source(line).map_err(fault),
                b's' | b'w' => self.switch(line).map_err(fault),
                b'd' | b'q' | b'j' | b'm' | b'z' => self.semiconductor(line).map_err(fault),
                letter => Err(fault(format!("this kind of element{} is not supported", kind_of(letter)))),
            })?;
        }
        for &(place, node, word) in &instance.scope.initial {
            let node = self.mention_node(instance, place, node).map_err(|cause| place.error(cause))?;
            let volts = instance.scope.number(word).map_err(|cause| place.error(cause))?;
            self.circuit.initial.push(((node, 0), volts));
        }
        Ok(())
    }

    fn subcircuit(&mut self, line: Line, fault: impl Fn(String) -> NetlistError) -> Result<(), NetlistError> {
        let Line { instance, place, fields } = line;
        let last = (fields.words.len() - 1).max(1);
        let name = &line.word(last, "subcircuit name").map_err(&fault)?.text;
        let subcircuit = instance.scope.subcircuit(name);
        let subcircuit =
            subcircuit.ok_or_else(|| fault(format!("there is no subcircuit `{}`", excerpt(name))))?;
        if subcircuit.terminals.len() != last - 1 {
            return Err(fault(format!(
                "`{name}` has {} terminals, not {}",
                subcircuit.terminals.len(),
                last - 1
            )));
        }
        if instance.depth >= MAX_NESTING {
            return Err(fault(format!(
                "subcircuits nested more than {MAX_NESTING} deep; does `{name}` use itself?"
            )));
        }
        let (mut given, mut copies) = (Vec::new(), instance.copies);
        for (parameter, word) in &fields.assignments {
            let value = line.number(word).map_err(&fault)?;
            let is_declared = subcircuit.defaults.iter().any(|(known, _)| known == parameter)
                || (subcircuit.body.iter())
                    .any(|(_, statement)| matches!(statement, Statement::Parameter(known, _) if known == parameter));
            match (is_declared, parameter.as_str()) {
                (false, "m") if value <= 0.0 => return Err(fault("`m` must be positive".into())),
                (false, "m") => copies *= value,
                // Libraries pass spare parameters among their own subcircuits.
                (false, _) if instance.depth == 0 => {
                    return Err(fault(format!("`{name}` has no parameter `{}`", excerpt(parameter))));
                }
                _ => given.push((parameter.as_str(), value)),
            }
        }
        let nodes = self.nodes(line, last - 1).map_err(&fault)?;
        if subcircuit.terminals.iter().zip(&nodes).any(|(terminal, &node)| terminal == "0" && node != 0) {
            line.warn("a terminal named `0` is ground, so the node given for it is left unconnected");
        }
        self.expand(&Instance {
            scope: &instance.scope.instance(place, subcircuit, &given)?,
            path: format!("{}{}.", instance.path, line.name()),
            terminals: subcircuit.terminals.iter().map(String::as_str).zip(nodes).collect(),
            copies,
            depth: instance.depth + 1,
        })
    }

    fn push(&mut self, model: Model, pins: impl Into<Vec<usize>>) {
        self.circuit.elements.push(Element { model, pins: pins.into() });
    }

    /// The node behind a terminal's series resistance.
    fn behind(&mut self, terminal: usize, ohms: f64) -> usize {
        if ohms == 0.0 {
            return terminal;
        }
        let inner = self.circuit.unknown(false);
        self.push(Model::Conductor(1.0 / ohms), [terminal, inner]);
        inner
    }

    /// The conductance across a junction. Ours is far below any reading, and only settles the voltage
    /// between two junctions that are both reverse biased.
    fn shunt(&self, saturation: f64) -> f64 {
        self.options.gmin.unwrap_or(0.0).max(1e-20 + 1e-8 * saturation)
    }
}
