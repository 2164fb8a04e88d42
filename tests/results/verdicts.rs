//! Every output gives one verdict, and says when a lot is unfinished or under other limits.

use lpt_tests::{Run, Sandbox};
use serde_json::{Value, json};

use crate::{assert_lines, kte};

const WIDE: &str = "<EOH>\nID,gain\nSPC,1,9\n<EOL>\n";
const TIGHT: &str = "<EOH>\nID,gain\nSPC,1,2\n<EOL>\n";
pub const DESCRIPTION: &str = "Diameter,150\nDieSizeX,10\nDieSizeY,12\nOrientation,Notch,Left\nAxis,4\n<EOH>\n\
                               Pattern,CORE\ntop,0,4\nright,4,0\n<EOSITES>\n";

/// Of W1's planned dies, 1 passes its retest, 2 is half-tested and 3 was never reached. W2 was skipped.
pub const EVENTFUL: &str = "LOT,A\nLMT,wren\nRUN,complete,1\nGAP,site,unreached,W1,1,1,1,2,1,no contact\n\
    GAP,missed site,unreached,W1,1,1,1,3,2,0,off the wafer\nGAP,skipped wafer,failed,W2,1,2,0,no vacuum\n<EOH>\n\
    W1,,1,1\n1,0,0\ngain,50\n<EOS>\n2,0,1\ngain,4\n<EOS>\n1,0,0\ngain,6\n<EOS>\n<EOW>\n";

pub fn with_lot(lot: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("A.kdf", lot);
    sandbox.write("wren.klf", WIDE);
    sandbox
}

fn gate(sandbox: &Sandbox, options: &str) -> (i32, String) {
    let run = kte(sandbox, &format!("summary A.kdf --min-yield {options}"));
    (run.status.code().unwrap(), run.stdout + &run.stderr)
}

#[track_caller]
fn assert_gate(sandbox: &Sandbox, options: &str, code: i32, words: &str) {
    let found = gate(sandbox, options);
    assert!(found.0 == code && found.1.contains(words), "exit {}:\n{}", found.0, found.1);
}

#[test]
fn retests_and_gaps_are_counted_and_named() {
    let sandbox = with_lot(EVENTFUL);
    let expected = [
        "1 wafer, 2 dies, 1 parameter",
        "Yield 50.0%: 1 of 2 dies pass the limits in wren.klf",
        "First-pass yield 0.0%: 0 of 2; 1 die retested, counted by the last test",
        "Half-tested, so not passing: 1 die",
        "Never reached, and not in the yield: 1 die",
        "W1 1 2 1 1 50.0% 0.0%",
        "The wafer in slot 2 was skipped (failed: no vacuum)",
        // 4 and 6, without the 50 that the retest replaced.
        "gain 2 0 0 100.0% 5 1.4142 0.94 1 9",
    ];
    assert_lines(&kte(&sandbox, "summary A.kdf").succeeded().stdout, &expected);
    // One die passes of the six that two such wafers have.
    assert_gate(&sandbox, "16", 0, "Yield 50.0%");
    assert_gate(&sandbox, "17", 1, "if the 4 dies that the run left untested failed");
    let rows = kte(&sandbox, "export A.kdf").succeeded().stdout;
    let tails: Vec<_> = rows.lines().map(|row| row.splitn(17, ',').last().unwrap()).collect();
    let expected = [
        "test,superseded,die_status,gap,unfinished",
        "1,true,fail,,false",
        "1,false,fail,unreached,false",
        "2,false,pass,,false",
    ];
    assert_eq!(tails, expected);
}

#[test]
fn a_wafer_that_was_given_up_cannot_vouch_for_its_other_dies() {
    let body = "<EOH>\nW1,,1,1\n1,0,0\ngain,5\n<EOS>\n<EOW>\n";
    let sandbox = with_lot(&format!("LMT,wren\nGAP,wafer,aborted,W1,1,1,1,0,by the operator\n{body}"));
    assert_gate(&sandbox, "50", 1, "no wafer was tested to its end");
    assert_gate(&sandbox, "0", 0, "The wafer in slot 1 was given up (aborted: by the operator)");
}

#[test]
fn json_has_the_same_figures() {
    let run = kte(&with_lot(EVENTFUL), "summary A.kdf --json --min-yield 60");
    let summary: Value = serde_json::from_str(&run.stdout).unwrap();
    let dies = json!({ "total": 2, "passed": 1, "failed": 1, "yield": 50.0, "first_pass_yield": 0.0, "retested": 1, "half_tested": 1, "missed": 1 });
    assert_eq!((&summary["dies"], &summary["parameters"][0]["mean"]), (&dies, &json!(5.0)));
    assert_eq!(
        (run.status.code(), &summary["gate"]["causes"]),
        (Some(1), &json!(["the yield is below 60%"]))
    );
}

#[test]
fn an_unfinished_lot_says_so_everywhere_and_fails_the_gate() {
    for run in ["RUN,unfinished", "RUN,complete,2"] {
        let sandbox =
            with_lot(&format!("LOT,A\nLMT,wren\n{run}\n<EOH>\nW1,,1,1\n1,0,0\ngain,5\n<EOS>\n<EOW>\n"));
        assert_gate(&sandbox, "0", 1, "Fails --min-yield: the lot is unfinished");
        for command in
            ["summary A.kdf", "report A.kdf -o -", "export A.kdf -f stdf", "export A.kdf -f parquet"]
        {
            let run = kte(&sandbox, command).succeeded();
            assert!(run.stdout.contains("UNFINISHED LOT") && run.stderr.contains("unfinished"), "{command}");
        }
        assert!(kte(&sandbox, "export A.kdf").stdout.ends_with(",true\n"));
        assert!(kte(&sandbox, "diff A.kdf A.kdf").stderr.contains("unfinished"));
        assert_eq!(kte(&sandbox, "merge A.kdf -o B.kdf").status.code(), Some(2));
    }
}

#[test]
fn a_lot_is_judged_by_the_limits_of_its_run() {
    let wafer = |slot| format!("W{slot},,1,{slot}\n1,0,0\ngain,5\n<EOS>\n<EOW>\n");
    // FNV-1a, worked out in Python, of the id, a NUL and the eight limits as little-endian floats.
    let (tight, wide) = ("fnv:8a52a39d1097bab3,tight/wren.klf", "fnv:725a6a24e078ac30,wren.klf");
    let sandbox =
        with_lot(&format!("LMT,wren\nKLF,{tight}\nKLW,W2,1,2,1,{wide}\n<EOH>\n{}{}", wafer(1), wafer(2)));
    // Saved in another way, but the same limits.
    sandbox.write("tight/wren.klf", "Comment,new\r\n<EOH>\r\nID,gain\r\nSPC,1.0,2e0\r\n<EOL>\r\n");
    assert_gate(&sandbox, "50", 0, "Yield 50.0%: 1 of 2 dies pass the limits in tight/wren.klf and wren.klf");
    assert!(!gate(&sandbox, "50").1.contains("warn"));

    sandbox.write("tight/wren.klf", WIDE);
    assert_gate(&sandbox, "90", 1, "the limits in tight/wren.klf are not those that judged the run");
    assert_gate(&sandbox, "90 --limits wren.klf", 0, "wren.klf differ from those that judged the run");
    assert!(kte(&sandbox, "report A.kdf -o -").stdout.contains("may not be the limits that judged the run"));

    sandbox.write("archive/wren.klf", TIGHT);
    let run = sandbox.kte().args(["summary", "A.kdf"]).env("KI_KTXE_KLF", "archive").succeed();
    assert!(run.stdout.contains("Yield 50.0%") && run.stderr.is_empty(), "{run:#?}");
}

#[test]
fn limits_in_doubt_fail_the_gate() {
    let sandbox = with_lot("LMT,wren\n<EOH>\nW1,,1,1\n1,0,0\ngain,5\nLeak,1\n<EOS>\n<EOW>\n");
    sandbox.write("klf/wren.klf", TIGHT);
    let run =
        sandbox.kte().args(["summary", "A.kdf", "--min-yield", "90"]).env("KI_KTXE_KLF", "klf").finish();
    run.failed_with("klf/wren.klf differs from wren.klf, which is used");
    sandbox.write("wren.klf", format!("{WIDE}ID,leak\n<EOL>\n"));
    assert_gate(&sandbox, "90", 0, "\"Leak\" has no limits: the limits file spells it \"leak\"");
    sandbox.write("wren.klf", format!("{WIDE}ID,Leak\nSPC,0,0.5"));
    assert_gate(&sandbox, "90", 1, "some of the limits cannot be read");
}
