//! Two dies at a touchdown. In slot 2, die 2 has 500 ohms on pads A where the others have 1000.

use lpt_tests::{Finished, Run};

use crate::project::{Project, Wafer, assert_has, outlines};

fn dual() -> Project {
    let project = Project::new().only_slot(2).edit("wafer.wdf", "4,0,1", "4,3,0");
    let project =
        project.edit("a.ktm", "testlib,", "testlib,memolib,").edit("b.ktm", "testlib,", "testlib,memolib,");
    project.append("tester.toml", "[dual_site]\npin_offset = 32\ndie_offset = [1, 0]")
}

/// Returns the wafer, the run and the number of moves to a die.
fn run(project: &Project) -> (Wafer, Finished, usize) {
    let run = project.lot().env("LPT_TRACE", "trace").succeed();
    (project.wafers().remove(0), run, project.read("trace").matches("move_to_die").count())
}

#[track_caller]
fn assert_own(wafer: &Wafer, id: &str) {
    for site in &wafer.sites {
        site.assert_near(id, if site.id == "2" { 500.0 } else { 1000.0 });
    }
}

fn passing_on(project: Project, store: &str, load: &str) -> Project {
    project.append("a.ktm", store).append("b.ktm", &format!("double back[1];\n*back = {load};"))
}

#[test]
fn a_die_never_runs_a_macro_before_an_earlier_one_of_its_own() {
    let sharing = || {
        passing_on(dual().append("common.gdf", "kept,DOUBLE,-1"), "dpAddData(\"kept\", DOUBLE, *ra);", "kept")
    };
    // Die 2 is given up after a.ktm, so die 3 has no partner for b.ktm.
    let (wafer, ..) = run(&sharing().edit("wafer.klf", "AF,N", "AF,S"));
    assert_eq!(wafer.outline(), "1:ra,rb,back 2:ra 3:ra,rb,back 4:ra,rb,back");
    wafer.sites[2].assert_near("back", 1000.0);

    let fewer = sharing().edit("wafer.wdf", "<EOSITES>", "Pattern,FEW\n2,1,0\n<EOSITES>");
    let (wafer, ..) = run(&fewer.edit("wafer.wpf", "a.ktm,GRID", "a.ktm,FEW"));
    assert_eq!(wafer.sites[0].value("back"), -1.0);
    wafer.sites[1].assert_near("back", 500.0);
}

#[test]
fn static_variables_are_a_dies_own_and_the_cost_is_explained() {
    for uses_heap in [0, 1] {
        let (wafer, run, _) = run(&passing_on(dual(), &format!("remember(*ra, {uses_heap});"), "recall()"));
        assert_own(&wafer, "back");
        let why =
            "a.ktm tests one die at a time, because it keeps data in the static variables of libmemolib.so";
        assert_eq!(run.stderr.matches(why).count(), 1, "{}", run.stderr);
    }
}

#[test]
fn what_a_macro_finds_outside_its_library_is_what_one_site_would_find() {
    for (module, cause) in [
        ("draw", "it draws random numbers"),
        ("count_in_environment", "the environment"),
        ("count_in_lot", "the lot file"),
    ] {
        // Two macros, so that the order of the calls matters.
        let second = format!("double rd[1];\n*rd = {module}();");
        let project =
            dual().outside(module).edit("b.ktm", "testlib,", "testlib,outsidelib,").append("b.ktm", &second);
        let (wafer, said, _) = run(&project);
        assert_has(&said.stderr, cause);
        let single = project.read("tester.toml").split("[dual_site]").next().unwrap().to_owned();
        assert_eq!(wafer, run(&project.with("tester.toml", &single)).0, "{module}");
        assert_ne!(wafer.sites[1].value("rc"), wafer.sites[2].value("rc"), "{module}");
    }
}

#[test]
fn a_number_that_only_the_partner_would_draw_is_drawn_in_its_turn() {
    let project = passing_on(dual(), "draw_if_low(*ra);", "draw()");
    let project = project.edit("a.ktm", "testlib,", "testlib,outsidelib,").edit(
        "b.ktm",
        "testlib,",
        "testlib,outsidelib,",
    );
    let (wafer, said, _) = run(&project);
    assert_has(&said.stderr, "a.ktm tests one die at a time, because its library calls rand");
    let single = project.read("tester.toml").split("[dual_site]").next().unwrap().to_owned();
    assert_eq!(wafer, run(&project.with("tester.toml", &single)).0);
}

#[test]
fn memory_that_only_the_partner_would_touch_is_its_own() {
    let project = passing_on(dual(), "count_faults(*ra);", "count_faults(0)");
    let project = project.edit("a.ktm", "testlib,", "testlib,outsidelib,").edit(
        "b.ktm",
        "testlib,",
        "testlib,outsidelib,",
    );
    let (wafer, run, _) = run(&project.append("hooks.uap", "UAP_SITE_CHANGE,outsidelib,clear_faults()"));
    assert_eq!(Vec::from_iter(wafer.sites.iter().map(|site| site.value("back"))), [0.0, 1.0, 0.0, 0.0]);
    assert_has(&run.stderr, "a.ktm tests one die at a time, because its library can reach");
}

#[test]
fn the_order_of_the_dies_is_the_plans_wherever_their_partners_are() {
    // The first two dies of a row that runs against the second site show how the macros behave.
    for (order, moves) in [("1,0,0\n3,2,0\n2,1,0\n4,3,0", 2), ("4,3,0\n3,2,0\n2,1,0\n1,0,0", 3)] {
        let project = dual().edit("wafer.wdf", "1,0,0\n2,1,0\n3,2,0\n4,3,0", order);
        let (wafer, run, moved) = run(&passing_on(project, "dpAddData(\"kept\", DOUBLE, *ra);", "kept"));
        let ids: Vec<&str> = order.lines().map(|line| &line[..1]).collect();
        assert_eq!((Vec::from_iter(wafer.sites.iter().map(|site| &*site.id)), moved), (ids, moves));
        assert_own(&wafer, "back");
        assert!(!run.stderr.contains("one die at a time"), "{}", run.stderr);
    }
}

#[test]
fn an_access_point_measures_the_die_that_it_is_called_for() {
    let project = dual().with("again.ktm", "log_own(\"again\", ohms(hi, lo, iforce));\n/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION\ntestlib,\n*/");
    let project = project.edit("wafer.wpf", "b.ktm,GRID\n", "");
    for point in ["SITE_CHANGE", "TEST_END", "SITE_END"] {
        project.write("hooks.uap", format!("UAP_{point},,again.ktm\n"));
        assert_own(&run(&project).0, "again");
    }
}

#[test]
fn what_an_access_point_puts_in_the_pool_for_a_die_reaches_that_die() {
    let project = dual().append("common.gdf", "turn,DOUBLE,0").with("turn.ktm", "turn = turn + 1;");
    let project =
        project.append("hooks.uap", "UAP_SITE_CHANGE,,turn.ktm").append("a.ktm", "double n[1];\n*n = turn;");
    let (wafer, run, _) = run(&project);
    assert_eq!(Vec::from_iter(wafer.sites.iter().map(|site| site.value("n"))), [1.0, 2.0, 3.0, 4.0]);
    assert_own(&wafer, "ra");
    assert_has(&run.stderr, "because it reads data that other macros or access points change between dies");
}

#[test]
fn a_die_that_is_given_up_is_not_stressed_by_the_macros_that_it_skips() {
    let project = dual().edit("wafer.klf", "AF,N", "AF,S").edit("wafer.wdf", "3,2,0\n4,3,0\n", "");
    assert_eq!(outlines(&[run(&project).0]), ["1:ra,rb 2:ra"]);
    assert_eq!(
        project.read("trace").matches("\"second_site\"").count(),
        1,
        "only a.ktm's reading has a second die's"
    );
}

#[test]
fn pairs_resumes_and_edits_of_the_schedule_make_no_memory_errors() {
    let hooks = ["WAFER_BEGIN,lotlib,log_chuck()", "SITE_END,lotlib,spare_next()", "SITE_END,lotlib,fuse()"];
    let project = dual().with("hooks.uap", &hooks.map(|hook| format!("UAP_{hook}\n")).concat());
    let project =
        passing_on(project, "dpAddData(\"kept\", DOUBLE, *ra);", "kept").append("b.ktm", "remember(*rb, 1);");
    project.lot().env("COUNTDOWN", "3").env("SIGNAL", "9").finish();
    project.under_valgrind().arg("--resume").succeed();
    assert_eq!(
        outlines(&project.wafers()),
        ["CHUCK:temperature 1:ra,rb,back 2:ra,rb,back 3:rb,back 4:ra,rb,back"]
    );
}
