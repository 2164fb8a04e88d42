//! KTXE_RP and KTXE_AT, on the example plans. Site 2 of slot 2 is the one bad die.

use std::collections::BTreeSet;

use lpt_tests::Run;

use crate::faults::{assert_survives_kills, with_countdown};
use crate::project::{Project, Wafer, assert_has, outlines, said};

const USUAL: &str = "1:r 2:r 3:r 4:r";

fn examples() -> Project {
    Project::copy_of("c_examples/adaptive")
}

fn run(project: &Project, plan: &str, flags: &[&str]) -> Vec<Wafer> {
    project.plan(plan).args(flags).succeed();
    project.wafers()
}

#[test]
fn each_wafer_gets_its_own_sites_from_each_zone() {
    let project = examples().edit("tester.toml", "slots = [1, 2, 3, 4]", "");
    let draws = |text: &str| -> Vec<Vec<String>> {
        let ids = |wafer: Wafer| wafer.sites.into_iter().map(|site| site.id).collect();
        run(&project, "zones.cpf", &["-u", text]).into_iter().map(ids).collect()
    };
    let wafers = draws("sites=2 EDGE=3");
    for sites in &wafers {
        let zones: String = sites.iter().map(|id| &id[..1]).collect();
        assert_eq!((&*zones, sites.iter().collect::<BTreeSet<_>>().len()), ("cceee", 5));
    }
    assert!(wafers.iter().collect::<BTreeSet<_>>().len() > 15, "25 draws from 560 seldom repeat");
    assert_eq!(wafers.iter().flatten().collect::<BTreeSet<_>>().len(), 13, "every site is drawn some time");
    assert_eq!(draws("sites=2 EDGE=3"), wafers);
    assert_ne!(draws("sites=2 EDGE=3 seed=1"), wafers);
    assert_eq!(draws("CENTRE=99,EDGE=0")[0], ["c1", "c2", "c3", "c4", "c5"]);
    project.plan("zones.cpf").args(["-u", "sites=many"]).finish().failed_with("needs a number of sites");
}

#[test]
fn the_plans_own_description_and_wafer_plan_come_back() {
    let project = examples()
        .append("common.uap", "UAP_ENGINE_EXIT,testlib,show_zones()\nUAP_WAFER_BEGIN,testlib,show_zones()");
    let run = project.plan("zones.cpf").args(["-u", "EDGE=0", "--slots", "1"]).succeed();
    assert_eq!(said(&run), ["1 lines, 1 sites", "2 lines, 13 sites"]);
}

#[test]
fn a_failed_macro_is_repeated_on_the_nearest_alternate() {
    let project = examples();
    let wafers = run(&project, "alternate_site.cpf", &[]);
    let both = "1:r,leak 2:r,leak 3:r,leak 4:r,leak";
    assert_eq!(outlines(&wafers), [both, "1:r,leak 2:leak a2:r 3:r,leak 4:r,leak", both, both]);
    wafers[1].sites[2].assert_near("r", 1000.0);
}

#[test]
fn a_failure_is_logged_when_no_alternate_is_left() {
    let project = examples().edit("wafer.klf", "SPC,900,1100", "SPC,0,1");
    let wafer = &run(&project, "alternate_site.cpf", &[])[0];
    assert_eq!(wafer.outline(), "1:leak a1:r 2:leak a2:r 3:r,leak 4:r,leak");
}

#[test]
fn a_failure_adds_sites_to_its_wafer() {
    assert_eq!(
        outlines(&run(&examples(), "more_sites.cpf", &[])),
        [USUAL, "1:r 2:r 3:r 4:r m1:r m2:r m3:r", USUAL, USUAL]
    );
    for setting in ["KTXE_AT_min_failures,INT,2", "KTXE_AT_critical_only,INT,1"] {
        assert_eq!(
            outlines(&run(&examples().append("common.gdf", setting), "more_sites.cpf", &[])),
            [USUAL; 4]
        );
    }
}

#[test]
fn a_failure_adds_macros_to_the_rest_of_its_wafer() {
    assert_eq!(
        outlines(&run(&examples(), "more_tests.cpf", &[])),
        [USUAL, "1:r 2:r 3:r,leak 4:r,leak", USUAL, USUAL]
    );
}

#[test]
fn a_failure_gives_the_next_wafer_a_fuller_plan() {
    let fuller = "1:r,leak 2:r,leak 3:r,leak 4:r,leak";
    assert_eq!(outlines(&run(&examples(), "next_wafer.cpf", &[])), [USUAL, USUAL, fuller, USUAL]);
}

#[test]
fn every_mode_resumes_exactly() {
    let project = with_countdown(examples(), "common.uap");
    for (seed, mode) in (10..).zip(["zones", "alternate_site", "more_sites", "more_tests", "next_wafer"]) {
        assert_survives_kills(&project, &format!("{mode}.cpf"), seed);
    }
}

#[test]
fn a_sites_own_module_can_use_the_support_routines() {
    let project = examples().append(
        "common.uap",
        "UAP_SITE_CHANGE,testlib,own_adaptive(1)\nUAP_TEST_END,testlib,own_adaptive(0)",
    );
    let project =
        project.append("common.gdf", "KTXE_AT_debug,INT,1").edit("wafer.klf", "SPC,900,1100", "SPC,0,1");
    let project = project.with("own.cpf", "UAPdefaults,common.uap\nGlobal,common.gdf\n<EOH>\n2,,short.wpf");
    let run = project.plan("own.cpf").succeed();
    assert_eq!(said(&run)[..2], ["failed 1, logged 1", "moved 1"]);
    assert_has(&run.stderr, "KTXE_AT: a2");
    let wafer = &project.wafers()[0];
    assert_eq!(wafer.outline(), "1:r,r a2:r,r 3:r,r 4:r,r");
    wafer.sites[1].assert_near("r", 1000.0);
}

#[test]
fn made_up_results_have_the_stated_spread_and_repeat() {
    let project = Project::new().append("a.ktm", "double even[1], rare[1];\nmade_up(even, rare);");
    let project = project.edit("tester.toml", "slots = [1, 2, 4]", "");
    let wafers = project.run();
    let values =
        |id: &'static str| wafers.iter().flat_map(|wafer| &wafer.sites).map(move |site| site.value(id));
    assert!(values("even").all(|value| (10.0..=20.0).contains(&value)));
    // Four standard errors of a hundred draws.
    assert!((values("even").sum::<f64>() / 100.0 - 15.0).abs() < 1.16);
    assert!((values("rare").sum::<f64>() / 100.0 - 1.25).abs() < 0.174);
    assert_eq!(project.run(), wafers);
}

#[test]
fn a_plan_that_would_fail_at_its_first_bad_site_is_refused_at_the_start() {
    let project =
        examples().edit("alternate_site.cpf", "UAP_SITE_END,KTXE_AT,KTXE_AT_alternate_site_site_end()\n", "");
    project.plan("alternate_site.cpf").finish().failed_with("need each other");
    let project = project.append("common.gdf", "KTXE_AT_more_pattern,CHAR_P,NONE").edit(
        "more_tests.cpf",
        "UAP_SITE_END",
        "UAP_TEST_END",
    );
    project.plan("more_sites.cpf").finish().failed_with("no pattern `NONE`");
    project.plan("more_tests.cpf").finish().failed_with("belongs at UAP_SITE_END");
}

#[test]
fn the_routines_do_the_same_when_a_module_calls_them() {
    let through_c = |line: &str| match line.split(',').collect::<Vec<_>>()[..] {
        [point, "KTXE_AT" | "KTXE_RP", call] => {
            format!("{point},testlib,from_c(\"{}\")\n", call.replace("()", ""))
        }
        _ => format!("{line}\n"),
    };
    for plan in ["zones.cpf", "alternate_site.cpf", "more_sites.cpf", "more_tests.cpf", "next_wafer.cpf"] {
        let project = examples();
        let direct = outlines(&run(&project, plan, &["-u", "sites=2"]));
        for file in [plan, "common.uap"] {
            project.write(file, project.read(file).lines().map(through_c).collect::<String>());
        }
        assert_has(&project.read(plan), "from_c");
        assert_eq!(outlines(&run(&project, plan, &["-u", "sites=2"])), direct, "{plan}");
    }
}
