//! The demo plan, unchanged, on the rack.

use std::path::Path;
use std::process::{Command, Stdio};

use lpt_tests::{Run, root};

use crate::rack::{Owned, Rack, eventually};

const TESTER: &str = "c_examples/demo/tester.toml";

fn demo_rack() -> Rack {
    let mut rack = Rack::serve(TESTER, &[]);
    // A real prober is not told the lot's name, which seeds the simulated wafers.
    rack.control("lot DEMO");
    rack.sandbox.command("cp").arg("-R").arg(root().join("c_examples/demo/usrlib")).arg(".").succeed();
    rack.sandbox.kte().env("KI_KULT_PATH", "usrlib").args(["build", "demolib"]).succeed();
    rack
}

/// Tests the first wafer, and logs it in `directory`.
fn ktxe(rack: &Rack, config: &Path, directory: &str) -> Command {
    std::fs::create_dir(rack.sandbox.path(directory)).unwrap();
    let mut ktxe = rack.drive(rack.sandbox.ktxe());
    for kind in ["CPF", "WPF", "WDF", "KTM", "PCF", "GDF", "KLF"] {
        ktxe.env(format!("KI_KTXE_{kind}"), root().join("c_examples/demo/plans"));
    }
    ktxe.env("LPT_CONFIG", config).env("KI_KULT_PATH", "usrlib").env("KI_KTXE_KDF", directory);
    ktxe.args(["-cpf", "demo.cpf", "-i", "DEMO", "--slots", "1"]);
    ktxe
}

#[test]
fn it_logs_the_same_lot_as_on_the_simulator() {
    let mut rack = demo_rack();
    ktxe(&rack, &root().join(TESTER), "simulator").succeed();
    ktxe(&rack, &rack.config(), "rack").succeed();
    let lots = ["simulator/DEMO.slots-01.kdf", "rack/DEMO.slots-01.kdf"];
    let comparison = rack.sandbox.kte().arg("diff").args(lots).args(["--rel", "0.1%"]).succeed();
    let compared =
        comparison.stdout.lines().find_map(|line| line.split_once(" results compared")?.0.parse().ok());
    assert!(compared > Some(1000), "{}", comparison.stdout);
    assert_eq!(rack.control("outputs"), "");
    rack.assert_well_treated();
}

#[test]
fn a_run_that_is_signalled_leaves_the_outputs_off() {
    for signal in [libc::SIGTERM, libc::SIGSEGV] {
        let mut rack = demo_rack();
        let mut command = ktxe(&rack, &rack.config(), "rack");
        let mut run = Owned(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        eventually("a source comes on", || !rack.control("live").is_empty());
        run.signal(signal);
        assert!(!run.wait().success());
        assert_eq!(rack.control("outputs"), "", "signal {signal}");
    }
}
