//! What the first release left on disk. Each file in `released/` was written by it, with the plan that its test makes.

use lpt_tests::{Run, root};

use crate::project::{Project, read_lot};

fn sample(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/engine/released").join(name)).unwrap()
}

#[test]
fn its_interrupted_lots_are_resumed_with_their_decisions() {
    let adaptive = || Project::copy_of("c_examples/adaptive");
    for (name, project, plan) in [
        ("skip", Project::new().edit("wafer.klf", "AF,N", "AF,5"), "lot.cpf"),
        ("abandon", Project::new().edit("wafer.klf", "AF,N", "AF,W"), "lot.cpf"),
        ("own_sites", Project::new().with("hooks.uap", "UAP_WAFER_BEGIN,lotlib,log_chuck()\n"), "lot.cpf"),
        ("alternate_site", adaptive(), "alternate_site.cpf"),
        ("more_sites", adaptive(), "more_sites.cpf"),
        ("more_tests", adaptive(), "more_tests.cpf"),
        ("next_wafer", adaptive(), "next_wafer.cpf"),
    ] {
        let outlines = || Vec::from_iter(project.wafers().iter().map(|wafer| wafer.outline()));
        project.plan(plan).succeed();
        let unbroken = outlines();
        project.write("L1.kdf", sample(&format!("{name}.kdf")));
        project.write("L1.resume", sample(&format!("{name}.resume")));
        // It is killed once more, so the place has to pass from the old notes to the new record.
        let fused = project.read(plan).replace("<EOUAP>", "") + "\nUAP_WAFER_END,lotlib,fuse()\n";
        project.write(plan, fused);
        assert!(
            !project
                .plan(plan)
                .arg("--resume")
                .env("COUNTDOWN", "1")
                .env("SIGNAL", "9")
                .finish()
                .status
                .success()
        );
        project.plan(plan).arg("--resume").succeed();
        assert_eq!(outlines(), unbroken, "{name}");
        let body =
            |text: &str| text.split_once("<EOH>\n").unwrap().1.rsplit_once("<EOS>\n").unwrap().0.to_owned();
        assert!(body(&project.read("L1.kdf")).starts_with(&body(&sample(&format!("{name}.kdf")))), "{name}");
    }
}

#[test]
fn its_traces_replay() {
    let one_wafer = || Project::new().only_slot(2).edit("wafer.klf", "AF,N", "AF,S");
    // That release reordered these dies, and paired b.ktm of the second with that of the third.
    let reversed = one_wafer().edit("wafer.wdf", "1,0,0\n2,1,0\n3,2,0\n4,0,1", "3,2,0\n2,1,0\n1,0,0\n0,-1,0");
    let reversed = reversed.edit("wafer.wdf", "<EOSITES>", "Pattern,FEW\n2,1,0\n3,2,0\n<EOSITES>");
    for (name, project) in
        [("single", one_wafer()), ("dual", reversed.edit("wafer.wpf", "a.ktm,GRID", "a.ktm,FEW"))]
    {
        project.write("old.jsonl", sample(&format!("{name}.jsonl")));
        project.lot().env_remove("LPT_CONFIG").env("LPT_REPLAY", "old.jsonl").succeed();
        assert_eq!(project.wafers(), read_lot(&sample(&format!("{name}.kdf"))), "{name}");
    }
}
