//! Oscillators start by themselves, run at ngspice's frequency, and do not slow a long wait.

use lpt_circuit::Solver;

use crate::bench::*;
use crate::devices::ring;
use crate::spice;

/// The frequency at which a port rises through `level`, if it does.
fn frequency(solver: &mut dyn Solver, port: usize, level: f64, interval: f64) -> Option<f64> {
    let mut samples = [0.0; 1000];
    solver.capture(port, interval, &mut samples).unwrap();
    let rises = samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < level && pair[1] >= level);
    let times: Vec<_> =
        rises.map(|(at, pair)| (at as f64 + (level - pair[0]) / (pair[1] - pair[0])) * interval).collect();
    (times.len() > 2).then(|| (times.len() - 1) as f64 / (times[times.len() - 1] - times[0]))
}

/// ngspice's frequency and mean supply current.
fn expected(cards: &str, supply: f64, span: f64) -> (f64, f64) {
    let level = supply / 2.0;
    let commands = format!(
        "option reltol=1e-4 abstol=1e-12\ntran {0} {span} 0 {0}\nmeas tran a when v(p2)={level} rise=4\n\
         meas tran b when v(p2)={level} rise=7\nmeas tran i avg i(vt) from=$&a to=$&b",
        span / 2e4
    );
    let numbers = spice::run(&format!("{cards}\nvt p1 0 {supply}\n.ic v(n0)=0"), &commands);
    (3.0 / (numbers[1] - numbers[0]), -numbers[2])
}

#[test]
fn a_ring_follows_its_supply() {
    for stages in [3, 5, 21] {
        let cards = ring(stages);
        let mut solver = bench(&cards, &[1, 2]);
        for supply in [5.0, 2.5] {
            let (hertz, current) = expected(&cards, supply, 1e-8 * stages as f64);
            solver.drive(1, volts(supply, 0.1));
            solver.advance(10.0).unwrap();
            near(solver.mean(1).amps, current, 0.01);
            near(measure(&mut *solver, 1).amps, current, 0.01);
            near(frequency(&mut *solver, 2, supply / 2.0, 0.005 / hertz).unwrap(), hertz, 0.005);
            assert!(!solver.settled());
        }
        solver.drive(1, volts(0.0, 0.1));
        solver.advance(1.0).unwrap();
        assert_eq!(frequency(&mut *solver, 2, 0.5, 1e-10), None);
    }
}

#[test]
fn a_ring_starts_during_a_capture() {
    let (hertz, _) = expected(&ring(5), 5.0, 5e-8);
    for kind in BOTH {
        let mut solver = bench_of(kind, &ring(5), &[1, 2]);
        solver.drive(1, volts(5.0, 0.1));
        solver.capture(2, 0.1 / hertz, &mut [0.0; 50]).unwrap();
        near(frequency(&mut *solver, 2, 2.5, 0.004 / hertz).unwrap(), hertz, 0.01);
    }
}

#[test]
fn a_ring_starved_by_a_current_limit_finds_its_own_supply() {
    let cards = ring(5);
    let (_, current) = expected(&cards, 3.0, 5e-8);
    let mut solver = bench(&cards, &[]);
    solver.wire(&cabled(&[1], 1e-8)).unwrap();
    solver.drive(1, volts(5.0, current));
    solver.advance(0.1).unwrap();
    let reading = measure(&mut *solver, 1);
    near(reading.volts, 3.0, 0.01);
    assert!(reading.limited);
}

#[test]
fn a_ring_drives_a_cable() {
    let cards = ring(7);
    let (_, current) = expected(&format!("{cards}\nCl p2 0 1p"), 5.0, 7e-8);
    let mut solver = bench(&cards, &[]);
    solver.wire(&cabled(&[1, 2], 1e-12)).unwrap();
    solver.drive(1, volts(5.0, 0.1));
    near(measure(&mut *solver, 1).amps, current, 0.01);
    solver.wire(&cabled(&[1, 2], 2e-10)).unwrap();
    solver.advance(5.0).unwrap();
    assert!((0.1..4.9).contains(&measure(&mut *solver, 2).volts));
}

#[test]
fn a_tank_with_a_negative_resistance_rings_at_its_resonance() {
    let mut solver = bench("L1 p1 0 1u\nC1 p1 0 1n\nB1 p1 0 I = -3m*v(p1) + 1m*v(p1)*v(p1)*v(p1)", &[1]);
    solver.advance(1.0).unwrap();
    // Van der Pol's amplitude is 2 V.
    near(
        frequency(&mut *solver, 1, 1.9, 1e-9).unwrap(),
        1.0 / (std::f64::consts::TAU * 1e-15_f64.sqrt()),
        5e-3,
    );
}

#[test]
fn a_latch_falls_to_one_side_and_stays() {
    let mut solver = bench(&ring(2), &[1, 2]);
    solver.drive(1, volts(5.0, 0.1));
    let first = measure(&mut *solver, 2).volts;
    assert!((first - 2.5).abs() > 2.49 && solver.mean(1).amps < 1e-9);
    solver.advance(100.0).unwrap();
    assert!((solver.state(2).volts - first).abs() < 1e-6);
}

#[test]
fn a_ring_starts_however_high_its_gain() {
    for (supply, lambda) in [(1.6, "0.04"), (2.0, "0.04"), (2.0, "0.002"), (5.0, "0")] {
        let cards = ring(5).replace("0.05 tox=20n cgdo=0.2n cgso=0.2n", lambda) + "Cl p2 0 10f";
        let (hertz, current) = expected(&cards, supply, if supply < 1.8 { 4e-7 } else { 1.5e-7 });
        let mut solver = bench(&cards, &[1, 2]);
        solver.drive(1, volts(supply, 0.1));
        near(measure(&mut *solver, 1).amps, current, 0.01);
        near(frequency(&mut *solver, 2, supply / 2.0, 0.005 / hertz).unwrap(), hertz, 0.01);
    }
}
