//! The simulator's own C tests, unchanged. Only `tester.toml` differs.

use lpt_tests::Run;

use crate::rack::{Library, Rack};

/// A program's checks hold it to the answers that it gives on the in-process simulator.
fn passes(program: &str, tester: &str, options: &[&str]) {
    let mut rack = Rack::serve(tester, options).through(Library::LinuxGpib);
    let program = rack.sandbox.compile_with(&[program], &["-Wall", "-Werror", "-pthread", "-lm"]);
    rack.drive(rack.sandbox.command(program)).succeed();
    assert_eq!(rack.control("outputs"), "");
    rack.assert_well_treated();
}

// Left out: programs that check the virtual clock or the simulator's noise, and those for the 4210-CVU and
// 4220-PGU, whose ranges no bench instrument has.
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
    sweeps on "parts.cir",
    errors on "parts.cir",
    threads on "parts.cir",
    cabled on "cabled.toml",
    caps on "caps.toml",
    analyzer on "pulser.cir",
}

#[test]
fn sweeps_without_tsp_link() {
    passes("tests/lptlib/sweeps.c", "tests/lptlib/parts.cir", &["--no-tsp-link", "--model=SMU2=2635B"]);
}

#[test]
fn sweeps_over_gpib() {
    passes("tests/lptlib/sweeps.c", "tests/lptlib/parts.cir", &["--gpib"]);
}

#[test]
fn sweeps_over_vxi11() {
    passes("tests/lptlib/sweeps.c", "tests/lptlib/parts.cir", &["--vxi11"]);
}

#[test]
fn sweeps_over_a_serial_cable() {
    passes("tests/lptlib/sweeps.c", "tests/lptlib/parts.cir", &["--serial=SMU1=115200"]);
}

#[test]
fn mosfet_routines_on_2450s() {
    let models = [1, 2, 3, 4].map(|number| format!("--model=SMU{number}=2450"));
    passes("tests/parlib/mosfet.c", "tests/parlib/mosfet.cir", &models.each_ref().map(String::as_str));
}

#[test]
fn dual_site_but_for_its_time() {
    let mut rack = Rack::serve("tests/lptlib/dual_site.toml", &[]);
    let program = rack.sandbox.compile("tests/lptlib/dual_site.c");
    let run = rack.drive(rack.sandbox.command(program)).finish();
    // Some checks are of durations, which are real ones here.
    let is_wrong = |line: &&str| line.contains(": failed: ") && !line.contains("_time()");
    assert!(run.stdout.contains(" checks, ") && run.stderr.lines().find(is_wrong).is_none(), "{run:#?}");
    rack.assert_well_treated();
}

macro_rules! parlib {
    ($($name:ident,)*) => {
        mod parlib {$(
            #[test]
            fn $name() {
                let stem = concat!("tests/parlib/", stringify!($name));
                super::passes(&format!("{stem}.c"), &format!("{stem}.cir"), &[]);
            }
        )*}
    };
}

parlib! { bipolar, breakdown, mosfet, jfet, passive, }

// Gate charge is left out: it is timed by the host, so a busy machine would move it.
#[test]
fn hvlib() {
    for name in ["breakdown", "capacitance", "standards"] {
        passes(&format!("tests/hvlib/{name}.c"), "tests/hvlib/devices.cir", &[]);
    }
}
