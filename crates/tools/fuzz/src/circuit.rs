//! Netlists and the built-in solver.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use lpt_circuit::{Device, Drive, Netlist, Node, Port, Solver, SolverKind, Wiring};

use crate::{Verdict, naming};

/// Form feeds divide the input into the netlist and these files, which it may include.
const INCLUDED: [&str; 2] = ["a.inc", "b.inc"];

fn parse(bytes: &[u8], scratch: &Path) -> Verdict<Arc<Netlist>> {
    let mut text = lpt_text::decode(bytes);
    let lower = text.to_lowercase();
    let includes = lower.contains(".inc") || lower.contains(".lib");
    if includes {
        // Without these, no file name leads out of the directory. A NUL could make a part read as UTF-16.
        text = text.replace(['/', '\\', '\0'], "_");
    }
    let directory = scratch.join("netlist");
    let mut parts = text.split('\x0c');
    let main = parts.next().unwrap_or_default();
    if includes {
        fs::create_dir_all(&directory).expect("the scratch directory");
        for name in INCLUDED {
            fs::write(directory.join(name), parts.next().unwrap_or_default()).expect("a scratch file");
        }
    }
    let netlist = Netlist::parse(main, &directory.join("main.cir"));
    netlist.map(Arc::new).map_err(|error| naming("netlist/", error))
}

fn load(netlist: Arc<Netlist>) -> Verdict<Box<dyn Solver>> {
    let mut solver = lpt_circuit::solver(SolverKind::Builtin);
    solver.load(&[Device::new(netlist)])?;
    Ok(solver)
}

pub fn netlist(bytes: &[u8], scratch: &Path) -> Verdict {
    let netlist = parse(bytes, scratch)?;
    netlist.parameter("a");
    load(netlist).map(drop)
}

/// Forces voltages on the first pads. Whatever the circuit, an answer must be a number.
pub fn solve(bytes: &[u8], scratch: &Path) -> Verdict {
    let netlist = parse(bytes, scratch)?;
    let pads = netlist.pads().iter().take(3).enumerate();
    let ports: Vec<_> = pads.map(|(id, &pad)| Port { id, high: Node::Pad(pad), low: Node::Ground }).collect();
    let mut solver = load(netlist)?;
    solver.wire(&Wiring { ports: ports.clone(), ..Wiring::default() })?;
    for port in &ports {
        solver.drive(port.id, Drive::Voltage { volts: [1.0, 0.0, 2.0][port.id], current_limit: 0.01 });
    }
    solver.advance(1e-7)?;
    for port in &ports {
        for state in [solver.state(port.id), solver.mean(port.id)] {
            assert!(state.volts.is_finite() && state.amps.is_finite(), "{state:?}");
        }
        let admittance = solver.admittance(0, port.id, 1e5)?;
        assert!(admittance.is_finite(), "{admittance}");
    }
    Ok(())
}
