//! Plans, macros, modules, configurations and traces.

use std::io::Cursor;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use lpt_circuit::{Netlist, SolverKind};
use lpt_config::Config;
use lpt_instrument::prober::{Prober, ProberCommand};
use lpt_plan::{Faults, Report, access, cassette, data, ktm, recipe, wafer_description, wafer_plan};
use lpt_sim::Simulator;
use lpt_text::decode;
use lpt_trace::{Profile, Reader};

use crate::{Verdict, naming, script};

/// Runs one plan parser, whose faults must point into the file and be fit for a terminal.
fn checked<T>(text: &str, parse: fn(&str, &mut Report) -> T) -> Verdict {
    let mut faults = Faults::default();
    parse(text, &mut faults.in_file(Path::new("plan")));
    for fault in faults.iter() {
        assert!(fault.line <= text.lines().count() + 1, "{fault}");
        assert!(!fault.message.contains(char::is_control), "{fault:?}");
    }
    let errors = faults.iter().filter(|fault| fault.severity == lpt_plan::Severity::Error);
    errors.map(|fault| fault.to_string().into()).next().map_or(Ok(()), Err)
}

/// Every format but the macro. The input is accepted if any of them takes it.
pub fn plan(bytes: &[u8], _: &Path) -> Verdict {
    let text = decode(bytes);
    let verdicts = [
        checked(&text, wafer_plan::parse),
        checked(&text, wafer_description::parse),
        checked(&text, recipe::parse),
        checked(&text, access::parse),
        checked(&text, data::parse_global_data),
        checked(&text, data::parse_probe_card),
        checked(&text, data::parse_test_structure),
        checked(&text, data::parse_parameter_sets),
    ];
    verdicts.into_iter().fold(checked(&text, cassette::parse), Result::or)
}

pub fn test_macro(bytes: &[u8], _: &Path) -> Verdict {
    let text = decode(bytes);
    let _ = ktm::parse_expression(&text);
    checked(&text, ktm::parse)
}

/// Module blocks, library settings and C declarations.
pub fn module(bytes: &[u8], _: &Path) -> Verdict {
    let text = decode(bytes);
    let prototypes = lpt_cdecl::read_prototypes(&text);
    prototypes.signatures.values().for_each(|signature| drop(signature.to_string()));
    let blocks = lpt_cdecl::read_blocks(&text);
    let faults = blocks.into_iter().flat_map(|block| block.faults).chain(prototypes.refused.into_values());
    let faults: Vec<_> = faults.collect();
    assert!(faults.iter().all(|fault| (1..=text.lines().count()).contains(&fault.line)), "{faults:?}");
    faults.into_iter().next().map_or(Ok(()), |fault| Err(fault.into()))
}

/// Stands in for every netlist that a configuration names.
static DIE: LazyLock<Arc<Netlist>> = LazyLock::new(|| {
    let text = "die\n.param rsheet=100 vtn=1\nr1 p1 p2 {rsheet}\n";
    Arc::new(Netlist::parse(text, Path::new("die.cir")).expect("a valid netlist"))
});

/// `tester.toml`, with the tables that the bench and the simulator read for themselves.
pub fn config(bytes: &[u8], scratch: &Path) -> Verdict {
    let config = Config::parse(&decode(bytes), &scratch.join("tester.toml"))
        .map_err(|error| naming("tester.toml", error))?;
    if config.is_bench() {
        let _session = script::Session::start(|_, _| None);
        return Ok(lpt_drivers::diagnose(&config).map(drop)?);
    }
    // Nothing is sent on the bus, so no scripted device opens its log.
    let mut simulator = Simulator::new(&config, SolverKind::Builtin, &mut |_| Ok(DIE.clone()))?;
    use ProberCommand::*;
    for command in [LoadNext { cassette: None }, Align, MoveToDie { x: 1, y: 1 }, Contact, WaferId, Unload] {
        let _ = simulator.execute(&command);
    }
    Ok(())
}

pub fn trace(bytes: &[u8], _: &Path) -> Verdict {
    let reader = Reader::new(Cursor::new(bytes.to_vec()), Path::new("run.jsonl"));
    let profile = reader.and_then(Profile::read).map_err(|error| naming("run.jsonl", error))?.to_string();
    assert!(!profile.contains(|c: char| c.is_control() && c != '\n'), "{profile:?}");
    Ok(())
}

pub fn prbcnfg(bytes: &[u8], _: &Path) -> Verdict {
    let parsed = lpt_prober::config::parse(&decode(bytes), Path::new("prbcnfg.dat"), 1);
    let parsed = parsed.map_err(|error| naming("prbcnfg.dat", error))?;
    assert!(parsed.settings.driver.is_some());
    Ok(parsed.settings.address.map_or(Ok(()), |address| lpt_drivers::Address::parse(&address).map(drop))?)
}
