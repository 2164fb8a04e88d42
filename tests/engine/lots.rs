//! Whole lots: flags, files, slots, limits and the prober.

use lpt_tests::Run;

use crate::project::{Project, WHOLE_WAFER, assert_has, outlines, said};

#[test]
fn every_site_is_measured_on_its_own_pads_and_logged() {
    let project = Project::new();
    let flags =
        ["-o", "night", "-pp1", "-d", "wren", "-c", "a, b", "-k", "2", "key", "-s", "bench", "-t", "2"];
    let run = project.lot().args(flags).succeed();
    let wafers = project.wafers();
    let ids: Vec<_> = wafers.iter().map(|wafer| (&*wafer.id, wafer.slot)).collect();
    assert_eq!(ids, [("OCR-1", 1), ("OCR-2", 2), ("OCR-4", 4)]);
    assert_eq!(outlines(&wafers), [WHOLE_WAFER; 3]);
    for (wafer, site) in wafers.iter().flat_map(|wafer| wafer.sites.iter().map(move |site| (wafer, site))) {
        site.assert_near("ra", if (wafer.slot, site.x, site.y) == (2, 1.0, 0.0) { 500.0 } else { 1000.0 });
        site.assert_near("rb", 250.0);
    }
    let header = project.read("L1.kdf");
    let lines = "LOT,L1|PRC,p1|DEV,wren|TST,ktxe lot.cpf|SYS,bench|TSN,2|OPR,night|SK2,key|LMT,wafer|WDF,wafer.wdf|COM,a, b";
    lines.split('|').for_each(|line| assert_has(&header, &format!("\n{line}\n")));
    assert_has(&header, "simulated");
    let words = run.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    ["(simulated)", "OCR-2 2 4 3 1 75.0%", "total 12 11 1 91.7%", "ra 1"]
        .iter()
        .for_each(|part| assert_has(&words, part));
    assert_has(&run.stderr, "wafer OCR-4");
    assert!(!project.path("L1.resume").exists());
}

#[test]
fn a_bare_netlist_runs_a_plan_too() {
    let project = Project::new().only_slot(7);
    project.lot().env_remove("LPT_CONFIG").env("LPT_DUT", "b.cir").succeed();
    project.wafers()[0].sites.iter().for_each(|site| site.assert_near("ra", 250.0));
}

#[test]
fn files_are_found_by_the_variables_and_a_recipe_overrides_the_plan() {
    let project = Project::new().only_slot(1);
    project.write("maps/one.wdf", project.read("wafer.wdf").replace("2,1,0\n3,2,0\n4,0,1\n", ""));
    project.write("macros/a.ktm", project.read("a.ktm").replace("= ohms", "= 2 * ohms"));
    project.write("out/.keep", "");
    project.write(
        "r.krf",
        "<EOH>\ncpf,/opt/ki/plans/lot.cpf\nwdf,one.wdf\ncommand_line,-o recipe -p \"two words\"\n<EOR>\n",
    );
    let mut ktxe = project.configured(project.ktxe());
    ktxe.envs([("KI_KTXE_WDF", "maps"), ("KI_KTXE_KTM", "macros"), ("KI_KTXE_KDF", "out")]);
    ktxe.args(["-krf", "r", "-i", "L1", "-o", "flag"]).succeed();
    let text = project.read("out/L1.kdf");
    ["OPR,flag\n", "PRC,two words\n", "WDF,one.wdf\n"].iter().for_each(|line| assert_has(&text, line));
    let wafers = crate::project::read_lot(&text);
    assert_eq!(outlines(&wafers), ["1:ra,rb"]);
    wafers[0].sites[0].assert_near("ra", 2000.0);
}

#[test]
fn patterns_merge_by_site_and_macros_can_be_grouped_by_subsite() {
    let project = Project::new().only_slot(1).edit(
        "wafer.wdf",
        "<EOSITES>",
        "Pattern,RIM\n9,-1,0\nalias,1,0\n<EOSITES>",
    );
    project.write("c.ktm", project.read("a.ktm").replace("ra", "rc"));
    let project = project.edit("wafer.wpf", "<EOSP>", "Siteplan,extra,more\nc.ktm\n<EOSP>").edit(
        "wafer.wpf",
        "<EOW>",
        "extra,RIM",
    );
    assert_eq!(outlines(&project.run()), ["1:ra,rb 2:ra,rb,rc 3:ra,rb 4:ra,rb 9:rc"]);
    let project =
        project.edit("wafer.wpf", "SS_Sort,NO", "SS_Sort,YES").edit("wafer.wdf", "Axis,1", "Optimize,1");
    assert_eq!(outlines(&project.run()), ["9:rc 1:ra,rb 2:ra,rc,rb 3:ra,rb 4:ra,rb"]);
}

#[test]
fn english_units_and_projects_place_the_probes() {
    let project = Project::new().only_slot(1).edit("wafer.wdf", "\nUnits,Metric", "\nUnits,English");
    let project = project.edit("wafer.wdf", "X,10\nDieSizeY,10", "X,400\nDieSizeY,400").edit(
        "wafer.wdf",
        "Project,Single",
        "Project,Multiple",
    );
    let project = project.edit("wafer.wdf", "B,1.1,0.5", "Site,second,\nB,43.307,19.685").edit(
        "wafer.wdf",
        "3,2,0",
        "3,2,0,second",
    );
    let wafers = project.run();
    assert_eq!(outlines(&wafers), ["1:ra 2:ra 3:rb 4:ra"]);
    wafers[0].sites[2].assert_near("rb", 250.0);
}

#[test]
fn slots_are_named_counted_or_chosen() {
    let slots = |project: &Project| {
        project.wafers().into_iter().map(|wafer| (wafer.slot, wafer.id)).collect::<Vec<_>>()
    };
    let project = Project::new()
        .edit("lot.cpf", "ALL,,", "R3,mine,wafer.wpf\n3,,wafer.wpf\n1,,")
        .hook("WAFER_MISMATCH", "say(\"mismatch\")");
    let run = project.lot().succeed();
    assert_eq!(slots(&project), [(4, "mine".to_owned()), (1, "OCR-1".to_owned())]);
    assert_eq!(said(&run), ["mismatch"]);
    assert_has(&run.stdout, "slot 3, where the cassette has no wafer");

    let project = Project::new()
        .edit("lot.cpf", "ALL", "OPR")
        .with("answers", "2=typed\n")
        .hook("LOT_INFO", "edit(\"no reader\")");
    project.lot().env("LPT_ANSWERS", "answers").succeed();
    assert_eq!(slots(&project), [(2, "typed".to_owned())]);
}

#[test]
fn each_abort_action_gives_up_what_it_names() {
    let with_action = |action: &str| {
        let project =
            Project::new().edit("wafer.klf", "AF,N", action).edit("wafer.wpf", "b.ktm", "c.ktm,GRID\nb.ktm");
        project.write("c.ktm", project.read("a.ktm").replace("ra", "rc"));
        project
    };
    let whole = "1:ra,rc,rb 2:ra,rc,rb 3:ra,rc,rb 4:ra,rc,rb";
    for (action, second_wafer) in [
        ("AF,SS", "1:ra,rc,rb 2:ra,rb 3:ra,rc,rb 4:ra,rc,rb"),
        ("AF,5", "1:ra,rc,rb 2:ra,rb 3:rb 4:rb"),
        ("AF,S", "1:ra,rc,rb 2:ra 3:ra,rc,rb 4:ra,rc,rb"),
        ("AF,W", "1:ra,rc,rb 2:ra"),
    ] {
        assert_eq!(outlines(&with_action(action).run()), [whole, second_wafer, whole], "{action}");
    }
    let project = with_action("AF,L").hook("ABORT_EXIT_HDLR", "say(\"handler\")");
    let run = project.lot().finish().failed_with("outside its SPC limits at site 2");
    assert_eq!((run.status.code(), said(&run)), (Some(1), vec!["handler"]));
    assert_eq!(outlines(&project.wafers()), [whole, "1:ra,rc,rb 2:ra"]);
    assert_eq!(outlines(&with_action("AF,L").hook("HANDLE_ABORT", "edit(\"forgive\")").run()), [whole; 3]);
}

#[test]
fn what_the_prober_cannot_reach_is_skipped_and_said() {
    let project = Project::new().edit("wafer.wdf", "3,2,0", "3,40,0").edit(
        "tester.toml",
        "[prober]",
        "[prober]\nunalignable_slots = [2]",
    );
    let project = project.hook("PRB_ERR_HDLR", "show_prober()").hook("ALIGN_ERROR", "say(\"align\")");
    let run = project.lot().succeed();
    assert_eq!(outlines(&project.wafers()), ["1:ra,rb 2:ra,rb 4:ra,rb"; 2]);
    let said = said(&run);
    assert!(said.len() == 3 && said[0].ends_with("error -1014") && said[1] == "align", "{said:?}");
    assert_has(&run.stdout, "site 3 of wafer OCR-1 was skipped");
    assert_has(&run.stdout, "slot 2 was skipped");
}

#[test]
fn an_earlier_lot_file_is_backed_up_or_added_to() {
    let project = Project::new().only_slot(1);
    project.run();
    project.lot().arg("--append").succeed();
    assert_eq!(project.wafers().len(), 2);
    assert_eq!(project.run().len(), 1);
    assert_eq!(crate::project::read_lot(&project.read("L1.kdf%")).len(), 2);
    // The backup is the larger lot, so the next run must not destroy it.
    project.run();
    assert_eq!(crate::project::read_lot(&project.read("L1.kdf%1")).len(), 2);
    project.run();
    assert!(!project.path("L1.kdf%2").exists());
}

#[test]
fn a_lot_split_by_slots_merges_to_the_same_data() {
    let project = Project::new();
    project.run();
    for slots in ["4", "1-3"] {
        project.lot().args(["--slots", slots]).succeed();
    }
    project.kte().args(["merge", "L1.slots-04.kdf", "L1.slots-01-03.kdf", "-o", "merged.kdf"]).succeed();
    assert_eq!(project.data("merged.kdf"), project.data("L1.kdf"));
}

#[test]
fn two_dies_are_logged_from_each_touchdown() {
    let single = Project::new().edit("a.ktm", "ohms(hi, lo, iforce)", "ohms_again_if_low(hi, lo, tries) / 2");
    let single = single
        .edit("a.ktm", "double", "int tries[1];\ndouble")
        .edit("wafer.wdf", "4,0,1", "4,3,0\n5,0,1")
        .only_slot(2);
    let touchdowns = |project: &Project| {
        project.lot().env("LPT_TRACE", "trace").succeed();
        project.read("trace").matches("move_to_die").count()
    };
    assert_eq!(touchdowns(&single), 5);
    let dual = single.append("tester.toml", "[dual_site]\npin_offset = 32\ndie_offset = [1, 0]");
    assert_eq!(touchdowns(&dual), 3);
    let wafer = &dual.wafers()[0];
    assert_eq!(wafer.sites.iter().map(|site| &*site.id).collect::<Vec<_>>(), ["1", "2", "3", "4", "5"]);
    for site in &wafer.sites {
        let is_shorted = site.id == "2";
        site.assert_near("ra", if is_shorted { 250.0 } else { 500.0 });
        site.assert_near("tries", if is_shorted { 2.0 } else { 1.0 });
        site.assert_near("rb", 250.0);
    }
}

#[test]
fn the_demo_builds_its_library_tests_a_lot_and_reports() {
    let sandbox = lpt_tests::Sandbox::new();
    let path = format!("{}/bin:{}", lpt_tests::installed().display(), std::env::var("PATH").unwrap());
    let mut demo = sandbox.command(lpt_tests::root().join("c_examples/demo/run.sh"));
    assert_has(
        &demo.env("PATH", path).args(["out", "--slots", "1"]).succeed().stdout,
        "Lot DEMO (simulated)",
    );
    let wafers = crate::project::read_lot(&sandbox.read("out/DEMO.slots-01.kdf"));
    let median = |id: &str| {
        let results = wafers[0].sites.iter().flat_map(|site| &site.results);
        let mut values: Vec<f64> = results.filter(|result| result.0 == id).map(|result| result.1).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    // The netlist's values, within the wafer's variation.
    for (id, nominal) in
        [("rs_poly", 25.0), ("r_contact", 8.0), ("n_diode", 1.05), ("tox", 200.0), ("bv_n", 12.0)]
    {
        assert!((median(id) / nominal - 1.0).abs() < 0.25, "{id} is {}", median(id));
    }
    assert_has(&sandbox.read("out/report.html"), "rs_poly");
}

#[test]
fn a_c_program_can_use_the_entry_points() {
    let project = Project::new();
    let program = project.compile("tests/engine/entry_points.c");
    project.configured(project.command(&program)).succeed();
    assert_eq!(crate::project::read_lot(&project.read("C1.kdf")).len(), 3);
    project.configured(project.command(&program)).arg("ramp(2)").succeed();
}

#[test]
fn the_engine_makes_no_memory_errors() {
    let project =
        Project::new().only_slot(2).hook("TEST_DATA_LOG", "show_results()").hook("SITE_CHANGE", "nested()");
    let project =
        project.hook("WAFER_PREPARE", "KTXE_RP_CreateWPF()").hook("WAFER_END", "KTXE_RP_CleanUpWDF()");
    project.under_valgrind().succeed();
    assert_eq!(project.wafers()[0].sites.len(), 1);
}
