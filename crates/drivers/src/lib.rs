//! Transports, bench instruments and probers.

use lpt_config::Config;
use lpt_instrument::{Code, Rack, Result};

/// Connects to every instrument of a bench configuration and makes the rack safe.
pub fn open(config: &Config) -> Result<Box<dyn Rack>> {
    Err(Code::Unsupported.with(format!("{}: this build has no bench drivers.", config.path.display())))
}
