use lpt_tests::{Run, Sandbox};

use crate::{DEEP, HUGE, endless, levels, nested, opening, refuses};

#[track_caller]
fn refuses_among(sandbox: &Sandbox, cards: &str, file: &str, cause: &str) {
    sandbox.write("die.cir", format!("title\n{cards}\n"));
    refuses(&mut opening(sandbox, "LPT_DUT", "die.cir"), file, cause);
}

#[track_caller]
fn refused(cards: &str, cause: &str) {
    refuses_among(&Sandbox::new(), cards, "die.cir:", cause);
}

#[test]
fn a_sound_netlist_runs_under_the_cap() {
    let sandbox = Sandbox::new();
    sandbox.write("die.cir", "title\nr1 p1 0 1k\n");
    opening(&sandbox, "LPT_DUT", "die.cir").succeed();
}

#[test]
fn include_loops() {
    let sandbox = Sandbox::new();
    sandbox.write("a.inc", ".include ./b.inc\n");
    sandbox.write("b.inc", ".include a.inc\n");
    refuses_among(&sandbox, ".include a.inc", "b.inc:1", "includes itself");
    sandbox.write("c.lib", ".lib tt\n.lib c.lib tt\n.endl\n");
    refuses_among(&sandbox, ".lib c.lib tt", "c.lib:2", "includes itself");
}

#[test]
fn includes_that_double() {
    let sandbox = Sandbox::new();
    for level in 0..30 {
        sandbox.write(&format!("{level}.inc"), format!(".include {}.inc\n", level + 1).repeat(2));
    }
    sandbox.write("30.inc", "* nothing\n");
    refuses_among(&sandbox, ".include 0.inc", ".inc:", "more than 10000 includes");
}

#[test]
fn many_short_cards() {
    let sandbox = Sandbox::new();
    sandbox.write("a.inc", "r a b 1\n".repeat(10_000));
    refuses_among(&sandbox, &".include a.inc\n".repeat(3000), ".inc:", "more than 1000000 cards");
}

#[test]
fn endless_files() {
    let sandbox = Sandbox::new();
    endless(&sandbox, "zero.cir");
    refuses(&mut opening(&sandbox, "LPT_DUT", "zero.cir"), "zero.cir", "larger than the limit");
    refuses_among(&sandbox, ".include zero.cir", "die.cir:2", "is not a file");
}

#[test]
fn deep_expressions() {
    for (open, close) in [("(", ")"), ("-", ""), ("abs(", ")"), ("1+", ""), ("1?1:", ""), ("2^", "")] {
        refused(&format!("r1 p1 0 {{{}}}", nested(open, "1", close, DEEP)), "levels of operators");
    }
}

#[test]
fn deep_definitions() {
    refused(&nested(".subckt s a\n", "", ".ends\n", DEEP), "nested more than");
    let chain = levels(10_000, |this, last| format!(".param a{this}=a{last}"));
    refused(&format!(".param a0=1\n{chain}r1 p1 0 {{a10000}}"), "nested more than");
}

#[test]
fn definitions_in_a_circle() {
    refused(".subckt s a\nx1 a s\n.ends\nx1 p1 s", "use itself");
    refused(".param a={b} b={a}\nr1 p1 0 {a}", "defined by itself");
    refused(".func f(x) {f(x)}\nr1 p1 0 {f(1)}", "nested more than");
}

#[test]
fn subcircuits_that_double() {
    let doubling = levels(35, |this, last| format!(".subckt s{this} a\nx1 a s{last}\nx2 a s{last}\n.ends"));
    refused(&format!(".subckt s0 a\nr1 a 0 1k\n.ends\n{doubling}x1 p1 s35"), "expands to more than");
}

#[test]
fn subcircuits_that_double_a_long_name() {
    let name = "x".repeat(10_000);
    let doubling =
        levels(35, |this, last| format!(".subckt s{this} a\n{name}1 b s{last}\n{name}2 b s{last}\n.ends"));
    refused(&format!(".subckt s0 a\nr1 a b 1k\n.ends\n{doubling}x1 p1 s35"), "more than");
}

#[test]
fn subcircuits_that_double_a_long_source() {
    let points: String = (0..10_000).map(|time| format!(" {time} 1")).collect();
    let doubling = levels(35, |this, last| format!(".subckt s{this} a\nx1 a s{last}\nx2 a s{last}\n.ends"));
    refused(
        &format!(".subckt s0 a\ni1 a 0 pwl({points})\n.ends\n{doubling}x1 p1 s35"),
        "expands to more than",
    );
}

#[test]
fn subcircuits_that_double_a_large_formula() {
    let squares = levels(11, |this, last| format!(".func f{this}(x) {{f{last}(x*x)}}"));
    let doubling = levels(35, |this, last| format!(".subckt s{this} a\nx1 a s{last}\nx2 a s{last}\n.ends"));
    let leaf = ".subckt s0 a\nb1 a 0 i=f11(v(a))\n.ends";
    refused(&format!(".func f0(x) {{x}}\n{squares}{leaf}\n{doubling}x1 p1 s35"), "expands to more than");
}

#[test]
fn functions_that_double() {
    let doubling = levels(60, |this, last| format!(".func f{this}(x) {{f{last}(x)+f{last}(x)}}"));
    refused(&format!(".func f0(x) {{x}}\n{doubling}r1 p1 0 {{f60(1)}}"), "expands to more than");
    refused(&format!(".func f0(x) {{x}}\n{doubling}b1 p1 0 i=f60(v(p1))"), "expands to more than");
}

#[test]
fn parameters_that_double_are_worked_out_once() {
    let doubling = levels(60, |this, last| format!(".param a{this}={{a{last}+a{last}}}"));
    refused(&format!(".param a0=1\n{doubling}r1 p1 0 {{a60+missing}}"), "`missing` is not a number");
}

#[test]
fn huge_lines() {
    refused(&"y".repeat(HUGE), "not supported");
    refused(&format!("r1 p1 0 {}", "z".repeat(HUGE)), "zzz");
    refused(&format!("d1 p1 0 {}", "z".repeat(HUGE)), "model");
    refused(&format!("x1{} s", " a".repeat(10 * HUGE)), "longer than 4 MiB");
}
