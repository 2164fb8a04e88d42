//! Opens the tester that the environment selects. This is the only place that knows both back ends.
#![forbid(unsafe_code)]

mod selection;
mod simulated;

use std::io::Write;

use lpt_instrument::{Code, Rack, Result};
use lpt_tester::{Opened, Tester};
use lpt_trace::{Reader, Replay, Writer};

use selection::{Selection, variable};
pub use simulated::{demo, ideal, simulator};

/// Whether the readings would be simulated, found without opening anything.
pub fn is_simulated() -> bool {
    match selection::from_environment() {
        Ok(Selection::Bench(config)) => config.simulated,
        Ok(_) => true,
        Err(_) => false,
    }
}

/// The process's tester. `admit` hears of what has been opened before any call is made on it, and may refuse it.
pub fn open(admit: fn(&Opened) -> Result<()>) -> Tester {
    let trace = open_trace();
    let refusal = trace.as_ref().err().cloned();
    let opener = move || {
        let opened = refusal.clone().map_or_else(open_selected, Err)?;
        admit(&opened).map(|()| opened)
    };
    Tester::new(Box::new(opener), trace.unwrap_or_default())
}

fn open_trace() -> Result<Option<Writer>> {
    let Some(path) = variable("LPT_TRACE") else { return Ok(None) };
    let replayed = variable("LPT_REPLAY").and_then(|replayed| replayed.canonicalize().ok());
    if replayed.is_some() && replayed == path.canonicalize().ok() {
        return Err(Code::BadConfiguration.with("LPT_TRACE would overwrite the trace that LPT_REPLAY names."));
    }
    Writer::create(&path)
        .map(Some)
        .map_err(|error| Code::BadConfiguration.with(format!("LPT_TRACE: {error}")))
}

fn open_selected() -> Result<Opened> {
    let (rack, simulated): (Box<dyn Rack>, _) = match selection::from_environment()? {
        Selection::Replay(path) => {
            let reader =
                Reader::open(&path).map_err(|error| Code::BadConfiguration.with(error.to_string()))?;
            return Ok(Opened::Replay(Box::new(Replay::new(reader))));
        }
        Selection::Bench(config) => (lpt_drivers::open(&config)?, config.simulated),
        Selection::Simulated { config, notice } => {
            if let Some(reason) = notice {
                let _ = writeln!(std::io::stderr(), "liblpt: the readings are simulated: {reason}");
            }
            (Box::new(simulator(&config)?), true)
        }
    };
    Ok(Opened::Rack { rack, simulated })
}
