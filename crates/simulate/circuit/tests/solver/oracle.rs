//! Currents within 0.1 % or 1 pA of ngspice's, and admittances within 1 %, over grids of bias.

use std::f64::consts::TAU;
use std::fmt::Write;

use lpt_circuit::SolverKind;

use crate::bench::{BOTH, bench_of, is_near, measure, volts};
use crate::devices::*;
use crate::spice;

const HERTZ: f64 = 1e6;

/// Every combination of the voltages listed for pads 1, 2 and so on.
pub fn grid(axes: &[&[f64]], sign: f64) -> Vec<Vec<f64>> {
    axes.iter().fold(vec![Vec::new()], |points, axis| {
        points
            .iter()
            .flat_map(|point| axis.iter().map(move |volts| [&point[..], &[sign * volts]].concat()))
            .collect()
    })
}

pub fn compare_with(kinds: &[SolverKind], cards: &str, points: &[Vec<f64>]) {
    let pads: Vec<u16> = (1..=points[0].len() as u16).collect();
    let excited = pads.len().min(2);
    let (mut sources, mut commands) = (String::new(), String::new());
    pads.iter().for_each(|pad| {
        writeln!(sources, "vt{pad} p{pad} 0 dc 0 ac {}", u8::from(usize::from(*pad) == excited)).unwrap()
    });
    let prints =
        |part: &str| pads.iter().map(|pad| format!("print {part}(i(vt{pad}))\n")).collect::<String>();
    for point in points {
        pads.iter()
            .zip(point)
            .for_each(|(pad, volts)| writeln!(commands, "alter vt{pad} dc={volts}").unwrap());
        let (real, imaginary) = (prints("real"), prints("imag"));
        writeln!(commands, "op\n{real}ac lin 1 {HERTZ} {HERTZ}\n{real}{imaginary}destroy all").unwrap();
    }
    // ngspice 39 applies a bipolar's area twice to its collector junction, but gets `m` right.
    let expected = spice::run(&format!("{}\n{sources}", cards.replace(" q 3\n", " q m=3\n")), &commands);
    // Its level 3 conductances are not quite the slopes of its own currents.
    let looseness = if cards.contains("level=3") { 15.0 } else { 1.0 };
    assert_eq!(expected.len(), 3 * pads.len() * points.len());

    let mut faults = Vec::new();
    for &kind in kinds {
        let mut solver = bench_of(kind, cards, &pads);
        for (point, expected) in points.iter().zip(expected.chunks(3 * pads.len())) {
            point.iter().enumerate().for_each(|(at, &level)| solver.drive(at + 1, volts(level, 1e9)));
            measure(&mut *solver, 1);
            for (at, port) in (1..=pads.len()).enumerate() {
                let sign = if port == excited { -1.0 } else { 1.0 };
                let admittance = sign * solver.admittance(excited, port, HERTZ).unwrap();
                let (real, imaginary) = (expected[pads.len() + at], expected[2 * pads.len() + at]);
                let floor = 1e-11 + 1e-4 * looseness * real.hypot(imaginary);
                for (what, got, expected, share, floor) in [
                    ("I", solver.mean(port).amps, -expected[at], 1e-3, 1e-12),
                    ("G", admittance.re, real, 1e-2 * looseness, floor),
                    (
                        "C",
                        admittance.im / (TAU * HERTZ),
                        imaginary / (TAU * HERTZ),
                        1e-2,
                        (looseness - 1.0) * 4e-18 + floor / (TAU * HERTZ),
                    ),
                ] {
                    if !is_near(got, expected, share, floor) {
                        faults.push(format!("{kind:?} {point:?} {what}{port}: {got:e}, not {expected:e}"));
                    }
                }
            }
        }
    }
    assert!(
        faults.is_empty(),
        "{cards}\n{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
}

/// Compares at room temperature, hot and cold.
fn compare(cards: &str, points: &[Vec<f64>]) {
    compare_with(&BOTH, cards, points);
    for settings in [".temp 125", ".temp -40\n.option tnom=25"] {
        compare_with(&[SolverKind::Builtin], &format!("{cards}\n{settings}"), points);
    }
}

fn compare_mosfets(parameters: &str, threshold: Option<f64>) {
    for (kind, sign) in [("nmos", 1.0), ("pmos", -1.0)] {
        let threshold = threshold.map(|volts| format!("vto={}", sign * volts)).unwrap_or_default();
        let cards = format!(
            "M1 p1 p2 p3 p4 m w=10u l=1.5u ad=30p as=40p pd=26u ps=28u m=2\n.model m {kind} {threshold} {parameters}"
        );
        let axes: [&[f64]; 4] = [
            &[-0.6, 0.01, 0.3, 1.1, 5.0],
            &[-2.0, 0.05, 0.45, 0.75, 0.95, 1.5, 5.0],
            &[0.0],
            &[-2.0, -0.1, 0.1],
        ];
        compare(&cards, &grid(&axes, sign));
    }
}

#[test]
fn diode() {
    let points = grid(&[&[-13.0, -12.1, -11.9, -11.5, -5.0, -0.1, -0.01, 0.1, 0.4, 0.6, 0.8, 1.0, 3.0]], 1.0);
    compare(&format!("D1 p1 0 d\n.model d d({DIODE})"), &points);
    compare(&format!("D1 p1 0 d area=2.5\nD2 p1 0 d m=2\n.model d d({DIODE} nbv=2 tcv=2m trs=1m)"), &points);
    compare("D1 p1 0 d dtemp=10\n.model d d(is=1n rs=2 ikf=10m tt=1n)", &points);
}

#[test]
fn mosfet_level_1() {
    compare_mosfets(LEVEL1, Some(0.7));
}

#[test]
fn mosfet_level_1_from_defaults_and_from_its_process() {
    compare_mosfets("cbd=20f cbs=30f", Some(0.7));
    compare_mosfets("tox=25n nsub=2e16 uo=450 nss=2e10 tpg=1 rsh=30", None);
}

#[test]
fn mosfet_level_3() {
    compare_mosfets(LEVEL3, Some(0.7));
}

#[test]
fn mosfet_level_3_with_velocity_saturation() {
    compare_mosfets(&format!("{LEVEL3} vmax=1.5e5 xl=0.1u wd=0.2u xw=0.1u"), None);
}

#[test]
fn mosfet_level_3_without_doping() {
    compare_mosfets("level=3 kp=60u gamma=0.4 phi=0.7 theta=0.1 vmax=1e5", Some(0.6));
}

#[test]
fn bipolar() {
    for (kind, sign) in [("npn", 1.0), ("pnp", -1.0)] {
        let points = grid(
            &[&[-0.1, 0.05, 0.2, 1.0, 10.0], &[-3.0, 0.2, 0.5, 0.65, 0.8, 1.0], &[0.0, 2.0], &[-4.0]],
            sign,
        );
        compare(&format!("Q1 p1 p2 p3 p4 q\n.model q {kind} {BIPOLAR}"), &points);
        compare(
            &format!("Q1 p1 p2 p3 p4 q m=2\n.model q {kind} {BIPOLAR} irb=0.2m nkf=0.6 subs={}", -sign),
            &points,
        );
        compare(&format!("Q1 p1 p2 p3 p4 q 3\n.model q {kind} {BIPOLAR}"), &points);
        compare(&format!("Q1 p1 p2 p3 q\n.model q {kind}"), &grid(&[&[0.1, 5.0], &[0.0, 0.7], &[0.0]], sign));
    }
}

#[test]
fn jfet() {
    for (kind, sign) in [("njf", 1.0), ("pjf", -1.0)] {
        let points = grid(&[&[-0.5, 0.05, 1.0, 8.0], &[-4.0, -1.7, -1.0, 0.0, 0.6], &[0.0]], sign);
        compare(&format!("J1 p1 p2 p3 j 2\n.model j {kind} {JFET}"), &points);
        compare(&format!("J1 p1 p2 p3 j\n.model j {kind} {JFET} vtotc=-2m betatce=-0.5 xti=3"), &points);
        compare(&format!("J1 p1 p2 p3 j\n.model j {kind} {JFET} tcv=1m bex=-1.5"), &points);
    }
}

#[test]
fn passives_and_sources() {
    let cards = "\
        .param base=1k twice={2*base}\n.func parallel(a,b) {a*b/(a+b)}\n\
        R1 p1 a {parallel(base,twice)} tc1=2m tc2=5u\nL1 a b 100u\nC1 b p2 100p tc1=1m\nR2 b 0 sheet l=20u w=2u\n\
        L2 p2 c 50u\nR3 c 0 330 m=2\nK1 L1 L2 0.4\nV1 d p1 dc 0.25\nR4 d 0 10k\nI1 0 p2 1m\nC2 p2 0 plate l=30u w=20u\n\
        .model sheet r rsh=120 narrow=0.1u short=0.2u tc1=1m\n.model plate c cj=1m cjsw=1n narrow=1u short=2u";
    compare(cards, &grid(&[&[-2.0, 3.0], &[0.0, 1.0]], 1.0));
}

#[test]
fn controlled_sources() {
    let cards = "\
        Vs p1 a 0\nRa a 0 1k\nE1 b 0 p2 p1 2.5\nRb b p3 2k\nG1 p3 0 p2 0 1m\nF1 0 p3 Vs 3\nH1 c 0 Vs 500\nRc c p2 4k\n\
        E2 d 0 poly(2) p1 0 p2 0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8\nRd d p3 1k\n\
        B1 p2 0 I = 1m*tanh(v(p2,p1)) + 1u*exp(v(p2))\nB2 e 0 V = sqrt(abs(v(p2))+1) * (v(p1) > 0 ? 2 : -1)\nRe e p1 1k\n\
        G2 p1 0 value={1m*v(p2)**2}\nR5 p2 p3 r={1k*(1+0.1*v(p2,p3)*v(p2,p3))}\n\
        .subckt pair a b r=1k\nR1 a m {r}\nR2 m b {2*r}\n.ends\nX1 p1 p3 pair r=500 m=3";
    compare_with(&BOTH, cards, &grid(&[&[-2.0, 3.0], &[-1.5, 0.5, 1.0], &[0.4]], 1.0));
}

#[test]
fn compound_devices() {
    compare_with(&BOTH, HOT_MOSFET, &grid(&[&[0.1, 5.0, 12.2], &[0.0, 0.6, 2.0, 5.0], &[0.0], &[0.0]], 1.0));
    compare_with(&BOTH, AVALANCHE_NPN, &grid(&[&[1.0, 15.0, 40.3], &[0.0, 0.6], &[0.0]], 1.0));
    compare_with(&BOTH, POWER_MOSFET, &grid(&[&[0.1, 20.0, 2900.0, 3000.2], &[0.0, 3.6], &[0.0]], 1.0));
}
