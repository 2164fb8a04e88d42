use lpt_tests::Run;

use crate::{SIMULATED_LINE, SMALL, assert_lines, kte, with_small_lot};

#[test]
fn figures_leave_out_special_and_invalid_values() {
    let run = kte(&with_small_lot(), "summary small.kdf").succeeded();
    // vt: 0.4, 0.3, 0.5 and 0.4, whose mean is on the limit. r: 90, 100, 110 and 100, so sigma is the root
    // of 200/3 and Cpk is 20 over three of those.
    let expected = [
        "SIMULATED DATA: this lot holds simulated readings",
        "2 wafers, 5 dies, 3 parameters",
        "Yield 40.0%: 2 of 5 dies pass the limits in small.klf",
        "W01 1 2 1 1 50.0%",
        "W02 2 3 1 2 33.3%",
        "vt V 5 2 1 60.0% 0.4 0.08165 0.00 0.4 -",
        "r µohm 5 1 1 80.0% 100 8.165 0.82 70 120",
        "free 5 0 1 - 3 1.633 - - -",
        "compliance (7e22) 1",
        "not measured (1e23) 1",
        "outside valid limits 1",
    ];
    assert_lines(&run.stdout, &expected);
    assert_eq!(run.stderr, "");
}

#[test]
fn a_measured_lot_is_not_called_simulated() {
    let sandbox = with_small_lot();
    sandbox.write("small.kdf", SMALL.replace(SIMULATED_LINE, ""));
    for command in ["summary small.kdf", "export small.kdf -f stdf"] {
        assert!(!kte(&sandbox, command).succeeded().stdout.to_lowercase().contains("simulated"));
    }
}

#[test]
fn limits_are_found_beside_the_lot_or_by_search_or_flag() {
    let sandbox = with_small_lot();
    sandbox.write("lots/a.kdf", SMALL.replace("LMT,small", "LMT,/opt/limits/other.klf"));
    let run = kte(&sandbox, "summary lots/a.kdf").succeeded();
    assert!(run.stdout.contains("no yield") && run.stderr.contains("other.klf\" was not found"), "{run:#?}");
    kte(&sandbox, "summary lots/a.kdf --min-yield 1").failed_with("no die is judged");
    kte(&sandbox, "summary lots/a.kdf --limits none.klf").failed_with("none.klf: No such file");
    assert!(kte(&sandbox, "summary lots/a.kdf --limits small.klf").stdout.contains("Yield 40.0%"));

    let searched =
        || sandbox.kte().args(["summary", "lots/a.kdf"]).env("KI_KTXE_KLF", "klf").succeed().stdout;
    sandbox.write("klf/other.klf", "<EOH>\nID,r\n<EOL>\n");
    assert!(searched().contains("Yield 100.0%"));
    let in_plans = sandbox.kte().args(["summary", "lots/a.kdf"]).env("KI_KTXE_PLANS", "klf").succeed();
    assert!(in_plans.stdout.contains("Yield 100.0%"));
    sandbox.write("lots/other.klf", "<EOH>\nID,r\nSPC,0,1\n<EOL>\n");
    assert!(searched().contains("Yield 0.0%"));
}

#[test]
fn the_exit_code_can_follow_the_yield() {
    let sandbox = with_small_lot();
    let code = |least| kte(&sandbox, &format!("summary small.kdf --min-yield {least}")).status.code();
    assert_eq!([code("40"), code("40.1%")], [Some(0), Some(1)]);
}

#[test]
fn a_die_that_is_cut_off_does_not_pass() {
    let sandbox = with_small_lot();
    sandbox.write("small.kdf", &SMALL[..SMALL.rfind("e-01").unwrap()]);
    let run = kte(&sandbox, "summary small.kdf").succeeded();
    assert_lines(&run.stdout, &["W02 2 3 0 2 0.0%"]);
    assert!(run.stderr.contains("small.kdf:37: the file is cut off"), "{}", run.stderr);
}

#[test]
fn repeats_are_kept_apart_and_control_characters_are_not_obeyed() {
    let sandbox = with_small_lot();
    let wafer = |slot| format!("W\u{1b}[2J,,1,{slot}\n1,0,0\nv,1\nv,2\n<EOS>\n<EOW>\n");
    sandbox.write("a.kdf", format!("<EOH>\n{}{}", wafer(1), wafer(2)));
    let expected = ["W\u{fffd}[2J (2) 2 1 0 0 -", "v 2 0 0 - 1 0 - - -", "v (2) 2 0 0 - 2 0 - - -"];
    assert_lines(&kte(&sandbox, "summary a.kdf").stdout, &expected);
}
