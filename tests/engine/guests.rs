//! Modules and macros that use the prober, the lot file and the pool behind the engine's back.

use lpt_tests::Run;

use crate::project::{Project, WHOLE_WAFER, assert_has, outlines};

const DUAL_SITE: &str = "[dual_site]\npin_offset = 32\ndie_offset = [1, 0]";

#[test]
fn each_subsite_starts_on_its_pads_whatever_modules_did_before() {
    for (point, call) in [
        ("SITE_CHANGE", "PrAutoAlign()"),
        ("SITE_CHANGE", "PrChuck(PR_CHUCK_DOWN)"),
        ("SITE_CHANGE", "PrRelMove(1.1, 0.5)"),
        ("SUBSITE_END", "PrMove(1, 0, 0)"),
        ("POST_PROBER_INIT", "PrSetUnits(PR_ENGLISH)"),
    ] {
        let wafers = Project::new().only_slot(2).hook(point, call).run();
        assert_eq!(outlines(&wafers), [WHOLE_WAFER], "{call}");
        for site in &wafers[0].sites {
            site.assert_near("ra", if site.id == "2" { 500.0 } else { 1000.0 });
            site.assert_near("rb", 250.0);
        }
    }
}

#[test]
fn within_a_subsite_lifted_probes_stay_lifted_and_are_reported() {
    let lifted = Project::new().only_slot(1).hook("SUBSITE_CHANGE", "PrChuck(PR_CHUCK_DOWN)");
    assert_has(&lifted.lot().succeed().stdout, "a.ktm ran after a module had moved or lifted the probes");
    // The module divides the compliance code by its 1 mA.
    lifted.wafers()[0].sites[0].assert_near("ra", 7e22 / 1e-3);
    let restored = lifted.hook("SUBSITE_CHANGE", "PrChuck(PR_CHUCK_UP)");
    assert!(!restored.lot().succeed().stdout.contains("Warning"));
}

#[test]
fn a_modules_own_lot_neither_enters_nor_ends_the_engines() {
    for point in ["POST_LOT_INFO", "SITE_END", "WAFER_END"] {
        let project = Project::new().hook(point, "side_lot()");
        assert_has(&project.lot().succeed().stderr, "ktxe began this lot");
        assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER; 3], "{point}");
    }
}

#[test]
fn a_modules_comment_stands() {
    let project = Project::new().hook("WAFER_BEGIN", "put_comment()");
    project.lot().args(["-c", "from the flag"]).succeed();
    assert_has(&project.read("L1.kdf"), "COM,from a module\n");
}

#[test]
fn a_result_that_a_module_logs_is_judged() {
    let project = Project::new()
        .append("wafer.klf", "ID,own\nSPC,0,1\nAF,W\nAL,SPC\n<EOL>")
        .append("a.ktm", "log_own(\"own\", 5);")
        .only_slot(1);
    assert_has(&project.lot().succeed().stdout, "abandoned: own = 5e0 is outside its SPC limits");
    assert_eq!(outlines(&project.wafers()), ["1:own,ra"]);
}

#[test]
fn a_dialogs_abort_ends_the_run() {
    let project =
        Project::new().hook("WAFER_BEGIN", "YesNoAbortMsgDlg(\"Right card?\")").with("answers", "abort\n");
    project.lot().env("LPT_ANSWERS", "answers").finish().failed_with("YesNoAbortMsgDlg returned KI_ABORT");
}

/// In slot 2, the second die of the first touchdown has half the resistance.
#[test]
fn two_dies_keep_their_pool_items_logs_and_aborts_apart() {
    let sharing = Project::new()
        .append("a.ktm", "dpAddData(\"kept\", DOUBLE, *ra);\nlog_own(\"own\", *ra);")
        .append("b.ktm", "double back[1];\n*back = kept;");
    let wafers = sharing.only_slot(2).append("tester.toml", DUAL_SITE).run();
    assert_eq!(wafers[0].sites.len(), 4);
    for site in &wafers[0].sites {
        let ohms = if site.id == "2" { 500.0 } else { 1000.0 };
        ["ra", "own", "back"].into_iter().for_each(|id| site.assert_near(id, ohms));
    }

    let aborting = Project::new().append("a.ktm", "abort_site_below(*ra, 900);");
    let wafers = aborting.only_slot(2).append("tester.toml", DUAL_SITE).run();
    assert_eq!(outlines(&wafers), ["1:ra,rb 2:ra 3:ra,rb 4:ra,rb"]);
}
