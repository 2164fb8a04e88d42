//! `prbcnfg` files: lines of `PROBER_<station>_<KEY>=value`, with `#` comments.

use std::collections::BTreeMap;
use std::env;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lpt_instrument::prober::{ProberOptions, ProberSettings};

use crate::constants::{MAXPROBERS, MAXSLOTCOUNT};
use crate::errors::*;

const MAX_FILE_BYTES: u64 = 1 << 20;
const MAX_WARNINGS: usize = 20;
const TIMEOUTS: RangeInclusive<u32> = 1..=86_400;

/// Why a configuration cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ConfigError {
    /// One of [`crate::errors`].
    pub code: i32,
    message: String,
}

/// One station's settings, and what was passed over in reading them.
#[derive(Debug, Clone, PartialEq)]
pub struct Parsed {
    pub settings: ProberSettings,
    pub warnings: Vec<String>,
}

/// A path from the environment, unless it is unset or empty.
pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The file that `KI_PRB_CONFIG` names, or `prbcnfg.dat` in `KIDAT` if there is one.
fn locate() -> Option<PathBuf> {
    let in_data_directory = |name: &Path| Some(variable("KIDAT")?.join(name)).filter(|path| path.exists());
    match variable("KI_PRB_CONFIG") {
        Some(named) => Some(in_data_directory(&named).unwrap_or(named)),
        None => in_data_directory(Path::new("prbcnfg.dat")),
    }
}

/// Reads a station's settings from the file that the environment selects, if it selects one.
pub fn load(station: u8) -> Result<Option<ProberSettings>, ConfigError> {
    let Some(path) = locate() else { return Ok(None) };
    let text = lpt_text::read(&path, MAX_FILE_BYTES)
        .map_err(|error| ConfigError { code: ERR_OPEN_PRBCNFG, message: error.to_string() })?;
    let parsed = parse(&text, &path, station)?;
    parsed.warnings.iter().for_each(|warning| log::warn!("{warning}"));
    Ok(Some(parsed.settings))
}

/// Parses a station's settings. `file` appears in messages.
pub fn parse(text: &str, file: &Path, station: u8) -> Result<Parsed, ConfigError> {
    let mut keys = Keys { file, values: BTreeMap::new() };
    let mut warnings = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.split('#').next().unwrap_or_default().trim();
        if text.is_empty() || text.eq_ignore_ascii_case("<PRBCNFG>") {
            continue;
        }
        let (name, value) = text.split_once('=').unwrap_or((text, ""));
        let name = name.trim().to_ascii_uppercase();
        if name.starts_with("PROBER_") && !text.contains('=') {
            return Err(keys.error(Some(line), BAD_CONFIG_DAT, "expected PROBER_<station>_<KEY>=value"));
        }
        match split_name(&name) {
            Some((number, key)) if number == station => {
                keys.values.insert(key.to_owned(), (line, value.trim().trim_matches('"').trim()));
            }
            Some(_) => {}
            None => warnings.push((line, name)),
        }
    }
    if keys.values.is_empty() {
        return Err(keys.error(None, NO_CNFG_DATA, &format!("no line starts with PROBER_{station}_")));
    }
    let settings = keys.settings()?;
    warnings.extend(keys.values.into_iter().map(|(key, (line, _))| (line, key)));
    warnings.sort();
    let describe = |(line, key): (usize, String)| {
        format!("{}:{line}: the unknown key {} is ignored", file.display(), lpt_text::quoted(&key))
    };
    Ok(Parsed { settings, warnings: warnings.into_iter().take(MAX_WARNINGS).map(describe).collect() })
}

fn split_name(name: &str) -> Option<(u8, &str)> {
    let (station, key) = name.strip_prefix("PROBER_")?.split_once('_')?;
    Some((station.parse().ok().filter(|&number| (1..=MAXPROBERS as u8).contains(&number))?, key))
}

/// One station's values with their line numbers. Each is removed as it is used.
struct Keys<'a> {
    file: &'a Path,
    values: BTreeMap<String, (usize, &'a str)>,
}

impl Keys<'_> {
    fn error(&self, line: Option<usize>, code: i32, cause: &str) -> ConfigError {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        ConfigError { code, message: format!("{}{line}: {cause}", self.file.display()) }
    }

    /// A blank value counts as none.
    fn take<T>(
        &mut self,
        key: &str,
        code: i32,
        expected: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, ConfigError> {
        let Some((line, value)) = self.values.remove(key).filter(|(_, value)| !value.is_empty()) else {
            return Ok(None);
        };
        let complain = || {
            self.error(
                Some(line),
                code,
                &format!("{key} must be {expected}, not {}", lpt_text::quoted(value)),
            )
        };
        read(value).ok_or_else(complain).map(Some)
    }

    fn number(
        &mut self,
        key: &str,
        code: i32,
        range: RangeInclusive<u32>,
    ) -> Result<Option<u32>, ConfigError> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.take(key, code, &expected, |value| value.parse().ok().filter(|number| range.contains(number)))
    }

    fn settings(&mut self) -> Result<ProberSettings, ConfigError> {
        let word = |value: &str| {
            value.chars().all(|c| c.is_ascii_alphanumeric() || c == '_').then(|| value.to_ascii_uppercase())
        };
        let driver = self.take("PROBTYPE", NO_PRB_TYPE, "a driver's name", word)?;
        if driver.is_none() {
            return Err(self.error(None, NO_PRB_TYPE, "PROBTYPE is missing"));
        }
        // Checked but unused: they describe the tester's own interface cards.
        self.number("GPIB_SLOT", INVAL_GPIB_SLOT, 0..=255)?;
        self.number("GPIB_WRITEMODE", INVAL_GPIB_WRITE_MODE, 0..=255)?;
        self.number("GPIB_READMODE", INVAL_GPIB_READ_MODE, 0..=255)?;
        self.number("DEVICE_IRQ", INVAL_DEVICE_IRQ, 0..=255)?;
        let byte = |number: u32| number as u8;
        Ok(ProberSettings {
            driver,
            address: self.address()?,
            baud_rate: self.number("BAUDRATE", INVAL_BAUD_RATE, 50..=4_000_000)?,
            terminator: self.number("GPIB_TERMINATOR", INVAL_GPIB_TERMINATOR, 0..=255)?.map(byte),
            timeout_seconds: self.number("TIMEOUT", INVAL_TIMEOUT, TIMEOUTS)?.map(f64::from),
            short_timeout_seconds: self.number("SHORT_TIMEOUT", INVAL_TIMEOUT, TIMEOUTS)?.map(f64::from),
            slots: self.number("MAX_SLOT", INVAL_PRB_MAX_SLOTS, 1..=MAXSLOTCOUNT as u32)?.map(byte),
            cassettes: self.number("MAX_CASSETTE", INVAL_PRB_MAX_CASSETTES, 1..=9)?.map(byte),
            options: self.take("OPTIONS", INVAL_PRB_OPTIONS, "six flags, each 0 or 1", options)?,
        })
    }

    fn address(&mut self) -> Result<Option<String>, ConfigError> {
        let serial = self.take("IO_MODE", INVAL_PRB_MODE, "GPIB or SERIAL", |value| {
            match value.to_ascii_uppercase().as_str() {
                "GPIB" | "488" => Some(false),
                "SERIAL" | "232" => Some(true),
                _ => None,
            }
        })?;
        let board = self.number("GPIB_UNIT", INVAL_GPIB_UNIT, 0..=15)?.unwrap_or(0);
        let primary = self.number("GPIB_ADDRESS", INVAL_GPIB_ADDRESS, 0..=30)?;
        let device = self.take("DEVICE_NAME", INVAL_DEVICE_NAME, "a serial port", |value| {
            (!value.contains("::")).then(|| value.to_owned())
        })?;
        Ok(if serial.unwrap_or(primary.is_none()) {
            device.map(|device| format!("ASRL{device}::INSTR"))
        } else {
            primary.map(|primary| format!("GPIB{board}::{primary}::INSTR"))
        })
    }
}

fn options(value: &str) -> Option<ProberOptions> {
    let flag = |text: &str| ["0", "1"].iter().position(|&digit| digit == text.trim()).map(|bit| bit == 1);
    let flags: Vec<bool> = value.trim_end_matches(',').split(',').map(flag).collect::<Option<_>>()?;
    let [id_reader, auto_align, profiler, hot_chuck, handler, probe_to_pad] = flags.try_into().ok()?;
    Some(ProberOptions { id_reader, auto_align, profiler, hot_chuck, handler, probe_to_pad })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn station(text: &str, number: u8) -> Result<Parsed, ConfigError> {
        parse(text, Path::new("p.dat"), number)
    }

    #[test]
    fn each_station_gets_its_own_lines() {
        let text = "PROBER_1_PROBTYPE=TSK9\nPROBER_1_GPIB_UNIT=1\nPROBER_1_GPIB_ADDRESS=5 # rear\n\
                    prober_2_probtype = eg40\nPROBER_2_IO_MODE=serial\nPROBER_2_DEVICE_NAME=/dev/ttyS1\n\
                    PROBER_2_COLOUR=red\n";
        let (first, second) = (station(text, 1).unwrap(), station(text, 2).unwrap());
        assert_eq!(first.settings.address.as_deref(), Some("GPIB1::5::INSTR"));
        assert_eq!(first.warnings, [""; 0]);
        assert_eq!(second.settings.driver.as_deref(), Some("EG40"));
        assert_eq!(second.settings.address.as_deref(), Some("ASRL/dev/ttyS1::INSTR"));
        assert_eq!(second.warnings, ["p.dat:7: the unknown key \"COLOUR\" is ignored"]);
        assert_eq!(station(text, 3).unwrap_err().code, -1039);
    }

    #[test]
    fn a_bad_value_gives_its_own_error_and_line() {
        for (line, code) in [
            ("PROBER_1_GPIB_ADDRESS=31", -1049),
            ("PROBER_1_OPTIONS=1,0", -1042),
            ("PROBER_1_TIMEOUT=soon", -1046),
            ("PROBER_1_IO_MODE=USB", -1041),
            ("PROBER_1_MAX_SLOT=26", -1056),
            ("PROBER_1_TIMEOUT 5", -1002),
        ] {
            let error = station(&format!("PROBER_1_PROBTYPE=P8\n{line}\n"), 1).unwrap_err();
            assert_eq!(error.code, code, "{line}");
            assert!(error.to_string().starts_with("p.dat:2: "), "{error}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_text_gives_settings_or_an_error_naming_the_file(
            text in "((PROBER_[0-5]_(PROBTYPE|OPTIONS|TIMEOUT|IO_MODE)=)?[ -~é]{0,12}\n){0,6}"
        ) {
            match station(&text, 1) {
                Ok(parsed) => prop_assert!(parsed.settings.driver.is_some()),
                Err(error) => prop_assert!(error.code < -1000 && error.to_string().starts_with("p.dat:")),
            }
        }
    }
}
