//! What names mean in one instance of a subcircuit.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::dialect::{Basis, Dialect, Reading};
use super::expression::MAX_DEPTH;
use super::fields::{Fields, Word};
use super::model_card::ModelCard;
use super::statement::{Block, Function, Statement, Subcircuit};
use super::{Netlist, Place};
use crate::NetlistError;
use crate::build::Conditions;

/// Terms evaluated in expanding one netlist, which bounds functions that call each other.
const MAX_WORK: usize = 20_000_000;

enum Value<'a> {
    Known(f64),
    Written(&'a Place, &'a Word),
    InProgress,
}

#[derive(Default)]
struct Shared {
    celsius: Cell<f64>,
    gmin: Cell<Option<f64>>,
    depth: Cell<usize>,
    work: Cell<usize>,
    /// The card whose expressions are being evaluated.
    place: RefCell<Option<Place>>,
    dialect: Option<Dialect>,
    /// `None` if nobody listens.
    warnings: Option<RefCell<Vec<String>>>,
}

pub(crate) struct Scope<'a> {
    parent: Option<&'a Scope<'a>>,
    shared: Rc<Shared>,
    index: HashMap<&'a str, usize>,
    written: Vec<Value<'a>>,
    /// Parallel to `written`: what evaluation has made of each entry.
    progress: RefCell<Vec<Option<Value<'static>>>>,
    functions: HashMap<&'a str, &'a Function>,
    /// A binned model's cards share the name before their dot.
    models: HashMap<&'a str, Vec<(&'a Place, &'a ModelCard)>>,
    subcircuits: HashMap<&'a str, &'a Subcircuit>,
    pub elements: Vec<(&'a Place, &'a Fields)>,
    pub initial: Vec<(&'a Place, &'a str, &'a Word)>,
}

impl<'a> Scope<'a> {
    pub fn top(netlist: &'a Netlist, conditions: &'a Conditions) -> Result<Self, NetlistError> {
        let shared = Rc::new(Shared {
            celsius: Cell::new(conditions.celsius.unwrap_or(27.0)),
            dialect: netlist.settings.dialect,
            warnings: conditions.warns.then(RefCell::default),
            ..Shared::default()
        });
        let given: Vec<_> =
            conditions.parameters.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        let mut scope = Self::empty(None, shared);
        scope.fill(&netlist.top, &given)?;
        let written = netlist.settings.options.iter().rfind(|(_, name, _)| name == "temp");
        if let (None, Some((place, _, word))) = (conditions.celsius, written) {
            scope.shared.celsius.set(scope.number(word).map_err(|cause| place.error(cause))?);
        }
        if let Some((place, _, word)) = netlist.settings.options.iter().rfind(|(_, name, _)| name == "gmin") {
            scope.shared.gmin.set(Some(scope.number(word).map_err(|cause| place.error(cause))?));
        }
        Ok(scope)
    }

    /// `.option gmin`, if it is set.
    pub fn gmin(&self) -> Option<f64> {
        self.shared.gmin.get()
    }

    /// The inside of an instance that was `given` some parameters.
    pub fn instance(
        &'a self,
        place: &'a Place,
        subcircuit: &'a Subcircuit,
        given: &[(&'a str, f64)],
    ) -> Result<Self, NetlistError> {
        let mut scope = Self::empty(Some(self), self.shared.clone());
        for (name, word) in &subcircuit.defaults {
            scope.define(name, Value::Written(place, word));
        }
        scope.fill(&subcircuit.body, given)?;
        Ok(scope)
    }

    fn empty(parent: Option<&'a Scope<'a>>, shared: Rc<Shared>) -> Self {
        Self {
            parent,
            shared,
            index: HashMap::new(),
            written: Vec::new(),
            progress: RefCell::default(),
            functions: HashMap::new(),
            models: HashMap::new(),
            subcircuits: HashMap::new(),
            elements: Vec::new(),
            initial: Vec::new(),
        }
    }

    fn define(&mut self, name: &'a str, value: Value<'a>) {
        self.index.insert(name, self.written.len());
        self.written.push(value);
        self.progress.get_mut().push(None);
    }

    fn fill(&mut self, block: &'a Block, given: &[(&'a str, f64)]) -> Result<(), NetlistError> {
        for &(name, value) in given {
            self.define(name, Value::Known(value));
        }
        // For each open `.if`: its place, whether this arm is live, and whether no later arm can be.
        let mut arms: Vec<(&Place, bool, bool)> = Vec::new();
        for (place, statement) in block {
            self.spend(1).map_err(|cause| place.error(cause))?;
            let live = arms.last().is_none_or(|arm| arm.1);
            let holds =
                |word| self.number(word).map(|value| value != 0.0).map_err(|cause| place.error(cause));
            match statement {
                Statement::If(word) => {
                    let taken = live && holds(word)?;
                    arms.push((place, taken, taken || !live));
                }
                Statement::ElseIf(_) | Statement::Else | Statement::EndIf => {
                    let (start, _, done) = arms.pop().ok_or_else(|| place.error("no .if is open"))?;
                    let taken = match statement {
                        Statement::EndIf => continue,
                        Statement::ElseIf(word) => !done && holds(word)?,
                        _ => !done,
                    };
                    arms.push((start, taken, done || taken));
                }
                _ if !live => {}
                Statement::Invalid(cause) => return Err(place.error(cause)),
                Statement::Parameter(name, _) if given.iter().any(|(known, _)| known == name) => {}
                Statement::Parameter(name, word) => self.define(name, Value::Written(place, word)),
                Statement::Function(function) => _ = self.functions.insert(&function.name, function),
                Statement::Subcircuit(subcircuit) => {
                    self.subcircuits.entry(&subcircuit.name).or_insert(subcircuit);
                }
                Statement::Model(card) => {
                    let bin = card.name.rsplit_once('.').filter(|(_, bin)| bin.parse::<u32>().is_ok());
                    for name in bin.map(|(family, _)| family).into_iter().chain([card.name.as_str()]) {
                        self.models.entry(name).or_default().push((place, card));
                    }
                }
                Statement::Element(fields) => self.elements.push((place, fields)),
                Statement::Initial(nodes) => {
                    self.initial.extend(nodes.iter().map(|(node, word)| (place, node.as_str(), word)));
                }
            }
        }
        arms.pop().map_or(Ok(()), |(place, ..)| Err(place.error(".if has no .endif")))
    }

    fn chain(&self) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(self), |scope| scope.parent)
    }

    pub fn celsius(&self) -> f64 {
        self.shared.celsius.get()
    }

    pub fn subcircuit(&self, name: &str) -> Option<&'a Subcircuit> {
        self.chain().find_map(|scope| scope.subcircuits.get(name).copied())
    }

    /// The cards of this name, and the scope in which their expressions are evaluated.
    pub fn models(&self, name: &str) -> Option<(&Scope<'a>, &[(&'a Place, &'a ModelCard)])> {
        self.chain().find_map(|scope| Some((scope, scope.models.get(name)?.as_slice())))
    }

    /// Whether this very scope was given, or defines, a parameter.
    pub fn defines(&self, name: &str) -> bool {
        self.index.contains_key(name)
    }

    pub fn parameter(&self, name: &str) -> Option<Result<f64, String>> {
        self.chain().find_map(|scope| {
            let index = *scope.index.get(name)?;
            let (place, word) = match (&scope.progress.borrow()[index], &scope.written[index]) {
                (Some(Value::Known(value)), _) | (None, Value::Known(value)) => return Some(Ok(*value)),
                (None, Value::Written(place, word)) => (*place, *word),
                // `w={w}` in a subcircuit means the `w` outside it.
                _ if scope.parent.is_some() => return None,
                _ => return Some(Err(format!("parameter `{name}` is defined by itself"))),
            };
            scope.progress.borrow_mut()[index] = Some(Value::InProgress);
            let value = scope.within(place, || scope.number(word));
            scope.progress.borrow_mut()[index] = value.as_ref().ok().map(|&value| Value::Known(value));
            let located = |cause: String| match cause.contains(" (defining ") {
                true => cause,
                false => format!("{cause} (defining `{name}` at {place})"),
            };
            Some(value.map_err(located))
        })
    }

    pub fn function(&self, name: &str) -> Option<&'a Function> {
        self.chain().find_map(|scope| scope.functions.get(name).copied())
    }

    /// Runs `work` on behalf of the card at `place`, which decides the dialect and heads any warning.
    pub fn within<T>(&self, place: &Place, work: impl FnOnce() -> T) -> T {
        let outer = self.shared.place.replace(Some(place.clone()));
        let result = work();
        self.shared.place.replace(outer);
        result
    }

    /// The dialect of the present card.
    pub fn reading(&self) -> Reading {
        match (self.shared.dialect, &*self.shared.place.borrow()) {
            (Some(dialect), _) => Reading { dialect, basis: Basis::Setting },
            (None, Some(place)) => place.file.reading,
            (None, None) => Reading::default(),
        }
    }

    /// Warns about the present card.
    pub fn warn(&self, text: impl std::fmt::Display) {
        if let (Some(warnings), Some(place)) = (&self.shared.warnings, &*self.shared.place.borrow()) {
            warnings.borrow_mut().push(format!("{place}: {text}"));
        }
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.shared.warnings.as_ref().map(RefCell::take).unwrap_or_default()
    }

    pub fn spend(&self, work: usize) -> Result<(), String> {
        self.shared.work.set(self.shared.work.get() + work);
        if self.shared.work.get() > MAX_WORK {
            return Err(format!("the netlist expands to more than {MAX_WORK} terms"));
        }
        Ok(())
    }

    /// Runs `work` one level deeper in the parameters and functions that refer to each other.
    pub(super) fn nested<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        let depth = self.shared.depth.get();
        if depth > 2 * MAX_DEPTH {
            return Err(format!("parameters and functions nested more than {} deep", 2 * MAX_DEPTH));
        }
        self.shared.depth.set(depth + 1);
        let result = work();
        self.shared.depth.set(depth);
        result
    }
}
