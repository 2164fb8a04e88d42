use lpt_tests::Sandbox;

use crate::{SIMULATED_LINE, SMALL, kte, with_small_lot};

/// Splits the small lot by wafer into `1.kdf` and `2.kdf`, and changes the second.
fn split(change: impl Fn(String) -> String) -> Sandbox {
    let (header, rest) = SMALL.split_at(SMALL.find("W01").unwrap());
    let (first, second) = rest.split_at(rest.find("W02").unwrap());
    let sandbox = with_small_lot();
    sandbox.write("1.kdf", format!("{header}<TAG>card,C12\n{first}<TAG>end,ok\n"));
    sandbox.write("2.kdf", change(format!("{header}<TAG>card,C12\n{second}<TAG>end,ok\n")));
    sandbox
}

#[test]
fn parts_join_to_the_bytes_of_a_single_run() {
    let sandbox =
        split(|part| part.replace("09:15", "11:40").replace(SIMULATED_LINE, "").replace('\n', "\r\n"));
    sandbox.write("all.kdf", "older");
    let run = kte(&sandbox, "merge 2.kdf 1.kdf -o all.kdf").succeeded();
    assert_eq!(sandbox.read("all.kdf"), SMALL.replace("<EOH>\n", "<EOH>\n<TAG>card,C12\n") + "<TAG>end,ok\n");
    assert_eq!(sandbox.read("all.kdf%"), "older");
    assert!(run.stderr.contains("simulated and measured parts are mixed"), "{}", run.stderr);
}

#[test]
fn parts_with_ids_of_their_own_are_joined_under_a_given_one() {
    let sandbox = split(|part| part.replace("LOT,Q1", "LOT,Q1_2"));
    kte(&sandbox, "merge 1.kdf 2.kdf -o all.kdf --lot whole").succeeded();
    assert!(sandbox.read("all.kdf").contains("\nLOT,whole\n"));
}

#[test]
fn parts_that_do_not_belong_together_are_refused() {
    for (from, to, message) in [
        ("W02,,1,2", "W01,,1,1", "wafer \"W01\" is also in 1.kdf"),
        ("LOT,Q1", "LOT,Q2", "the lot id is \"Q2\""),
        ("TST,pcm", "TST,other", "the test name is \"other\""),
        ("<EOW>\n", "", "2.kdf: the file is cut off"),
    ] {
        let sandbox = split(|part| part.replace(from, to));
        kte(&sandbox, "merge 1.kdf 2.kdf -o all.kdf").failed_with(message);
        assert!(!sandbox.path("all.kdf").exists());
    }
}

#[test]
fn the_part_of_an_interrupted_run_draws_a_warning() {
    let sandbox = split(|part| part);
    sandbox.write("2.resume", "");
    let run = kte(&sandbox, "merge 1.kdf 2.kdf -o all.kdf").succeeded();
    assert_eq!(run.stderr, "kte: warn: 2.kdf: its run may be unfinished, since 2.resume exists\n");
    kte(&sandbox, "summary all.kdf --min-yield 0").failed_with("the lot is unfinished");
}

#[test]
fn missing_slots_are_named() {
    let sandbox = split(|part| part.replace("<EOH>", "PRT,slots 2,of 1-2 5-7\n<EOH>"));
    kte(&sandbox, "merge 1.kdf 2.kdf -o all.kdf").failed_with("slots 5-7 are missing");
    kte(&sandbox, "merge 1.kdf 2.kdf -o all.kdf --partial").succeeded();
    assert!(kte(&sandbox, "summary all.kdf").stdout.contains("Part of a lot, without slots 5-7"));
}
