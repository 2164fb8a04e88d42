//! The example program that tests a whole lot, and the demo wafer under it.

use lpt_tests::{Run, Sandbox};

const EXAMPLE: &str = "c_examples/lot_by_hand.c";

/// Each wafer's id, mean sheet resistance, the dies in that mean, and mean drive current.
fn summary(printed: &str) -> Vec<(&str, f64, u32, f64)> {
    let rows = printed.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    rows.map(|row| (row[0], row[2].parse().unwrap(), row[3][1..].parse().unwrap(), row[6].parse().unwrap()))
        .collect()
}

#[test]
fn a_hand_written_program_tests_logs_and_reads_back_a_lot() {
    let sandbox = Sandbox::new();
    let netlist = "known devices\n.param rs=30\nRa p38 a 9\nRb p39 a 9\nRline a b {40*rs}\nRc p40 b 9\nRd p41 b 9\n\
                   .model n nmos level=1 vto=1 kp=100u\nM1 p1 p2 p3 p4 n w=10u l=1u\n";
    sandbox.write("die.cir", netlist);
    let config = "[prober]\nslots = [2, 3, 9]\nunalignable_slots = [3]\nstart = 'empty'\n\
                  [wafer]\nnetlist = 'die.cir'\nvary.rs.edge_shift = 0.1\n\
                  defect = [{ kind = 'open', pins = [38], slots = [9], dies = [[0, 0]] }]\n";
    let mut example = sandbox.command(sandbox.compile(EXAMPLE));
    example.env("LPT_CONFIG", sandbox.write("tester.toml", config));
    let run =
        example.env("LPT_ANSWERS", sandbox.write("answers", "lot=HAND; operator=day shift\n")).succeed();
    assert!(run.stderr.contains("slot 3 was rejected"), "{}", run.stderr);

    // Besides the centre, four dies lie at 0.4 of the radius, and four at 0.6 of it along both axes.
    let shifts = 0.1 * (4.0 * 0.16 + 4.0 * 0.72);
    let saturated = 100e-6 / 2.0 * 10.0 * 4.0f64.powi(2);
    let wafers = summary(&run.stdout);
    assert_eq!(
        wafers.iter().map(|wafer| (wafer.0, wafer.2)).collect::<Vec<_>>(),
        [("HAND-02", 9), ("HAND-09", 8)]
    );
    for (id, sheet, dies, drive) in wafers {
        assert!((sheet / (30.0 * (1.0 + shifts / f64::from(dies))) - 1.0).abs() < 2e-4, "{id}: {sheet}");
        assert!((drive / saturated - 1.0).abs() < 2e-4, "{id}: {drive}");
    }
    let file = sandbox.read("HAND.kdf");
    assert_eq!((file.matches("<EOW>").count(), file.matches("<EOS>").count()), (2, 18));
    assert!(file.contains("day shift") && file.to_lowercase().contains("simulated"), "{file}");
}

#[test]
fn a_demo_lot_varies_about_its_netlist_and_repeats_exactly() {
    let sandbox = Sandbox::new();
    let program = sandbox.compile(EXAMPLE);
    let [first, again, other] =
        ["A", "A", "B"].map(|lot| sandbox.command(&program).args(["-i", lot]).succeed().stdout);
    assert_eq!(first, again);
    let sheets = |printed| summary(printed).iter().map(|wafer| wafer.1).collect::<Vec<_>>();
    let (mut sheets, others) = (sheets(&first), sheets(&other));
    assert_ne!(sheets, others);
    sheets.sort_by(f64::total_cmp);
    assert_eq!(sheets.len(), 25);
    assert!(
        (23.0..28.0).contains(&sheets[12]) && (0.1..2.0).contains(&(sheets[18] - sheets[6])),
        "{sheets:?}"
    );
}
