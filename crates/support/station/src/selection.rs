//! Which tester the environment asks for.

use std::path::PathBuf;

use lpt_config::Config;
use lpt_instrument::{Code, Result};

use crate::{demo, ideal};

pub(crate) enum Selection {
    Replay(PathBuf),
    Bench(Config),
    /// `notice` is for a simulator that the user may not expect.
    Simulated {
        config: Config,
        notice: Option<&'static str>,
    },
}

/// An empty variable counts as unset.
pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub(crate) fn from_environment() -> Result<Selection> {
    if let Some(trace) = variable("LPT_REPLAY") {
        return Ok(Selection::Replay(trace));
    }
    let is_stubbed = lpt_config::is_stubbed();
    let (config, notice) = match (variable("LPT_CONFIG"), variable("LPT_DUT")) {
        (Some(_), Some(netlist)) if is_stubbed => (ideal(&netlist)?, Some("KI_LPT_STUB is set")),
        (Some(_), Some(_)) => return Err(Code::BadConfiguration.with("Set LPT_CONFIG or LPT_DUT, not both.")),
        (None, Some(netlist)) => (ideal(&netlist)?, None),
        (None, None) => (demo()?, Some("neither LPT_CONFIG nor LPT_DUT is set, so this is the demo wafer")),
        (Some(path), None) => match Config::load(&path)? {
            config if !config.is_bench() => (config, None),
            config if !is_stubbed => return Ok(Selection::Bench(config)),
            config if config.simulation.is_some() || config.wafer.is_some() => {
                (config, Some("KI_LPT_STUB is set"))
            }
            config => {
                let Config { path, simulation, wafer, prober, .. } = demo()?;
                (
                    Config { path, simulation, wafer, prober, ..config },
                    Some("KI_LPT_STUB is set, so this is the demo wafer"),
                )
            }
        },
    };
    Ok(Selection::Simulated { config, notice })
}
