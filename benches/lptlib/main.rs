//! LPTLib on one transistor, beside libngspice.

mod capture;
mod libraries;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;
use libraries::{Lpt, Ngspice, SWEEP_POINTS};
use lpt_bench::{Sandbox, at_least, at_most};

const SAMPLES: usize = 30;

/// Seconds for each of `count` runs of `work`, which takes a gate voltage and gives a drain current.
fn time(count: u64, work: &mut impl FnMut(f64) -> f64) -> f64 {
    let start = Instant::now();
    for index in 0..count {
        black_box(work(1.0 + (index % 100) as f64 * 0.02));
    }
    start.elapsed().as_secs_f64() / count as f64
}

/// Times the peer right after each of criterion's samples, since a shared machine's speed drifts within
/// seconds. The sample with the median ratio counts. Each run of either gives `points` readings.
fn race(
    criterion: &mut Criterion,
    (name, points, goal): (&str, usize, f64),
    mut ours: impl FnMut(f64) -> f64,
    mut theirs: impl FnMut(f64) -> f64,
) {
    let mut samples = Vec::new();
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|count| {
            let seconds = time(count, &mut ours);
            samples.push([seconds, time(count.div_ceil(goal as u64), &mut theirs)]);
            Duration::from_secs_f64(seconds * count as f64)
        });
    });
    // The earlier ones are the warm-up.
    let mut samples = samples.split_off(samples.len() - SAMPLES);
    samples.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
    let [our_us, their_us] = samples[SAMPLES / 2].map(|seconds| seconds * 1e6 / points as f64);
    let (our_amps, their_amps) = (ours(2.0), theirs(2.0));
    assert!((our_amps / their_amps - 1.0).abs() < 1e-3, "{our_amps} A against {their_amps} A");
    at_least(
        &format!("{name}, times faster ({our_us:.2} us against {their_us:.2} us)"),
        their_us / our_us,
        goal,
    );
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
        &mut Criterion::default().warm_up_time(second / 2).measurement_time(2 * second).sample_size(SAMPLES);
    ngspice.load_circuit(0.0);
    let alter = |gate| {
        ngspice.run(&format!("alter vg = {gate}"));
        ngspice.analyse("op")
    };
    race(criterion, ("forcev + measi against alter + op", 1, 20.0), |gate| lpt.drain_current(gate), alter);

    let mut currents = [0.0; SWEEP_POINTS];
    let sweep = |_| {
        lpt.sweep(&mut currents);
        currents[SWEEP_POINTS - 1]
    };
    let dc = |_| ngspice.analyse("dc vg 0 3.0001 0.003");
    race(criterion, ("a sweepv point against a .dc point", SWEEP_POINTS, 3.0), sweep, dc);

    let cycle = |gate| {
        lpt.connect();
        let amps = lpt.drain_current(gate);
        (lpt.devint)();
        amps
    };
    let reload = |gate| {
        ngspice.run("remcirc");
        ngspice.load_circuit(gate);
        ngspice.analyse("op")
    };
    race(criterion, ("connect + measure + devint against reload + op", 1, 10.0), cycle, reload);

    let card = capture::Card::load(&lpt);
    ngspice.run("remcirc");
    ngspice.load_lines(&capture::sources());
    let tran = |_| ngspice.analyse(capture::ANALYSIS);
    race(
        criterion,
        ("a pulse card's sample against a .tran point", capture::SAMPLES, 3.0),
        |_| card.capture(),
        tran,
    );

    at_most("memory after ten million more calls, against before", late / early, 1.02);
}
