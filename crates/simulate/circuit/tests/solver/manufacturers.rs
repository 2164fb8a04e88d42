//! The device equations and the elements that manufacturers' models use, against ngspice or their definitions.

use lpt_circuit::SolverKind;

use crate::bench::*;
use crate::oracle::{compare_with, grid};
use crate::spice;

const THERMAL_VOLTS: f64 = 0.025_864_92;
const VDMOS: &str = "kp=12 rd=0.03 rs=0.01 rg=3 rb=0.02 lambda=0.004 theta=0.02 mtriode=1.4 ksubthres=0.15 subshift=0.05 \
                     cgs=1.2n cgdmax=1.5n cgdmin=60p a=0.4 cjo=700p m=0.4 vj=0.7 is=5p n=1.1 bv=60 ibv=250u rds=50meg";

/// The settled current into pad 1 at a voltage.
#[track_caller]
fn amps_at(cards: &str, level: f64) -> f64 {
    let mut solver = bench(cards, &[1]);
    solver.drive(1, volts(level, 1e3));
    measure(&mut *solver, 1).amps
}

#[test]
fn diodes_with_recombination_and_side_walls_match_ngspice() {
    let points = grid(&[&[-30.2, -5.0, -0.3, 0.1, 0.3, 0.6, 0.9]], 1.0);
    for cards in [
        "D1 p1 0 d\n.model d d is=2n n=1.8 rs=0.5 ikf=44m isr=1.5n nr=2 cjo=4p m=0.33 vj=0.5 bv=30 ibv=100u ikr=1m",
        "D1 p1 0 d area=2 pj=3\n.model d d rs=1 jsw=1e-14 ns=1.2 cjo=1p cjsw=2p php=0.7 mjsw=0.2 tm1=1m bv=30 tlev=1 tcv=1u",
        "D1 p1 0 d area=2 pj=3\n.model d d level=3 rs=1 js=1e-15 jsw=1e-14 cj=1p cjsw=2p tlevc=1 cta=1m ctp=2m tpb=1m tphp=2m",
    ] {
        for celsius in [27, 100] {
            // ngspice's own slope of the recombination current is off by its factor `vj`.
            let points = if cards.contains("isr") { &points[..3] } else { &points[..] };
            compare_with(&BOTH, &format!("{cards}\n.temp {celsius}"), points);
        }
        for level in [0.1, 0.3, 0.6] {
            let expected = spice::run(&format!("{cards}\nvt p1 0 {level}"), "op\nprint i(vt)")[0];
            near(amps_at(cards, level), -expected, 1e-3);
        }
    }
}

#[test]
fn a_power_mosfet_matches_ngspice() {
    for (kind, sign) in [("vto=3", 1.0), ("pchan vto=-3", -1.0)] {
        for extra in ["", "rq=0.1 vq=20"] {
            let cards = format!("M1 p1 p2 p3 m\n.model m vdmos({kind} {VDMOS} {extra})");
            let mut solver = bench(&cards, &[1, 2, 3]);
            for point in grid(&[&[-0.8, 0.05, 5.0, 60.1], &[0.0, 2.5, 3.5, 10.0], &[0.0]], sign) {
                let sources = format!("vd p1 0 {} ac 1\nvg p2 0 {}\nvs p3 0 0", point[0], point[1]);
                let commands = "op\nprint i(vd)\nac lin 1 1k 1k\nprint imag(i(vg))";
                let expected = spice::run(&format!("{cards}\n{sources}"), commands);
                point.iter().zip(1..).for_each(|(&level, port)| solver.drive(port, volts(level, 1e6)));
                near(measure(&mut *solver, 1).amps, -expected[0], 2e-3);
                if point[1] == 0.0 {
                    near(solver.admittance(1, 2, 1e3).unwrap().im, expected[1], 1e-2);
                }
            }
        }
    }
}

#[test]
fn a_power_mosfet_heats_itself_as_in_ngspice() {
    let cards = format!(
        "M1 p1 p2 0 tj tc m thermal\nRsink tc ambient 5\nVambient ambient 0 27\n.model m vdmos(vto=3 {VDMOS} rthjc=2 cthj=1m)"
    );
    let expected = spice::run(&format!("{cards}\nvd p1 0 1\nvg p2 0 6"), "op\nprint i(vd)")[0];
    let mut solver = bench_of(SolverKind::Auto, &cards, &[1, 2]);
    solver.drive(1, volts(1.0, 1e3));
    solver.drive(2, volts(6.0, 1.0));
    let cool = measure(&mut *solver, 1).amps;
    solver.wait(1.0).unwrap();
    near(measure(&mut *solver, 1).amps, -expected, 2e-3);
    assert!(cool > -1.05 * expected, "{cool}");
}

#[test]
fn quasi_saturation_and_substrate_current_match_ngspice() {
    for (kind, sign) in [("npn", 1.0), ("pnp", -1.0)] {
        let cards = format!(
            "Q1 p1 p2 0 p3 q\n.temp 60\n.model q {kind} is=5e-13 bf=300 ikf=3 vaf=80 br=10 rb=2 re=0.03 rc=0.02 rco=5 \
             gamma=5n vo=20 quasimod=1 trb1=2m tre1=3m trc1=4m iss=1p ns=1.1 subs=1 c2=10 ne=1.4"
        );
        let mut solver = bench(&cards, &[1, 2, 3]);
        for point in grid(&[&[0.05, 0.3, 1.0, 10.0], &[0.4, 0.6, 0.75], &[-1.0]], sign) {
            let sources = format!("vc p1 0 {}\nvb p2 0 {}\nvs p3 0 {}", point[0], point[1], point[2]);
            let expected = spice::run(&format!("{cards}\n{sources}"), "op\nprint i(vc)\nprint i(vb)");
            point.iter().zip(1..).for_each(|(&level, port)| solver.drive(port, volts(level, 1e6)));
            near(measure(&mut *solver, 1).amps, -expected[0], 2e-3);
            near(solver.mean(2).amps, -expected[1], 2e-3);
        }
    }
}

#[test]
fn pspices_equations_apply_when_asked_for() {
    let cards = ".option dialect=pspice\nD1 p1 0 d\n.model d d is=1n n=1.5 isr=2n m=0.4 vj=0.6 ikf=1m bv=20 ibv=1u tbv1=1m t_measured=27 t_abs=27";
    let width = |volts: f64| ((1.0 - volts / 0.6).powi(2) + 0.005).powf(0.2);
    near(amps_at(cards, -5.0), -1e-9 - 2e-9 * width(-5.0), 1e-4);
    let [normal, recombination] =
        [(1e-9, 1.5), (2e-9, 2.0)].map(|(amps, n)| amps * (0.55 / (n * THERMAL_VOLTS)).exp_m1());
    near(amps_at(cards, 0.55), normal / (1.0 + normal / 1e-3).sqrt() + recombination * width(0.55), 1e-4);
    let zener = ".option dialect=pspice\n.temp 127\nD1 p1 0 d\n.model d d is=1e-20 bv=20 ibv=1m tbv1=1m";
    near(amps_at(zener, -22.0), -1e-3, 1e-4);
}

#[test]
fn a_jfets_gate_leaks_by_generation_and_ionisation() {
    let model = ".model j njf vto=-2 beta=1m is=0 m=0.4 pb=0.8";
    let width = ((1.0 + 10.0 / 0.8_f64).powi(2) + 0.005).powf(0.2);
    near(amps_at(&format!("J1 0 p1 0 j\n{model} isr=100p"), -10.0), -2.0 * 100e-12 * width, 1e-4);
    // 1 mA flows, with 19 V beyond pinch-off.
    let ionised = amps_at(&format!("Vd d 0 20\nJ1 d p1 0 j\n{model} alpha=100u vk=100"), -1.0);
    near(ionised, -1e-3 * 100e-6 * 19.0 * (-100.0 / 19.0_f64).exp(), 1e-4);
}

#[test]
fn a_discrete_mosfets_card_gives_its_size_and_its_resistors() {
    let cards = "M1 p1 g 0 0 m\nVg g 0 4\n.model m nmos level=3 vto=3 kp=20u w=1 l=2u rg=5 rds=1meg n=2 is=1p tt=100n kappa=0";
    near(amps_at(cards, 5.0), 0.5 * 20e-6 / 2e-6, 1e-4);
    near(amps_at(&cards.replace("g 0 4", "g 0 0"), 5.0), 5e-6, 1e-4);
    near(
        amps_at(&cards.replace("g 0 4", "g 0 -9"), -0.9),
        -1e-12 * (0.45 / THERMAL_VOLTS).exp() - 0.9e-6,
        1e-4,
    );
}

#[test]
fn the_ideal_diode_is_three_lines() {
    let cards = "D1 p1 0 d\n.model d d(ron=2 roff=1meg vfwd=0.5 vrev=10 rrev=5 epsilon=0.2 revilimit=1)";
    for (level, expected) in
        [(0.25, 0.25e-6), (0.6, 0.0125), (1.7, 0.55), (-5.0, -5e-6), (-15.0, -1_f64.tanh())]
    {
        near(amps_at(cards, level), expected, 1e-4);
    }
}

#[test]
fn a_version_may_be_spelled_in_any_way() {
    let current = |version: &str| {
        let cards = format!(
            ".param v=3.1\nM1 p1 p1 0 0 m w=1u l=0.5u\n.model m nmos level=49 vth0=0.5 toxm=5n version={version}"
        );
        let mut solver = bench_of(SolverKind::Auto, &cards, &[1]);
        solver.drive(1, volts(1.0, 1.0));
        measure(&mut *solver, 1).amps
    };
    let cards = "M1 p1 p1 0 0 m w=1u l=0.5u\n.model m nmos level=49 vth0=0.5 version=3.1\nvt p1 0 1";
    let expected = -spice::run(cards, "op\nprint i(vt)")[0];
    for version in ["3.1", "3.10", "3.1.0", "'3.1'", "\"3.1.0\"", "{v}", "3.100000e+00", "+31e-1"] {
        near(current(version), expected, 1e-5);
    }
    // Only later versions know `toxm`.
    assert!(!is_near(current("3.3"), expected, 1e-3, 0.0));
}

#[test]
fn every_dialects_way_of_drawing_a_milliampere_at_a_volt() {
    for cards in [
        "G1 p1 0 VALUE = { V(p1) / 1k }",
        "G1 (p1, 0) value{if(v(p1)>0 & ~(v(p1)>2) | 0, 1m, 0)}",
        "G1 p1 0 TABLE {V(p1)*2} (0,0) (4,2m)",
        "G1 p1 0 table (v(p1)) = ((-1,0) (0.5,1m))",
        "G1 p1 0 p1 0 table=(0 0, 2 2m)",
        "B1 p1 0 i=pwl(v(p1), 0,0, 0.5,0.5m)",
        "B1 p1 0 i=1m*pwrs(-v(p1),3)*-stp(v(p1))*uplim(v(p1),5,1)*dnlim(-9,1,0.1)*max(0,1,0.5)",
        "B1 p1 0 r=1k*v(p1) tripdv=1 tripdt=1n",
        "R1 p1 0 {1k*vt/(boltz*(temp-kelvin)/echarge)}",
        "R1 p1 0 rm 500 noiseless\n.model rm res(r=2 dev=5% lot/1/gauss 2% tce=0)",
        "R1 p1 0 1.0D+3",
        "M1 0 0 p1 m\n.model m vdmos(vto=0 kp=2m ksubthres=0 mfg=On Semi Qg=10n pchan)",
        "R1 p1 0 2k\nF1 p1 0 R1 1",
        "R1 p1 a 1999\nD1 a 0 d\n.model d d ron=1\nB1 p1 0 i=i(d1)",
        "V1 p1 0 0 Rser=1k Cpar=1p",
        "C1 p1 0 1n Rser=5 Lser=2n Rpar=1k",
        "R1 p1 0 two\n.model one r r=500\n.model two ako:one r (r 1k)",
        "X1 $N_0001 s params: a=1, b=2\nV1 p1 $N_0001 0\n.subckt s x params:a=0 b=0\nR1 x 0 {a*b*500}\n.ends",
        "S1 p1 0 p1 0 s\n.model s sw ron=1k vt=0.5 vh=0.1",
        "S1 p1 0 p1 0 s\n.model s vswitch ron=10 roff=100k von=0 voff=2",
        "V1 p1 a 0\nR1 a 0 2k\nW1 p1 0 V1 w\n.model w iswitch ron=2k ion=0.4m ioff=0.1m",
        "B1 p1 0 i=if(time>0.5m, 1m, 0)",
        "V1 a 0 exp(0 1 0 20u)\nG1 p1 0 a 0 1m",
    ] {
        let got = amps_at(cards, 1.0);
        assert!(is_near(got, 1e-3, 1e-5, 0.0), "{got:e} from {cards}");
    }
}

#[test]
fn derivatives_and_integrals_follow_time() {
    // 1 uA into what `ddt` makes a capacitor of 1 nF, and 1 V across what `sdt` makes an inductor of 1 H.
    for cards in ["B1 p1 0 i=ddt(1n*v(p1))", "B1 p1 0 i=1n*ddt(v(p1))", "C1 p1 0 q=1n*x"] {
        let mut solver = bench(cards, &[1]);
        solver.drive(1, amps(1e-6, 100.0));
        solver.advance(2e-3).unwrap();
        near(solver.state(1).volts, 2.0, 1e-3);
    }
    near(amps_at("B1 p1 0 i=sdt(v(p1))", 1.0), 1.1e-3, 1e-3);
    near(amps_at("B1 p1 0 i=idt(v(p1), 1m)", 1.0), 2.1e-3, 1e-3);
    let mut solver = bench("V1 p1 0 exp(1 3 1m 2m 4m 1m)", &[1]);
    solver.advance(5e-3).unwrap();
    near(solver.state(1).volts, 1.0 + 2.0 * ((-1.0_f64).exp() - (-2.0_f64).exp()), 1e-3);
}

#[test]
fn a_switch_remembers_within_its_hysteresis_and_can_hold_its_own_control() {
    let mut solver = bench("S1 p1 0 p2 0 s\n.model s sw ron=1k roff=1meg vt=1 vh=0.5", &[1, 2]);
    solver.drive(1, volts(1.0, 1.0));
    for (control, expected) in [(1.2, 1e-6), (1.6, 1e-3), (0.8, 1e-3), (0.4, 1e-6)] {
        solver.drive(2, volts(control, 1.0));
        near(measure(&mut *solver, 1).amps, expected, 1e-6);
    }
    let mut clamp = bench("S1 p1 0 p1 0 s\n.model s sw ron=1 roff=1g vt=5", &[1]);
    clamp.drive(1, amps(1e-3, 20.0));
    near(measure(&mut *clamp, 1).volts, 5.0, 1e-4);
}

#[test]
fn a_models_thermal_network_starts_at_its_ambient() {
    let cards = "X1 p1 case part\nVcase case 0 85\n.subckt part a tc\nG1 a 0 value={v(a)/(1k*(1+4m*(v(tj)-25)))}\n\
                 Gheat 0 tj value={v(a)*i(G1)}\nRth tj tc 1k\nCth tj 0 1m\n.ends";
    let mut solver = bench(cards, &[1]);
    solver.drive(1, volts(10.0, 1.0));
    near(measure(&mut *solver, 1).amps, 10.0 / 1240.0, 1e-3);
    solver.wait(30.0).unwrap();
    // The rise T is 1 kOhm times the power, so T (1240 + 4 T) = 1e5.
    let rise = ((1240.0_f64.powi(2) + 1.6e6).sqrt() - 1240.0) / 8.0;
    near(measure(&mut *solver, 1).amps, rise / 1e4, 1e-3);
}

#[test]
fn a_soft_turn_on_is_exact_where_its_exponential_is_out_of_range() {
    for (formula, volts) in [
        ("log(1+exp(1k*v(p1)))/1k", 2.0),
        ("ln(exp(200*v(p1))+5)/200", 2.0),
        ("log10(1+exp(1k*v(p1)))/1k", 2.0 * std::f64::consts::LOG10_E),
        ("log(exp(1k*v(p1))+exp(1.5k*v(p1)))/1k", 3.0),
        ("log(3+exp(v(p1)))", (3.0 + 2.0_f64.exp()).ln()),
        ("log(1+exp(150*2))/150", 2.0),
    ] {
        near(amps_at(&format!("G1 p1 0 value={{1m*{formula}}}"), 2.0), 1e-3 * volts, 1e-6);
    }
}

#[test]
fn a_caret_between_conditions_is_an_exclusive_or() {
    for (level, amps) in [(1.0, 1e-3), (2.5, 2e-3), (4.0, 1e-3)] {
        near(amps_at("G1 p1 0 value={1m+1m*((v(p1)>2)^(v(p1)>3))}", level), amps, 1e-6);
    }
    near(amps_at("G1 p1 0 value={1m*(v(p1))^(2)}", 3.0), 9e-3, 1e-6);
}

#[test]
fn a_terminal_named_gnd_is_a_terminal() {
    let part = ".subckt part in gnd\nR1 in gnd 1k\n.ends";
    near(amps_at(&format!("X1 p1 low part\nR1 low gnd 3k\n{part}"), 1.0), 0.25e-3, 1e-6);
}

#[test]
fn catalogue_data_stops_no_netlist() {
    near(amps_at("R1 p1 0 1k tol=1 pwr=0.25\nC1 p1 0 1p V=50 mfg=\"A b\" pn=\"x 1\"", 1.0), 1e-3, 1e-6);
    near(amps_at("M1 p1 p1 0 0 m\n.model m nmos vto=1 kp=2m ron=3", 2.0), 1e-3, 1e-6);
    near(amps_at("M1 p1 p1 0 m\n.model m vdmos vto=1 kp=2m ksubthres=10m oneway=0", 2.0), 1e-3, 1e-3);
}

#[test]
fn ltspice_takes_a_number_for_true_only_above_a_half() {
    for (dialect, amps) in [("ltspice", 2e-3), ("pspice", 1e-3)] {
        for condition in ["v(p1)", "0.3", "-1"] {
            let cards = format!(".option dialect={dialect}\nB1 p1 0 i=if({condition},1m,2m)");
            near(amps_at(&cards, 0.3), amps, 1e-6);
        }
    }
}

#[test]
fn gmin_in_a_formula_follows_the_option() {
    near(amps_at(".option gmin=1e-11\nG1 p1 0 value={1e8*gmin}", 1.0), 1e-3, 1e-6);
}
