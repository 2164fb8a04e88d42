//! Answers from the `ngspice` program.

use std::path::Path;

use lpt_tests::{Run, Sandbox};

pub const VDS: f64 = 0.1;

/// The current into the drain, then into the substrate, against the gate voltage, in 10 mV steps from 0.
/// The transistor's drain, gate, source and substrate are four pins in a row.
pub fn gate_sweep(netlist: &Path, drain: u32, vds: f64, last_vgs: f64) -> Vec<[f64; 3]> {
    let sandbox = Sandbox::new();
    let text = std::fs::read_to_string(netlist).expect("the netlist");
    let directory = netlist.parent().expect("a directory").display();
    let devices = text.replace("\n.end\n", "\n").replace(".include ", &format!(".include {directory}/"));
    let sources: String = [("d", vds), ("g", 0.0), ("s", 0.0), ("b", 0.0)]
        .iter()
        .zip(drain..)
        .map(|((name, volts), pin)| format!("vtest{name} p{pin} 0 {volts}\n"))
        .collect();
    let step = 0.01_f64.copysign(last_vgs);
    // The shunts give the other devices' floating pads a voltage.
    let control = format!(
        ".option rshunt=1e12 reltol=1e-6\n.control\ndc vtestg 0 {last_vgs} {step}\nwrdata curve i(vtestd) i(vtestb)\nquit\n.endc\n.end\n"
    );
    sandbox.write("deck.cir", format!("{devices}{sources}{control}"));
    sandbox.command("ngspice").args(["-n", "-b", "deck.cir"]).succeed();
    let point = |line: &str| {
        let numbers: Vec<f64> = line.split_whitespace().map(|word| word.parse().expect("a number")).collect();
        [numbers[0], -numbers[1], -numbers[3]]
    };
    sandbox.read("curve").lines().map(point).collect()
}

/// Where the steepest chord of the drain current crosses zero.
pub fn intercept(curve: &[[f64; 3]]) -> f64 {
    let slope = |pair: &[[f64; 3]]| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]);
    let steepest = curve.windows(2).max_by(|a, b| slope(a).total_cmp(&slope(b))).expect("a curve");
    steepest[0][0] - steepest[0][1] / slope(steepest)
}

#[track_caller]
pub fn assert_within(what: &str, actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{what} is {actual:e}, and should be {expected:e}");
}
