//! The file of system-level constants. A simulator's are kept apart from a real tester's.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Failure, Result, Status};
use crate::maths::compensation::Standards;

const FILE_NAME: &str = "cvCALsystem.ini";
const SIZE_LIMIT: u64 = 1 << 20;
const HEADING: &str =
    "# HVLib's system-level constants, by hertz. Each is [Cp in farads, Gp in siemens].\n\n";

/// The readings of the three standards through the tees, and the load's true value.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constants {
    pub open: [f64; 2],
    pub short: [f64; 2],
    pub load: [f64; 2],
    pub reference: [f64; 2],
}

type ByHertz = BTreeMap<String, Constants>;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Table {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    measured: ByHertz,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    simulated: ByHertz,
}

impl Table {
    /// The error gives the line and the cause.
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let text = text.to_ascii_lowercase();
        toml::from_str(&text).map_err(|error: toml::de::Error| {
            let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
            format!("line {}: {}", 1 + before.iter().filter(|&&byte| byte == b'\n').count(), error.message())
        })
    }

    fn load(path: &Path) -> Result<Self> {
        if !path.try_exists().map_err(|error| unusable(path, error))? {
            return Ok(Self::default());
        }
        let text = lpt_text::read(path, SIZE_LIMIT)
            .map_err(|error| Status::NoCompensation.because(error.to_string()))?;
        Self::parse(&text).map_err(|cause| unusable(path, cause))
    }

    fn part(&mut self, is_simulated: bool) -> &mut ByHertz {
        if is_simulated { &mut self.simulated } else { &mut self.measured }
    }
}

fn unusable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Status::NoCompensation.because(format!("{}: {cause}", path.display()))
}

fn key(hertz: f64) -> String {
    hertz.round().to_string()
}

/// The constants belong to a tester, so they lie beside its configuration.
fn path() -> PathBuf {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let beside_config = || variable("LPT_CONFIG").unwrap_or_default().with_file_name(FILE_NAME);
    variable("LPT_HVCV_FILE").unwrap_or_else(beside_config)
}

/// Ideal standards, with a warning, if the system was never calibrated at this frequency.
pub(super) fn standards(is_simulated: bool, hertz: f64) -> Result<Standards> {
    let path = path();
    let Some(Constants { open, short, load, reference }) =
        Table::load(&path)?.part(is_simulated).remove(&key(hertz))
    else {
        log::warn!(
            "{} has no constants for {hertz} Hz, so the bias tees are not compensated; run hvcv_genCompData",
            path.display()
        );
        return Ok(Standards::default());
    };
    Ok(Standards {
        open: Some(open.into()),
        short: Some(short.into()),
        load: Some([load.into(), reference.into()]),
    })
}

/// Replaces these frequencies and keeps the others. A file that cannot be read is left as it is.
pub(super) fn update(is_simulated: bool, entries: &[(f64, Constants)]) -> Result<()> {
    let named = path();
    let path = named.canonicalize().unwrap_or(named);
    let directory = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let lock = File::open(directory).map_err(|error| unusable(&path, error))?;
    // Some network file systems cannot lock a directory. The file is still replaced whole.
    let _ = lock.lock();
    let mut table = Table::load(&path)?;
    table.part(is_simulated).extend(entries.iter().map(|&(hertz, constants)| (key(hertz), constants)));
    let text = toml::to_string(&table).map_err(|error| unusable(&path, error))?;
    lpt_text::draft::replace(&path, format!("{HEADING}{text}")).map_err(|error| unusable(&path, error))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::maths::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn constants_survive_the_file_exactly(cp in -1e-6..1e-6, gp in -1.0..1.0, is_simulated: bool) {
            let (pair, mut table) = ([cp, gp], Table::default());
            table.part(is_simulated).insert(key(1e5), Constants { open: pair, short: pair, load: pair, reference: pair });
            let text = toml::to_string(&table).unwrap();
            prop_assert_eq!(Table::parse(&text.to_uppercase().replace('\n', "\r\n")), Ok(table));
        }

        #[test]
        fn damage_is_reported_with_its_line(blank_lines in 0..20_usize, junk in "[a-zé]{1,9}") {
            let error = Table::parse(&format!("{}{junk} =", "\n".repeat(blank_lines))).unwrap_err();
            prop_assert!(error.starts_with(&format!("line {}:", blank_lines + 1)), "{}", error);
        }
    }
}
