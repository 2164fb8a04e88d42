//! Compliance, floating nodes, stored charge and time, against closed-form answers.

use std::f64::consts::TAU;

use lpt_circuit::{Device, Drive, Node, Passive, Port, SolveError, Solver, SolverKind, Wiring};

use crate::bench::*;
use crate::devices::*;

const THERMAL_VOLTS: f64 = 0.025_864_9;

#[test]
fn a_voltage_source_limits_its_current_in_both_directions() {
    let mut solver = bench("R1 p1 0 1k", &[1]);
    for (level, expected_volts, limited) in
        [(0.5, 0.5, false), (5.0, 1.0, true), (-5.0, -1.0, true), (1.0, 1.0, false)]
    {
        solver.drive(1, volts(level, 1e-3));
        let reading = measure(&mut *solver, 1);
        near(reading.volts, expected_volts, 1e-9);
        near(reading.amps, expected_volts / 1e3, 1e-9);
        assert_eq!(reading.limited, limited);
        assert!(solver.settled());
    }
}

#[test]
fn a_current_into_nothing_ends_at_its_voltage_limit() {
    let floating =
        ["", "R1 p1 p2 1m", "M1 p2 p1 0 0 n\n.model n nmos", "D1 p1 p2 d\n.model d d rs=1", "C1 p1 0 1f"];
    for cards in floating {
        for level in [1e-10, -1e-3] {
            let mut solver = bench(cards, &[1]);
            solver.drive(1, amps(level, 20.0));
            solver.drive(9, amps(level, 20.0));
            for reading in [measure(&mut *solver, 1), solver.mean(9)] {
                near(reading.volts, 20_f64.copysign(level), 1e-9);
                assert!(reading.limited && reading.amps.abs() < 1e-16, "{cards}: {reading:?}");
            }
        }
    }
}

#[test]
fn fighting_and_shorted_sources_end_in_compliance() {
    let mut solver = bench("", &[]);
    let shorts = vec![(Node::Pad(1), Node::Pad(2)), (Node::Pad(3), Node::Ground)];
    solver.wire(&Wiring { shorts, ..wiring(&[1, 2, 3]) }).unwrap();
    for (limits, winner) in [([1e-3, 1e-2], 2.0), ([1e-2, 1e-3], 5.0)] {
        solver.drive(1, volts(5.0, limits[0]));
        solver.drive(2, volts(2.0, limits[1]));
        solver.drive(3, volts(-1.0, 1e-4));
        near(measure(&mut *solver, 1).volts, winner, 1e-9);
        near(solver.mean(1).amps, 1e-3, 1e-9);
        near(solver.mean(2).amps, -1e-3, 1e-9);
        assert_eq!([solver.mean(1).limited, solver.mean(2).limited], [winner == 2.0, winner == 5.0]);
        assert!(solver.mean(3).limited && solver.mean(3).volts == 0.0);
        near(solver.mean(3).amps, -1e-4, 1e-9);
    }
}

#[test]
fn a_port_need_not_return_to_ground() {
    let mut solver = bench("R1 p1 p2 1k\nR2 p2 0 1k", &[]);
    let mut wiring = wiring(&[1]);
    wiring.ports.push(Port { id: 2, high: Node::Pad(1), low: Node::Pad(2) });
    solver.wire(&wiring).unwrap();
    solver.drive(1, volts(4.0, 1.0));
    near(measure(&mut *solver, 2).volts, 2.0, 1e-9);
    solver.drive(2, volts(1.0, 1.0));
    near(measure(&mut *solver, 2).amps, -2e-3, 1e-8);
    near(solver.mean(1).amps, 3e-3, 1e-8);
}

#[test]
fn a_bare_diode_survives_a_kilovolt_either_way() {
    for kind in BOTH {
        let mut solver = bench_of(kind, "D1 p1 0 d\n.model d d is=1e-14 bv=50 ibv=1m", &[1]);
        solver.drive(1, volts(1000.0, 1e-3));
        near(measure(&mut *solver, 1).volts, THERMAL_VOLTS * 1e11_f64.ln(), 1e-5);
        solver.drive(1, volts(-1000.0, 1e-3));
        near(measure(&mut *solver, 1).volts, -50.0, 1e-6);
        solver.drive(1, volts(-10.0, 1e-3));
        near(measure(&mut *solver, 1).amps, -1e-14, 1e-3);
    }
}

#[test]
fn femtoamperes_show_through_a_milliohm_at_high_voltage() {
    let mut solver = bench("R1 p1 a 1m\nR2 a 0 1e17", &[1]);
    solver.drive(1, volts(3000.0, 1e-3));
    near(measure(&mut *solver, 1).amps, 3e-14, 1e-4);
}

#[test]
fn a_nanoampere_ramps_100_picofarads_at_10_volts_a_second() {
    let mut solver = bench("", &[]);
    solver.wire(&cabled(&[1], 100e-12)).unwrap();
    solver.drive(1, amps(1e-9, 5.0));
    solver.advance(0.1).unwrap();
    near(solver.state(1).volts, 1.0, 1e-6);
    near(solver.mean(1).volts, 0.5, 1e-3);
    assert!(!solver.settled() && !solver.mean(1).limited);
    solver.advance(0.9).unwrap();
    assert!(solver.state(1).limited && solver.state(1).amps.abs() < 1e-16);
    near(solver.mean(1).volts, (3.0 * 0.4 + 5.0 * 0.5) / 0.9, 1e-3);
    near(solver.mean(1).amps, 4e-10 / 0.9, 1e-6);
}

#[test]
fn a_current_limit_slews_a_capacitor() {
    let mut solver = bench("C1 p1 0 1u", &[1]);
    solver.drive(1, volts(10.0, 1e-3));
    solver.advance(4e-3).unwrap();
    near(solver.state(1).volts, 4.0, 1e-6);
    assert!(solver.state(1).limited);
    solver.advance(1.0).unwrap();
    assert!(!solver.state(1).limited && solver.mean(1).limited && solver.settled());
}

#[test]
fn a_decay_is_right_far_down_its_tail_however_time_is_cut() {
    let cuts = [(0.01, 1), (1.0, 1), (3.0, 1), (3.0, 1000), (8.0, 1), (8.0, 7)];
    for ((constants, pieces), pass) in
        cuts.into_iter().flat_map(|cut| [Solver::advance, Solver::wait].map(|pass| (cut, pass)))
    {
        let mut solver = bench("R1 p1 a 1k\nC1 a 0 1u\nR2 p2 b 1k\nL1 b 0 1", &[1, 2]);
        solver.drive(1, volts(5.0, 1.0));
        solver.drive(2, volts(5.0, 1.0));
        (0..pieces).for_each(|_| pass(&mut *solver, 1e-3 * constants / f64::from(pieces)).unwrap());
        near(solver.state(1).amps, 5e-3 * (-constants).exp(), 1e-2);
        near(solver.state(2).amps, -5e-3 * (-constants).exp_m1(), 2e-3);
    }
}

#[test]
fn charge_survives_rewiring_leaks_meanwhile_and_is_shared() {
    let cards = "C1 p1 0 1n\nR1 p1 0 1g\nC2 p2 0 3n";
    let mut solver = bench(cards, &[1]);
    solver.drive(1, volts(8.0, 1.0));
    solver.advance(1e-3).unwrap();
    solver.wire(&wiring(&[])).unwrap();
    solver.advance(0.5).unwrap();
    solver.wire(&wiring(&[5])).unwrap();
    solver.advance(0.5).unwrap();
    solver.drive(1, Drive::Off);
    solver.wire(&Wiring { shorts: vec![(Node::Pad(1), Node::Pad(2))], ..wiring(&[1]) }).unwrap();
    solver.advance(1e-6).unwrap();
    near(solver.state(1).volts, 2.0 / 1_f64.exp(), 2e-3);

    solver.wire(&Wiring { shorts: vec![(Node::Pad(1), Node::Ground)], ..Wiring::default() }).unwrap();
    solver.advance(1e-6).unwrap();
    solver.wire(&wiring(&[1, 2])).unwrap();
    assert_eq!(measure(&mut *solver, 1).volts, 0.0);
    near(solver.mean(2).volts, 2.0 / 1_f64.exp(), 2e-3);
    solver.load(&[device(cards)]).unwrap();
    assert_eq!(measure(&mut *solver, 2).volts, 0.0);
}

#[test]
fn a_floating_gate_follows_its_capacitive_divider() {
    let mut solver = bench("C1 p2 fg 3p\nC2 fg 0 1p\nM1 p1 fg 0 0 n\n.model n nmos vto=1 kp=100u", &[1, 2]);
    solver.drive(1, volts(5.0, 1.0));
    solver.drive(2, volts(4.0, 1.0));
    solver.advance(1000.0).unwrap();
    near(measure(&mut *solver, 1).amps, 50e-6 * 2.0 * 2.0, 1e-6);
}

#[test]
fn admittance_ignores_shunts_to_ground_and_sees_a_bias_tee() {
    let mut solver = bench("C1 p1 p2 10p\nR1 p1 p2 1meg\nC2 p1 0 50p", &[1, 2]);
    let admittance = solver.admittance(1, 2, 1e5).unwrap();
    near(admittance.re, 1e-6, 1e-9);
    near(admittance.im, TAU * 1e5 * 10e-12, 1e-9);
    near(solver.admittance(1, 1, 1e5).unwrap().im, TAU * 1e5 * 50e-12, 1e-9);
    assert_eq!(solver.admittance(1, 7, 1e5).unwrap().norm(), 0.0);

    let mut teed = wiring(&[2]);
    teed.ports.push(Port { id: 1, high: Node::Fixture(0), low: Node::Ground });
    teed.passives.push((Node::Fixture(0), Node::Pad(1), Passive::Capacitor(60e-12)));
    solver.load(&[device("C1 p1 p2 10p\nC2 p1 0 50p")]).unwrap();
    solver.wire(&teed).unwrap();
    near(solver.admittance(1, 2, 1e5).unwrap().im, TAU * 1e5 * 5e-12, 1e-9);
}

#[test]
fn each_die_has_its_own_pads_parameters_and_temperature() {
    let first = device(".param Ohms=100\nR1 p1 0 {ohms} tc1=0.01");
    let parameters = vec![("OHMS".into(), 400.0)];
    let second = Device { parameters, temperature: Some(127.0), pad_offset: 100, ..first.clone() };
    let mut solver = bench("", &[1, 101]);
    solver.drive(1, amps(1e-3, 10.0));
    solver.drive(101, amps(1e-3, 10.0));
    for (second, expected) in [(second.clone(), 0.8), (Device { temperature: None, ..second }, 0.4)] {
        solver.load(&[first.clone(), second]).unwrap();
        near(measure(&mut *solver, 1).volts, 0.1, 1e-9);
        near(solver.mean(101).volts, expected, 1e-9);
    }
    let error = solver.load(&[Device { parameters: vec![("ohm".into(), 1.0)], ..first }]).unwrap_err();
    assert_eq!(error.to_string(), "test.cir: there is no top-level .param `ohm`");
}

#[test]
fn a_passive_may_change_its_value_in_the_same_wiring() {
    let mut solver = bench("", &[]);
    solver.drive(1, volts(1.0, 1.0));
    for ohms in [10.0, 20.0] {
        let passives = vec![(Node::Pad(1), Node::Ground, Passive::Resistor(ohms))];
        solver.wire(&Wiring { passives, ..wiring(&[1]) }).unwrap();
        near(measure(&mut *solver, 1).amps, 1.0 / ohms, 1e-12);
    }
}

#[test]
fn bvceo_lies_below_bvcbo() {
    for kind in BOTH {
        let mut solver = bench_of(kind, AVALANCHE_NPN, &[1, 2, 3]);
        solver.drive(1, amps(1e-6, 100.0));
        solver.drive(2, volts(0.0, 1.0));
        near(measure(&mut *solver, 1).volts, 40.0, 1e-3);
        solver.drive(2, Drive::Off);
        solver.drive(3, volts(0.0, 1.0));
        // Multiplication makes up the base current when (V / 40)^4 is 1 / 81.
        near(measure(&mut *solver, 1).volts - solver.mean(2).volts, 40.0 / 3.0, 1e-3);
    }
}

#[test]
fn a_card_with_breakdown_voltages_breaks_down() {
    for (kind, (polarity, sign)) in
        BOTH.into_iter().flat_map(|kind| [(kind, ("npn", 1.0)), (kind, ("pnp", -1.0))])
    {
        let netlist =
            format!("Q1 p1 p2 p3 q\n.model q {polarity} is=1e-16 bf=80 rc=10 BVcbo=40 BVbe=6 Ibvbe=1n\n");
        // 1 uA lies 25.86 mV above a breakdown voltage for each factor of e. With an open base, multiplication makes
        // up the base current where (V / 40)^4 is 1 / 81, and the emitter junction adds its own drop.
        let volts_at = |ratio: f64| 0.02586 * ratio.ln();
        let cases =
            [(1, 2, 40.0 + volts_at(1e4)), (3, 2, 6.0 + volts_at(1e3)), (1, 3, 40.0 / 3.0 + volts_at(1e10))];
        for (high, low, expected) in cases {
            let mut solver = bench_of(kind, &netlist, &[1, 2, 3]);
            solver.drive(high, amps(sign * 1e-6, 100.0));
            solver.drive(low, volts(0.0, 1.0));
            near(measure(&mut *solver, high).volts, sign * expected, 2e-3);
        }
    }
}

#[test]
fn substrate_current_peaks_below_the_highest_gate_voltage() {
    let mut solver = bench(HOT_MOSFET, &[1, 2, 3, 4]);
    [(1, 5.0), (3, 0.0), (4, 0.0)]
        .into_iter()
        .for_each(|(port, level)| solver.drive(port, volts(level, 1.0)));
    let currents = [1.0, 3.0, 6.0].map(|gate| {
        solver.drive(2, volts(gate, 1.0));
        -measure(&mut *solver, 4).amps
    });
    assert!(currents[0] > 0.0 && currents[1] > 2.0 * currents[0].max(currents[2]), "{currents:?}");
}

#[test]
fn gate_charge_has_a_miller_plateau() {
    for kind in BOTH {
        let mut solver = bench_of(kind, POWER_MOSFET, &[1, 2, 3]);
        [(1, 2000.0), (2, 0.0), (3, 0.0)]
            .into_iter()
            .for_each(|(port, level)| solver.drive(port, volts(level, 0.04 * port as f64)));
        solver.advance(1.0).unwrap();
        solver.drive(2, amps(1e-8, 10.0));
        let mut gate = [0.0; 400];
        solver.capture(2, 0.01, &mut gate).unwrap();
        // 40 mA needs 0.2 V above threshold, and the plateau lasts while Cgd gives up its charge.
        let plateau = gate.iter().filter(|&&volts| (volts - 3.7).abs() < 0.01).count();
        let miller = 500e-12 * 0.7 / 0.4 * ((1.0 + 1996.3 / 0.7_f64).powf(0.4) - 1.0) + 500e-12 * 3.5 * 2.6;
        near(plateau as f64 * 0.01 * 1e-8, miller, 0.1);
        near(gate[19], 2.0, 0.01);
    }
}

#[test]
fn bad_requests_are_errors_that_leave_the_solver_usable() {
    let mut solver = bench("R1 p1 0 1k", &[1]);
    for seconds in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(solver.advance(seconds), Err(SolveError::Request(_))));
    }
    solver.drive(1, volts(f64::NAN, 1.0));
    assert!(solver.advance(1e-3).is_err() && solver.advance(1e-3).is_err());
    assert!(solver.wire(&wiring(&[1, 1])).is_err() && solver.admittance(1, 1, 0.0).is_err());
    solver.drive(1, volts(1.0, f64::INFINITY));
    near(measure(&mut *solver, 1).amps, 1e-3, 1e-12);
}

#[test]
fn a_circuit_without_a_solution_is_an_error() {
    let mut solver = bench_of(SolverKind::Builtin, "B1 a 0 V = v(a) > 0.5 ? 0 : 1\nR1 a p1 1k", &[1]);
    assert!(matches!(solver.advance(1e-3), Err(SolveError::NoConvergence(_))));
}
