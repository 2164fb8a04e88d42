//! Access points, the pool's standard items and the engine functions.

use lpt_tests::Run;

use crate::project::{Project, WHOLE_WAFER, assert_has, outlines, said};

#[test]
fn the_points_come_in_order() {
    let lot_start = "PROG_ARGS CASSETTE_LOAD LOT_INFO PROBER_INIT ACCESS_WDF_INFO POST_PROBER_INIT WRITE_LOT_INFO POST_LOT_INFO";
    let subsite = "SUBSITE_CHANGE TEST_BEGIN TEST_END TEST_DATA_LOG SUBSITE_END";
    let wafer =
        format!("WAFER_PREPARE VALIDATE_OCR WAFER_BEGIN SITE_CHANGE {subsite} {subsite} SITE_END WAFER_END");
    let all = format!(
        "{lot_start} WAFERLOAD_STATUS POST_INITIAL_WAFER_LOAD {wafer} WAFERLOAD_STATUS {wafer} LOT_END ENGINE_EXIT"
    );
    let never = "WAFER_MISMATCH ALIGN_ERROR HANDLE_ABORT ABORT_EXIT_HDLR PRB_ERR_HDLR STATUS_CHANGE";
    let points: std::collections::BTreeSet<&str> = all.split(' ').chain(never.split(' ')).collect();
    assert_eq!(points.len(), 29);
    let project = Project::new().edit("wafer.wdf", "2,1,0\n3,2,0\n4,0,1\n", "").edit(
        "tester.toml",
        "[1, 2, 4]",
        "[1, 4]",
    );
    let project = project.edit("tester.toml", ", \"OCR-4\"", "");
    let project =
        points.iter().fold(project, |project, point| project.hook(point, &format!("say(\"{point}\")")));
    assert_eq!(said(&project.lot().succeed()).join(" "), all);
}

#[test]
fn defaults_run_before_the_plans_own_calls_and_a_macro_can_stand_in() {
    let project = Project::new()
        .only_slot(1)
        .hook("LOT_END", "say(\"default\")")
        .with("end.ktm", "dpPrintData(\"iforce\", DOUBLE);");
    let project =
        project.edit("lot.cpf", "<EOUAP>", "UAP_LOT_END,testlib,say(\"own\")\nUAP_LOT_END,,end.ktm\n<EOUAP>");
    let run = project.lot().succeed();
    assert_eq!(said(&run), ["default", "own"]);
    assert_has(&run.stdout, "iforce");
}

#[test]
fn modules_see_the_standard_items() {
    let project =
        Project::new().only_slot(2).hook("PROGRAM_ARGS", "show_lot()").hook("TEST_DATA_LOG", "show_results");
    let run = project.lot().args(["-u", "my text"]).succeed();
    let said = said(&run);
    assert_eq!(
        said[..2],
        ["lot L1 L1, ktxe lot.cpf, arg my text, die 10, first slot 2, plan lot.cpf", "directories 1"]
    );
    assert_eq!(said[4..6], ["OCR-2 2 1,0 A a.ktm ra 500 of 1100", "OCR-2 2 1,0 B b.ktm rb 250 of 300"]);
}

#[test]
fn a_modules_edits_take_effect() {
    let edits = [
        ("PROGRAM_ARGS", "last hook"),
        ("LOT_END", "never"),
        ("WAFER_END", "comment"),
        ("VALIDATE_OCR", "ocr"),
        ("WAFER_BEGIN", "wafer id"),
        ("WAFER_BEGIN", "skip site 3"),
        ("SITE_CHANGE", "site id"),
        ("TEST_END", "double"),
    ];
    let project = edits
        .iter()
        .fold(Project::new(), |project, (point, what)| project.hook(point, &format!("edit(\"{what}\")")));
    assert_eq!(said(&project.lot().succeed()), ["edited"]);
    let wafers = project.wafers();
    assert_eq!((&*wafers[0].id, wafers[0].outline()), ("fix-1x", "1s:ra,rb 2s:ra,rb 4s:ra,rb".to_owned()));
    wafers[0].sites[0].assert_near("ra", 2000.0);
    assert_has(&project.read("L1.kdf"), "COM,+++\n");
    assert_has(&project.read("L1.kdf"), "fix-2x,,1,2\n<TAG>note,renamed\n");
}

#[test]
fn a_module_can_change_the_slots_the_plan_and_the_limits() {
    let project =
        Project::new().hook("LOT_INFO", "edit(\"own slots\")").hook("LOT_INFO", "edit(\"no reader\")");
    project.write("short.wpf", project.read("wafer.wpf").replace("b.ktm,GRID\n", ""));
    let wafers = project.hook("WAFER_PREPARE", "edit(\"other plan\")").run();
    assert_eq!((&*wafers[0].id, wafers[0].slot), ("typed", 4));
    assert_eq!(outlines(&wafers), ["1:ra 2:ra 3:ra 4:ra"]);

    let widened = Project::new().edit("wafer.klf", "AF,N", "AF,L").hook("WAFER_BEGIN", "edit(\"widen\")");
    assert_eq!(outlines(&widened.run()), [WHOLE_WAFER; 3]);
}

#[test]
fn a_module_can_skip_a_wafer_or_stop_the_lot() {
    assert_eq!(
        outlines(&Project::new().hook("WAFER_BEGIN", "edit(\"skip wafer 2\")").run()),
        [WHOLE_WAFER, "", WHOLE_WAFER]
    );
    for how in ["set abort", "return abort"] {
        let project = Project::new()
            .hook("SITE_END", &format!("edit(\"{how}\")"))
            .hook("ABORT_EXIT_HDLR", "show_prober()");
        let run = project.lot().finish().failed_with("KI_ABORT");
        assert_eq!(said(&run), ["chuck 0, error 0"]);
        assert_eq!(outlines(&project.wafers()), [WHOLE_WAFER, "1:ra,rb"]);
    }
}

#[test]
fn a_pause_asks_the_operator() {
    let project =
        Project::new().hook("WAFER_BEGIN", "edit(\"pause\")").hook("STATUS_CHANGE", "say(\"status\")");
    assert_eq!(said(&project.lot().succeed()), ["status", "status"]);
    project.write("answers", "abort\n");
    project.lot().env("LPT_ANSWERS", "answers").finish().failed_with("the operator asked");
}

#[test]
fn switches_in_global_data_steer_the_engine() {
    let with_switch = |name: &str| Project::new().append("common.gdf", &format!("{name},INT,1"));
    assert_eq!(outlines(&with_switch("ktxe_disable_ktm").run()), ["1: 2: 3: 4:"; 3]);
    let project = with_switch("ktxe_disable_kdf");
    project.lot().succeed();
    assert!(!project.path("L1.kdf").exists());
    // The probes stay on pads A.
    let wafers = with_switch("ktxe_disable_prober").run();
    assert_eq!(wafers.len(), 1);
    wafers[0].sites[3].assert_near("rb", 1000.0);
    let project = with_switch("skip_first_wafer_load");
    project.lot().env("LPT_TRACE", "trace").succeed();
    assert_eq!(project.read("trace").matches("load_slot").count(), 2);
}

#[test]
fn messages_go_where_the_flags_say() {
    let project = Project::new().only_slot(1).hook("LOT_END", "messages()");
    let run = project.lot().succeed();
    assert_eq!(said(&run), ["status 0"]);
    assert!(
        run.stderr.contains("error 1 one")
            && !run.stderr.contains("event 2")
            && !run.stderr.contains("debug 3")
    );
    let run = project.lot().args(["-e", "2", "errors.log", "-ev", "3", "-x", "1"]).succeed();
    assert!(
        !run.stderr.contains("error 1") && run.stderr.contains("event 2.0") && run.stderr.contains("debug 3")
    );
    assert_has(&project.read("errors.log"), "error 1 one\n");
    assert_has(&project.read("ktxe_event.log"), "event 2.0\n");
}

#[test]
fn a_module_can_run_statements_and_macros() {
    let run = Project::new().only_slot(1).hook("SITE_CHANGE", "nested()").lot().succeed();
    assert_eq!(said(&run)[..3], ["ra [0]= ohms(hi, lo, iforce); 1", "ra 1000 1", "1 -14 -10 1"]);
    assert_has(&run.stderr, "kept 1000");
}

#[test]
fn an_early_abort_is_reported_and_displaces_no_lot() {
    let project = Project::new().hook("VALIDATE_OCR", "dpAddData(\"UAP_abort_level\", INT, 2)").only_slot(1);
    assert_has(&project.lot().finish().stdout, "the wafer in slot 1 was skipped");

    let project = Project::new().only_slot(1);
    project.run();
    let project = project.hook("LOT_INFO", "dpAddData(\"UAP_abort_level\", INT, 1)");
    project.lot().finish().failed_with("the lot is aborted");
    assert_eq!(project.wafers().len(), 1);
}

#[test]
fn a_site_without_results_is_no_pass() {
    let project = Project::new().hook("SITE_CHANGE", "dpAddData(\"UAP_abort_level\", INT, 3)").only_slot(1);
    let summary = project.lot().succeed().stdout;
    let total = summary.lines().find(|line| line.starts_with("total")).expect(&summary);
    assert_eq!(total.split_whitespace().collect::<Vec<_>>(), ["total", "4", "0", "0", "-"]);
}

#[test]
fn a_module_can_turn_the_sorting_by_subsite_off() {
    let project = Project::new().only_slot(1).edit("wafer.wpf", "SS_Sort,NO", "SS_Sort,YES");
    project.write("c.ktm", project.read("a.ktm").replace("ra", "rc"));
    let project =
        project.edit("wafer.wpf", "<EOW>", "c.ktm,GRID").edit("wafer.wdf", "2,1,0\n3,2,0\n4,0,1\n", "");
    assert_eq!(outlines(&project.run()), ["1:ra,rc,rb"]);
    let unsorted = project.hook("WAFER_PREPARE", "dpAddData(\"ktxe_sort_subsite_ktms\", INT, 0)");
    assert_eq!(outlines(&unsorted.run()), ["1:ra,rb,rc"]);
}

#[test]
fn ids_typed_before_the_cassette_is_mapped_are_kept() {
    let project = Project::new().hook("LOT_INFO", "ask_for_ids()").with("answers", "1=FIRST; 4=FOURTH\n");
    project.lot().env("LPT_ANSWERS", "answers").succeed();
    assert_eq!(Vec::from_iter(project.wafers().into_iter().map(|wafer| wafer.id)), ["FIRST", "02", "FOURTH"]);
}
