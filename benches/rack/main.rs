//! A 101-point sweep of one SMU, reading two, with 1 ms of link latency.

#[allow(dead_code)]
#[path = "../../tests/rack/rack.rs"]
mod rack;

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use lpt_bench::{Run, at_least, at_most, python, root};
use rack::{Owned, Rack};

const RUNS: usize = 9;

/// The median seconds of a sweep, and the round trips of a sweep and of a force with a reading.
fn ours(rack: &mut Rack) -> (f64, usize, usize) {
    let program = rack.sandbox.compile_with(&["benches/rack/sweep.c"], &["-O2", "-Wall", "-Werror", "-lm"]);
    let mut command = rack.drive(rack.sandbox.command(program));
    let mut process = Owned(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
    let mut input = process.0.stdin.take().unwrap();
    let mut answers = BufReader::new(process.0.stdout.take().unwrap()).lines();
    let mut run = move |work: &str| -> f64 {
        writeln!(input, "{work}").unwrap();
        answers.next().expect("a correct result").unwrap().parse().unwrap()
    };
    let mut seconds: Vec<f64> = (0..RUNS).map(|_| run("sweep")).collect();
    seconds.sort_by(f64::total_cmp);
    let [sweep, point] = ["sweep", "point"].map(|work| {
        rack.settled("clear-counts");
        run(work);
        rack.count("round-trips SMU1")
    });
    // The kill leaves the relays closed, so that the peers measure the same resistor.
    drop(process);
    (seconds[RUNS / 2], sweep, point)
}

fn main() {
    let mut rack = Rack::small(&["--latency", "1"]);
    let (seconds, sweep_trips, point_trips) = ours(&mut rack);
    let peer = |name: &str| -> f64 {
        let mut command = rack.sandbox.command(python("emulator"));
        command.arg(root().join("benches/rack/peers.py")).args([
            name,
            &rack.address("SMU1"),
            &RUNS.to_string(),
        ]);
        command.succeed().stdout.lines().last().unwrap().parse().unwrap()
    };
    let (pymeasure, qcodes) = (peer("pymeasure"), peer("qcodes"));
    println!("liblpt sweepv, two SMUs read:        {:7.1} ms", seconds * 1e3);
    println!("PyMeasure point loop, two SMUs read: {:7.1} ms", pymeasure * 1e3);
    println!("QCoDeS fast sweep, one SMU read:     {:7.1} ms", qcodes * 1e3);
    at_most("round trips of a 101-point two-SMU sweep", sweep_trips as f64, 3.0);
    at_most("round trips of forcev and measi", point_trips as f64, 1.0);
    at_least("sweep speed against a PyMeasure point loop", pymeasure / seconds, 20.0);
    println!("sweep speed against QCoDeS's fast sweep: {:.2}", qcodes / seconds);
}
