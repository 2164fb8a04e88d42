//! HVLib, through C.

use std::process::Command;

use lpt_tests::{Run, Sandbox};

/// The program `<name>.c`, on a tester with `devices.cir` and these further lines of `tester.toml`.
fn program(sandbox: &Sandbox, name: &str, config: &str) -> Command {
    sandbox.write("tester/devices.cir", include_str!("devices.cir"));
    let config =
        sandbox.write("tester/tester.toml", format!("[simulation]\nnetlist = \"devices.cir\"\n{config}"));
    let flags = ["-Wall", "-Werror", "-lm", "-lHVLib"];
    let mut command = sandbox.command(sandbox.compile_with(&[format!("tests/hvlib/{name}.c")], &flags));
    command.env("LPT_CONFIG", config);
    command
}

#[test]
fn breakdown() {
    program(&Sandbox::new(), "breakdown", "").succeed();
}

#[test]
fn gate_charge() {
    program(&Sandbox::new(), "gate_charge", "pin_capacitance = 50e-12").succeed();
}

#[test]
fn system_compensation() {
    program(&Sandbox::new(), "capacitance", "stray_capacitance = 2e-12").succeed();
}

#[test]
fn device_compensation() {
    program(&Sandbox::new(), "standards", "").succeed();
}

#[test]
fn bad_arguments_source_nothing() {
    let sandbox = Sandbox::new();
    let caps = [(9, "max_voltage = 500"), (10, "max_voltage = 8"), (5, "max_current = 50e-6")];
    let caps: String = caps.map(|(pin, cap)| format!("[[cap]]\npins = [{pin}]\n{cap}\n")).concat();
    let run = program(&sandbox, "refusals", &caps).env("LPT_TRACE", "calls.jsonl").succeed();
    assert!(
        run.stderr.contains("hv_bvsweep: vStop is 3001.0; it must be -3000.0 to 3000.0"),
        "{}",
        run.stderr
    );
    let trace = sandbox.read("calls.jsonl");
    assert!(trace.contains("\"conpin\""));
    assert!(!["\"force", "sweep", "\"live\""].iter().any(|word| trace.contains(word)), "{trace}");
}

#[test]
fn a_tester_without_the_instruments_says_so() {
    let run =
        program(&Sandbox::new(), "one_reading", "[[instrument]]\nid = \"SMU1\"").arg("calibrate").succeed();
    assert_eq!(run.stdout, "-7 -7 1e+35");
    assert!(run.stderr.contains("CMTR2"), "{}", run.stderr);
}

#[test]
fn constants_outlive_the_process_and_are_never_lost() {
    const FILE: &str = "tester/cvCALsystem.ini";
    let sandbox = Sandbox::new();
    let (mut read, mut calibrate) =
        (program(&sandbox, "one_reading", ""), program(&sandbox, "one_reading", ""));
    calibrate.arg("calibrate");
    let raw = read.succeed();
    assert!(raw.stdout.starts_with("1 ") && raw.stdout != "1 470", "{raw:?}");
    assert!(raw.stderr.contains("no constants for 100000 Hz"), "{raw:?}");
    assert_eq!(calibrate.succeed().stdout, "1 1 470");
    let text = sandbox.read(FILE);

    let utf16 = format!("\u{feff}{}", text.to_uppercase().replace('\n', "\r\n"));
    sandbox.write(FILE, utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(read.succeed().stdout, "1 470");

    // A real tester's constants are neither used nor dropped by the simulator.
    sandbox.write(FILE, text.replace("[simulated.", "[measured."));
    assert_eq!(read.succeed().stdout, raw.stdout);
    calibrate.succeed();
    assert!(["[measured.100000]", "[simulated.100000]"].iter().all(|name| sandbox.read(FILE).contains(name)));

    let damaged = text.replace("short = [", "short = [oops");
    sandbox.write(FILE, &damaged);
    let run = calibrate.succeed();
    assert_eq!((run.stdout.as_str(), sandbox.read(FILE)), ("-6 -6 0", damaged));
    assert!(run.stderr.contains("cvCALsystem.ini: line 5:"), "{}", run.stderr);

    assert_eq!(calibrate.env("LPT_HVCV_FILE", "other.ini").succeed().stdout, "1 1 470");
    assert!(calibrate.env("LPT_HVCV_FILE", "missing/other.ini").succeed().stdout.starts_with("-6 "));
}

#[test]
fn the_manuals_example_measures_the_demo_wafer() {
    let (sandbox, page) = (Sandbox::new(), include_str!("../../docs/reference/hvlib.md"));
    let source = page.split("```").find_map(|block| block.strip_prefix("c\n")).expect("an example");
    let run = sandbox.command(sandbox.compile(sandbox.write("example.c", source))).succeed();
    let picofarads: f64 = run.stdout.split(' ').nth(4).and_then(|word| word.parse().ok()).expect("a number");
    let junction = 200.0 / (1.0 + 800.0 / 0.7_f64).sqrt();
    assert!((picofarads / junction - 1.0).abs() < 0.01, "{}", run.stdout);
}
