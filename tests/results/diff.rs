use lpt_tests::Run;
use serde_json::{Value, json};

use crate::{SMALL, assert_lines, kte, with_small_lot};

/// Compares the small lot with `changed`, and gives the exit code and the output.
fn diff(changed: &str, options: &str) -> (i32, String) {
    let sandbox = with_small_lot();
    sandbox.write("b.kdf", changed);
    let run = kte(&sandbox, format!("diff small.kdf b.kdf {options}").trim());
    (run.status.code().unwrap(), run.stdout)
}

#[test]
fn order_spelling_and_header_do_not_count() {
    let (first, second) = SMALL.split_once("<EOH>\n").unwrap().1.split_once("<EOW>\n").unwrap();
    let (code, output) =
        diff(&format!("LOT,other\n<EOH>\n{second}{first}<EOW>\n").replace("9.0000e+01", "90"), "");
    assert_eq!(code, 0);
    assert_lines(&output, &["A: small.kdf (simulated)", "B: b.kdf", "15 results compared, 0 differences"]);
}

#[test]
fn tolerances_are_relative_absolute_or_by_parameter() {
    let changed = SMALL.replace("9.0000e+01", "9.0900e+01");
    assert_lines(&diff(&changed, "").1, &["wafer W01 site 1 r: 90 -> 90.9 (+1%)"]);
    for (options, code) in [
        ("", 1),
        ("--rel 1%", 0),
        ("--rel 0.0099", 1),
        ("--abs 0.9", 0),
        ("--abs 0.89", 1),
        ("--tol r*=0,1", 0),
        ("--tol vt=5%", 1),
        ("--rel 5% --tol r=0", 1),
        ("--ignore ?", 0),
        ("--rel nan", 2),
    ] {
        assert_eq!(diff(&changed, options).0, code, "{options}");
    }
}

#[test]
fn no_tolerance_covers_a_special_value() {
    let (code, output) = diff(&SMALL.replace("7.0000e+22", "6.0000e+22"), "--rel 50% --abs 1e30");
    assert_eq!(code, 1);
    assert_lines(&output, &["wafer W01 site 2 vt: 7e22 (compliance) -> 6e22 (pulse too short)"]);
}

#[test]
fn whatever_is_missing_extra_or_moved_is_a_difference() {
    for (from, to, expected) in [
        ("vt,3.0000e-01\n", "", "wafer W02 site 1 vt: only in A"),
        ("vt,3.0000e-01\n", "vt,0.3\nvt,0.3\n", "wafer W02 site 1 vt (2): only in B"),
        ("3,0,0", "4,0,0", "wafer W02 site 4: only in B"),
        ("3,0,0", "3,0,1", "wafer W02 site 3: x,y 0,0 -> 1,0"),
        ("W02", "W03", "wafer W02: only in A"),
    ] {
        let (code, output) = diff(&SMALL.replace(from, to), "--rel 50%");
        assert_eq!(code, 1, "{expected}");
        assert_lines(&output, &[expected]);
    }
    assert_eq!(diff("not a lot\n", "").0, 2);
}

#[test]
fn a_ci_server_gets_json_and_junit() {
    let sandbox = with_small_lot();
    sandbox.write("b.kdf", SMALL.replace("9.0000e+01", "91").replace("3,0,0", "a<&,0,0"));
    let run = kte(&sandbox, "diff small.kdf b.kdf --json --junit out.xml");
    let found: Value = serde_json::from_str(&run.stdout).unwrap();
    let first = json!({ "kind": "value", "wafer": "W01", "site": "1", "param": "r", "a": 90.0, "b": 91.0 });
    assert_eq!(
        (run.status.code(), &found["difference_count"], &found["differences"][0]),
        (Some(1), &json!(3), &first)
    );
    let script = "import xml.etree.ElementTree as x\n\
                  for case in x.parse('out.xml').iter('testcase'): print(case.get('name'), [f.get('message') for f in case])";
    let cases = ["wafers and sites ['2 differences']", "free []", "r ['1 difference']", "vt []"];
    assert_lines(&sandbox.command("python3").args(["-c", script]).succeed().stdout, &cases);
    kte(&sandbox, "diff small.kdf b.kdf --junit b.kdf").failed_with("will not write over");
}

#[test]
fn memory_does_not_grow_with_the_lot() {
    // Holding these 1.6 million values, even as bare doubles, would take the two lots over the limit.
    let site = |site| format!("{site},0,0\n{}<EOS>\n", "param,1.0000e+00\n".repeat(800));
    let sandbox = with_small_lot();
    sandbox.write("a.kdf", format!("<EOH>\nW,,1,1\n{}<EOW>\n", (0..2000).map(site).collect::<String>()));
    let limited = ["-c", "ulimit -d 16384; exec \"$0\" diff a.kdf a.kdf"];
    let run = sandbox.command("bash").args(limited).arg(sandbox.kte().get_program()).succeed();
    assert_lines(&run.stdout, &["1600000 results compared, 0 differences"]);
}
