use lpt_kdf::judge::{Criteria, Tally, Verdict, as_logged};
use lpt_kdf::limits::Limits;
use lpt_kdf::{Gap, Site, Wafer};

fn criteria(lines: &str) -> Option<Criteria> {
    let text = format!("<EOH>\nID,x\n{lines}\n<EOL>\n");
    Some(Limits::parse(text.as_bytes(), "t.klf".as_ref()).unwrap().limits[0].criteria())
}

fn passes(value: f64, limits: &str) -> bool {
    Verdict::of(as_logged(value), criteria(limits)).passed.unwrap()
}

#[test]
fn a_value_is_judged_as_it_is_logged() {
    assert_eq!([1000.04, 1000.06, f64::NAN, 1e300].map(as_logged), [1000.0, 1000.1, 1e23, 1e23]);
    assert!(passes(1000.04, "SPC,900,1000") && !passes(1000.06, "SPC,900,1000"));
}

#[test]
fn a_doping_is_a_result_and_a_code_is_not() {
    assert!(
        passes(1e20, "SPC,5e19,2e20") && passes(1e20, "SPC,5e19,1e16") && passes(1.2e21, "SPC,1e21,3e21")
    );
    assert_eq!(Verdict::of(1e20, criteria("SPC,5e19,2e20")).excluded, None);
    for open_above in ["SPC,1e6,1e16", "SPC,1e6,9e99", "SPC,1e6,1e25"] {
        assert!(!passes(1e20, open_above), "an open circuit's code passes {open_above}");
    }
    assert!(!passes(2e21, "SPC,1e21,3e21") && !passes(1e23, "SPC,1e20,1e25"));
}

#[test]
fn a_retest_clears_only_what_it_measures_again() {
    let mut tally = Tally::default();
    tally.begin_wafer(&Wafer::default());
    let mut test = |results: &[(&str, bool)], gap| {
        tally.begin_site(&Site::default());
        results.iter().for_each(|(id, passed)| tally.result(id.as_bytes(), Some(*passed)));
        tally.end_site(gap).passed
    };
    assert_eq!(test(&[], Some(Gap::Aborted)), None);
    assert_eq!(test(&[("a", false), ("b", false)], None), Some(false));
    assert_eq!(test(&[("a", true)], None), Some(false));
    assert_eq!(test(&[("b", true)], Some(Gap::Unreached)), Some(false));
    assert_eq!(test(&[("b", true)], None), Some(true));
    let dies = tally.total();
    assert_eq!((dies.last.total, dies.last.passed, dies.first.judged(), dies.retested), (1, 1, 0, 1));
    assert!(tally.most_failures().is_empty());
}
