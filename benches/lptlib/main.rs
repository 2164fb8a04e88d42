//! LPTLib on one transistor, beside libngspice.

mod libraries;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;
use libraries::{Lpt, Ngspice, SWEEP_POINTS};
use lpt_bench::{Sandbox, at_least, at_most};

/// The median seconds of `work`, which gets a new gate voltage each time and returns the drain current.
fn time(criterion: &mut Criterion, name: &str, mut work: impl FnMut(f64) -> f64) -> (f64, f64) {
    let mut samples = Vec::new();
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|count| {
            let start = Instant::now();
            for index in 0..count {
                black_box(work(1.0 + (index % 100) as f64 * 0.02));
            }
            samples.push(start.elapsed().as_secs_f64() / count as f64);
            start.elapsed()
        });
    });
    samples.sort_by(f64::total_cmp);
    (samples[samples.len() / 2], work(2.0))
}

fn compare(what: &str, (ours, our_amps): (f64, f64), (theirs, their_amps): (f64, f64), goal: f64) {
    assert!((our_amps / their_amps - 1.0).abs() < 1e-3, "{our_amps} A against {their_amps} A");
    at_least(&format!("{what} ({:.2} us against {:.2} us)", ours * 1e6, theirs * 1e6), theirs / ours, goal);
}

fn resident_pages() -> f64 {
    let statm = std::fs::read_to_string("/proc/self/statm").expect("/proc");
    statm.split(' ').nth(1).and_then(|pages| pages.parse().ok()).expect("the resident size")
}

fn main() {
    let sandbox = Sandbox::new();
    let lpt = Lpt::load(&sandbox);
    lpt.connect();
    let [early, late] = [100_000, 5_000_000].map(|pairs| {
        (0..pairs).for_each(|index| _ = lpt.drain_current(f64::from(index % 300) * 0.01));
        resident_pages()
    });

    let ngspice = Ngspice::load();
    let second = Duration::from_secs(1);
    let criterion =
        &mut Criterion::default().warm_up_time(second / 2).measurement_time(2 * second).sample_size(30);
    ngspice.load_circuit(0.0);
    let point = time(criterion, "forcev + measi", |gate| lpt.drain_current(gate));
    let peer_point = time(criterion, "ngspice alter + op", |gate| {
        ngspice.run(&format!("alter vg = {gate}"));
        ngspice.analyse("op")
    });

    let per_point = |(seconds, amps): (f64, f64)| (seconds / SWEEP_POINTS as f64, amps);
    let mut currents = [0.0; SWEEP_POINTS];
    let sweep = time(criterion, "sweepv", |_| {
        lpt.sweep(&mut currents);
        currents[SWEEP_POINTS - 1]
    });
    let peer_sweep = time(criterion, "ngspice dc", |_| ngspice.analyse("dc vg 0 3.0001 0.003"));

    let cycle = time(criterion, "connect + measure + devint", |gate| {
        lpt.connect();
        let amps = lpt.drain_current(gate);
        (lpt.devint)();
        amps
    });
    let peer_cycle = time(criterion, "ngspice reload + op", |gate| {
        ngspice.run("remcirc");
        ngspice.load_circuit(gate);
        ngspice.analyse("op")
    });

    compare("forcev + measi, times faster than alter + op", point, peer_point, 20.0);
    compare("a sweepv point, times faster than a .dc point", per_point(sweep), per_point(peer_sweep), 3.0);
    compare("connect + measure + devint, times faster than reload + op", cycle, peer_cycle, 10.0);
    at_most("memory after ten million more calls, against before", late / early, 1.02);
}
