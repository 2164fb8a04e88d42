//! SPICE netlists as they are written: files, cards, subcircuits and expressions.

pub(crate) mod dialect;
mod element;
pub(crate) mod expression;
pub(crate) mod fields;
pub(crate) mod model_card;
pub(crate) mod resolve;
pub(crate) mod scope;
mod source;
pub(crate) mod statement;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::build::{Circuit, Conditions};
use crate::{NetlistError, SolverKind};
use dialect::Reading;
use scope::Scope;
use statement::{Block, Settings};

#[derive(Debug)]
struct File {
    path: PathBuf,
    reading: Reading,
    /// Whether the netlist includes it, as against being it.
    is_library: bool,
}

/// Where a card begins.
#[derive(Debug, Clone)]
pub(crate) struct Place {
    file: Arc<File>,
    line: u32,
}

impl Place {
    /// What makes no sense in the user's own file is likely a typing mistake, and is refused. A library is
    /// written for several simulators and is not the user's to mend, so there it gets a warning.
    pub(crate) fn is_in_library(&self) -> bool {
        self.file.is_library
    }

    pub(crate) fn error(&self, cause: impl Into<String>) -> NetlistError {
        NetlistError::Invalid {
            file: self.file.path.clone(),
            line: self.line,
            cause: lpt_text::abridge(&cause.into()),
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.file.path.display(), self.line)
    }
}

/// A parsed netlist, known to expand without error at its own parameter values.
#[derive(Debug)]
pub struct Netlist {
    pub(crate) name: PathBuf,
    pub(crate) top: Block,
    pub(crate) settings: Settings,
    pads: Vec<u16>,
    need: Option<String>,
    warnings: Vec<String>,
}

impl Netlist {
    /// Reads a netlist and the files that it includes.
    pub fn load(path: &Path) -> Result<Self, NetlistError> {
        Self::parse(&lpt_text::read(path, source::MAX_BYTES)?, path)
    }

    /// Parses `text`; `name` appears in errors and anchors relative includes.
    pub fn parse(text: &str, name: &Path) -> Result<Self, NetlistError> {
        let (top, settings, mut warnings) = statement::parse(source::cards(text, name)?)?;
        let mut netlist =
            Self { name: name.to_owned(), top, settings, pads: Vec::new(), need: None, warnings: Vec::new() };
        let mut circuit = Circuit::default();
        let conditions = Conditions { warns: true, ..Conditions::default() };
        warnings.extend(circuit.add(&netlist, &conditions, SolverKind::Auto)?);
        let mut seen = HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        for warning in &warnings {
            log::warn!("{warning}");
        }
        netlist.warnings = warnings;
        if circuit.elements.is_empty() && !text.trim_start().starts_with('*') {
            log::warn!("{}: no elements (the first line of a netlist is its title)", name.display());
        }
        netlist.pads = circuit.pads();
        netlist.need = circuit.foreign().next().map(|device| device.subject.description.need.clone());
        Ok(netlist)
    }

    /// The value of a top-level `.param`, in any letter case.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        let conditions = Conditions::default();
        let scope = Scope::top(self, &conditions).ok()?;
        scope.parameter(&name.to_lowercase())?.ok()
    }

    /// What was ignored, replaced or guessed in the cards that are used. Each has been logged once.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The numbers of the pads that the netlist uses, in order.
    pub fn pads(&self) -> &[u16] {
        &self.pads
    }

    /// What in the netlist is beyond the built-in device models, if anything.
    pub fn needs_ngspice(&self) -> Option<&str> {
        self.need.as_deref()
    }
}
