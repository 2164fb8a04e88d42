//! PRBLib and the simulated wafer, through C.

mod lot_by_hand;

use std::fs;
use std::process::Command;

use lpt_tests::{Run, Sandbox, root};

/// One of this directory's programs, with `variable` naming one of its files.
fn program(sandbox: &Sandbox, name: &str, variable: &str, file: &str) -> Command {
    let mut command = sandbox.command(sandbox.compile(format!("tests/prober/{name}.c")));
    command.env(variable, root().join("tests/prober").join(file));
    command
}

#[test]
fn the_position_height_and_temperature_decide_the_readings() {
    let run = program(&Sandbox::new(), "coupling", "LPT_CONFIG", "wafer.toml").succeed();
    assert!(run.stderr.contains("the probes are on no pads at die (2, 0)"), "{}", run.stderr);
    assert!(run.stderr.contains("PrMove: the position is off the wafer"), "{}", run.stderr);
}

#[test]
fn wafers_go_where_they_are_sent() {
    program(&Sandbox::new(), "handling", "LPT_CONFIG", "loader.toml").succeed();
}

#[test]
fn the_simulator_speaks_accretech() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.valgrind(sandbox.compile("tests/prober/native.c"));
    command.env("LPT_CONFIG", root().join("tests/prober/wafer.toml")).succeed();
}

#[test]
fn a_live_source_is_zeroed_with_a_warning_before_the_chuck_moves() {
    let run = program(&Sandbox::new(), "live_source", "LPT_DUT", "poly.cir").succeed();
    assert!(
        run.stderr.lines().any(|line| line.contains("warn") && line.contains("source")),
        "{}",
        run.stderr
    );
}

#[test]
fn a_single_netlist_fills_a_cassette() {
    program(&Sandbox::new(), "whole_cassette", "LPT_DUT", "poly.cir").succeed();
}

#[test]
fn prbcnfg_is_found_and_read_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let mut options = program(&sandbox, "options", "LPT_DUT", "poly.cir");
    options.env("KIDAT", sandbox.path("dat"));
    assert_eq!(options.succeed().stdout, "options 1: 111111\nslot 14: 4\n");

    let clean = fs::read_to_string(root().join("tests/prober/prbcnfg.dat")).unwrap();
    let windows = format!("\u{feff}{}", clean.replace('\n', " \r\n\r\n").to_lowercase());
    for bytes in [clean.into_bytes(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        sandbox.write("dat/prbcnfg.dat", bytes);
        assert_eq!(options.succeed().stdout, "options 1: 100110\nslot 14: -1016\n");
    }

    options.env("KI_PRB_CONFIG", "other.dat");
    assert_eq!(options.succeed().stdout, "options -1038: 000000\nslot 14: -1038\n");
    sandbox.write("dat/other.dat", "PROBER_1_PROBTYPE=P8\nPROBER_1_GPIB_ADDRESS=five\n");
    let run = options.succeed();
    assert!(
        run.stdout.starts_with("options -1049") && run.stderr.contains("other.dat:2: GPIB_ADDRESS"),
        "{run:?}"
    );
}

#[test]
fn calls_and_errors_are_logged_where_the_environment_says() {
    let sandbox = Sandbox::new();
    let mut options = program(&sandbox, "options", "LPT_DUT", "poly.cir");
    options.env("KI_PRB_CONFIG", sandbox.write("fake.dat", "PROBER_1_PROBTYPE=FAKE\nPROBER_1_MAX_SLOT=5\n"));
    assert!(options.succeed().stdout.contains("FAKE PrCheckOptions"));

    options.envs([
        ("KI_PRB_FAKE_OUTPUT", ""),
        ("KILOG", "."),
        ("KI_PRB_DEBUG", "1"),
        ("KI_PRB_ERROR_LEVEL", "0"),
    ]);
    let run = options.succeed();
    assert!(!run.stdout.contains("FAKE") && !run.stderr.contains("PrGetWafer"), "{run:?}");
    assert!(sandbox.read("prober.log").contains("PrCheckOptions"));
    assert!(sandbox.read("prb_errs.log").contains("PrGetWafer: the slot must be 1 to 5, not 14"));
}

#[test]
fn a_bad_wafer_description_names_its_file_and_cause() {
    let sandbox = Sandbox::new();
    let mut options = sandbox.command(sandbox.compile("tests/prober/options.c"));
    sandbox.write("r.cir", "title\n.param r=1\nR1 p1 p2 {r}\n");
    for (keys, cause) in [
        ("vary.q = { die_sigma = 0.1 }", "wafer.vary.q: no netlist has"),
        ("vary.r = { die_sigma = 2 }", "0.02 means 2 %"),
        ("defect = [{ kind = \"open\", probability = 5 }]", "probability must be 0 to 1"),
        ("diametre_mm = 200", "unknown field `diametre_mm`"),
    ] {
        options.env("LPT_CONFIG", sandbox.write("t.toml", format!("[wafer]\nnetlist = \"r.cir\"\n{keys}\n")));
        let run = options.finish();
        assert!(run.stdout.starts_with("options -1030"), "{run:?}");
        assert!(run.stderr.contains("t.toml:") && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn with_only_a_netlist_the_reference_die_may_be_at_the_edge() {
    use lpt_tests::Run;
    let sandbox = lpt_tests::Sandbox::new();
    let source = "#include <prb.h>\n#include <prbgen_proto.h>\nint main(void) {
        PrInit(PR_MODE_EXTERNAL, 10, 10, 0, 0, PR_METRIC, 0); PrSetDiam(150);
        return PrMove(14, 0, 0) != PR_MOVECOMPLETE || PrMove(16, 0, 0) >= 0; }";
    let program = sandbox.compile(sandbox.write("edge.c", source));
    sandbox.command(program).env("LPT_DUT", sandbox.write("r.cir", "R\nR1 p1 p2 1k\n")).succeed();
}
