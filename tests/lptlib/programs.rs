//! Each C program on both solvers, and under valgrind.

use std::fs;

use lpt_tests::{Run, Sandbox};

use crate::{fixture, on};

/// Copies the tester's files to the sandbox, so that what it logs stays there.
fn run(name: &str, tester: &str, solver: &str, under_valgrind: bool) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    for file in [tester, "parts.cir", "dual_site.cir"] {
        fs::copy(fixture(file), sandbox.path(file)).unwrap();
    }
    let program = sandbox.compile_with(&[fixture(&format!("{name}.c"))], &["-Wall", "-Werror", "-pthread"]);
    let command = if under_valgrind { sandbox.valgrind(program) } else { sandbox.command(program) };
    let output = on(command, sandbox.path(tester)).env("LPT_SOLVER", solver).succeed().stdout;
    (sandbox, output)
}

macro_rules! programs {
    ($($name:ident on $tester:literal,)*) => {$(
        mod $name {
            #[test]
            fn builtin() {
                super::run(stringify!($name), $tester, "builtin", false);
            }

            #[test]
            fn ngspice() {
                super::run(stringify!($name), $tester, "ngspice", false);
            }

            #[test]
            fn valgrind() {
                super::run(stringify!($name), $tester, "builtin", true);
            }
        }
    )*};
}

programs! {
    connections on "parts.cir",
    sources on "parts.cir",
    readings on "parts.cir",
    capacitance on "parts.cir",
    meters on "parts.cir",
    sweeps on "parts.cir",
    errors on "parts.cir",
    virtual_time on "parts.cir",
    threads on "parts.cir",
    at_exit on "parts.cir",
    bus on "bus.toml",
    realism on "realism.toml",
    cabled on "cabled.toml",
    caps on "caps.toml",
    pulser on "pulser.cir",
    analyzer on "pulser.cir",
    dual_site on "dual_site.toml",
}

#[test]
fn defined_bus_strings_go_out_at_every_clearing() {
    let (sandbox, _) = run("bus", "bus.toml", "builtin", false);
    let heard = sandbox.read("heard.txt");
    // devclr, the first conpin, devint, and execut.
    assert_eq!(heard.split_once("MARK\n").unwrap().1, "16 OFF\n16 OFF\n16 OFF\n7 RESET\n7 LAST\n");
}

#[test]
fn noise_repeats_exactly() {
    let output = || run("realism", "realism.toml", "builtin", false).1;
    assert_eq!(output(), output());
}

#[test]
fn a_point_allocates_nothing() {
    run("allocations", "parts.cir", "builtin", false);
}
