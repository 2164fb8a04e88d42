//! `--jobs`.

use lpt_tests::{Finished, Run};

use crate::faults::misbehaving;
use crate::project::{Project, assert_has, said};

const ALONE: &str = "the wafers are tested one at a time, because ";

/// The lot file and what is printed must be those of one process.
fn in_jobs(project: &Project) -> Finished {
    let (alone, lot) = (project.lot().succeed(), project.data("L1.kdf"));
    let _ = std::fs::remove_file(project.path("count"));
    let run = project.lot().args(["--jobs", "2"]).succeed();
    assert_eq!((project.data("L1.kdf"), said(&run)), (lot, said(&alone)));
    let table = |run: &Finished| {
        Vec::from_iter(run.stdout.lines().filter(|it| !it.starts_with("Tester")).map(str::to_owned))
    };
    assert_eq!(table(&run), table(&alone));
    assert!(!project.path("L1.jobs").exists());
    run
}

#[test]
fn wafers_that_share_nothing_are_tested_apart() {
    let project = Project::new().edit("wafer.klf", "AF,N", "AF,S").hook("TEST_DATA_LOG", "show_results()");
    let project = project
        .append("a.ktm", "dpAddData(\"kept\", DOUBLE, *ra);")
        .hook("LOT_END", "dpPrintData(\"kept\", DOUBLE)");
    assert!(!in_jobs(&project).stderr.contains(ALONE));
    let zones = Project::copy_of("c_examples/adaptive");
    zones.write("lot.cpf", zones.read("zones.cpf"));
    in_jobs(&zones);
}

#[test]
fn whatever_one_wafer_leaves_for_the_next_is_noticed() {
    let counting = Project::new()
        .append("common.gdf", "count,DOUBLE,0")
        .append("a.ktm", "count = count + 1;\n*ra = count;");
    let remembering = Project::new()
        .edit("a.ktm", "testlib,", "testlib,memolib,")
        .append("a.ktm", "remember(recall() + 1, 0);\n*ra = recall();");
    let next_plan = Project::copy_of("c_examples/adaptive");
    next_plan.write("lot.cpf", next_plan.read("next_wafer.cpf"));
    for (project, cause) in [
        (counting, "a wafer reads pool items that an earlier one changed"),
        (remembering, "a module keeps data in the static variables of libmemolib.so"),
        (Project::new().hook("WAFER_END", "edit(\"comment\")"), "a module edits the pool's `lot`"),
        (Project::new().hook("WAFER_BEGIN", "put_comment()"), "a module reads or edits the lot file"),
        (Project::new().outside("draw"), "a module draws random numbers"),
        (
            Project::new().outside("count_in_environment"),
            "a module draws random numbers or changes the environment",
        ),
        (Project::new().outside("count_in_file"), "liboutsidelib.so calls fopen"),
        (next_plan, "a module changes the plan, the limits or the comment"),
    ] {
        assert_has(&in_jobs(&project).stderr, &format!("{ALONE}{cause}"));
    }
}

#[test]
fn a_fault_in_a_worker_ends_the_lot_as_it_would_have_ended() {
    for (fault, message) in [("null", "SIGSEGV"), ("exit", "exit(0)"), ("hang", "a hang")] {
        let project = misbehaving();
        let run = project
            .lot()
            .env("FAULT", fault)
            .args(["--jobs", "2", "--timeout", "3"])
            .finish()
            .failed_with(message);
        assert_has(&run.stderr, "on wafer OCR-2 at site 3");
        project.lot().args(["--resume", "--jobs", "2"]).succeed();
        let resumed = project.data("L1.kdf");
        project.run();
        assert_eq!(resumed, project.data("L1.kdf"), "{fault}");
    }
}
