//! PARLib, through C.

mod demo_wafer;
mod models;
mod oracle;
mod sky130;
mod slow_devices;

use std::process::Command;

use lpt_tests::{Run, Sandbox, root};

const FLAGS: [&str; 3] = ["-Wall", "-Werror", "-lm"];

/// The program `<name>.c`, on an ideal tester with `<netlist>.cir`.
fn program(sandbox: &Sandbox, name: &str, netlist: &str, flags: &[&str]) -> Command {
    let compiled = sandbox.compile_with(&[format!("tests/parlib/{name}.c")], &[&FLAGS, flags].concat());
    let mut command = sandbox.command(compiled);
    command.env("LPT_DUT", root().join(format!("tests/parlib/{netlist}.cir")));
    command
}

/// Under the plain names on both solvers, and under the `_400` names.
fn check_family(name: &str) {
    let sandbox = Sandbox::new();
    let mut plain = program(&sandbox, name, name, &["-lparlib"]);
    for solver in ["builtin", "ngspice"] {
        plain.env("LPT_SOLVER", solver).succeed();
    }
    program(&sandbox, name, name, &["-DS400", "-lPARLIB400"]).succeed();
}

#[test]
fn bipolar() {
    check_family("bipolar");
}

#[test]
fn breakdown() {
    check_family("breakdown");
}

#[test]
fn charging() {
    check_family("charging");
}

#[test]
fn mosfet() {
    check_family("mosfet");
}

#[test]
fn jfet() {
    check_family("jfet");
}

#[test]
fn passive() {
    check_family("passive");
}

#[test]
fn support() {
    check_family("support");
}

#[test]
fn routines_start_and_end_clean() {
    let run = program(&Sandbox::new(), "frame", "mosfet", &[]).succeed();
    assert!(run.stderr.contains("is not a pin in the current configuration"), "{}", run.stderr);
}

#[test]
fn a_replay_gives_the_same_results() {
    let sandbox = Sandbox::new();
    let mut command = program(&sandbox, "jfet", "jfet", &[]);
    command.env("LPT_TRACE", "run.jsonl").succeed();
    command.env_remove("LPT_TRACE").env_remove("LPT_DUT").env("LPT_REPLAY", "run.jsonl").succeed();
}

/// The trace was recorded by the first release, whose routines made other calls. It holds that release's
/// results, the wrong threshold of the power MOSFET included.
#[test]
fn a_trace_of_the_first_revision_still_replays() {
    let sandbox = Sandbox::new();
    let mut command = program(&sandbox, "first_revision", "first_revision", &[]);
    let live = command.succeed().stdout;
    let trace = root().join("tests/parlib/first_revision.jsonl");
    let replayed =
        command.env_remove("LPT_DUT").env("LPT_REPLAY", trace).env("LPT_TRACE", "again.jsonl").succeed();
    assert_eq!(replayed.stdout, include_str!("first_revision.txt"));
    assert!(live.starts_with("vtati 4.00") && replayed.stdout.starts_with("vtati 3.18"), "{live}");
    assert_eq!(
        command.env_remove("LPT_TRACE").env("LPT_REPLAY", "again.jsonl").succeed().stdout,
        replayed.stdout
    );
}

#[test]
fn a_sites_own_routines_capture_nothing() {
    program(&Sandbox::new(), "site_names", "mosfet", &["-std=gnu99", "-rdynamic"]).succeed();
}

#[test]
fn headers_suit_old_c_and_refuse_a_wrong_count() {
    let sandbox = Sandbox::new();
    let compile = |call: &str| {
        let includes = "#include <parlib_proto.h>\n#include <PARLIB400_proto.h>\n#include <HVLib_proto.h>";
        let source =
            sandbox.write("module.c", format!("{includes}\ndouble module(void) {{ return {call}; }}\n"));
        let mut cc = sandbox.command("cc");
        cc.args(["-std=c89", "-pedantic", "-Werror", "-fsyntax-only"])
            .args(sandbox.pkg_config(&["--cflags"]));
        cc.env("LC_ALL", "C").arg(source).finish()
    };
    compile("vtext2(1, 2, 3, 4, 0, 2, 0.1, 0, 1e-6, 0.05, 20, 0, 0)").succeeded();
    compile("vtext2(1, 2, 3, 4, 0, 2, 0.1, 0, 1e-6, 0.05, 20, 0)").failed_with("too few arguments");
    compile("hvcv_storeData(0, 1)").failed_with("too few arguments");
}
