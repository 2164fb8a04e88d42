//! Random drives and wirings always converge, to readings that obey the ports' own rules.

use lpt_circuit::{Drive, Node, Passive, PortState, Solver, SolverKind, Wiring};
use proptest::prelude::*;

use crate::bench::*;
use crate::devices::*;

/// Netlists on pads 1 to 4 with no path to ground, so that the ports' currents must sum to zero.
fn netlists() -> Vec<String> {
    let mosfet = |model: &str| format!("M1 p1 p2 p3 p4 m w=10u l=2u ad=30p as=30p\n.model m {model}");
    vec![
        mosfet("nmos vto=0.7 kp=100u"),
        mosfet(&format!("nmos vto=0.7 {LEVEL1}")),
        mosfet(&format!("pmos vto=-0.7 vmax=1e5 {LEVEL3}")),
        "Q1 p1 p2 p3 p4 q\n.model q npn".into(),
        format!("Q1 p1 p2 p3 p4 q\n.model q pnp {BIPOLAR}"),
        format!("J1 p1 p2 p3 j\nR1 p3 p4 0.1\n.model j njf {JFET}"),
        format!("D1 p1 p2 z\nD2 p3 p2 z\nD3 p3 p4 d\nD4 p1 p4 z\n.model z d bv=7\n.model d d {DIODE}"),
        "M1 p1 p2 p3 p3 n\nM2 p1 p2 p4 p4 p\n.model n nmos vto=1 gamma=0.4\n.model p pmos vto=-1".into(),
        HOT_MOSFET.into(),
        AVALANCHE_NPN.into(),
        POWER_MOSFET.into(),
    ]
}

fn drive() -> impl Strategy<Value = Drive> {
    let decades = |low: f64, high: f64| (low..high).prop_map(|exponent| 10_f64.powf(exponent));
    let signed =
        |low, high| (decades(low, high), any::<bool>()).prop_map(|(size, up)| if up { size } else { -size });
    prop_oneof![
        2 => Just(Drive::Off),
        2 => decades(-9.0, 0.0).prop_map(|limit| volts(0.0, limit)),
        4 => (signed(-1.5, 2.3), decades(-9.0, 0.0)).prop_map(|(level, limit)| volts(level, limit)),
        3 => (signed(-12.0, -1.0), decades(-0.5, 2.3)).prop_map(|(level, limit)| amps(level, limit)),
    ]
}

/// Drives for the four ports, two pads that may be shorted, and the logarithm of a wait.
type Step = ([Drive; 4], Option<[u16; 2]>, f64);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let short = prop::option::weighted(0.2, [1..=4_u16, 1..=4_u16]);
    prop::collection::vec(([drive(), drive(), drive(), drive()], short, -5.0..1.0), 1..5)
}

fn obeys(drive: Drive, state: PortState) -> bool {
    let within =
        |value: f64, limit: f64| value.abs() <= limit * (1.0 + 1e-6) + 1e-9 * f64::from(limit > 1e-2);
    match (drive, state.limited) {
        (Drive::Voltage { volts, current_limit }, false) => {
            is_near(state.volts, volts, 1e-6, 1e-8) && within(state.amps, current_limit)
        }
        (Drive::Voltage { volts, current_limit }, true) => {
            state.amps.abs() == current_limit && (volts - state.volts) * state.amps.signum() > -1e-6
        }
        (Drive::Current { amps, voltage_limit }, false) => {
            state.amps == amps && within(state.volts, voltage_limit)
        }
        (Drive::Current { amps, voltage_limit }, true) => {
            is_near(state.volts.abs(), voltage_limit, 1e-6, 0.0)
                && (amps - state.amps) * state.volts.signum() > -1e-9 * amps.abs()
        }
        _ => state.amps == 0.0 && !state.limited,
    }
}

fn check(kind: SolverKind, cards: &str, is_cabled: bool, steps: &[Step]) -> Result<(), TestCaseError> {
    let mut solver = bench_of(kind, cards, &[]);
    for (drives, short, wait) in steps {
        let shorts = short.iter().map(|&[a, b]| (Node::Pad(a), Node::Pad(b))).collect();
        let cables = (1..=4)
            .filter(|_| is_cabled)
            .map(|pad| (Node::Pad(pad), Node::Ground, Passive::Capacitor(1e-10)));
        solver.wire(&Wiring { shorts, passives: cables.collect(), ..wiring(&[1, 2, 3, 4]) }).unwrap();
        drives.iter().enumerate().for_each(|(at, &drive)| solver.drive(at + 1, drive));
        let seconds = 10_f64.powf(*wait);
        let waited = if *wait < -2.0 { solver.wait(seconds) } else { solver.advance(seconds) };
        prop_assert_eq!(waited.and_then(|()| solver.advance(2e-4)), Ok(()), "{}", cards);
        let states = [1, 2, 3, 4].map(|port| solver.state(port));
        prop_assert!(drives.iter().zip(states).all(|(&drive, state)| obeys(drive, state)), "{states:?}");
        let (sum, bulk) =
            states.iter().fold((0.0, 0.0), |(sum, bulk), state| (sum + state.amps, bulk + state.amps.abs()));
        prop_assert!(is_cabled || sum.abs() <= 1e-6 * bulk + 1e-14, "{states:?}");
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(400))]
    #[test]
    fn the_built_in_models_converge(netlist in 0..11_usize, is_cabled: bool, steps in steps()) {
        check(SolverKind::Builtin, &netlists()[netlist], is_cabled, &steps)?;
    }
}

proptest! {
    #![proptest_config(seeded(25))]
    #[test]
    fn ngspices_models_converge(netlist in 0..11_usize, is_cabled: bool, steps in steps()) {
        check(SolverKind::Ngspice, &netlists()[netlist], is_cabled, &steps)?;
    }
}

proptest! {
    #![proptest_config(seeded(150))]
    /// Time in many short pieces takes other paths through the solver than one long wait does.
    #[test]
    fn a_wait_ends_where_many_short_advances_do(
        netlist in prop::sample::select(vec![1, 2, 4, 5, 6, 10]),
        drives in [drive(), drive()],
        exponent in -5.0..-1.0,
    ) {
        let seconds = 10_f64.powf(exponent);
        let [whole, cut] = [1, 40].map(|pieces| {
            let mut solver = bench(&netlists()[netlist], &[]);
            let shorts = vec![(Node::Pad(3), Node::Ground), (Node::Pad(4), Node::Ground)];
            solver.wire(&Wiring { shorts, ..cabled(&[1, 2], 5e-11) }).unwrap();
            drives.iter().enumerate().for_each(|(at, &drive)| solver.drive(at + 1, drive));
            match pieces {
                1 => solver.wait(seconds).unwrap(),
                _ => (0..pieces).for_each(|_| solver.advance(seconds / f64::from(pieces)).unwrap()),
            }
            solver.advance(seconds / 50.0).unwrap();
            [solver.mean(1), solver.mean(2)]
        });
        let floor = 1e-13 + 1e-4 * cut[0].amps.abs().max(cut[1].amps.abs());
        for (whole, cut) in whole.iter().zip(cut) {
            let agree = is_near(whole.volts, cut.volts, 0.01, 1e-3) && is_near(whole.amps, cut.amps, 0.02, floor);
            prop_assert!(agree, "{whole:?}, but in pieces {cut:?}");
        }
    }
}

#[test]
fn a_die_reads_the_same_whatever_went_before() {
    let read = |solver: &mut dyn Solver| {
        solver.load(&[device(&netlists()[4])]).unwrap();
        let probes = (1..=3).map(|pad| (Node::Pad(pad + 10), Node::Pad(pad), Passive::Resistor(2.0)));
        let mut wiring = cabled(&[11, 12, 13], 5e-11);
        wiring.passives.extend(probes);
        solver.wire(&wiring).unwrap();
        [volts(-3.0, 1e-2), amps(-1e-7, 2.0), volts(0.0, 1e-2)]
            .into_iter()
            .zip(11..)
            .for_each(|(drive, port)| solver.drive(port, drive));
        measure(solver, 11)
    };
    let mut used = bench(&netlists()[4], &[13, 12, 1, 11]);
    used.drive(1, amps(1e-3, 5.0));
    measure(&mut *used, 1);
    let fresh = read(&mut *bench("", &[]));
    assert_eq!([read(&mut *used), read(&mut *used)], [fresh; 2]);
}
#[test]
fn a_forced_current_may_equal_another_ports_limit() {
    let cards = "M1 p1 0 p3 p3 n w=2u l=1u\nM2 p1 0 p4 p4 p w=4u l=1u\n\
                 .model n nmos vto=0.7 kp=110u lambda=0.04\n.model p pmos vto=-0.7 kp=50u lambda=0.05";
    let mut solver = bench(cards, &[1, 3, 4]);
    [1, 3, 4].into_iter().for_each(|port| solver.drive(port, volts(0.0, 0.01)));
    for (port, drive) in [(1, amps(1e-4, 20.0)), (3, volts(-5.0, 1e-4)), (4, amps(1e-7, 100.0))] {
        solver.drive(port, drive);
        let reading = measure(&mut *solver, port);
        assert!(obeys(drive, solver.state(port)), "{reading:?}");
    }
    near(solver.mean(3).amps, -1e-4, 1e-6);
}

#[test]
fn kilovolts_through_a_bias_tee_settle() {
    let mut solver = bench(
        "Rfeed p1 tee 2.2k\nRsurge p2 block 22\nCblock block tee 220n\nCcable tee 0 120p\nLcable tee k 0.5u\n\
         D1 0 k d\nR1 k 0 100g\n.model d d is=1e-15 cjo=1n",
        &[1, 2],
    );
    solver.drive(2, volts(0.0, 0.01));
    for level in [2000.0, 100.0, 3000.0] {
        solver.drive(1, volts(level, 1e-3));
        (0..60).for_each(|_| solver.advance(0.0167).unwrap());
        near(solver.mean(1).amps, level / 1e11, 1e-3);
    }
}
