//! Packaged parts, drawn at random: each reading is ngspice's operating point, and takes little work.

use lpt_circuit::{Drive, Solver, Wiring};
use proptest::prelude::*;

use crate::bench::*;
use crate::spice;

/// For a whole test: connecting, reading, zeroing and disconnecting. Following one ringing takes millions.
const MAX_ITERATIONS: u64 = 5000;

fn between(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

/// Two stages of leads from the pads to the nodes `n1` to `n3`, with the package's capacitance.
fn package() -> impl Strategy<Value = String> {
    let lead = || {
        (
            between(5e-11, 2e-8),
            between(5e-11, 3e-9),
            between(1e-14, 1e-12),
            proptest::option::of(between(1.0, 100.0)),
        )
    };
    ([lead(), lead(), lead()], 0.0..0.6).prop_map(|(leads, coupling)| {
        let mut cards = format!("K1 Lout1 Lout2 {coupling}\n");
        for (pin, (outer, inner, farads, damping)) in (1..).zip(leads) {
            let next = pin % 3 + 1;
            cards += &format!("Lout{pin} p{pin} m{pin} {outer}\nLin{pin} m{pin} n{pin} {inner}\nC{pin} m{pin} m{next} {farads}\n");
            cards.extend(damping.map(|ohms| format!("Rdamp{pin} p{pin} m{pin} {ohms}\n")));
        }
        cards
    })
}

/// A chip's cards, and the drives of its output and of its input.
fn chip() -> impl Strategy<Value = (String, [Drive; 2])> {
    let bipolar = (between(1e-17, 1e-13), between(20.0, 500.0), between(0.5, 50.0), between(5e-12, 1e-9), between(2e-13, 1e-10), 0.0..60.0, between(1e-7, 1e-3), between(0.1, 20.0), any::<bool>())
        .prop_map(|(is, bf, rb, tf, cje, ptf, base_amps, vce, forces_current)| {
            let model = format!("is={is} bf={bf} vaf=50 ikf=0.5 rb={rb} re=0.8 rc=2 cje={cje} cjc={} tf={tf} xtf=7 itf=0.1 vtf=1.5 ptf={ptf}", cje / 3.0);
            let base = if forces_current { amps(base_amps, 3.0) } else { volts(0.026 * (bf * base_amps / is).ln(), 1.0) };
            (format!("Q1 n1 n2 n3 q\n.model q npn {model}"), [volts(vce, 10.0), base])
        });
    let mosfet = (1.0..4.0, between(0.5, 100.0), between(0.3, 20.0), between(1e-10, 1e-8), -1.0..3.0, between(0.01, 50.0), any::<bool>())
        .prop_map(|(vto, kp, rg, cgs, drive, vds, is_vdmos): (f64, _, _, f64, f64, _, _)| {
            let cards = match is_vdmos {
                true => format!("M1 n1 n2 n3 m\n.model m vdmos vto={vto} kp={kp} rg={rg} rd=0.02 rs=0.01 cgs={cgs} cgdmax={cgs} cgdmin={} cjo={cgs} is=1p", cgs / 30.0),
                false => format!(
                    "Rg n2 g {rg}\nM1 n1 g n3 n3 m w=1 l=1\nCgs g n3 {cgs}\nDgd g n1 miller\nDbody n3 n1 body\n\
                     .model m nmos vto={vto} kp={kp} rd=0.02 rs=0.01\n.model miller d is=1e-28 n=50 cjo={cgs} m=0.6 fc=0.1\n\
                     .model body d is=1p rs=0.01 cjo={cgs} tt=50n"
                ),
            };
            (cards, [volts(vds, 1e4), volts(vto + drive, 0.01)])
        });
    prop_oneof![bipolar, mosfet]
}

/// Drives pads 1 and 2 against pad 3, reads the current into pad 1, and ends as `devint` does.
fn test(solver: &mut dyn Solver, drives: [Drive; 2]) -> f64 {
    solver.drive(3, volts(0.0, 1e4));
    for (port, drive) in [(2, drives[1]), (1, drives[0])] {
        solver.drive(port, drive);
        solver.wait(94e-6).unwrap();
    }
    solver.wait(0.1).unwrap();
    let amps = measure(solver, 1).amps;
    for port in [1, 2] {
        solver.drive(port, volts(0.0, 0.01));
        solver.wait(94e-6).unwrap();
    }
    for pads in [Wiring::default(), wiring(&[1, 2, 3])] {
        solver.wire(&pads).unwrap();
        solver.wait(1e-3).unwrap();
    }
    amps
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(60) })]
    #[test]
    fn a_packaged_part_reads_its_operating_point_quickly(package in package(), (chip, drives) in chip(), is_cabled: bool) {
        let cards = package + &chip;
        let source = |pad, drive| match drive {
            Drive::Current { amps, .. } => format!("it{pad} 0 p{pad} {amps}"),
            Drive::Voltage { volts, .. } => format!("vt{pad} p{pad} 0 {volts}"),
            _ => unreachable!("only sources are drawn"),
        };
        let sources = format!("{}\n{}\nvt3 p3 0 0", source(1, drives[0]), source(2, drives[1]));
        let expected = -spice::run(&format!("{cards}\n{sources}"), "op\nprint i(vt1)")[0];
        let mut solver = bench(&cards, &[1, 2, 3]);
        if is_cabled {
            solver.wire(&cabled(&[1, 2, 3], 5e-11)).unwrap();
        }
        let got = test(&mut *solver, drives);
        prop_assert!(is_near(got, expected, 2e-3, 2e-12), "{got:e}, not {expected:e}");
        prop_assert!(solver.iterations() <= MAX_ITERATIONS, "{} iterations", solver.iterations());
    }
}

#[test]
fn a_transistor_with_excess_phase_converges_at_a_high_current() {
    let cards = "Lc p1 c 0.1n\nLb p2 b 0.7n\nLe p3 e 0.6n\nCcb c b 50f\nCce c e 0.1p\nQ1 c b e n\n.model n npn is=1e-15 \
                 bf=200 vaf=50 ikf=0.5 rb=10 re=0.8 rc=2 cje=1.2p cjc=0.4p tf=9p xtf=7 itf=0.1 vtf=1.5 ptf=45";
    for kind in BOTH {
        near(
            test(&mut *bench_of(kind, cards, &[1, 2, 3]), [volts(2.0, 1.0), volts(1.2, 1.0)]),
            0.35788,
            1e-4,
        );
    }
}

#[test]
fn leads_count_at_a_meters_frequency_and_in_a_short_interval() {
    let mut solver = bench("L1 p1 a 50n\nR1 a 0 1", &[1]);
    solver.drive(1, volts(1.0, 10.0));
    solver.advance(50e-9).unwrap();
    near(solver.state(1).amps, 1.0 - (-1.0_f64).exp(), 5e-3);
    near(measure(&mut *solver, 1).amps, 1.0, 1e-6);
    near(solver.admittance(1, 1, 1.0 / (std::f64::consts::TAU * 50e-9)).unwrap().im, -0.5, 1e-6);
    solver.drive(1, volts(0.0, 10.0));
    solver.advance(50e-9).unwrap();
    near(solver.state(1).amps, (-1.0_f64).exp(), 5e-3);
}

#[test]
fn a_part_that_oscillates_through_its_leads_is_unsettled_and_shows_it_up_close() {
    for (siemens, oscillates) in [("-3m", true), ("3m", false)] {
        let mut solver =
            bench(&format!("L1 p1 0 10n\nC1 p1 0 10p\nB1 p1 0 i={siemens}*v(p1)+1m*v(p1)*v(p1)*v(p1)"), &[1]);
        measure(&mut *solver, 1);
        assert!(solver.settled() != oscillates && solver.iterations() < 100, "{}", solver.iterations());
        let mut samples = [0.0; 1000];
        solver.capture(1, 1e-10, &mut samples).unwrap();
        // Van der Pol's amplitude is 2 V.
        assert!(is_near(
            samples.into_iter().fold(0.0, f64::max),
            if oscillates { 2.0 } else { 0.0 },
            0.02,
            1e-9
        ));
    }
}

#[test]
fn a_disconnected_part_with_micro_ohms_costs_little() {
    let cards = format!("X1 p1 p2 p3 tj tc part\nVcase tc 0 25\n{}", include_str!("behavioural_mosfet.lib"));
    let mut solver = bench(&cards, &[1, 2, 3]);
    for drain in [10.0, 60.0, -0.4] {
        solver.wire(&wiring(&[1, 2, 3])).unwrap();
        [drain, 0.0, 0.0]
            .into_iter()
            .zip(1..)
            .for_each(|(level, port)| solver.drive(port, volts(level, 0.01)));
        measure(&mut *solver, 1);
        solver.wire(&wiring(&[])).unwrap();
        solver.wait(2e-3).unwrap();
    }
    solver.wire(&wiring(&[1, 2, 3])).unwrap();
    solver.drive(1, volts(10.0, 0.01));
    // Two resistors of 500 megohms lie across it.
    solver.wait(0.1).unwrap();
    near(measure(&mut *solver, 1).amps, 40e-9, 5e-3);
    assert!(solver.iterations() <= MAX_ITERATIONS, "{} iterations", solver.iterations());
}
