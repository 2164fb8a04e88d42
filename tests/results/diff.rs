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
