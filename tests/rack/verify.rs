//! `kte doctor --verify`, on racks with faults put in.

use std::fs::File;
use std::path::Path;
use std::process::Stdio;

use lpt_tests::{Finished, Run, root};

use crate::rack::{Owned, Rack, eventually};

/// A rack with no GPIB board, which would need a library.
fn serve(tester: impl AsRef<Path>, options: &[&str]) -> Rack {
    let rack = Rack::serve(tester, options);
    rack.edit(|config| config.split("[gpib]").next().unwrap().to_owned());
    rack
}

fn small(options: &[&str]) -> Rack {
    serve("tests/rack/small.toml", options)
}

fn verify(rack: &Rack) -> Finished {
    rack.drive(rack.sandbox.kte()).args(["doctor", "--verify", "--yes"]).finish()
}

/// The table's failed lines of one kind of check, with single spaces.
fn failures(report: &Finished, kind: &str) -> Vec<String> {
    let lines = report.stdout.lines().filter(|line| line.starts_with(kind) && line.contains(" FAILED "));
    lines.map(|line| line.split_whitespace().skip(1).collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn assert_failures(report: &Finished, kind: &str, expected: &[&str]) {
    let found = failures(report, kind);
    let matches = found.len() == expected.len()
        && found.iter().zip(expected).all(|(line, start)| line.starts_with(start));
    assert!(
        matches && report.status.code() == Some(1),
        "{kind}: {found:?}\n{}{}",
        report.stdout,
        report.stderr
    );
}

#[test]
fn a_sound_rack_passes_with_the_probes_lifted_and_at_low_levels() {
    let mut rack = small(&["--model=SMU2=2450"]);
    let report = verify(&rack).succeeded();
    // 4 outputs and cables, 8 pathways twice, 8 pins and 3 pairs.
    assert!(report.stdout.contains("35 passed, 0 failed and 0 could not"), "{}", report.stdout);
    assert_eq!(["chuck", "outputs", "relays"].map(|query| rack.control(query)), ["0 0 down", "", ""]);
    assert_eq!(rack.control("peaks"), "1V 0.001A");
    rack.assert_well_treated();
    let transcript = rack.sandbox.read("kte-verify.txt");
    for part in
        ["[matrix]", "<- *IDN?", "-> KEITHLEY INSTRUMENTS,MODEL 2450", "SMU1 through 1A01", "35 passed"]
    {
        assert!(transcript.contains(part), "{part}");
    }
}

#[test]
fn nothing_is_applied_without_a_yes() {
    let mut rack = small(&[]);
    for answer in ["", "\n", "no\n"] {
        let mut doctor = rack.drive(rack.sandbox.kte());
        doctor.args(["doctor", "--verify"]).stdin(File::open(rack.sandbox.write("answer", answer)).unwrap());
        assert_eq!(doctor.output().unwrap().status.code(), Some(2));
    }
    assert_eq!([rack.settled("outputs"), rack.control("moves"), rack.control("peaks")], ["", "0", "0V 0A"]);
    let mut doctor = rack.drive(rack.sandbox.kte());
    doctor
        .args(["doctor", "--verify", "-y", "--transcript", "rack.toml"])
        .finish()
        .failed_with("would replace");
}

#[test]
fn nothing_is_applied_while_the_probes_stay_in_contact() {
    let mut rack = small(&["--model=prober=Velox"]);
    rack.control("fault prober refuse=7 on Separation");
    verify(&rack).failed_with("The probes cannot be lifted");
    assert_eq!(rack.control("peaks"), "0V 0A");
    verify(&rack).succeeded();
    // The same refusal from a chuck that is down does not stop the checks.
    rack.control("fault prober refuse=7 on Separation");
    assert!(verify(&rack).succeeded().stdout.contains("it does not report contact"));
}

#[test]
fn an_interrupted_check_leaves_the_outputs_off() {
    let mut rack = small(&["--latency=5"]);
    let mut doctor = rack.drive(rack.sandbox.kte());
    let mut doctor = Owned(doctor.args(["doctor", "--verify", "-y"]).stdout(Stdio::null()).spawn().unwrap());
    eventually("a source comes on", || !rack.control("live").is_empty());
    doctor.signal(libc::SIGINT);
    assert!(!doctor.wait().success());
    assert_eq!(rack.control("outputs"), "");
}

#[test]
fn stuck_relays_are_named_and_no_others() {
    let mut rack = small(&[]);
    // Columns 9 and 11 are those of ground and of SMU1, which is the source.
    for fault in ["1C05 open", "1A11 open", "1F02 closed", "1B09 closed"] {
        rack.control(&format!("stick {fault}"));
    }
    let expected = [
        "1A11 FAILED stuck open",
        "1B09 FAILED stuck closed",
        "1C05 FAILED stuck open",
        "1F02 FAILED stuck closed",
    ];
    let report = verify(&rack);
    assert_failures(&report, "relay", &expected);
    assert!(report.stdout.contains("Mend the relay 1C05: stuck open: it joins pin 5 to pathway 3."));
    assert_eq!(
        failures(&report, "cable").len() + failures(&report, "agreement").len(),
        0,
        "{}",
        report.stdout
    );
}

#[test]
fn swapped_and_missing_cables_and_shorted_pins_are_named() {
    let mut rack = small(&[]);
    for fault in ["swap SMU1 SMU3", "unplug SMU2", "short 3 4"] {
        rack.control(fault);
    }
    let report = verify(&rack);
    let cables = [
        "SMU1 FAILED swapped: it is on column 13 (SMU3), not on column 11 (SMU1)",
        "SMU2 FAILED no current flows from column 12 (SMU2)",
        "SMU3 FAILED swapped: it is on column 11 (SMU1), not on column 13 (SMU3)",
    ];
    assert_failures(&report, "cable", &cables);
    assert_failures(&report, "leakage", &["pin 3 FAILED shorted", "pin 4 FAILED shorted"]);
    assert_failures(&report, "relay", &[]);

    rack.control("mend");
    rack.control("swap SMU1 GND");
    assert!(
        verify(&rack)
            .stdout
            .contains("cable of SMU2: swapped: it finds ground on column 11 (SMU1), not on column 9")
    );
}

#[test]
fn instruments_on_rows_are_checked_too() {
    let mut rack = serve("tests/rack/rows.toml", &[]);
    verify(&rack).succeeded();
    for fault in ["swap SMU1 SMU2", "stick 1D03 open", "stick 1E06 open"] {
        rack.control(fault);
    }
    let report = verify(&rack);
    assert_failures(
        &report,
        "cable",
        &["SMU1 FAILED swapped: it is on pathway 2 (SMU2)", "SMU2 FAILED swapped: it is on pathway 1"],
    );
    assert_failures(&report, "relay", &["1D03 FAILED stuck open", "1E06 FAILED stuck open"]);
}

#[test]
fn leaky_pins_and_an_smu_that_is_out_of_calibration_fail() {
    let sandbox = lpt_tests::Sandbox::new();
    sandbox.write("slow.cir", std::fs::read(root().join("tests/rack/slow.cir")).unwrap());
    let tester = std::fs::read_to_string(root().join("tests/rack/rows.toml")).unwrap();
    let rack = serve(sandbox.write("leaky.toml", format!("{tester}pin_leakage = 5e-8\n")), &[]);
    assert_eq!(failures(&verify(&rack), "leakage")[5], "pin 6 FAILED 50.0 nA at 1.0 V");
    rack.drive(rack.sandbox.kte()).args(["doctor", "--verify", "-y", "--max-leakage", "2e-7"]).succeed();

    let rack = serve(sandbox.write("offset.toml", format!("{tester}offset_ppm = 5000\nseed = 1\n")), &[]);
    assert_eq!(verify(&rack).status.code(), Some(1));
}
