//! The simulator's own C tests and the demo plan, unchanged. Only `tester.toml` differs.

use lpt_tests::Run;

use crate::rack::{Library, Rack};

/// A program's checks hold it to the answers that it gives on the in-process simulator.
fn passes(program: &str, tester: &str, options: &[&str]) {
    let mut rack = Rack::serve(tester, options).through(Library::LinuxGpib);
    let program = rack.sandbox.compile_with(&[program], &["-Wall", "-Werror", "-pthread"]);
    rack.drive(rack.sandbox.command(program)).succeed();
    assert_eq!(rack.control("outputs"), "");
    rack.assert_well_treated();
}

macro_rules! lptlib {
    ($($name:ident on $tester:literal,)*) => {$(
        #[test]
        fn $name() {
            passes(concat!("tests/lptlib/", stringify!($name), ".c"), concat!("tests/lptlib/", $tester), &[]);
        }
    )*};
}

lptlib! {
    connections on "parts.cir",
    sources on "parts.cir",
    readings on "parts.cir",
    capacitance on "parts.cir",
    meters on "parts.cir",
    sweeps on "parts.cir",
    errors on "parts.cir",
    threads on "parts.cir",
    cabled on "cabled.toml",
    caps on "caps.toml",
    pulser on "pulser.cir",
    analyzer on "pulser.cir",
    dual_site on "dual_site.toml",
}

#[test]
fn sweeps_without_tsp_link() {
    passes("tests/lptlib/sweeps.c", "tests/lptlib/parts.cir", &["--no-tsp-link", "--model=SMU2=2635B"]);
}

#[test]
fn sweeps_over_gpib() {
    passes("tests/lptlib/sweeps.c", "tests/lptlib/parts.cir", &["--gpib"]);
}
