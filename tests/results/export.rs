use lpt_tests::{Run, Sandbox, python, root};

use crate::verdicts::{DESCRIPTION, EVENTFUL, with_lot};
use crate::{SMALL, kte, with_small_lot, with_wide_lot};

fn read_back(sandbox: &Sandbox, check: &str) {
    sandbox.command(python("results")).arg(root().join("tests/results/read_back.py")).arg(check).succeed();
}

#[test]
fn duckdb_reads_the_csv_and_the_parquet() {
    let sandbox = with_small_lot();
    kte(&sandbox, "export small.kdf --format csv -o out.csv").succeeded();
    kte(&sandbox, "export small.kdf --format parquet -o out.parquet").succeeded();
    sandbox.write("empty.kdf", "LOT,E\n<EOH>\n");
    kte(&sandbox, "export empty.kdf -o empty.parquet").succeeded();
    read_back(&sandbox, "tables");
}

#[test]
fn a_lot_of_several_row_groups_is_whole() {
    let sandbox = with_wide_lot();
    kte(&sandbox, "export wide.kdf -o out.parquet").succeeded();
    read_back(&sandbox, "wide");
}

#[test]
fn pystdf_reads_the_stdf() {
    let sandbox = with_small_lot();
    kte(&sandbox, "export small.kdf --format stdf -o out.stdf").succeeded();
    read_back(&sandbox, "stdf");
}

#[test]
fn pystdf_reads_retests_gaps_and_the_wafers_layout() {
    let sandbox = with_lot(EVENTFUL);
    sandbox.write("wren.wdf", DESCRIPTION);
    kte(&sandbox, "export A.kdf --wdf wren.wdf -o out.stdf").succeeded();
    kte(&sandbox, "export A.kdf -o out.parquet").succeeded();
    read_back(&sandbox, "eventful");
}

#[test]
fn text_cannot_become_a_formula() {
    let sandbox = Sandbox::new();
    sandbox.write("a.kdf", "LOT,=1+1,\"x\"\n<EOH>\n@W,a;=2,1,1\n-1,-2,-3\n+cmd|x,-4\n<EOS>\n<EOW>\n");
    let row = "\"'=1+1,\"\"x\"\"\",'@W,-1,-3,-2,'+cmd|x,-4,,,,,,a;'=2,1,1,false,1,false,,,false";
    assert_eq!(kte(&sandbox, "export a.kdf").succeeded().stdout.lines().nth(1), Some(row));
}

#[test]
fn a_failed_export_loses_nothing() {
    let sandbox = with_small_lot();
    kte(&sandbox, "export small.kdf -o small.kdf").failed_with("will not write over");
    assert_eq!(sandbox.read("small.kdf"), SMALL);
    sandbox.write("out.csv", "older");
    sandbox.write("twice.kdf", SMALL.repeat(2));
    kte(&sandbox, "export twice.kdf -o out.csv").failed_with("twice.kdf:50: a second header");
    assert_eq!(sandbox.read("out.csv"), "older");
    kte(&sandbox, "export small.kdf -o /dev/full").failed_with("No space left");
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let sandbox = with_wide_lot();
    let mut shell = sandbox.command("bash");
    let run = shell
        .args(["-c", "set -o pipefail; \"$0\" export wide.kdf | head -1"])
        .arg(sandbox.kte().get_program());
    let run = run.succeed();
    assert!(run.stdout.starts_with("lot,wafer,site,x,y,param,value,") && run.stderr.is_empty(), "{run:#?}");
}
