//! How the environment and `tester.toml` select the tester, and what a bad one says.

use std::fs;
use std::path::PathBuf;

use lpt_tests::{Run, Sandbox};

use crate::{fixture, on, program};

const RESISTOR: &str = "One resistor\nR1 p1 p2 1k\n";

/// Prints the current through pins 1 and 2 at 1 V, and the latched error.
fn ohmmeter(sandbox: &Sandbox) -> PathBuf {
    let body = r#"double i = 5; conpin(SMU1, 1, 0); conpin(GND, 2, 0); forcev(SMU1, 1); measi(SMU1, &i);
        printf("%.4g %d", i, getlpterr());"#;
    program(sandbox, "ohmmeter", body)
}

#[test]
fn with_nothing_set_one_line_says_that_the_readings_are_simulated() {
    let sandbox = Sandbox::new();
    let output = sandbox.command(ohmmeter(&sandbox)).succeed();
    assert!(output.stdout.ends_with(" 0"), "{output:?}");
    assert!(output.stderr.lines().count() == 1 && output.stderr.contains("simulated"), "{output:?}");
}

#[test]
fn the_stub_variable_overrides_real_addresses() {
    let sandbox = Sandbox::new();
    sandbox.write("r.cir", RESISTOR);
    let bench =
        "[tester]\ngrounded_pins = [2]\n[[instrument]]\nid = 'SMU1'\npin = 1\naddress = 'not an address'\n";
    let config = sandbox.write("tester.toml", format!("{bench}[simulation]\nnetlist = 'r.cir'\n"));
    let program = ohmmeter(&sandbox);
    let stubbed = on(sandbox.command(&program), &config).env("KI_LPT_STUB", "1").succeed();
    assert!(stubbed.stdout == "0.001 0" && stubbed.stderr.contains("simulated"), "{stubbed:?}");
    assert!(on(sandbox.command(&program), &config).succeed().stdout.starts_with("1e+23 -"));
}

#[test]
fn a_bad_configuration_names_its_line_and_measures_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("r.cir", RESISTOR);
    sandbox.write("bad.cir", "Title\nR1 p1 p2 1k\nR2 p1\n");
    let program = ohmmeter(&sandbox);
    let good = "[simulation]\nnetlist = 'r.cir'\n";
    for (text, message) in [
        (format!("{good}noise = 1"), "tester.toml:3: unknown field `noise`"),
        (format!("{good}\n[matirx]"), "tester.toml:4: unknown key `matirx`"),
        (format!("{good}seed = "), "tester.toml:3:"),
        (format!("{good}[[instrument]]\nid = 'SMU1'\nadress = 'x'"), "tester.toml:5: unknown key `adress`"),
        (format!("{good}[[instrument]]\nid = 'SMU11'"), "tester.toml:3: `SMU11` is not an instrument ID"),
        (format!("{good}[[instrument]]\nid = 'SMU1'\nmodel = '4284A'"), "must be one of 2636B"),
        (format!("{good}[[instrument]]\nid = 'SMU1'\npin = 65"), "there is no pin 65"),
        (format!("{good}[[cap]]\npins = [1]\nmax_voltage = nan"), "must be above 0"),
        (format!("{good}pin_capacitance = -1"), "tester.toml:1: noise"),
        ("[[instrument]]\nid = 'SMU1'".into(), "nothing to measure with"),
        (
            "[[instrument]]\nid = 'SMU1'\naddress = 'x'\n[[instrument]]\nid = 'SMU2'".into(),
            "tester.toml:4: no `address`",
        ),
        ("[simulation]\nnetlist = 'bad.cir'".into(), "bad.cir:3:"),
        ("[simulation]\nnetlist = 'none.cir'".into(), "none.cir"),
        (format!("x = {}", "[".repeat(100_000)), "tester.toml:1:"),
        ("#".repeat(1 << 20), "larger than the limit"),
    ] {
        let output = on(sandbox.command(&program), sandbox.write("tester.toml", text)).succeed();
        assert_eq!(output.stdout, "1e+23 -88", "{message}");
        assert!(
            output.stderr.contains(message) && output.stderr.matches("E0088").count() == 1,
            "{message}: {output:?}"
        );
    }
}

#[test]
fn a_configuration_reads_the_same_however_it_was_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("r.cir", RESISTOR);
    let program = ohmmeter(&sandbox);
    let text = "# 5 \u{b5}m\r\n\r\n[Simulation]\r\nNETLIST = 'r.cir'\r\n[[instrument]]\r\nId = 'smu1'\r\nmodel = '2636b'\r\n";
    let utf16 = [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        assert_eq!(
            on(sandbox.command(&program), sandbox.write("tester.toml", bytes)).succeed().stdout,
            "0.001 0"
        );
    }
}

#[test]
fn only_the_first_error_is_logged_and_in_the_vendors_form() {
    let sandbox = Sandbox::new();
    let program = program(&sandbox, "bad_pin", "conpin(SMU1, 999, 0); forcev(SMU1, 1e9);");
    let log = sandbox.write("errors.log", "earlier\n");
    let output = on(sandbox.command(program), fixture("parts.cir")).env("KI_KTXE_ERROR_LOG", &log).succeed();
    let text = fs::read_to_string(log).unwrap();
    let [earlier, header, message] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
    let (stamp, number) = header.split_once(" - ").unwrap();
    assert_eq!(stamp.replace(|c: char| c.is_ascii_digit(), "9"), "9999/99/99 99:99");
    assert_eq!((earlier, number, output.stderr.as_str()), ("earlier", "E0101", ""));
    assert_eq!(message, "Argument #2 is not a pin in the current configuration.");
}
