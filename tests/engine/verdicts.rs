//! `ktxe`, the lot file and `kte summary` say the same of a lot.

use lpt_tests::{Finished, Run};

use crate::faults::misbehaving;
use crate::project::{Project, WHOLE_WAFER, assert_has, outlines};

/// The sites, passes, failures and yield of the closing summary.
fn total(run: &Finished) -> String {
    let line = run.stdout.lines().find_map(|line| line.strip_prefix("total")).expect(&run.stdout);
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn gate(project: &Project, lot: &str, least: &str) -> Finished {
    project.kte().args(["summary", lot, "--min-yield", least]).finish()
}

#[test]
fn a_half_tested_die_never_passes() {
    // Pads B of the die at the wafer's edge are off the wafer.
    let project = Project::new().only_slot(1).edit("wafer.wdf", "2,1,0\n3,2,0\n4,0,1\n", "2,7,0\n");
    let project = project.edit("wafer.wdf", "B,1.1,0.5", "B,21.1,0.5");
    let run = project.lot().succeed();
    assert_eq!(
        (outlines(&project.wafers()), total(&run)),
        (vec!["1:ra,rb 2:ra".to_owned()], "2 1 1 50.0%".to_owned())
    );
    assert_has(&gate(&project, "L1.kdf", "50").succeeded().stdout, "Yield 50.0%");
    assert!(!gate(&project, "L1.kdf", "51").status.success());
}

#[test]
fn an_unfinished_lot_says_so_without_its_record() {
    let project = misbehaving();
    project.lot().env("FAULT", "exit").finish().failed_with("exit(0)");
    project.write("copy.kdf", project.read("L1.kdf"));
    gate(&project, "copy.kdf", "0").failed_with("unfinished");
    std::fs::remove_file(project.path("L1.resume")).unwrap();
    project.lot().arg("--resume").succeed();
    assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER; 3]);
    gate(&project, "L1.kdf", "0").succeeded();
}

#[test]
fn a_value_is_judged_as_it_is_logged() {
    // With five digits 1000.04 is logged as 1000, and 1000.06 as 1000.1.
    for (ohms, outline, verdict) in
        [("1000.04", "1:ra,rb", "1 1 0 100.0%"), ("1000.06", "1:ra", "1 0 1 0.0%")]
    {
        let project = Project::new().only_slot(1).edit("wafer.wdf", "2,1,0\n3,2,0\n4,0,1\n", "");
        let project =
            project.edit("wafer.klf", "SPC,900,1100", "SPC,900,1000").edit("wafer.klf", "AF,N", "AF,S");
        let project = project.append("a.ktm", &format!("*ra = {ohms};"));
        assert_eq!(total(&project.lot().succeed()), verdict);
        assert_eq!(outlines(&project.wafers()), [outline]);
        assert_eq!(gate(&project, "L1.kdf", "100").status.success(), outline.contains("rb"));
    }
}

#[test]
fn limits_that_a_module_has_edited_are_on_record() {
    let project = Project::new().hook("WAFER_BEGIN", "edit(\"widen\")");
    let run = project.lot().succeed();
    assert_eq!(total(&run), "12 12 0 100.0%");
    assert_has(&run.stdout, "modules changed the limits");
    gate(&project, "L1.kdf", "0").failed_with("limits");
}

#[test]
fn each_wafer_is_judged_by_its_own_limits_or_by_none() {
    let project = Project::new().edit("lot.cpf", "ALL,,wafer.wpf", "1,,wafer.wpf\n2,,free.wpf\n4,,tight.wpf");
    project.write("free.wpf", project.read("wafer.wpf").replace("Limits,wafer.klf\n", ""));
    project.write("tight.wpf", project.read("wafer.wpf").replace("wafer.klf", "tight.klf"));
    project.write("tight.klf", project.read("wafer.klf").replace("200,300", "1,2"));
    assert_eq!(total(&project.lot().succeed()), "12 4 4 50.0%");
    assert_has(&gate(&project, "L1.kdf", "50").succeeded().stdout, "Yield 50.0%");
}

#[test]
fn a_lot_is_marked_by_the_tester_that_is_open() {
    let project = Project::new();
    project.write("results/.keep", "");
    let program = project.compile("tests/engine/moves_away.c");
    project.configured(project.command(program)).succeed();
    assert_has(&project.kte().args(["summary", "results/L.kdf"]).succeed().stdout, "SIMULATED");
}

#[test]
fn a_retest_clears_only_the_gaps_that_it_fills() {
    let retest = |project: &Project, flags: &[&str]| {
        project.lot().arg("--append").args(flags).succeed();
        gate(project, "L1.kdf", "100").status.success()
    };
    let aborting = |action: &str| {
        let project = Project::new().only_slot(1).edit("wafer.klf", "AF,N", action);
        let sound = project.read("a.ktm");
        let project = project.append("a.ktm", "*ra = 1;");
        project.lot().succeed();
        project.with("a.ktm", &sound)
    };
    let project = aborting("AF,W");
    project.write("one.wdf", project.read("wafer.wdf").replace("2,1,0\n3,2,0\n4,0,1\n", ""));
    assert_eq!([retest(&project, &["-w", "one.wdf"]), retest(&project, &[])], [false, true]);

    let project = aborting("AF,S");
    let whole = project.read("wafer.wpf");
    let project = project.edit("wafer.wpf", "b.ktm,GRID\n", "");
    assert_eq!([retest(&project, &[]), retest(&project.with("wafer.wpf", &whole), &[])], [false, true]);
}

#[test]
fn a_resumed_run_knows_the_limits_that_modules_had_edited() {
    let project = misbehaving().hook("WAFER_BEGIN", "edit(\"widen\")");
    project.lot().env("FAULT", "exit").finish().failed_with("exit(0)");
    assert_eq!(total(&project.lot().arg("--resume").succeed()), "12 12 0 100.0%");
}

#[test]
fn a_resumed_run_says_that_static_variables_are_lost() {
    for (code, is_lost) in [("recall();", false), ("remember(*ra, 0);", true)] {
        let project = misbehaving().edit("a.ktm", "testlib,", "testlib,memolib,").append("a.ktm", code);
        project.lot().env("FAULT", "exit").finish().failed_with("exit(0)");
        let said = project.lot().arg("--resume").succeed().stdout;
        assert_eq!(said.contains("static variables of libmemolib.so start afresh"), is_lost, "{said}");
    }
}

#[test]
fn a_planned_wafer_that_is_not_in_the_cassette_is_a_gap() {
    let project = Project::new().edit("lot.cpf", "ALL,,", "3,,wafer.wpf\n1,,");
    assert_eq!(total(&project.lot().succeed()), "4 4 0 100.0%");
    assert_has(&gate(&project, "L1.kdf", "50").succeeded().stdout, "The wafer in slot 3 was skipped");
    assert!(!gate(&project, "L1.kdf", "51").status.success());
    project.lot().args(["--slots", "1"]).succeed();
    assert_has(&project.read("L1.slots-01.kdf"), "PRT,slots 1,of 1 3");

    let project = misbehaving();
    project.lot().env("FAULT", "exit").finish().failed_with("exit(0)");
    let project = project.edit("tester.toml", "slots = [1, 2, 4]", "slots = [1, 2]");
    assert_has(&project.lot().arg("--resume").succeed().stdout, "the wafer in slot 4 has gone");
    assert_has(&project.read("L1.kdf"), "GAP,skipped wafer,unreached,,1,4,0,its slot is empty");
}

#[test]
fn a_run_that_is_resumed_under_other_limits_says_so() {
    let project = misbehaving();
    project.lot().env("FAULT", "exit").finish().failed_with("exit(0)");
    let project = project.edit("wafer.klf", "SPC,900,1100", "SPC,400,1100");
    let said = project.lot().arg("--resume").succeed().stdout;
    assert!(said.lines().any(|line| line.starts_with("Warning: ") && line.contains("wafer.klf")), "{said}");
}
