//! Lots as other programs, other settings and the first release left them.

use lpt_tests::{Run, Sandbox};
use serde_json::{Value, json};

use crate::verdicts::{DESCRIPTION, with_lot};
use crate::{SMALL, assert_lines, kte, with_small_lot};

#[test]
fn the_first_releases_files_read_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("R1.kdf", include_str!("released/R1.kdf"));
    sandbox.write("wren.klf", include_str!("released/wren.klf"));
    let run = kte(&sandbox, "summary R1.kdf --min-yield 100").succeeded();
    let expected = [
        "2 wafers, 6 dies, 2 parameters",
        "gain V/V 6 0 0 100.0% 5 0 - 1 9",
        "leak A 6 0 0 100.0% 2.5e-12 0 - - 1e-11",
    ];
    assert_lines(&run.stdout, &expected);
    assert_eq!(run.stderr, "");
    // The plan had site 3 at x = 1, y = 2.
    assert!(kte(&sandbox, "export R1.kdf").stdout.contains("\nR1,W2,3,1,2,gain,5,"));
    kte(&sandbox, "merge R1.kdf -o copy.kdf").succeeded();
    assert_eq!(sandbox.read("copy.kdf"), sandbox.read("R1.kdf"));
}

#[test]
fn gzipped_and_piped_files_read_like_plain_ones() {
    let sandbox = with_small_lot();
    let plain = kte(&sandbox, "export small.kdf").succeeded().stdout;
    let piped = ["-c", "cat small.kdf | \"$0\" export /dev/stdin -l small.klf"];
    assert_eq!(sandbox.command("sh").args(piped).arg(sandbox.kte().get_program()).succeed().stdout, plain);
    sandbox.command("gzip").args(["small.kdf", "small.klf"]).succeed();
    assert_eq!(kte(&sandbox, "export small.kdf.gz").succeeded().stdout, plain);
    kte(&sandbox, "merge small.kdf.gz -o again.kdf.gz").succeeded();
    assert_eq!(sandbox.command("gzip").args(["-dc", "again.kdf.gz"]).succeed().stdout, SMALL);
    kte(&sandbox, "diff small.kdf.gz again.kdf.gz").succeeded();
    let packed = std::fs::read(sandbox.path("small.kdf.gz")).unwrap();
    sandbox.write("small.kdf.gz", &packed[..packed.len() - 4]);
    kte(&sandbox, "summary small.kdf.gz --min-yield 0").failed_with("the file is cut off");
}

#[test]
fn a_file_of_the_wrong_kind_is_named_as_such() {
    let sandbox = with_small_lot();
    kte(&sandbox, "summary small.klf").failed_with("small.klf: this is a limits file, not a lot file");
    kte(&sandbox, "diff small.kdf small.klf").failed_with("this is a limits file, not a lot file");
    kte(&sandbox, "summary small.kdf -l small.kdf").failed_with("this is a lot file, not a limits file");
    kte(&sandbox, "report small.kdf -w small.klf")
        .failed_with("this is a limits file, not a wafer description");
}

#[test]
fn the_site_order_is_a_setting_and_is_checked_against_the_wafer_description() {
    let lot =
        "LOT,A\nWDF,wren.wdf\n<EOH>\nW1,,1,1\ntop,0,4\ngain,5\n<EOS>\nright,4,0\ngain,5\n<EOS>\n<EOW>\n";
    let sandbox = with_lot(lot);
    sandbox.write("wren.wdf", DESCRIPTION);
    let export = |order| sandbox.kte().args(["export", "A.kdf"]).env("LPT_KDF_SITE_ORDER", order).finish();
    let run = export("");
    assert!(run.stdout.contains("top,4,0,") && run.stderr.contains("set LPT_KDF_SITE_ORDER=xy"), "{run:#?}");
    let run = export("xy");
    assert!(run.stdout.contains("top,0,4,") && run.stderr.is_empty(), "{run:#?}");
    export("z").failed_with("it must be yx or xy");
    sandbox.write("A.kdf", lot.replace("<EOH>", "ORD,id,x,y\n<EOH>"));
    assert_eq!(export("yx").stdout, run.stdout);
}

#[test]
fn a_start_time_is_read_only_if_it_can_mean_one_day() {
    // `date -u -d '2025-03-14 09:15' +%s`
    for (text, seconds) in [("3/14/2025 9:15", 1_741_943_700_u32), ("3/4/2025 9:15", 0)] {
        let sandbox = with_lot(&format!("STT,{text}\n<EOH>\n"));
        let run = kte(&sandbox, "export A.kdf -o a.stdf").succeeded();
        assert_eq!(std::fs::read(sandbox.path("a.stdf")).unwrap()[10..14], seconds.to_le_bytes());
        assert_eq!(run.stderr.contains("is ambiguous"), seconds == 0);
    }
}

#[test]
fn a_plans_faults_come_as_json() {
    let sandbox = Sandbox::new();
    sandbox.write("a.cpf", "Colour,red\n<EOH>\n1,,gone.wpf\n<EOSLOTS>\n");
    for command in ["check --json a.cpf", "check a.cpf --json", "check a.cpf -i L --json"] {
        let run = kte(&sandbox, command);
        let found: Value = serde_json::from_str(&run.stdout).unwrap();
        let error =
            json!([{ "file": "a.cpf", "line": 3, "message": "cannot find `gone.wpf` (looked in .)" }]);
        assert_eq!(
            (run.status.code(), &found["errors"], &found["warnings"][0]["line"]),
            (Some(1), &error, &json!(1))
        );
    }
}
