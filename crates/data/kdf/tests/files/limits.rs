use std::path::Path;

use lpt_kdf::LIMIT;
use lpt_kdf::limits::{Abort, AbortAction, Limits, Pair};

fn parse(records: &str) -> Limits {
    Limits::parse(format!("<EOH>\n{records}").as_bytes(), Path::new("t.klf")).unwrap()
}

fn node(lines: &str) -> LIMIT {
    LIMIT::from(&parse(&format!("ID,p\n{lines}\n<EOL>\n")).limits[0])
}

#[test]
fn a_bound_passes_and_a_special_value_never_does() {
    let limit = node("VAL,0,10\nSPC,0.1,0.3");
    let verdicts = [0.1, 0.3, 0.30001, 10.1, 7e22].map(|value| limit.failed_pair(value));
    assert_eq!(verdicts, [None, None, Some(Pair::Spec), Some(Pair::Valid), Some(Pair::Valid)]);
    assert!(node("VAL,-9e99,9e99\nSPC,-9e99,9e99").failed_pair(1e23).is_some());
}

#[test]
fn no_limit_lets_a_doping_through() {
    assert_eq!(node("").failed_pair(3e17), None);
    assert_eq!(node("SPC,1e16,5e17").failed_pair(3e17), None);
    assert_eq!(node("SPC,1e16,5e17").failed_pair(6e17), Some(Pair::Spec));
    assert_eq!(node("SPC,1e16,5e17").failed_pair(9e15), Some(Pair::Spec));
}

#[test]
fn the_abort_rule_watches_only_its_own_pair() {
    let rule = Some(Abort { action: AbortAction::Wafer, pair: Pair::Control });
    for spelling in ["AF,W\nAL,CNT", "af,w\nal,cnt", "AF,2\nAL,2"] {
        let limit = node(&format!("{spelling}\nSPC,4,6\nCNT,1,9"));
        assert_eq!([limit.abort_for(8.0), limit.abort_for(9.5)], [None, rule]);
    }
    assert_eq!(node("AF,X\nVAL,0,1").abort_for(5.0), None);
}

#[test]
fn faults_are_reported_by_line_and_pass_nothing() {
    let file =
        parse("ID,a\nSPC,1,big\nAF,X\n<EOL>\nID,b\nSPC,0,1,0,3\nID,a\nSPC,2,1\n<EOL>\nID,cut\nSPC,1,3.4");
    let lines: Vec<_> = file.warnings.first.iter().map(|warning| warning.line).collect();
    assert_eq!(lines, [3, 5, 7, 8, 10, 10, 12], "{:?}", file.warnings);
    assert_eq!(file.limits.len(), 3);
    assert!(file.limits.iter().all(|limit| limit.failed_pair(1.0).is_some()));
}
