//! Models that only ngspice has.

use std::sync::Arc;

use lpt_circuit::{Device, Drive, Netlist, SolverKind};

use crate::bench::*;
use crate::oracle::{compare_with, grid};

/// Written as foundries write them: a subcircuit, bins, expressions and sizes in microns.
pub const BINNED: &str = "\
.option scale=1u
.param mismatch=0
.subckt nfet d g s b
.param l=1 w=1 nrd=0
m1 d g s b core l={l} w={w} nrd={nrd} ad={w*0.3} as={w*0.3} pd={2*w+0.6} ps={2*w+0.6}
.model core.0 nmos lmin=1e-6 lmax=1e-4 wmin=1e-7 wmax=1e-4 level=54 version=4.5 toxe=4n rbodymod=1 rsh=5
+ vth0={0.5 + mismatch*agauss(0,1,1)/sqrt(l*w)}
.model core.1 nmos lmin=1e-7 lmax=1e-6 wmin=1e-7 wmax=1e-4 level=54 version=4.5 toxe=4n vth0=0.7
.ends
";

fn transistor(length: f64) -> String {
    format!("{BINNED}X1 p1 p2 p3 p4 nfet w=7 l={length} nrd=1")
}

#[test]
fn bsim4_bins_match_ngspice() {
    for length in [0.15, 1.0, 8.0] {
        let points = grid(&[&[0.1, 1.8], &[0.0, 0.5, 1.8], &[0.0], &[-1.0, 0.0]], 1.0);
        compare_with(&[SolverKind::Auto], &format!("{}\n.temp 85", transistor(length)), &points);
    }
}

#[test]
fn other_models_match_ngspice() {
    let points = grid(&[&[0.1, 3.0], &[0.0, 1.0, 4.0], &[0.0]], 1.0);
    for cards in [
        "M1 p1 p2 p3 p3 m w=10u l=1u m=2\n.model m nmos level=8 version=3.3.0",
        "M1 p1 p2 p3 p3 m w=10u l=1u\n.model m nmos level=2 vto=0.7 tox=20n nsub=1e16 ucrit=1e4 uexp=0.1",
        "M1 p1 p2 p3 m\n.model m vdmos vto=3 kp=2 rd=0.1 rg=3 cgs=1n cgdmax=1n cgdmin=50p cjo=500p bv=60",
        "D1 p1 p2 d\nR1 p2 p3 1k\n.model d d rs=10 isr=1n nr=2 cjo=1p",
    ] {
        compare_with(&[SolverKind::Auto], cards, &points);
    }
}

#[test]
fn bsim4_has_compliance_floating_terminals_and_time() {
    let mut solver = bench_of(SolverKind::Auto, &transistor(8.0), &[1, 2, 3, 4]);
    [(1, 1.8), (2, 1.8), (3, 0.0), (4, 0.0)]
        .into_iter()
        .for_each(|(port, level)| solver.drive(port, volts(level, 1e-5 * port as f64)));
    let reading = measure(&mut *solver, 1);
    assert!(reading.limited && (0.001..0.2).contains(&reading.volts), "{reading:?}");

    solver.drive(1, volts(0.0, 1e-3));
    solver.advance(1e-3).unwrap();
    let farads = solver.admittance(2, 2, 1e5).unwrap().im / (std::f64::consts::TAU * 1e5);
    near(farads, 3.9 * 8.854e-12 / 4e-9 * 56e-12, 0.2);
    solver.drive(2, amps(1e-12, 5.0));
    solver.advance(0.01).unwrap();
    near(solver.state(2).volts - 1.8, 1e-14 / farads, 0.01);
    solver.drive(2, Drive::Off);
    solver.advance(10.0).unwrap();
    near(solver.state(2).volts - 1.8, 1e-14 / farads, 0.01);
}

#[test]
fn the_built_in_solver_says_what_it_lacks() {
    for (cards, need) in [
        (transistor(8.0), "test.cir:7: model `core.0` (nmos level 54) needs ngspice"),
        (
            "D1 p1 0 d\n.model d d jtun=1n".into(),
            "test.cir:3: the parameter `jtun` of model `d` needs ngspice",
        ),
    ] {
        let device = device(&cards);
        assert_eq!(device.netlist.needs_ngspice(), Some(need));
        let error = lpt_circuit::solver(SolverKind::Builtin).load(&[device]).unwrap_err();
        assert!(error.to_string().starts_with(need), "{error}");
    }
}

#[test]
fn what_ngspice_refuses_is_an_error_and_does_no_harm() {
    let mut solver = bench_of(SolverKind::Ngspice, "D1 p1 0 d\n.model d d", &[1]);
    for (cards, cause) in [
        ("M1 p1 0 0 0 m l=1u w=1u wdith=2\n.model m nmos level=54", "wdith"),
        ("M1 p1 0 0 0 m\n.model m nmos level=777", "level 777"),
        ("M1 p1 0 0 0 m l=1u w=1u\n.model m nmos level=54 toxe=-1n", "test.cir:3"),
    ] {
        let error = solver.load(&[device(cards)]).expect_err(cards);
        assert!(error.to_string().contains(cause), "{error}");
        solver.drive(1, amps(1e-3, 5.0));
        near(measure(&mut *solver, 1).volts, 0.025_864_9 * 1e11_f64.ln(), 1e-4);
        solver.drive(1, amps(1e-6, 5.0));
        measure(&mut *solver, 1);
    }
}

#[test]
fn more_devices_than_ngspice_keeps_loaded_each_read_right() {
    let mut solver = bench_of(SolverKind::Ngspice, "", &[1]);
    solver.drive(1, volts(-1.0, 1.0));
    for size in (1..100).chain(1..100) {
        solver.load(&[device(&format!("D1 p1 0 d\n.model d d is={size}p"))]).unwrap();
        near(measure(&mut *solver, 1).amps, f64::from(size) * -1e-12, 1e-3);
    }
}

#[test]
fn ngspice_is_not_let_stop_short_of_the_bias() {
    let cards = "M1 p1 p2 p3 0 m\n.model m nmos vto=0.7 kp=100u";
    for bias in
        [[-0.55, -3.38, 1.18], [-0.55, -200.0, 2000.0], [3000.0, 2000.0, 1998.0], [1998.0, 2000.0, 3000.0]]
    {
        let [built_in, theirs] = BOTH.map(|kind| {
            let mut solver = bench_of(kind, cards, &[1, 2, 3]);
            bias.into_iter().zip(1..).for_each(|(level, port)| solver.drive(port, volts(level, 1.0)));
            measure(&mut *solver, 1).amps
        });
        near(theirs, built_in, 1e-4);
    }
}

#[test]
fn a_library_may_carry_parameters_for_other_simulators() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("models.lib"), ".model d d is=1n dcap=2").unwrap();
    let netlist = Netlist::parse("title\n.include models.lib\nD1 0 p1 d", &directory.path().join("top.cir"));
    let mut solver = bench_of(SolverKind::Auto, "", &[1]);
    solver.load(&[Device::new(Arc::new(netlist.unwrap()))]).unwrap();
    solver.drive(1, volts(5.0, 1.0));
    near(measure(&mut *solver, 1).amps, 1e-9, 1e-3);
}

#[test]
fn a_bias_inside_a_models_snapback_is_refused_quickly_and_by_name() {
    let cards = "Q1 p1 0 p2 hbt\n.model hbt \
                 npn level=8 c10=9.074e-030 qp0=1.008e-013 hfe=10 hfc=20 hjei=3.4 hjci=.2 ibeis=1.328e-019 \
                 mbei=1.027 ireis=1.5e-014 mrei=2 ibcis=4.6e-017 mbci=1.15 favl=18.96 qavl=5.092e-014 \
                 rbi0=4.4 rbx=2.5 re=1.5 rcx=2.5 cjei0=8.9e-015 vdei=.714 zei=.25 cjci0=3.6e-015 vdci=.82 \
                 zci=.29 t0=2.1e-013 rci0=9.5 vlim=.7 vpt=2 vces=.01";
    let mut solver = bench_of(SolverKind::Auto, cards, &[1, 2]);
    solver.drive(1, volts(5.0, 0.01));
    solver.drive(2, amps(-1e-3, 3.0));
    let error = solver.wait(1e-3).unwrap_err().to_string();
    assert!(error.contains("`hbt`") && error.contains("snaps back"), "{error}");
    assert!(solver.iterations() < 200, "{}", solver.iterations());
    // Below BVceo the same transistor conducts as usual.
    solver.drive(1, volts(0.5, 0.01));
    near(measure(&mut *solver, 1).amps, 1e-3, 1e-2);
}
