//! Finding a plan's files, and what is said when one is doubtful.

use std::fs;

use lpt_tests::{Finished, Run};

use crate::project::{Project, assert_has};

/// A plan that draws no warning.
fn sound() -> Project {
    Project::new().hook("LOT_END", "say(\"done\")")
}

fn check(project: &Project, arguments: &[&str]) -> Finished {
    project
        .configured(project.kte())
        .env("KIHOME", project.path("home"))
        .arg("check")
        .args(arguments)
        .finish()
}

/// Checks that `kte check` has exactly one thing to say about the plan, and whether that is an error.
#[track_caller]
fn assert_says(project: &Project, arguments: &[&str], message: &str) -> Finished {
    let run = check(project, arguments);
    let faults: Vec<_> = run.stderr.lines().filter(|line| !line.starts_with("the plan has")).collect();
    assert!(faults.len() == 1 && faults[0].contains(message), "not just `{message}`:\n{}", run.stderr);
    assert_eq!(run.status.success(), !message.contains("error:"), "{run:#?}");
    run
}

#[test]
fn a_limit_that_cannot_be_read_is_a_plan_error() {
    for (old, new, message) in [
        ("SPC,900,1100", "SPC,900,5,1100,5", "wafer.klf:7: error: more fields than the pair"),
        ("SPC,900,1100", "SPC,900,1k1", "wafer.klf:7: error: \"1k1\" is not a number"),
        ("SPC,900,1100", "SPC;900;1100", "wafer.klf:7: error: the line \"SPC;900;1100\" sets nothing"),
        ("ID,ra", "\"ID,ra\"", "wafer.klf:4: error: the whole line is in quotes"),
        ("<EOH>", "<EOH>;;", "wafer.klf:3: error: lines end in \";\""),
        ("300\n<EOL>", "300", "wafer.klf:10: error: the file is cut off"),
    ] {
        let project = sound().edit("wafer.klf", old, new);
        assert_says(&project, &["lot.cpf"], message);
        project.lot().finish().failed_with("nothing was tested");
    }
    let project = sound().with("wafer.klf", "Version,1.0\n<EOH>\n");
    assert_says(&project, &["lot.cpf"], "error: the file holds no limit");
}

#[test]
fn equal_repeated_limits_draw_no_warning() {
    let project = sound().append("wafer.klf", "ID,rb\nNAM,the other subsite\nSPC,2e2,300\n<EOL>");
    assert_eq!(check(&project, &["lot.cpf"]).succeeded().stderr, "");
    let project = project.edit("wafer.klf", "2e2", "2e1");
    assert_says(&project, &["lot.cpf"], "warning: a second record for \"rb\" has other limits");
}

#[test]
fn a_file_taken_in_place_of_a_missing_one_is_named() {
    let project = sound().edit("wafer.wpf", "wafer.klf", "/opt/oldtester/tight/wafer.klf");
    project.write("tight/wafer.klf", project.read("wafer.klf"));
    let doubt = "wafer.wpf:4: warning: `/opt/oldtester/tight/wafer.klf` is not there, so wafer.klf is used; \
                 there is also tight/wafer.klf";
    assert_has(&assert_says(&project, &["lot.cpf"], doubt).stdout, "limits: wafer.klf");
    assert_eq!(project.lot().succeed().stderr.matches(doubt).count(), 1);
}

#[test]
fn paths_work_as_other_machines_wrote_them() {
    for (name, taken, doubt) in [
        ("$KIHOME/plans/far.wdf", "home/plans/far.wdf", None),
        ("${KIHOME}\\plans\\far", "home/plans/far.wdf", None),
        ("home\\plans\\far.wdf", "home/plans/far.wdf", None),
        ("C:\\tester\\plans\\wafer.wdf", "wafer.wdf", Some("is not there, so wafer.wdf is used")),
        ("$NO_SUCH_HOME/wafer.wdf", "wafer.wdf", Some("($NO_SUCH_HOME is not set)")),
        ("HOME/Plans/FAR.WDF", "home/plans/far.wdf", Some("which differs in letter case")),
    ] {
        let project = sound().edit("wafer.wpf", "wafer.wdf", name);
        project.write("home/plans/far.wdf", project.read("wafer.wdf"));
        let run = doubt.map_or_else(
            || check(&project, &["lot.cpf"]),
            |doubt| assert_says(&project, &["lot.cpf"], doubt),
        );
        assert_has(&run.stdout, &format!("{taken}\n"));
        assert_eq!(run.stderr.is_empty(), doubt.is_none(), "{run:#?}");
    }
}

#[test]
fn gzipped_limits_are_found_by_their_plain_name() {
    let project = sound();
    project.command("gzip").arg("wafer.klf").succeed();
    assert_has(&check(&project, &["lot.cpf"]).succeeded().stdout, "limits: wafer.klf.gz");
}

#[test]
fn the_cause_is_said_first_and_once() {
    let project = sound();
    project.write("semi.wdf", project.read("wafer.wdf").replace(',', ";"));
    project.write("renamed.klf", "TYP,KDF V1.2\n<EOH>\n");
    for (arguments, message) in [
        (&["wafer.klf"][..], "wafer.klf: error: this is a limits file, not a cassette plan"),
        (&["wafer.wpf"], "wafer.wpf: error: this is a wafer plan, not a cassette plan"),
        (&["card.pcf"], "card.pcf: error: this is a probe card file, not a cassette plan"),
        (&["lot.cpf", "-l", "wafer.wdf"], "error: this is a wafer description, not a limits file"),
        (&["lot.cpf", "-l", "renamed.klf"], "error: this is a lot file, not a limits file"),
        (&["lot.cpf", "-w", "semi.wdf"], "semi.wdf:2: error: fields are separated by \";\""),
    ] {
        assert_says(&project, arguments, message);
    }
    fs::remove_file(project.path("card.pcf")).unwrap();
    assert_says(&project, &["lot.cpf"], "error: cannot find `card.pcf`");
}

#[test]
fn names_and_places_that_may_be_slips_are_warned_of() {
    for (file, old, new, message) in [
        (
            "wafer.wdf",
            "4,0,1",
            "4,2,0",
            "wafer.wdf:17: warning: site `4` is at 2,0, and so is site `3` on line 16",
        ),
        ("wafer.wdf", "4,0,1", "3,0,1", "wafer.wdf:17: warning: site `3` is also on line 16"),
        ("wafer.wdf", "A,0,0", "A,0,0\na,1,1", "warning: subsite `a` differs only in case from `A`"),
        ("wafer.klf", "ID,ra", "ID,RA", "wafer.klf: warning: ra has no limits: the limits file spells it RA"),
        ("wafer.klf", "ID,rb", "ID,RB\n<EOL>\nID,rb", "warning: \"rb\" differs from \"RB\" only in case"),
        ("lot.cpf", "ALL,,", "1,w1,wafer.wpf\n2,W1,", "warning: wafer W1 differs only in case from w1"),
    ] {
        assert_says(&sound().edit(file, old, new), &["lot.cpf"], message);
    }
    let project = sound().edit("wafer.wdf", "<EOSITES>", "Pattern,RIM\nedge,2,0\n<EOSITES>");
    assert_eq!(check(&project, &["lot.cpf"]).succeeded().stderr, "");
    assert_says(&project.edit("wafer.wpf", "b.ktm,GRID", "b.ktm,RIM"), &["lot.cpf"], "site `edge` is at 2,0");
    let project = sound().with("WAFER.KLF", "");
    assert_says(
        &project,
        &["lot.cpf"],
        "wafer.klf is used, and WAFER.KLF differs from it only in letter case",
    );
}
