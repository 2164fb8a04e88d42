//! What the benchmarks share. `make bench` installs a release build and names it in `LPT_TEST_PREFIX`,
//! which `lpt_tests` then uses too.

use std::time::Instant;

pub use lpt_tests::*;

/// The median seconds that `work` takes, over `runs` runs.
pub fn median_seconds(runs: usize, mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    let mut seconds: Vec<f64> = (0..runs).map(time).collect();
    seconds.sort_by(f64::total_cmp);
    seconds[runs / 2]
}

/// Prints a measured ratio beside the least that it should be.
pub fn at_least(what: &str, ratio: f64, goal: f64) {
    verdict(what, ratio, "at least", goal, ratio >= goal);
}

/// Prints a measured ratio beside the most that it should be.
pub fn at_most(what: &str, ratio: f64, goal: f64) {
    verdict(what, ratio, "at most", goal, ratio <= goal);
}

fn verdict(what: &str, ratio: f64, bound: &str, goal: f64, met: bool) {
    println!("goal {}: {what}: {ratio:.2} ({bound} {goal})", if met { "met" } else { "MISSED" });
}
