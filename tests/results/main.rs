//! `kte summary`, `report`, `export`, `diff` and `merge`.

mod diff;
mod export;
mod forms;
mod merge;
mod report;
mod runs;
mod summary;
mod verdicts;

use std::fmt::Write;

use lpt_tests::{Finished, Run, Sandbox};

/// Of its five dies two pass. The others have a reading in compliance, a low `vt` and an invalid `r`.
const SMALL: &str = include_str!("small.kdf");
const SIMULATED_LINE: &str = "SIM,This lot holds simulated readings\n";

fn with_small_lot() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("small.kdf", SMALL);
    sandbox.write("small.klf", include_str!("small.klf"));
    sandbox
}

/// 25 wafers of 16 sites with 400 parameters. `p<n>` is `n` plus a hundredth of the site's number, but
/// `p333` is 0, and fails, on the whole of wafer 7.
fn with_wide_lot() -> Sandbox {
    let (mut lot, mut limits) = ("LOT,wide\nLMT,wide\n<EOH>\n".to_owned(), "<EOH>\n".to_owned());
    for wafer in 1..=25 {
        writeln!(lot, "W{wafer},,1,{wafer}").unwrap();
        for site in 0..16 {
            writeln!(lot, "{site},{},{}", site / 4, site % 4).unwrap();
            for n in 0..400 {
                let value = if (wafer, n) == (7, 333) { "0".to_owned() } else { format!("{n}.{site:02}") };
                writeln!(lot, "p{n},{value}").unwrap();
            }
            lot += "<EOS>\n";
        }
        lot += "<EOW>\n";
    }
    for n in 0..400 {
        writeln!(limits, "ID,p{n}\nSPC,{},{}\n<EOL>", n - 1, n + 1).unwrap();
    }
    let sandbox = Sandbox::new();
    sandbox.write("wide.kdf", lot);
    sandbox.write("wide.klf", limits);
    sandbox
}

fn kte(sandbox: &Sandbox, arguments: &str) -> Finished {
    sandbox.kte().args(arguments.split(' ')).finish()
}

/// Checks that the output has each line, however its columns are padded.
#[track_caller]
fn assert_lines(output: &str, expected: &[&str]) {
    let lines: Vec<_> =
        output.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let mut rest = lines.iter();
    for line in expected {
        assert!(rest.any(|found| found == line), "no `{line}` in its place in\n{output}");
    }
}
