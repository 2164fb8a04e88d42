//! The symbols of objects and shared libraries, as `nm` lists them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use super::BuildError;
use super::toolchain::Toolchain;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Function,
    Variable,
}

#[derive(Debug, Clone, Default, Hash)]
pub struct Symbols {
    pub defined: BTreeMap<String, Kind>,
    pub undefined: BTreeSet<String>,
}

impl Symbols {
    pub fn of_object(toolchain: &Toolchain, path: &Path) -> Result<Self, BuildError> {
        Ok(Self::parse(&toolchain.ask(Command::new("nm").arg("-Pg").arg(path))?))
    }

    pub fn of_shared(toolchain: &Toolchain, path: &Path) -> Result<Self, BuildError> {
        Ok(Self::parse(&toolchain.ask(Command::new("nm").args(["-PgD", "--defined-only"]).arg(path))?))
    }

    fn parse(listing: &str) -> Self {
        let mut symbols = Self::default();
        for line in listing.lines() {
            let mut fields = line.split_whitespace();
            let (Some(name), Some(letter)) = (fields.next(), fields.next()) else { continue };
            let name = name.split('@').next().unwrap_or(name).to_owned();
            match letter {
                "U" => drop(symbols.undefined.insert(name)),
                "T" | "W" | "i" => drop(symbols.defined.insert(name, Kind::Function)),
                "B" | "C" | "D" | "G" | "R" | "S" | "V" => drop(symbols.defined.insert(name, Kind::Variable)),
                _ => {}
            }
        }
        symbols
    }

    /// What the objects define together, and what they then still need.
    pub fn union<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.defined.extend(part.defined.clone());
            all.undefined.extend(part.undefined.clone());
        }
        all.undefined.retain(|name| !all.defined.contains_key(name));
        all
    }
}
