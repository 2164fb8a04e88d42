//! The `tester.toml` file: what every back end needs from it, and the tables that each reads for itself.
#![forbid(unsafe_code)]

mod error;
mod inventory;
mod schema;
mod section;

use std::path::{Path, PathBuf};

use lpt_instrument::Inventory;

pub use error::ConfigError;
pub use section::Section;

pub const SIZE_LIMIT: u64 = 256 << 10;

/// A checked `tester.toml`.
#[derive(Debug, Clone)]
pub struct Config {
    pub path: PathBuf,
    /// The readings are not measurements: the instruments are simulated, or emulated at their addresses.
    pub simulated: bool,
    pub inventory: Inventory,
    /// One for each of the inventory's units, in its order.
    pub instruments: Vec<Connection>,
    /// `None` when the file has no `[matrix]` table.
    pub matrix: Option<Connection>,
    pub prober: Option<Connection>,
    /// The bus behind the `kib*` calls.
    pub gpib: Option<Connection>,
    pub simulation: Option<Section>,
    pub wafer: Option<Section>,
}

/// How to reach one device, and the keys of its table that only its back end knows.
#[derive(Debug, Clone)]
pub struct Connection {
    pub model: Option<String>,
    pub address: Option<String>,
    pub options: Section,
}

impl Config {
    pub fn load(path: &Path) -> Result<Self, ConfigError> {
        Self::parse(&lpt_text::read(path, SIZE_LIMIT)?, path)
    }

    /// Reads `text`; `path` names it in errors and anchors its relative file names.
    pub fn parse(text: &str, path: &Path) -> Result<Self, ConfigError> {
        inventory::build(Section::document(text, path), path)
    }

    /// Whether the file describes real instruments. It cannot describe a mixture.
    pub fn is_bench(&self) -> bool {
        let others = [&self.matrix, &self.prober, &self.gpib].into_iter().flatten();
        self.instruments.iter().chain(others).any(|device| device.address.is_some())
    }

    /// Leaves out the 4200's pulse cards and switch, which no rack has.
    pub fn drop_chassis(&mut self) {
        let mut units = self.inventory.units.iter();
        self.instruments.retain(|_| units.next().is_some_and(|unit| !unit.profile.needs_chassis()));
        self.inventory.units.retain(|unit| !unit.profile.needs_chassis());
    }

    /// A file named in the configuration, which is relative to it.
    pub fn resolve(&self, name: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(name)
    }
}

/// Whether `KI_LPT_STUB` asks for the simulator in place of a rack. Sites set it to 0 to mean the rack.
pub fn is_stubbed() -> bool {
    let value = std::env::var_os("KI_LPT_STUB").unwrap_or_default();
    let value = value.to_string_lossy();
    !value.trim().is_empty() && value.trim().parse() != Ok(0)
}
