//! Loops, deep nesting, blow-ups and huge lines, given to the installed programs under a memory cap.

mod netlists;
mod others;
mod plans;

use std::path::Path;
use std::process::Command;

use lpt_tests::{Run, Sandbox, installed};

/// Address space in KiB. The limit on processor seconds only catches a hang.
const CAPS: &str = "ulimit -c 0 && ulimit -v 1048576 && ulimit -t 60";
const LONGEST_MESSAGE: usize = 1000;
const DEEP: usize = 100_000;
const HUGE: usize = 2 << 20;

fn capped(sandbox: &Sandbox, program: &Path) -> Command {
    let mut command = sandbox.command("sh");
    command.args(["-c", &format!("{CAPS} && exec \"$0\" \"$@\"")]).arg(program);
    command
}

fn kte(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = capped(sandbox, &installed().join("bin/kte"));
    command.args(arguments);
    command
}

/// The command must exit with a failure, not die of a signal, and say `file` and `cause` on one short line.
#[track_caller]
fn refuses(command: &mut Command, file: &str, cause: &str) {
    let run = command.finish_within(3600);
    let output = run.stdout + &run.stderr;
    let start: String = output.chars().take(LONGEST_MESSAGE).collect();
    assert!(matches!(run.status.code(), Some(1 | 2)), "{}: {start}", run.status);
    assert!(output.lines().any(|line| line.contains(file) && line.contains(cause)), "{start}");
    assert!(output.lines().all(|line| line.len() <= LONGEST_MESSAGE), "a long message: {start}");
}

/// Makes `name` one endless line.
fn endless(sandbox: &Sandbox, name: &str) {
    std::os::unix::fs::symlink("/dev/zero", sandbox.path(name)).unwrap();
}

/// Makes `name` one line of 4 GiB, which takes no room on the disk.
fn enormous(sandbox: &Sandbox, name: &str) {
    std::fs::File::create(sandbox.path(name)).and_then(|file| file.set_len(4 << 30)).unwrap();
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

/// A line for each level from 1, given its number and the one before.
fn levels(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|level| line(level, level - 1) + "\n").collect()
}

/// A C program that uses the file that `variable` names.
fn opening(sandbox: &Sandbox, variable: &str, file: &str) -> Command {
    let mut command = capped(sandbox, &sandbox.compile("crates/tools/fuzz/tests/hostile/open.c"));
    command.env(variable, file).env("LPT_SOLVER", "builtin");
    command
}
