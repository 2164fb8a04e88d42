//! Loads a plan's files, checks them against each other, and builds the structures that modules see.
//!
//! Everything that the cassette plan reaches is loaded before the run. A file that a module names later is
//! loaded then, by the same code.

mod awaited;
mod cassette;
mod hooks;
mod macros;
mod wafer;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lpt_kdf::limits::{Limits, LimitsUsed};
use lpt_macros::Test;
use lpt_modules::constants::MAXFILENAMESIZE;
use lpt_modules::items;
use lpt_modules::plan::{Description, LimitTable};
use lpt_plan::data::Item;
use lpt_plan::wafer_description::{self, WaferDescription};
use lpt_plan::{Faults, FileKind, Reference, Report};

use crate::session::Session;
pub(crate) use cassette::Plan;

/// A file as another file, a flag or a module names it.
#[derive(Clone, Copy)]
pub(crate) struct Named<'a> {
    pub name: &'a str,
    pub by: &'a Path,
    pub line: usize,
}

impl<'a> Named<'a> {
    pub fn at(reference: &'a Reference, by: &'a Path) -> Self {
        Self { name: &reference.name, by, line: reference.line }
    }

    /// A name that stands on no line. It is looked for beside `by`.
    pub fn beside(name: &'a str, by: &'a Path) -> Self {
        Self { name, by, line: 0 }
    }
}

#[derive(Clone)]
pub(crate) struct LoadedLimits {
    pub table: LimitTable,
    /// `None` for a plan that names no limits.
    pub used: Option<LimitsUsed>,
}

/// The files loaded so far, by the names that the C structures hold. `None` marks one that could not be read.
pub(crate) struct Loader {
    pub session: &'static Session,
    pub faults: Faults,
    descriptions: HashMap<String, Option<Description>>,
    /// The same as parsed, with their paths.
    layouts: HashMap<String, (PathBuf, WaferDescription)>,
    limits: HashMap<String, Option<LoadedLimits>>,
    macros: HashMap<String, Option<Arc<Test>>>,
    /// The probe card whose pins are in the pool, and their names.
    card: (String, Vec<String>),
    /// The names of the pins of every card.
    pins: HashSet<String>,
    awaited: awaited::Awaited,
}

impl Loader {
    pub fn new(session: &'static Session) -> Self {
        Self {
            session,
            faults: Faults::default(),
            descriptions: HashMap::new(),
            layouts: HashMap::new(),
            limits: HashMap::new(),
            macros: HashMap::new(),
            card: Default::default(),
            pins: HashSet::new(),
            awaited: Default::default(),
        }
    }

    fn find(&mut self, kind: FileKind, named: Named) -> Option<PathBuf> {
        let path = self.faults.find(kind, named.name, named.by, named.line);
        self.awaited.note_file(kind, path.is_some());
        path
    }

    /// The name to keep in a C field: the path if it fits, and otherwise the name that finds it again.
    fn resolve(&mut self, kind: FileKind, named: Named) -> Option<String> {
        let path = self.find(kind, named)?;
        Some(path.to_str().filter(|path| path.len() < MAXFILENAMESIZE).unwrap_or(named.name).to_owned())
    }

    fn parse_at<T>(&mut self, kind: FileKind, path: &Path, parse: fn(&str, &mut Report) -> T) -> Option<T> {
        let parsed = self.faults.parse(kind, path, parse);
        self.awaited.note_file(kind, parsed.is_some());
        parsed
    }

    fn read<T>(
        &mut self,
        kind: FileKind,
        named: Named,
        parse: fn(&str, &mut Report) -> T,
    ) -> Option<(PathBuf, T)> {
        let path = self.find(kind, named)?;
        self.parse_at(kind, &path, parse).map(|parsed| (path, parsed))
    }

    pub fn description(&mut self, named: Named) -> Option<Description> {
        if !self.descriptions.contains_key(named.name) {
            let read = self.read(FileKind::WaferDescription, named, wafer_description::parse);
            let description = read.as_ref().map(|(_, parsed)| Description::new(parsed, named.name));
            self.descriptions.insert(named.name.to_owned(), description);
            self.layouts.extend(read.map(|read| (named.name.to_owned(), read)));
        }
        self.descriptions[named.name]
    }

    /// A blank name gives an empty table.
    fn limits(&mut self, named: Named) -> Option<LoadedLimits> {
        if !self.limits.contains_key(named.name) {
            let none = || Some(LoadedLimits { table: LimitTable::new(&Limits::default()), used: None });
            let limits = if named.name.is_empty() { none() } else { self.read_limits(named) };
            self.limits.insert(named.name.to_owned(), limits);
        }
        self.limits[named.name].clone()
    }

    fn read_limits(&mut self, named: Named) -> Option<LoadedLimits> {
        let path = self.find(FileKind::Limits, named)?;
        let limits = lpt_plan::limits::read(&path, &mut self.faults)?;
        let used = LimitsUsed::new(&path.to_string_lossy(), &limits.limits);
        Some(LoadedLimits { table: LimitTable::new(&limits), used: Some(used) })
    }

    pub fn is_pin(&self, name: &str) -> bool {
        self.pins.contains(name)
    }

    pub fn load_global_data(&mut self, named: Named) {
        let read = self.read(FileKind::GlobalData, named, lpt_plan::data::parse_global_data);
        read.iter().flat_map(|(_, items)| items).for_each(|item| items::define(&item.name, &item.value));
    }

    /// Puts a probe card's pins in the pool, in place of the last card's. A blank name stands for no card.
    pub fn mount_card(&mut self, named: Named) {
        if self.card.0 == named.name {
            return;
        }
        self.card.1.iter().for_each(|pin| items::remove(pin));
        let pins = if named.name.is_empty() { Vec::new() } else { self.read_card(named) };
        pins.iter().for_each(|pin| items::define(&pin.name, &pin.value));
        self.card = (named.name.to_owned(), pins.into_iter().map(|pin| pin.name).collect());
        self.pins.extend(self.card.1.clone());
        // Which names are pins depends on the card, so macros are checked again.
        self.macros.clear();
    }

    fn read_card(&mut self, named: Named) -> Vec<Item> {
        let card = self.read(FileKind::ProbeCard, named, lpt_plan::data::parse_probe_card);
        card.map(|(_, pins)| pins).unwrap_or_default()
    }

    /// Prints the faults found since the last time, and returns how many of them are errors.
    pub fn report_faults(&mut self) -> usize {
        self.awaited.settle(&mut self.faults);
        let faults = std::mem::take(&mut self.faults);
        let mut sorted: Vec<_> = faults.iter().collect();
        sorted.sort_by_key(|fault| (&fault.file, fault.line));
        sorted.iter().for_each(|fault| lpt_kui::print(&fault.to_string()));
        faults.error_count()
    }
}
