//! The simulated testers: the built-in demo, the `LPT_DUT` shortcut, and any configured one.

use std::path::Path;
use std::sync::Arc;

use lpt_circuit::{Netlist, SolverKind};
use lpt_config::Config;
use lpt_instrument::{Code, Result};
use lpt_sim::Simulator;

const DEMO_PATH: &str = "<built-in demo>/tester.toml";
const DEMO_CONFIG: &str = include_str!("../../../../c_examples/demo/tester.toml");
const DEMO_NETLIST: &str = include_str!("../../../../c_examples/demo/wafer.cir");

/// The built-in demo tester and wafer.
pub fn demo() -> Result<Config> {
    Ok(Config::parse(DEMO_CONFIG, Path::new(DEMO_PATH))?)
}

/// An ideal tester with every instrument, in contact with `netlist`.
pub fn ideal(netlist: &Path) -> Result<Config> {
    let name =
        netlist.to_str().ok_or_else(|| Code::BadConfiguration.with("The netlist's name is not UTF-8."))?;
    Ok(Config::parse(&format!("[simulation]\nnetlist = {}", toml::Value::from(name)), Path::new("LPT_DUT"))?)
}

fn solver() -> Result<SolverKind> {
    match std::env::var("LPT_SOLVER").unwrap_or_default().to_ascii_lowercase().as_str() {
        "" => Ok(SolverKind::Auto),
        "builtin" => Ok(SolverKind::Builtin),
        "ngspice" => Ok(SolverKind::Ngspice),
        other => {
            Err(Code::BadConfiguration
                .with(format!("LPT_SOLVER is `{other}`; it must be builtin or ngspice.")))
        }
    }
}

/// A simulator for `config`, with the solver that `LPT_SOLVER` names.
pub fn simulator(config: &Config) -> Result<Simulator> {
    let is_demo = config.path == Path::new(DEMO_PATH);
    let mut load = |name: &str| {
        let path = config.resolve(name);
        if is_demo { Netlist::parse(DEMO_NETLIST, &path) } else { Netlist::load(&path) }.map(Arc::new)
    };
    Simulator::new(config, solver()?, &mut load)
}
