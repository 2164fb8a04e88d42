//! Loads a plan's files, checks them against each other, and builds the structures that modules see.
//!
//! Everything that the cassette plan reaches is loaded before the run. A file that a module names later is
//! loaded then, by the same code.

mod awaited;
mod cassette;
pub(crate) mod description;
pub(crate) mod hooks;
pub(crate) mod limits;
pub(crate) mod macros;
mod wafer;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lpt_plan::data::Item;
use lpt_plan::wafer_description::WaferDescription;
use lpt_plan::{Faults, FileKind, Reference, Report};

use crate::constants::MAXFILENAMESIZE;
use crate::native::Live;
use crate::wdf_types::WDFRec;
use crate::{Host, items};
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

/// The files loaded so far, by the names that the C structures hold. `None` marks one that could not be read.
pub(crate) struct Loader {
    pub host: &'static dyn Host,
    pub faults: Faults,
    descriptions: HashMap<String, Option<Live<WDFRec>>>,
    /// The same as parsed, with their paths.
    layouts: HashMap<String, (PathBuf, WaferDescription)>,
    limits: HashMap<String, Option<limits::LimitTable>>,
    macros: HashMap<String, Option<Arc<macros::Test>>>,
    /// The probe card whose pins are in the pool, and their names.
    card: (String, Vec<String>),
    awaited: awaited::Awaited,
}

impl Loader {
    pub fn new(host: &'static dyn Host) -> Self {
        let (faults, descriptions, layouts, limits, macros, card, awaited) = Default::default();
        Self { host, faults, descriptions, layouts, limits, macros, card, awaited }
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
