//! `vtext2`, `vtati` and `bvdss1` through C, on both solvers.

use lpt_bench::{Run, Sandbox, at_least, root};

const GOAL: f64 = 20.0;

/// A routine's name, its CPU seconds a call, and its result.
fn row(line: &str) -> (&str, f64, f64) {
    let words: Vec<_> = line.split(' ').collect();
    (words[0], words[1].parse().expect("seconds"), words[2].parse().expect("a result"))
}

fn main() {
    let sandbox = Sandbox::new();
    let mut program = sandbox.command(sandbox.compile_with(&["benches/parlib/routines.c"], &["-O2"]));
    program.env("LPT_DUT", root().join("c_examples/demo/wafer.cir"));
    let [builtin, ngspice] =
        ["builtin", "ngspice"].map(|solver| program.env("LPT_SOLVER", solver).succeed().stdout);
    for ((name, fast, volts), (_, slow, peer_volts)) in builtin.lines().map(row).zip(ngspice.lines().map(row))
    {
        assert!(
            volts < 20.0 && (volts - peer_volts).abs() < 2e-3,
            "{name}: {volts} V against {peer_volts} V"
        );
        println!("{name}: {:.1} us built in, {:.1} us on ngspice", fast * 1e6, slow * 1e6);
        at_least(&format!("{name}, built-in solver against ngspice"), slow / fast, GOAL);
    }
}
