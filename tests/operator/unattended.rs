//! Dialogs with no terminal: scripted answers and defaults.

use std::net::TcpListener;
use std::process::{Command, Stdio};

use lpt_tests::{Finished, Run, Sandbox};

const QUESTIONS: &str = "notice okcancel okabort yesnocancel yesnoabort skip verify input var speed one lot \
                         wafer prefilled pause update";

fn dialogs(sandbox: &Sandbox, names: &str) -> Command {
    let mut command = sandbox.command(sandbox.compile("tests/operator/dialogs.c"));
    command.args(names.split_whitespace());
    command
}

#[track_caller]
fn assert_results(run: &Finished, expected: &str) {
    assert_eq!(run.stdout.lines().collect::<Vec<_>>().join("; "), expected, "{}", run.stderr);
}

#[test]
fn with_no_answers_a_simulated_tester_says_yes_and_never_reads_its_input() {
    let sandbox = Sandbox::new();
    // The pipe stays open, so a read would hang.
    let run = dialogs(&sandbox, QUESTIONS).stdin(Stdio::piped()).succeed();
    assert_results(
        &run,
        "okcancel=1; okabort=1; yesnocancel=1; yesnoabort=1; skip=1; verify=-32767; input=1 <>; var=0; speed=0; \
         one=1 010; lot=1 ||CMOS|0123456789|1; wafer=1 -1 0:0=/; prefilled=1 3 1:1=OLD1/ 1:2=OLD2/ 1:3=OLD3/; \
         update=0",
    );
    assert!(
        run.stderr.contains("kui: Apply 3 kV? [OK / Cancel] -> OK (default: no operator)"),
        "{}",
        run.stderr
    );
    assert!(run.stderr.contains("kui: status: testing"), "{}", run.stderr);
    assert!(run.stderr.contains("Close the lid.") && !run.stderr.contains('\x1b'), "{}", run.stderr);
}

#[test]
fn with_no_answers_real_hardware_never_says_yes() {
    let sandbox = Sandbox::new();
    let instrument = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = instrument.local_addr().unwrap().port();
    let bench =
        format!("[[instrument]]\nid = \"SMU1\"\naddress = \"TCPIP::127.0.0.1::{port}::SOCKET\"\npin = 1\n");
    // A configuration that cannot be read may well describe hardware.
    for config in [bench.as_str(), "not TOML"] {
        let mut command = dialogs(&sandbox, &format!("yesnoabort {QUESTIONS}"));
        command.env("LPT_CONFIG", sandbox.write("tester.toml", config));
        assert_results(
            &command.env("LPT_ANSWERS", sandbox.write("answers", "yes\n")).succeed(),
            "yesnoabort=1; okcancel=-1; okabort=-32767; yesnocancel=-1; yesnoabort=-32767; skip=-32767; \
             verify=-32767; input=-1 <unchanged>; var=1; speed=-1; one=-1 010; lot=-32767 ||CMOS|0123456789|1; \
             wafer=-32767 -1 0:0=/; prefilled=-32767 -1 1:1=OLD1/ 1:2=OLD2/ 1:3=OLD3/; update=-32767",
        );
    }
}

#[test]
fn a_script_answers_every_kind_of_dialog() {
    let cases = [
        ("notice title okcancel", "Cancel", "okcancel=-1"),
        ("notice yesnocancel", "ok\nno", "yesnocancel=0"),
        (
            "okabort okabort okabort",
            "cancel\nno\ncancel\nyes\nabort",
            "okabort=0; okabort=-32767; okabort=-32767",
        ),
        ("yesnoabort skip verify", "# a comment\n\n  ABORT \nskip\nn", "yesnoabort=-32767; skip=2; verify=0"),
        (
            "input input input",
            "C12 \u{b5}\n\"cancel\"\ncancel",
            "input=1 <C12 \u{b5}>; input=1 <cancel>; input=-1 <unchanged>",
        ),
        ("var speed", "stop the lot\n2", "var=1; speed=1"),
        ("one many", "poly, narrow\n1, pfet", "one=1 100; many=1 101"),
        ("lot", "lot=L1; Operator=\"a; b\"; station=2", "lot=1 L1|a; b|CMOS|0123456789|2"),
        ("wafer wafer", "2:7=W7,hot\ncancel", "wafer=1 -1 2:7=W7/hot; wafer=-1 -1 0:0=/"),
        ("wafers prefilled", "1=A; 4-5\n3", "wafers=1 3 1:1=A/ 1:4=04/ 1:5=05/; prefilled=1 1 1:3=OLD3/"),
        ("pause flag resume update", "", "flag=1; update=0"),
        ("pause update resume flag restart flag", "abort", "update=-32767; flag=-32767; flag=0"),
        ("stop update okcancel", "", "update=-32767; okcancel=1"),
    ];
    let sandbox = Sandbox::new();
    let script = format!("\u{feff}{}", cases.map(|case| case.1).join("\n").replace('\n', "\r\n"));
    let mut command = sandbox.valgrind(sandbox.compile("tests/operator/dialogs.c"));
    command.env("LPT_ANSWERS", sandbox.write("answers", script));
    let run = command.args(cases.iter().flat_map(|case| case.0.split(' '))).succeed();
    assert_results(&run, &cases.map(|case| case.2).join("; "));
    assert!(run.stderr.contains("kui: Safety: Apply 3 kV? [OK / Cancel] -> Cancel ("), "{}", run.stderr);
}

#[test]
fn a_script_that_is_missing_or_out_of_step_never_says_yes() {
    let sandbox = Sandbox::new();
    let mut command = dialogs(&sandbox, "okcancel yesnoabort");
    let missing = command.env("LPT_ANSWERS", "answers").succeed();
    assert!(missing.stderr.contains("LPT_ANSWERS: answers:"), "{}", missing.stderr);
    sandbox.write("answers", "\nskip\nyes\n");
    let misfit = command.succeed();
    assert!(misfit.stderr.contains("answers:2: \"skip\": Answer one of: OK / Cancel."), "{}", misfit.stderr);
    [missing, misfit].iter().for_each(|run| assert_results(run, "okcancel=-1; yesnoabort=-32767"));

    for (dialog, answer, result) in [
        ("input", "x".repeat(80), "input=-1 <unchanged>"),
        ("lot", "lot=L1; process=other".into(), "lot=-32767 ||CMOS|0123456789|1"),
        ("lot", "station=3".into(), "lot=-32767 ||CMOS|0123456789|1"),
        ("one", "1,2".into(), "one=-1 010"),
    ] {
        let answers = sandbox.write("answers", answer);
        assert_results(&dialogs(&sandbox, dialog).env("LPT_ANSWERS", answers).succeed(), result);
    }
}

#[test]
fn the_status_is_one_line_for_each_wafer() {
    let sandbox = Sandbox::new();
    let run = sandbox.command(sandbox.compile("tests/operator/status.c")).succeed();
    let results = "[Results] yield 100%s\n[Results] no faults";
    let expected = format!(
        "kui: status: lot LOT9  wafer W1 (0/2 done)  measuring  card C12\n{results}\n\
         kui: status: lot LOT9  wafer W2 (1/2 done)  measuring  card C12\n{results}\n\
         [Results] --------\nuntitled\n[Faults] none\n[Faults] --------\n\
         kui: status: lot LOT9  wafer (2/2 done)  measuring  card C12\n"
    );
    assert!(run.stderr.ends_with(&expected), "{}", run.stderr);
}
