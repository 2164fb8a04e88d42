//! The examples, against the model's equations and ngspice.

use std::fs;

use lpt_tests::{Run, Sandbox, root};

use crate::on;

/// The rows of numbers in a printed table.
fn rows(table: &str) -> Vec<Vec<f64>> {
    table.lines().filter_map(|line| line.split_whitespace().map(|word| word.parse().ok()).collect()).collect()
}

#[test]
fn a_legacy_module_recovers_the_threshold_and_the_body_effect() {
    let sandbox = Sandbox::new();
    let program =
        sandbox.compile_with(&["c_examples/transistor/main.c", "c_examples/transistor/sqrt_vt.c"], &[]);
    let output = on(sandbox.command(program), root().join("c_examples/transistor/nfet.cir")).succeed();
    let rows = rows(&output.stdout);
    assert_eq!((rows.len(), output.stderr.as_str()), (4, ""));
    for row in rows {
        let threshold = 0.7 + 0.45 * ((0.7 - row[0]).sqrt() - 0.7f64.sqrt());
        assert!((row[1] - threshold).abs() < 2e-4 && (row[3] - 1.1).abs() < 2e-4, "{row:?}");
    }
}

fn ngspice_megahertz(sandbox: &Sandbox, netlist: &str, vdd: f64) -> f64 {
    let half = vdd / 2.0;
    let analysis = format!(
        "VDD p1 0 {vdd}\nVSS p3 0 0\n.ic v(a)=0 v(b)={vdd}\n.tran 0.1n 2u\n\
         .meas tran cycles trig v(p2) val={half} rise=3 targ v(p2) val={half} rise=13\n.end\n"
    );
    let deck = sandbox.write("ring.sp", netlist.replace("\n.end\n", &format!("\n{analysis}")));
    let output = sandbox.command("ngspice").arg("-b").arg(deck).succeed().stdout;
    let line = output.lines().find(|line| line.starts_with("cycles")).expect(&output);
    10.0 / line.split_whitespace().nth(2).unwrap().parse::<f64>().unwrap() / 1e6
}

#[test]
fn the_ring_oscillator_runs_as_fast_as_in_ngspice() {
    let sandbox = Sandbox::new();
    let netlist = root().join("c_examples/ring_oscillator/ring.cir");
    let program = sandbox.compile("c_examples/ring_oscillator/ring_frequency.c");
    let rows = rows(&on(sandbox.command(program), &netlist).succeed().stdout);
    assert_eq!(rows[0], [0.0; 3], "unpowered, there is no peak");
    assert!(rows[3][1] > 1.5 * rows[1][1], "{rows:?}");
    for row in &rows[1..] {
        let expected = ngspice_megahertz(&sandbox, &fs::read_to_string(&netlist).unwrap(), row[0]);
        println!("{} V: {} MHz, ngspice {expected:.3} MHz", row[0], row[1]);
        assert!((row[1] / expected - 1.0).abs() < 0.02, "{row:?} against {expected}");
    }
}
