//! The SKY130 example, against ngspice and the foundry's limits.

use lpt_tests::{Run, Sandbox, root, target};

use crate::oracle::{VDS, assert_within, gate_sweep, intercept};

#[test]
fn the_example_agrees_with_ngspice() {
    let (sandbox, example, models) =
        (Sandbox::new(), root().join("c_examples/sky130"), target().join("sky130_fd_pr"));
    sandbox.command("sh").arg(example.join("fetch-models.sh")).arg(&models).finish_within(3600).succeeded();
    std::os::unix::fs::symlink(models, sandbox.path("sky130_fd_pr")).expect("a link to the models");
    let netlist = sandbox.write("nfets.cir", std::fs::read(example.join("nfets.cir")).expect("the netlist"));

    let run = sandbox.command(sandbox.compile(example.join("etest.c"))).env("LPT_DUT", &netlist).succeed();
    assert_eq!(run.stderr, "", "ngspice's chatter belongs in the log");
    let row = |name: &str| {
        let line = run.stdout.lines().find(|line| line.starts_with(name)).expect(name);
        (
            line.split_whitespace().nth(2).and_then(|word| word.parse().ok()).expect(line),
            line.ends_with("pass"),
        )
    };
    for (name, drain) in [("VTXNL", 1), ("VTXNN42", 5), ("VTXNS15", 9), ("VTSNSN15", 13)] {
        let (volts, passes) = row(name);
        assert_within(name, volts, intercept(&gate_sweep(&netlist, drain, VDS, 1.8)) - VDS / 2.0, 5e-3);
        // The typical corner itself puts this one 2 mV above its limit.
        assert!(passes || name == "VTXNN42", "{}", run.stdout);
    }
    let (milliamps, passes) = row("IDSNS15");
    let expected = 1e3 * gate_sweep(&netlist, 9, 1.8, 1.8).last().expect("a curve")[1];
    assert_within("IDSNS15", milliamps, expected, 0.005 * expected);
    assert!(passes);
}
