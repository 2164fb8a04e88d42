//! Models as foundries and manufacturers write them, measured as a user would.

use lpt_tests::{Finished, Run, Sandbox};

use crate::oracle::assert_within;

/// Calls one routine on a netlist with these cards, which may include `library` as `parts.lib`.
fn call_with(library: &str, cards: &str, routine: &str) -> Finished {
    let sandbox = Sandbox::new();
    sandbox.write("parts.lib", library);
    sandbox.write("dut.cir", format!("A device\n{cards}\n"));
    sandbox.kte().args(["call", "parlib", routine]).env("LPT_DUT", "dut.cir").finish()
}

/// Checks the result to 0.1 %, and gives the warnings.
#[track_caller]
fn check_with(library: &str, cards: &str, routine: &str, expected: f64) -> String {
    let run = call_with(library, cards, routine).succeeded();
    let value = run.stdout.split_whitespace().nth(2).and_then(|word| word.parse().ok()).expect(&run.stdout);
    assert_within(&format!("{routine} of {cards}"), value, expected, 1e-3 * expected.abs());
    run.stderr
}

#[track_caller]
fn check(cards: &str, routine: &str, expected: f64) -> String {
    check_with("", cards, routine, expected)
}

#[test]
fn a_level_3_diode_keeps_its_size_under_option_scale() {
    let diode = ".option scale=1u\nD1 p1 p2 junction area=100 pj=40\n\
                 .model junction d level=3 js=1e-4 n=1.05 cj=1e-3 mj=0.4 pb=0.8 bv=12 ibv=1e4";
    // The values are those of ngspice's first analysis. A trace of tunnelling sends the card to ngspice.
    for cards in [diode.to_owned(), format!("{diode} jtun=1e-30")] {
        check(&cards, "leak(1,2,-1,0.6,1e-2)", 3.9335e-5);
        check(&cards, "cap(2,1,-1,0.0)", 1e-13);
        check(&cards, "vf(1,2,-1,1e-6)", 0.5003);
        check(&cards, "bkdn(2,1,-1,1e-5,30.0)", 12.06);
    }
}

#[test]
fn a_bin_is_chosen_by_the_width_of_a_finger() {
    let bins = ".model n.1 nmos level=54 version=4.5 lmin=0.1u lmax=10u wmin=0.1u wmax=2u vth0=0.4\n\
                .model n.2 nmos level=54 version=4.5 lmin=0.1u lmax=10u wmin=2u wmax=100u vth0=0.7";
    for (cards, amps) in [
        ("M1 p1 p2 p3 p4 n w=4u l=1u nf=4", 1.0237e-4),
        ("M1 p1 p2 p3 p4 n w=4u l=1u nf=4\n.option wnflag=1", 1.0237e-4),
        ("M1 p1 p2 p3 p4 n w=4u l=1u nf=4\n.option wnflag=0", 2.004e-6),
        ("M1 p1 p2 p3 p4 n w=4u l=1u nf=4 wnflag=0", 2.004e-6),
        ("M1 p1 p2 p3 p4 n w=200u l=1u nf=20", 2.6337e-4),
    ] {
        check(&format!("{cards}\n{bins}"), "id1(1,2,3,4,0.8,1.0,0.0)", amps);
    }
}

#[test]
fn a_junction_follows_its_card_on_either_path() {
    check("D1 p1 p2 d\n.model d d cjo=100p vj=1 m=1.5", "cap(2,1,-1,10.0)", 100e-12 / 11_f64.powf(1.5));
    for extra in ["", "isr=1p", "jtun=1e-30"] {
        check(
            &format!("D1 p1 p2 d\n.model d d cjo=100p vj=5 m=0.5 {extra}"),
            "cap(2,1,-1,10.0)",
            100e-12 / 3_f64.sqrt(),
        );
    }
    let hot = ".temp 125\nD1 p1 p2 d\n.model d d is=1e-17 cjo=1p vj=0.1 m=0.3 rs=10";
    call_with("", hot, "cap(2,1,-1,1.0)").failed_with("`vj` falls to");
}

#[test]
fn a_librarys_parameters_are_used_or_named() {
    let library = ".model ideal d(ron=10)\n\
                   .model zener d(is=1e-15 bv=5 ibv=5m tbv1=1e-4 ibvl=100u nbvl=20)\n\
                   .model jfet njf(vto=-2 beta=1m isr=100p nr=2 alpha=100u vk=100)\n\
                   .model odd d(is=1n vp=0.3 package=sod123)\n\
                   .model bsim nmos level=54 version=4.5 one=1 two=2";
    let cards = ".include parts.lib\nD1 p1 p2 ideal\nD2 p3 p4 zener\nJ1 p5 p6 p7 jfet";
    assert_eq!(check_with(library, cards, "leak(1,2,-1,0.5,0.1)", 0.05), "");
    check_with(library, cards, "leak(4,3,-1,4.0,0.1)", 100e-6 * (-1.0 / (20.0 * 0.025_864_9_f64)).exp());
    // With the drain open, both junctions generate, but the drain's is nearly at 0 V.
    let gate = call_with(library, cards, "leak(6,7,-1,-10.0,0.1)").succeeded().stdout;
    assert!(gate.contains("e-10"), "{gate}");

    let cards = ".include parts.lib\nD1 p1 p2 odd\nD2 p3 p4 odd\nM1 p5 p6 p7 p8 bsim w=1u l=1u";
    let warnings = check_with(library, cards, "leak(2,1,-1,5.0,0.1)", 1e-9);
    let lines: Vec<_> = warnings.lines().collect();
    assert!(
        lines[0].ends_with("parts.lib:4: model `odd`: not supported, and ignored: `vp`, `package`"),
        "{warnings}"
    );
    assert!(
        lines[1].contains("parts.lib:5: model `bsim`") && lines[1].ends_with("`one`, `two`"),
        "{warnings}"
    );
    assert_eq!(lines.len(), 2);
}

#[test]
fn a_guess_at_the_dialect_is_named_when_it_decides_a_value() {
    let cards = "G1 p1 p2 value={1m*pwr(v(p1,p2),2)}\nG2 p3 p4 value={1m*limit(v(p3,p4),1,-1)}\n\
                 G3 p5 p6 value={1m*v(p5,p6)**3}";
    assert!(check(cards, "leak(1,2,-1,-2.0,0.1)", 4e-3).contains("dut.cir:2: g1: "));
    assert!(check(cards, "leak(5,6,-1,-2.0,0.1)", 8e-3).contains(".option dialect"));
    assert_eq!(check(cards, "leak(3,4,-1,0.5,0.1)", 5e-4), "");
    assert_eq!(check(cards, "leak(5,6,-1,2.0,0.1)", 8e-3), "");
    for (hint, routine, amps) in [
        (".option dialect=ltspice", "leak(5,6,-1,-2.0,0.1)", -8e-3),
        ("* For LTspice", "leak(5,6,-1,-2.0,0.1)", -8e-3),
        (".option dialect=ngspice", "leak(1,2,-1,-2.0,0.1)", -4e-3),
    ] {
        assert_eq!(check(&format!("{cards}\n{hint}"), routine, amps), "");
    }
}

#[test]
fn manufacturers_syntax_is_read() {
    for cards in [
        "B1 p1 p2 i=pwl(v(p1,p2),0,0,1,1m,2,5m)",
        "L1 p1 a 5n Rser=1 Rpar=100\nR1 a p2 999",
        "G1 p1 p2 TABLE {v(p1,p2)} = (0,0) (1,1m) (2,5m)",
        "R1 p1 p2 {1k*(1+4m*(TEMP-27))}",
        "G1 p1 p2 VALUE {v(p1,p2)/1k}",
        "S1 p1 p2 p1 p2 sw\n.model sw vswitch(ron=1k roff=1g von=0.5 voff=0.2)",
        "Gm p1 p2 value={v(p1,p2)/(1k-900*v(x))}\nGx 0 x value={i(Gm)}\nCx x 0 1\nRx x 0 1meg",
        "B1 p1 p2 i=ddt(1n*tanh(v(p1,p2)))\nR1 p1 p2 1k",
        "R1 p1 p2 1k\nEflux f 0 value={sdt(v(p1,p2))}",
    ] {
        assert_eq!(check(cards, "leak(1,2,-1,1.0,0.1)", 1e-3), "");
    }
}

#[test]
fn a_card_that_nothing_uses_does_not_stop_a_library() {
    let library = ".model good d(is=1e-14)\n.subckt unused a b\nG1 a b TABLE {v(a,b)} = (0,0) (1,1m)\n\
                   R1 a b = = 3\n.stimulus x\n.ends\n.model broken d(is==)\n.subckt open a\n";
    check_with(library, ".include parts.lib\nD1 p1 p2 good", "leak(1,2,-1,0.6,0.1)", 1.1872e-4);
    call_with(library, ".include parts.lib\nX1 p1 p2 unused", "leak(1,2,-1,0.6,0.1)")
        .failed_with("parts.lib:4: ");
}

#[test]
fn a_thermal_node_heats_and_a_missing_model_is_named() {
    let vbic = "Q1 p1 p2 p3 p3 t hbt\nRt t 0 1e9\n\
                .model hbt npn level=9 is=1e-16 ibei=1e-18 rbx=10 rbi=10 rcx=5 rci=5 re=1 rs=1 rbp=1 rth=3000 cth=1p";
    check(vbic, "id1(1,2,3,-1,0.75,2.0,0.0)", 4.478e-4);
    let finfet = "M1 p1 p2 p3 p4 fin l=20n nfin=3\n.model fin nmos level=72 version=107";
    call_with("", finfet, "id1(1,2,3,4,0.7,0.7,0.0)")
        .failed_with("level 72 version 107 (BSIM-CMG) is neither");
}

#[test]
fn a_packaged_transistor_gives_its_operating_point() {
    let chip = "Ccb c b 0.2p\nCc2 c e 0.3p\nQ1 c b e n\n\
                .model n npn is=4e-16 bf=120 vaf=30 rb=6 re=0.4 rc=4 cje=0.8p cjc=0.5p tf=11p";
    let bonded = format!("Lc p1 c 0.5n\nLb p2 b 1n\nLe p3 e 0.7n\n{chip}");
    // IS (1 + 5 V / VAF) through the transistor, and IS / BR into the base.
    assert_eq!(check(&bonded, "ices(3,2,1,-1,5.0,0.0)", 4e-16 * (2.0 + 5.0 / 30.0)), "");
    let leads = "Lc1 p1 c1 0.2n\nLb1 p2 b1 0.2n\nLe1 p3 e1 0.1n\nCbe b1 e1 0.1p\nCce c1 e1 0.1p\n\
                 Lc c1 c 0.5n\nLb b1 b 1n\nLe e1 e 0.7n";
    let warnings =
        check(&format!("{leads}\n{chip}"), "beta1(3,2,1,-1,1e-3,5.0,'N')", 120.0 * (1.0 + 5.0 / 30.0));
    assert!(warnings.contains("oscillates"), "{warnings}");
}

#[test]
fn a_users_ngspice_settings_change_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("dut.cir", "BSIM3\nM1 p1 p2 p3 p3 n w=10u l=1u\n.model n nmos level=8 version=3.3.0\n");
    let measure = || {
        sandbox
            .kte()
            .args(["call", "parlib", "id1(1,2,3,-1,2,2,0)"])
            .env("LPT_DUT", "dut.cir")
            .succeed()
            .stdout
    };
    let plain = measure();
    sandbox.write(".spiceinit", "set ngbehavior=psa\nset scale=0.5\n");
    assert_eq!(measure(), plain);
}
