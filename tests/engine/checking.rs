//! A plan is checked whole before anything is tested.

use lpt_tests::Run;

use crate::project::{Project, assert_has, outlines};

#[test]
fn every_fault_of_every_file_is_listed_with_its_line() {
    let project = Project::new()
        .edit("lot.cpf", "<EOSLOTS>", "26,,wafer.wpf\n3,,gone.wpf\n<EOSLOTS>")
        .edit("wafer.wpf", "<EOW>", "lost.ktm,GRID\na.ktm,RIM\n<EOW>")
        .edit("wafer.wdf", "4,0,1", "4,0,one")
        .append("common.gdf", "vdd,REAL,1")
        .edit("b.ktm", "\nB\n", "\nC\n")
        .edit("b.ktm", "testlib,", "nolib,")
        .append("a.ktm", "float f[2];\nohm(1);\nohms(1, 2);\nramp(1, f, 2);\nramp(1, ra, 5);\n*ra = hj;\nrz[0] = 1;\nf[2] = 0;\n*ra = say(\"\");")
        .hook("LOT_END", "say(")
        .hook("LOT_ENDS", "say(\"\")");
    let expected = [
        "a.ktm:20: error: there is no function `ohm` in testlib",
        "a.ktm:21: error: `ohms` takes 3 arguments, not 2",
        "a.ktm:22: error: argument 2 (amps) of `ramp`: it takes double *, but `f` holds float",
        "a.ktm:23: error: argument 2 (amps) of `ramp`: its size is given as 5, but `ra` has room for 1",
        "a.ktm:24: error: `hj` is not a variable",
        "a.ktm:25: error: `rz` is not declared",
        "a.ktm:26: error: `f` has no element 2",
        "a.ktm:27: error: `say` returns no number",
        "b.ktm:4: error: wafer.wdf has no subsite `C`",
        "b.ktm:15: error: there is no user library `nolib`",
        "common.gdf:4: error: unknown type `REAL`",
        "hooks.uap:1: error: expected a value",
        "hooks.uap:2: warning: unknown access point `UAP_LOT_ENDS`",
        "lot.cpf:8: error: the slot must be",
        "lot.cpf:9: error: cannot find `gone.wpf`",
        "wafer.wdf:17: error: y must be a number",
        "wafer.wpf:10: error: cannot find `lost.ktm`",
        "wafer.wpf:11: error: wafer.wdf has no pattern `RIM`",
        "the plan has 17 errors",
    ];
    let check = project.configured(project.kte()).args(["check", "lot.cpf"]).finish();
    assert_eq!(
        (check.status.code(), check.stderr.lines().count()),
        (Some(1), expected.len()),
        "{}",
        check.stderr
    );
    check.stderr.lines().zip(expected).for_each(|(line, start)| assert!(line.starts_with(start), "{line}"));

    let run = project.lot().env("LPT_TRACE", "trace").finish().failed_with("nothing was tested");
    assert_eq!(run.status.code(), Some(2));
    assert!(!project.path("trace").exists() && !project.path("L1.kdf").exists());
}

#[test]
fn a_sound_plan_is_outlined_and_not_run() {
    let project = Project::new();
    let check = project.configured(project.kte()).args(["check", "lot.cpf"]).succeed();
    assert_has(&check.stdout, "b.ktm on GRID (4 sites)");
    assert_has(&project.lot().args(["-doc", "all"]).succeed().stdout, "all slots: wafer.wpf");
    assert!(!project.path("L1.kdf").exists());
}

#[test]
fn bad_flags_and_testers_are_refused() {
    let project = Project::new();
    for (flags, message) in [
        (&["-z"][..], "unknown flag -z"),
        (&["--slots", "3-99"], "not `99`"),
        (&["-resume"], "two dashes"),
        (&["-l", "none"], "cannot find `none.klf`"),
        (&["-k", "3", "more than ten bytes"], "too long"),
    ] {
        assert_eq!(project.lot().args(flags).finish().failed_with(message).status.code(), Some(2));
    }
    assert_eq!(
        project.lot().env("LPT_CONFIG", "none.toml").finish().failed_with("none.toml").status.code(),
        Some(2)
    );
    project.configured(project.ktxe()).args(["-cpf", "lot.cpf"]).finish().failed_with("give one with -i");
    project.lot().args(["-i", "../up"]).finish().failed_with("lot id");
    assert_has(&project.ktxe().arg("-h").succeed().stdout, "--resume");
}

#[test]
fn files_saved_on_windows_run_the_same() {
    let project = Project::new();
    let clean = project.run();
    for (index, file) in
        ["lot.cpf", "wafer.wpf", "wafer.wdf", "wafer.klf", "card.pcf", "common.gdf", "a.ktm", "b.ktm"]
            .iter()
            .enumerate()
    {
        let text = format!("\u{feff}{}", project.read(file).replace('\n', " \r\n"));
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        project.write(file, if index % 2 == 0 { utf16 } else { text.into_bytes() });
    }
    assert_eq!(outlines(&clean).len(), 3);
    assert_eq!(project.run(), clean);
}

#[test]
fn an_empty_macro_does_not_pass_every_site() {
    Project::new().with("a.ktm", "").lot().finish().failed_with("a.ktm: error: the macro is empty");
}

#[test]
fn definitions_that_refer_to_each_other_are_refused() {
    let project = Project::new().append("a.ktm", "#define X (Y + Y)\n#define Y X\n*ra = X;");
    project.lot().finish().failed_with("never ends");
}

#[test]
fn slips_that_would_pass_bad_dies_or_mislabel_wafers_are_warned_of() {
    for (file, old, new, warning) in [
        (
            "wafer.klf",
            "SPC,900",
            "SPEC,900",
            "wafer.klf:7: warning: the line \"SPEC,900,1100\" has no known tag",
        ),
        ("wafer.klf", "ID,ra", "ID,RA", "ra has no limits: the limits file spells it RA"),
        (
            "lot.cpf",
            "ALL,,",
            "1,W1,wafer.wpf\n1,W2,",
            "lot.cpf:8: warning: slot 1 is tested as W1, and again as W2",
        ),
    ] {
        assert_has(&Project::new().edit(file, old, new).lot().succeed().stderr, warning);
    }
}

#[test]
fn a_call_survives_a_spreadsheets_quotes() {
    let project = Project::new().only_slot(1).hook("LOT_END", r#""log_own(""x""",1.5)"#);
    let run = project.hook("LOT_END", r#""say(""a, b"")""#).lot().succeed();
    assert_eq!(crate::project::said(&run), ["a, b"]);
}
