//! The solver's own share of typical measurements. An argument picks the cases whose names contain it.

use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;

use lpt_bench::{at_most, median_seconds};
use lpt_circuit::{Device, Drive, Netlist, Node, Passive, Port, Solver, SolverKind, Wiring};

const WAFER: &str = include_str!("../../c_examples/demo/wafer.cir");
const TRANSISTOR: &str =
    "One transistor\nM1 p1 p2 p3 p4 n w=10u l=1u\n.model n nmos vto=0.7 kp=110u tox=20n\n";
const CABLE_FARADS: f64 = 50e-12;
const POINTS: usize = 200;

fn device(text: &str) -> Device {
    Device::new(Arc::new(Netlist::parse(text, Path::new("bench.cir")).expect("a valid netlist")))
}

/// Port 0 is on the first pad and port 1 on the second.
fn wiring(driven: &[u16], grounded: &[u16], farads: f64) -> Wiring {
    let cables = driven
        .iter()
        .filter(|_| farads > 0.0)
        .map(|&pad| (Node::Pad(pad), Node::Ground, Passive::Capacitor(farads)));
    let ports =
        driven.iter().enumerate().map(|(id, &pad)| Port { id, high: Node::Pad(pad), low: Node::Ground });
    let shorts = grounded.iter().map(|&pad| (Node::Pad(pad), Node::Ground));
    Wiring { shorts: shorts.collect(), passives: cables.collect(), ports: ports.collect() }
}

fn volts(volts: f64) -> Drive {
    Drive::Voltage { volts, current_limit: 0.01 }
}

fn measure(solver: &mut dyn Solver, port: usize, drive: Drive) {
    solver.drive(port, drive);
    solver.wait(1e-3).and_then(|()| solver.advance(167e-6)).expect("a solution");
    black_box(solver.mean(0));
}

/// Prints and returns the time of one call of `point`, if the case is wanted.
fn time(
    name: &str,
    text: &str,
    wiring: &Wiring,
    mut point: impl FnMut(&mut dyn Solver, usize),
) -> Option<f64> {
    if !std::env::args().skip(1).filter(|word| !word.starts_with('-')).all(|word| name.contains(&word)) {
        return None;
    }
    let mut solver = lpt_circuit::solver(SolverKind::Auto);
    solver.load(&[device(text)]).and_then(|()| solver.wire(wiring)).expect("a circuit");
    solver.drive(0, volts(2.0));
    let seconds =
        median_seconds(5, || (0..POINTS).for_each(|index| point(&mut *solver, index))) / POINTS as f64;
    println!("{name}: {:.2} us", seconds * 1e6);
    Some(seconds)
}

fn main() {
    let sweep = |solver: &mut dyn Solver, index: usize| measure(solver, 1, volts(0.015 * index as f64));
    let (bare, cabled) = (wiring(&[1, 2], &[3, 4], 0.0), wiring(&[1, 2], &[3, 4], CABLE_FARADS));
    let alone = time("sweep point, level 1", TRANSISTOR, &bare, sweep);
    let others: String = (0..5000).map(|at| format!("Mother{at} d{at} g{at} 0 0 n\n")).collect();
    let crowded = time("sweep point, among 5000 transistors", &format!("{TRANSISTOR}{others}"), &bare, sweep);
    time("sweep point, series resistance", &format!("{TRANSISTOR}+ rd=10 rs=10"), &bare, sweep);
    time("sweep point, demo transistor", WAFER, &cabled, sweep);

    let open = Wiring::default();
    let connect = |wiring: Wiring, amps: f64| {
        let open = &open;
        move |solver: &mut dyn Solver, _| {
            solver.wire(&wiring).expect("a wiring");
            measure(solver, 0, Drive::Current { amps, voltage_limit: 30.0 });
            measure(solver, 0, volts(0.0));
            solver.wire(open).and_then(|()| solver.wait(1e-3)).expect("a solution");
        }
    };
    time("whole test, breakdown", WAFER, &open, connect(wiring(&[1], &[2, 3, 4], CABLE_FARADS), 1e-6));
    time("whole test, bipolar", WAFER, &open, connect(wiring(&[25], &[26, 27], CABLE_FARADS), -1e-3));
    time("whole test, van der Pauw", WAFER, &open, connect(wiring(&[42, 44, 45], &[43], CABLE_FARADS), 1e-4));
    let die = [device(WAFER)];
    time("touchdown on the demo wafer", WAFER, &open, |solver, _| solver.load(&die).expect("a die"));

    if let (Some(alone), Some(crowded)) = (alone, crowded) {
        at_most("a sweep point among 5000 other transistors, over one alone", crowded / alone, 1.5);
    }
}
