//! Transients against ngspice, and long trains of pulses against closed forms.

use lpt_circuit::{Drive, PulseTrain, SolverKind};

use crate::bench::*;
use crate::devices::*;
use crate::spice;

/// Compares `p2` with ngspice at 50 times, within 1 % of its swing, while `p1` is pulsed twice.
fn compare(kinds: &[SolverKind], cards: &str, high: f64, period: f64) {
    let train = PulseTrain { delay: period / 10.0, ..pulses(high, period, Some(2)) };
    let PulseTrain { delay, rise, fall, width, .. } = train;
    let source =
        format!("vt t 0 pulse(0 {high} {delay} {rise} {fall} {} {period})\nrt t p1 50", width - rise);
    let interval = period / 25.0;
    let probes: String =
        (1..=50).map(|at| format!("meas tran v{at} find v(p2) at={}\n", f64::from(at) * interval)).collect();
    let analysis =
        format!("option reltol=1e-4 abstol=1e-12\ntran {0} {1} 0 {0}\n{probes}", period / 5e3, 2.05 * period);
    let expected = spice::run(&format!("{cards}\n{source}"), &analysis);
    assert_eq!(expected.len(), 50);
    let swing = expected.iter().fold(0.0, |most, volts| (volts - expected[0]).abs().max(most));
    for &kind in kinds {
        let mut solver = bench_of(kind, cards, &[1, 2]);
        solver.drive(1, Drive::Pulse(PulseTrain { count: Some(0), ..train }));
        solver.advance(1.0).unwrap();
        solver.drive(1, Drive::Pulse(train));
        let mut samples = [0.0; 50];
        solver
            .capture(2, interval, &mut samples)
            .unwrap_or_else(|error| panic!("{kind:?}: {error}\n{cards}"));
        for (at, (got, expected)) in samples.iter().zip(&expected).enumerate() {
            assert!(
                (got - expected).abs() <= 0.01 * swing,
                "{kind:?} sample {at}: {got}, not {expected}\n{cards}"
            );
        }
    }
}

#[test]
fn linear_transients_match_ngspice() {
    compare(&BOTH[..1], "L1 p1 p2 10u\nC1 p2 0 100p", 1.0, 2e-6);
    compare(&BOTH[..1], "L1 p1 0 10u\nL2 p2 0 40u\nK1 L1 L2 0.9\nR1 p2 0 500", 1.0, 1e-6);
    compare(
        &BOTH[..1],
        "R1 p1 p2 1k\nC1 p2 0 c={100p*(1+v(p2)*v(p2))}\nC2 p2 0 q={50p*v(p2)*v(p2)}",
        2.0,
        2e-6,
    );
}

#[test]
fn a_netlists_own_sources_match_ngspice() {
    // The tester's solver has already run for a second when the comparison starts.
    compare(&BOTH[..1], "V1 a p1 sin(0.2 1 3meg)\nR1 a p2 100\nC1 p2 0 10p", 1.0, 1e-6);
    let mut solver =
        bench("V1 p1 0 pwl(1m 1 3m 2 3m 5 4m 0)\nI1 0 p2 pulse(0 1m 1m 1m 1m 1m 5m)\nR1 p2 0 1k", &[1, 2]);
    for expected in [[1.0, 0.0], [1.25, 0.5], [1.75, 1.0], [2.5, 0.5], [0.0, 0.0], [0.0, 0.0], [0.0, 0.5]] {
        solver.advance(if expected == [1.0, 0.0] { 0.5e-3 } else { 1e-3 }).unwrap();
        assert!(
            (1..=2).all(|port| is_near(solver.state(port).volts, expected[port - 1], 0.0, 1e-6)),
            "{expected:?}"
        );
    }
}

#[test]
fn diode_recovery_matches_ngspice() {
    compare(&BOTH, &format!("D1 p1 p2 d\nR1 p2 a 200\nV1 a 0 1\n.model d d {DIODE}"), 4.0, 2e-8);
}

#[test]
fn switching_transistors_match_ngspice() {
    for (sign, mos, bipolar, jfet) in [(1.0, "nmos", "npn", "njf"), (-1.0, "pmos", "pnp", "pjf")] {
        let load = format!("Vdd vdd 0 {}\nRl vdd p2 5k\nRg p1 g 5k", 5.0 * sign);
        for parameters in [LEVEL1, LEVEL3] {
            let model = format!(".model m {mos} vto={} {parameters}", 0.7 * sign);
            compare(
                &BOTH,
                &format!("{load}\nM1 p2 g 0 0 m w=50u l=2u ad=200p as=200p\n{model}"),
                3.0 * sign,
                2e-8,
            );
        }
        let cards = format!("{load}\nQ1 p2 g 0 q\n.model q {bipolar} {BIPOLAR}");
        compare(&BOTH, &cards, 2.0 * sign, 4e-7);
        compare(&BOTH, &format!("{load}\nJ1 p2 g 0 j\n.model j {jfet} {JFET}"), -3.0 * sign, 4e-7);
    }
}

#[test]
fn a_million_pulses_charge_an_rc_to_their_mean() {
    let mut solver = bench("R1 p1 p2 1meg\nC1 p2 0 1u", &[1, 2]);
    solver.drive(1, Drive::Pulse(pulses(4.0, 1e-6, Some(1_000_000))));
    solver.advance(1.0).unwrap();
    let charged = 2.0 * (1.0 - (-1.0 / 1.00005_f64).exp());
    near(solver.state(2).volts, charged, 1e-3);
    near(solver.mean(1).amps, charged * 1e-6, 1e-3);
    near(solver.mean(2).volts, 2.0 - charged * 1.00005, 1e-3);
    solver.advance(1.0).unwrap();
    near(solver.state(2).volts, charged / 1_f64.exp(), 3e-3);
}

#[test]
fn a_free_running_train_keeps_its_phase_for_a_day() {
    let mut solver = bench("R1 p1 0 50\nR2 p1 p2 1meg\nC1 p2 0 1n", &[1, 2]);
    for port in [1, 9] {
        solver.drive(port, Drive::Pulse(pulses(4.0, 1e-7, None)));
    }
    solver.advance(86_400.0).unwrap();
    near(solver.mean(1).amps, 0.02, 1e-3);
    near(solver.state(2).volts, 1.0, 1e-3);
    near(solver.mean(9).volts, 2.0, 1e-9);
    solver.advance(2.5e-9).unwrap();
    near(solver.state(1).volts, 1.0, 1e-3);
    near(solver.state(9).volts, 2.0, 1e-6);
    assert!(!solver.settled());
}

const PUMP: &str = "C1 p1 a 10p\nD1 0 a d\nD2 a p2 d\n.model d d is=1e-14 cjo=0.1p\n";

#[test]
fn a_diode_pump_matches_ngspice_cycle_for_cycle() {
    let cards = format!("{PUMP}C2 p2 0 2n");
    let source = "vt t 0 pulse(0 5 0 50n 50n 450n 1u)\nrt t p1 50";
    let expected = spice::run(
        &format!("{cards}\n{source}"),
        "option reltol=1e-5\ntran 5n 400u\nmeas tran v find v(p2) at=400u",
    );
    for kind in BOTH {
        let mut solver = bench_of(kind, &cards, &[1, 2]);
        solver.drive(1, Drive::Pulse(pulses(5.0, 1e-6, Some(400))));
        near(measure(&mut *solver, 2).volts, expected[0], 5e-3);
    }
}

#[test]
fn a_pump_depends_only_on_pulses_over_capacitance() {
    let pumped = |count: u64| {
        let mut solver = bench(&format!("{PUMP}C2 p2 0 {}", count as f64 * 5e-12), &[1, 2]);
        solver.drive(1, Drive::Pulse(pulses(5.0, 1e-6, Some(count))));
        solver.advance(20.0).unwrap();
        solver.state(2).volts
    };
    near(pumped(1_000_000), pumped(400), 5e-3);
}

#[test]
fn two_generators_with_related_periods_are_followed_together() {
    let mut solver = bench("R1 p1 p2 1meg\nR3 p3 p2 1meg\nC1 p2 0 1u", &[1, 2, 3]);
    solver.drive(1, Drive::Pulse(pulses(4.0, 2e-7, None)));
    solver.drive(3, Drive::Pulse(PulseTrain { delay: 1e-8, ..pulses(8.0, 3e-7, None) }));
    solver.advance(0.5).unwrap();
    near(solver.state(2).volts, 3.0 * (1.0 - (-1_f64).exp()), 1e-3);
}

#[test]
fn a_generator_limits_its_current() {
    let mut solver = bench("R1 p1 0 50", &[1]);
    solver.drive(
        1,
        Drive::Pulse(PulseTrain { current_limit: 0.02, rise: 0.0, fall: 0.0, ..pulses(10.0, 1e-6, None) }),
    );
    solver.advance(1e-2).unwrap();
    near(solver.mean(1).volts, 0.5, 1e-3);
    assert!(solver.mean(1).limited);
}
