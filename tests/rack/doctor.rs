//! `kte doctor`.

use lpt_tests::{Finished, Run, Sandbox, root};

use crate::program::{Program, assert_near};
use crate::rack::{Library, Rack};

fn doctor(rack: &Rack) -> Finished {
    rack.drive(rack.sandbox.kte()).arg("doctor").finish()
}

#[track_caller]
fn assert_row(report: &Finished, name: &str, words: &[&str]) {
    let has_words =
        |line: &str| line.starts_with(&format!("{name} ")) && words.iter().all(|word| line.contains(word));
    assert!(
        report.stdout.lines().any(has_words),
        "no row {name} with {words:?} in\n{}{}",
        report.stdout,
        report.stderr
    );
}

#[test]
fn a_good_rack_is_listed_and_left_as_it_was() {
    let mut rack = Rack::small(&["--model=prober=UF"]).through(Library::Visa);
    let mut killed = Program::forcing(&rack, "SMU2");
    killed.signal(libc::SIGKILL);
    killed.wait();
    let state = |rack: &mut Rack| ["outputs", "relays", "moves"].map(|query| rack.settled(query));
    let before = state(&mut rack);
    let report = doctor(&rack).succeeded();
    assert_eq!(state(&mut rack), before);
    assert_row(
        &report,
        "SMU2",
        &[" ok ", "Model 2636B", "OUTPUT ON", "interlock engaged", &rack.address("SMU2")],
    );
    assert_row(&report, "HVSMU1", &[" ok ", "2657A", "node 2"]);
    assert_row(&report, "matrix", &[" ok ", "707B", "EMULATED-3KV", "at most 3030 V"]);
    for name in ["SMU3", "CMTR1", "VMTR1", "PGU1B", "prober", "gpib"] {
        assert_row(&report, name, &[" ok"]);
    }
    rack.assert_well_treated();
}

#[test]
fn every_fault_is_named_in_one_run() {
    let mut rack = Rack::small(&["--model=prober=SENTIO", "--model=card=7174A"]).through(Library::Visa);
    rack.replace("\"2400\"", "\"2410\"");
    rack.replace("\"7174A\"", "\"7072\"");
    rack.replace("node = 2", "node = 9");
    rack.control("offline CMTR1");
    rack.control("offline prober");
    rack.control("interlock open");
    let report = doctor(&rack);
    assert_eq!(report.status.code(), Some(1));
    assert_row(&report, "SMU1", &[" ok ", "output off", "interlock open"]);
    assert_row(&report, "SMU3", &["FAILED", "configured as 2410", "MODEL 2400"]);
    assert_row(&report, "HVSMU1", &["FAILED", "no such TSP-Link node"]);
    assert_row(&report, "matrix", &["FAILED", "configured as a 7072, but has a 7174A"]);
    assert_row(&report, "CMTR1", &["FAILED"]);
    assert_row(&report, "prober", &["FAILED"]);
    assert_eq!(rack.settled("outputs"), "");
}

#[test]
fn a_running_program_is_not_disturbed() {
    let mut rack = Rack::small(&[]).through(Library::Visa);
    let mut program = Program::forcing(&rack, "SMU1");
    rack.settled("clear-counts");
    assert_row(&doctor(&rack), "SMU1", &["FAILED", "in use by another process"]);
    assert_eq!(rack.count("messages all"), 0);
    assert_near(program.value("measi SMU1"), 1e-3);
}

#[test]
fn without_a_rack_it_says_so() {
    let sandbox = Sandbox::new();
    sandbox.kte().arg("doctor").finish().failed_with("set LPT_CONFIG");
    let report = sandbox.kte().arg("doctor").arg(root().join("tests/rack/small.toml")).succeed();
    assert!(report.stdout.contains("simulated tester"));
}
