//! `kte new`, followed as its README says.

use lpt_tests::{Run, Sandbox};

use crate::project::value;

#[test]
fn the_project_goes_from_nothing_to_a_report_and_a_regression_check() {
    let sandbox = Sandbox::new();
    sandbox.kte().args(["new", "my project"]).succeed();
    let make = |goal| sandbox.command("make").args(["-C", "my project", goal]).finish();
    make("check").failed_with("make baseline");
    make("report").succeeded();
    let page = sandbox.read("my project/results/LOT1.html");
    assert!(page.contains("Poly resistor") && page.to_lowercase().contains("simulated"));
    assert_eq!(sandbox.read("my project/results/LOT1.kdf").matches("r_poly,").count(), 3 * 21);

    make("baseline").succeeded();
    make("check").succeeded();
    let module = "my project/mylib/src/resistance.c";
    sandbox.write(module, sandbox.read(module).replace("vmeas / iforce", "1.01 * vmeas / iforce"));
    let differences = make("check");
    assert!(!differences.status.success() && differences.stdout.contains("r_poly"), "{differences:#?}");
}

#[test]
fn the_macro_measures_the_netlist() {
    let sandbox = Sandbox::new();
    sandbox.kte().args(["new", "."]).succeed();
    let finished = sandbox.kte().env("LPT_DUT", "devices.cir").args(["call", "plans/devices.ktm"]).succeed();
    let forward = 0.025865 * (1e-3_f64 / 1e-14).ln() + 5.0 * 1e-3;
    let threshold = 0.7 + (2.0 * 1e-6_f64 / (100e-6 * 10.0 * 1.02)).sqrt();
    for (name, expected) in [("r_poly", 1000.0), ("v_forward", forward), ("v_threshold", threshold)] {
        assert!((value(&finished, name) / expected - 1.0).abs() < 2e-3, "{name}: {finished:#?}");
    }
}

#[test]
fn nothing_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("plans/main.klf", "mine");
    sandbox.kte().args(["new", "."]).finish().failed_with("main.klf already exists");
    assert_eq!(sandbox.read("plans/main.klf"), "mine");
    assert!(!sandbox.path("Makefile").exists());
}
