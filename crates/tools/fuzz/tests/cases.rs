//! Replays `fuzz/cases/<target>/`. A case named `ok-*` must be accepted, and any other refused.

use std::fs;

use lpt_tests::{Sandbox, root};

#[test]
fn every_kept_case_gets_its_verdict() {
    let (scratch, mut wrong) = (Sandbox::new(), Vec::new());
    for (name, target) in lpt_fuzz::TARGETS {
        let cases = fs::read_dir(root().join("fuzz/cases").join(name)).expect("each target has cases");
        for case in cases.map(Result::unwrap) {
            // Shown if the target panics.
            println!("{}", case.path().display());
            let verdict = target(&fs::read(case.path()).unwrap(), scratch.dir());
            if verdict.is_ok() != case.file_name().to_string_lossy().starts_with("ok-") {
                wrong.push(format!("{name}/{}: {verdict:?}", case.file_name().display()));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_netlist_cannot_include_a_file_from_outside_the_scratch_directory() {
    let sandbox = Sandbox::new();
    let outside = sandbox.write("outside.inc", "r1 p1 0 1k\n");
    let (_, target) = lpt_fuzz::TARGETS.iter().find(|(name, _)| *name == "netlist").unwrap();
    for name in [outside.to_str().unwrap(), "../outside.inc", "..\\outside.inc"] {
        let refusal = target(format!("title\n.INCLUDE\n+ {name}\n").as_bytes(), sandbox.dir()).unwrap_err();
        assert!(refusal.to_string().contains("No such file"), "{refusal}");
    }
}
