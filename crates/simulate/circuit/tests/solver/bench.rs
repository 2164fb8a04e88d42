//! A solver with one port on each of some pads.

use std::path::Path;
use std::sync::Arc;

use lpt_circuit::{
    Device, Drive, Netlist, Node, Passive, Port, PortState, PulseTrain, Solver, SolverKind, Wiring,
};

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

pub const BOTH: [SolverKind; 2] = [SolverKind::Builtin, SolverKind::Ngspice];

/// `cards` is a netlist without its title.
pub fn device(cards: &str) -> Device {
    Device::new(Arc::new(Netlist::parse(&format!("title\n{cards}"), Path::new("test.cir")).unwrap()))
}

/// A port to ground on each pad, whose id is the pad's number.
pub fn wiring(pads: &[u16]) -> Wiring {
    let ports = pads.iter().map(|&pad| Port { id: pad.into(), high: Node::Pad(pad), low: Node::Ground });
    Wiring { ports: ports.collect(), ..Wiring::default() }
}

/// The same, with a cable's capacitance on each pad.
pub fn cabled(pads: &[u16], farads: f64) -> Wiring {
    let passives = pads.iter().map(|&pad| (Node::Pad(pad), Node::Ground, Passive::Capacitor(farads)));
    Wiring { passives: passives.collect(), ..wiring(pads) }
}

pub fn bench_of(kind: SolverKind, cards: &str, pads: &[u16]) -> Box<dyn Solver> {
    let mut solver = lpt_circuit::solver(kind);
    solver.load(&[device(cards)]).unwrap();
    solver.wire(&wiring(pads)).unwrap();
    solver
}

pub fn bench(cards: &str, pads: &[u16]) -> Box<dyn Solver> {
    bench_of(SolverKind::Builtin, cards, pads)
}

pub fn volts(volts: f64, current_limit: f64) -> Drive {
    Drive::Voltage { volts, current_limit }
}

pub fn amps(amps: f64, voltage_limit: f64) -> Drive {
    Drive::Current { amps, voltage_limit }
}

/// Waits, then reads over an aperture, as an SMU does.
pub fn measure(solver: &mut dyn Solver, port: usize) -> PortState {
    solver.wait(1e-3).unwrap();
    solver.advance(2e-4).unwrap();
    solver.mean(port)
}

pub fn is_near(got: f64, expected: f64, share: f64, floor: f64) -> bool {
    (got - expected).abs() <= (share * expected.abs()).max(floor)
}

#[track_caller]
pub fn near(got: f64, expected: f64, share: f64) {
    assert!(is_near(got, expected, share, 0.0), "got {got:e}, expected {expected:e} within {share:e} of it");
}

/// Pulses from 0 V behind 50 ohms, half of each period wide, with edges a twentieth of it.
pub fn pulses(high: f64, period: f64, count: Option<u64>) -> PulseTrain {
    let (rise, fall, width) = (period / 20.0, period / 20.0, period / 2.0);
    PulseTrain {
        low: 0.0,
        high,
        delay: 0.0,
        rise,
        width,
        fall,
        period,
        count,
        resistance: 50.0,
        current_limit: 1.0,
    }
}

/// Settings for a property test that always tries the same cases. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> ProptestConfig {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { cases };
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
