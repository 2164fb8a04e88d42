//! Reading netlists: what is accepted, what it means, and how the rest is refused.

use std::path::Path;
use std::sync::Arc;

use lpt_circuit::{Device, Netlist, SolverKind};
use proptest::prelude::*;

use crate::bench::*;
use crate::{devices, foundry, spice};

fn parse(text: &str) -> Result<Netlist, String> {
    Netlist::parse(text, Path::new("test.cir")).map_err(|error| error.to_string())
}

/// The resistance from pad 1 to ground.
fn ohms(netlist: Netlist) -> f64 {
    let mut solver = lpt_circuit::solver(SolverKind::Builtin);
    solver.load(&[Device::new(Arc::new(netlist))]).unwrap();
    solver.wire(&wiring(&[1])).unwrap();
    solver.drive(1, volts(1.0, 1e9));
    1.0 / measure(&mut *solver, 1).amps
}

#[test]
fn expressions_mean_what_they_mean_to_ngspice() {
    let expressions = [
        "1.5k",
        "2meg",
        "3m",
        "4.7uF",
        "1e3k",
        ".5e-1",
        "2+3*4",
        "10-4-3",
        "24/4/3",
        "2**3**2",
        "-2**2",
        "2^3",
        "2*-3",
        "(-2)**3",
        "pow(-2,3)",
        "pwr(-2,3)",
        "1<2",
        "2<=1 || 3>2 && 1!=1",
        "1==1 ? 4 : 5",
        "min(1,2)+max(3,4)",
        "ln(10)",
        "log(10)",
        "log10(1k)",
        "sqrt(2)*exp(1)",
        "int(-2.7)+floor(-2.7)+ceil(2.2)",
        "nint(2.5)",
        "sgn(-3)+abs(-2)",
        "tanh(1)+atan(1)+cos(1)",
        "7%4",
        "2**-1",
    ];
    let mut faults = Vec::new();
    for expression in expressions {
        let cards = format!(".param x={{{expression}}}\nV1 a 0 {{x}}\nR1 a 0 1");
        let (got, expected) =
            (device(&cards).netlist.parameter("X").unwrap(), spice::run(&cards, "op\nprint v(a)")[0]);
        faults.extend((!is_near(got, expected, 1e-9, 0.0)).then_some((expression, got, expected)));
    }
    assert_eq!(faults, []);
}

#[test]
fn every_way_of_writing_a_kilohm() {
    for text in [
        "R9 p1 0 5 is the title\nR1 p1 0 1k\n.end\nR2 p1 0 1",
        "\n\n  A title after blank lines\nR1 p1 0 1k",
        "\nR1 p1 0 1k",
        "*\n  r1 P1 GND 1KOhm ; comment\n* comment\n\n.OP\n.tran 1n 1u\n.control\nshell false\n.endc",
        "*\nR1\tp01 0 $ comment\n* comment\n+ 1000000000\u{b5} // comment",
        "*\nR1 p1 0 'a + b'\n.param a = 2 * b + 100 b = 300, c=1",
        "*\n.param a=1\n.param a=1k\nR1 p1 0 r = {a}",
        "*\n.param twice(x)={2*x}\n.func half(x) {x/2}\nR1 p1 0 {twice(half(1k))}",
        "*\n.param r=250\nX1 p1 outer r={2*r}\n.subckt outer a params: r=1\nX1 a inner\n.subckt inner a r={2*r}\nR1 a 0 {r}\n.ends\n.ends outer",
        "*\n.global p1\nX1 any\n.subckt any\nR1 p1 0 1k\nR2 p2 0 1\n.ends",
        "*\nX1 p1 s m=4\n.subckt s a\nV1 a b 0\nR1 b 0 8k\nF1 a 0 V1 1\n.ends",
        "*\n.param k=2\n.if (k==1)\nR1 p1 0 1\n.elseif (k==2)\n.if (0)\nR1 p1 0 2\n.else\nR1 p1 0 1k\n.endif\n.else\nR1 p1 0 3\n.endif",
        "*\n.temp 127\nR1 p1 0 500 tc=5m,50u",
        "*\n.options noacct temp=37 nopage\nR1 p1 0 {963 + temper}",
        "*\nR1 p1 0 rmod l=10u w=1u\n.MODEL rmod R(RSH=(50*2), KF=1)",
    ] {
        near(ohms(parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))), 1e3, 1e-9);
    }
}

#[test]
fn pads_and_parameters_are_listed() {
    let netlist =
        parse("*\n.param Big=2*small small=3\nR1 p64 P7 1\nR2 chuck px 1\nX1 s\n.subckt s\nR1 p9 0 1\n.ends")
            .unwrap();
    assert_eq!(netlist.pads(), [7, 64]);
    assert_eq!([netlist.parameter("BIG"), netlist.parameter("other")], [Some(6.0), None]);
}

#[test]
fn includes_and_libraries_are_found_beside_their_file_in_any_encoding() {
    let directory = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(directory.path().join(name), bytes).unwrap();
    std::fs::create_dir(directory.path().join("My Models")).unwrap();
    write("My Models/Base.inc", b".param base=500000000\xb5\r\n.end\r\n");
    let library = "\u{feff}.LIB ss\nR1 p1 0 1\n.ENDL\n.lib TT\n.lib Corners.lib common\nR1 p1 0 {2*base}\n.endl tt\n\
                   .lib common\n.inc Base.inc\n.endl\n";
    write("My Models/Corners.lib", &library.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let load = |text: &str| {
        write("top.cir", text.as_bytes());
        Netlist::load(&directory.path().join("top.cir")).map_err(|error| error.to_string())
    };
    near(ohms(load("title\n.lib \"My Models\\Corners.lib\" tt\n").unwrap()), 1e3, 1e-9);
    for (text, cause) in [
        ("title\n.lib 'My Models/Corners.lib' ff", "top.cir:2: My Models/Corners.lib has no section `ff`"),
        ("* title\n.include top.cir", "top.cir:2: top.cir includes itself"),
        ("title\n\n.include absent.inc", "top.cir:3: "),
        ("title\n.include .", "is not a file"),
    ] {
        let error = load(text).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn mistakes_name_their_line_and_cause() {
    for (cards, expected) in [
        ("R1 p1 0", "2: r1: missing value"),
        ("R1 p1 0 4k7", "2: r1: unexpected `7` in `4k7`"),
        ("R1 p1 0 1,5k", "2: r1: unexpected `5k`"),
        ("R1 p1 0 1k foo=2", "2: r1: the parameter `foo` is not supported"),
        ("R1 p1 0 1k\nr1 p2 0 1k", "3: r1: this name is already in use"),
        ("R1 p1 0 {1/0}", "2: r1: `{1/0}` is not a finite number"),
        ("R1 p1 0 {x}", "2: r1: `x` is not a number or a known parameter"),
        (".param a=b b=a\nR1 p1 0 {a}", "3: r1: parameter `a` is defined by itself"),
        ("+ 1k", "2: a continuation line with nothing to continue"),
        ("T1 p1 0 p2 0 z0=50 td=1n", "2: t1: this kind of element, a transmission line, is not supported"),
        ("V1 p1 0 sffm(0 1)", "2: v1: `sffm` sources are not supported"),
        ("E1 p1 0 laplace {v(p2)} = {1/(1+s)}", "2: e1: `laplace` sources are not supported"),
        (
            "D1 p1 0 d\n.model d d iss=1n",
            "2: d1: model `d` at test.cir:3: the parameter `iss` is not supported",
        ),
        ("D1 p1 0 d aera=2\n.model d d", "2: d1: the parameter `aera` is not supported"),
        ("D1 p1 0 d\n.model d ako:d d", "2: d1: model `d` at test.cir:3: it is a kind of itself"),
        ("X1 p1 s\n.subckt s a\n.step x\n.ends", "4: `.step` is not supported"),
        (".option dialect=hspice", "2: the dialect is ngspice, pspice or ltspice"),
        ("B1 p1 0 v=v(typo)", "2: there is no node `typo`"),
        ("F1 p1 0 Vx 2", "2: there is no element `vx`"),
        ("D1 p1 0 nope", "2: d1: there is no model `nope`"),
        ("D1 p1 0 d\n.model d npn", "2: d1: model `d` at test.cir:3: type `npn` does not suit"),
        ("D1 p1 0 d\n.model d d n=-1", "2: d1: model `d` at test.cir:3: `n` must be positive"),
        ("D1 p1 0 d\n.model d d is", "2: d1: model `d` at test.cir:3: expected name=value"),
        ("M1 p1 p2 0 m\n.model m nmos", "2: m1: a MOSFET needs four nodes"),
        ("M1 p1 p2 0 0 m l=1u\n.model m nmos ld=1u", "2: m1: the channel's effective length"),
        ("X1 p1 s\n.subckt s a b\n.ends", "2: x1: `s` has 2 terminals, not 1"),
        ("X1 p1 s q=1\n.subckt s a\n.ends", "2: x1: `s` has no parameter `q`"),
        (".subckt s a", "2: .subckt s has no .ends"),
        (".if (1)", "2: .if has no .endif"),
        (".step param x 1 2 1", "2: `.step` is not supported"),
        (".option rshunt=1g", "2: the option `rshunt` is not supported"),
        (".temp 27 85", "2: unexpected `85`"),
    ] {
        let error = parse(&format!("title\n{cards}")).expect_err(cards);
        assert!(error.starts_with(&format!("test.cir:{expected}")), "{error}");
    }
}

#[test]
fn runaway_netlists_are_refused() {
    let chain = |line: fn(usize) -> String, count| (0..count).map(line).collect::<String>();
    for (cards, cause) in [
        ("X1 s\n.subckt s\nX1 s\n.ends".to_owned(), "nested more than 40 deep"),
        (format!("R1 p1 0 {{{}1}}", "(".repeat(100_000)), "200 levels"),
        (format!("R1 p1 0 {{{}1}}", "1+".repeat(100_000)), "200 levels"),
        (format!("R1 p1 0 {{{}1}}", "-".repeat(100_000)), "200 levels"),
        (".func f(x) {f(x)}\nR1 p1 0 {f(1)}".to_owned(), "nested more than"),
        (chain(|at| format!(".param a{at}=a{}\n", at + 1), 10_000) + "R1 p1 0 {a0}", "nested more than"),
        (
            chain(|at| format!(".subckt s{at}\nX1 s{0}\nX2 s{0}\n.ends\n", at + 1), 30)
                + ".subckt s30\n.ends\nX1 s0",
            "100000 elements",
        ),
        (
            chain(|at| format!(".func f{at}(x) {{f{0}(x)+f{0}(x)}}\n", at + 1), 60)
                + ".func f60(x) {x}\nB1 p1 0 i=f0(v(p1))",
            "20000000 terms",
        ),
    ] {
        let error = parse(&format!("title\n{cards}")).unwrap_err();
        assert!(error.contains(cause) && error.len() < 400, "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn a_damaged_netlist_never_panics(
        sample in prop::sample::select(vec![devices::HOT_MOSFET, devices::AVALANCHE_NPN, devices::POWER_MOSFET, foundry::BINNED]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize, "[ -~\n\u{b5}\u{130}]{0,3}"), 1..4),
    ) {
        let mut text: Vec<char> = format!("title\n{sample}").chars().collect();
        for (place, length, insert) in edits {
            let start = place.index(text.len());
            text.splice(start..text.len().min(start + length), insert.chars());
        }
        match parse(&text.into_iter().collect::<String>()) {
            Err(error) => prop_assert!(error.starts_with("test.cir:")),
            Ok(netlist) if netlist.needs_ngspice().is_none() => {
                let mut solver = lpt_circuit::solver(SolverKind::Builtin);
                prop_assert_eq!(solver.load(&[Device::new(Arc::new(netlist))]), Ok(()));
                solver.wire(&wiring(&[1, 2, 3])).unwrap();
                solver.drive(1, volts(1.0, 0.1));
                solver.drive(3, volts(0.0, 0.1));
                prop_assert!(solver.advance(1e-3).is_err() || solver.mean(1).amps.is_finite());
            }
            Ok(_) => {}
        }
    }
}
