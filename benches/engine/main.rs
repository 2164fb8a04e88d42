//! Runs 25 wafers x 100 sites x 40 PARLib parameters on the demo wafer, and then ten times the sites.
//!
//! The ideal tester has no cable capacitance to charge, so the engine's share of the time is largest on it.

use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use lpt_bench::{Sandbox, at_least, at_most};

const WAFERS: usize = 25;
const SITES: usize = 100;
const COLUMNS: usize = 32;
const DIE_MM: usize = 4;
const DEMO_NETLIST: &str = include_str!("../../c_examples/demo/wafer.cir");
const IDEAL: [(&str, &str); 1] = [("LPT_DUT", "wafer.cir")];
const RUNS: usize = 5;
const CALLS_PER_MACRO: usize = 10;

/// A usual mix for a process monitor: spot readings, searches, sweeps and breakdowns.
const CALLS: [&str; 40] = [
    "vtati(1, 2, 3, 4, 0, 2, 0.1, 0, 1e-6, 12)",
    "vtext2(1, 2, 3, 4, 'N', 0, 2, 0.1, 0, 1e-8, 0.05, 20, &x, &flag)",
    "idsat(1, 2, 3, 4, 5, 0)",
    "id1(1, 2, 3, 4, 5, 0.1, 0)",
    "id1(1, 2, 3, 4, 0, 5, 0)",
    "gd(1, 2, 3, 4, 3, 3, 0, &x)",
    "bvdss(1, 2, 3, 4, 1e-6, 30)",
    "vtati(5, 6, 7, 8, 0, 2, 0.1, 0, 1e-7, 12)",
    "idsat(5, 6, 7, 8, 5, 0)",
    "idsat(9, 10, 11, 12, 5, 0)",
    "vtati(13, 14, 15, 16, 0, -2, -0.1, 0, -1e-6, 12)",
    "vtext2(17, 18, 19, 20, 'P', 0, -2, 0.1, 0, 1e-8, -0.05, 20, &x, &flag)",
    "idsat(13, 14, 15, 16, -5, 0)",
    "id1(13, 14, 15, 16, -5, -0.1, 0)",
    "id1(13, 14, 15, 16, 0, -5, 0)",
    "gd(13, 14, 15, 16, -3, -3, 0, &x)",
    "bvdss(13, 14, 15, 16, -1e-6, 30)",
    "idsat(17, 18, 19, 20, -5, 0)",
    "idsat(21, 22, 23, 24, -5, 0)",
    "vgsat(48, 49, 50, -1, 250e-6, 10, 0)",
    "beta1(25, 26, 27, -1, 1e-3, 2, 'N')",
    "beta1(25, 26, 27, -1, 1e-5, 2, 'N')",
    "vbes(25, 26, 27, -1, 1e-3, 'N')",
    "bvebo(25, 26, 27, -1, 1e-6, 20, 'N')",
    "icbo(25, 26, 27, -1, 5, 0)",
    "beta1(28, 29, 30, -1, 1e-3, 2, 'P')",
    "vbes(28, 29, 30, -1, 1e-3, 'P')",
    "idss(31, 32, 33, -1, 5, 0.01, 0.9, &x, &y)",
    "vf(34, 35, -1, 1e-3)",
    "vf(34, 35, -1, 1e-5)",
    "leak(35, 34, -1, 5, 1e-6)",
    "bkdn(37, 36, -1, 1e-3, 20)",
    "res(38, 40, -1, 1e-3)",
    "resv(38, 40, -1, 1)",
    "res4(38, 39, 40, 41, -1, 1e-3)",
    "rvdp(42, 43, 44, 45, -1, 1e-4, &x)",
    "tox(46, 47, -1, -5, 4e-4)",
    "cap(57, 58, -1, 0)",
    "leak(46, 47, -1, 5, 1e-6)",
    "leak(55, 56, -1, 10, 1e-6)",
];

fn write_plan(sandbox: &Sandbox, sites: usize) {
    let (mut tests, mut limits, mut c_calls) = (String::new(), String::new(), String::new());
    for (number, calls) in CALLS.chunks(CALLS_PER_MACRO).enumerate() {
        let (mut code, mut settings) = ("double x, y;\nint flag;\n".to_owned(), String::new());
        for (index, call) in calls.iter().enumerate() {
            let id = format!("result_{number}_{index}");
            code += &format!("double {id}[1];\n{id}[0] = {call};\n");
            settings += &format!("{id},PLOT_OFF,LOG_ON,1,USER_OFF\n");
            limits += &format!("ID,{id}\nSPC,-1e4,1e4\n<EOL>\n");
            c_calls += &format!("sum += {call};\n");
        }
        sandbox.write(&format!("m{number}.ktm"), format!("/*>> PLOT AND LOG\n{settings}*/\n{code}"));
        tests += &format!("m{number}.ktm,ALL\n");
        c_calls += "devint();\n";
    }
    let centred = |index: usize, count: usize| index as isize - (count / 2) as isize;
    let place =
        |n| format!("{n},{},{}\n", centred(n % COLUMNS, COLUMNS), centred(n / COLUMNS, sites / COLUMNS));
    let places: String = (0..sites).map(place).collect();
    sandbox.write(
        "b.wdf",
        format!("Diameter,200\nDieSizeX,{DIE_MM}\nDieSizeY,{DIE_MM}\n<EOH>\nPattern,ALL\n{places}"),
    );
    sandbox.write("b.wpf", format!("Wafer,b.wdf\nLimits,b.klf\n<EOH>\n<EOSP>\n{tests}"));
    sandbox.write("b.klf", format!("<EOH>\n{limits}"));
    let slots: String = (1..=WAFERS).map(|slot| format!("{slot},,b.wpf\n")).collect();
    sandbox.write("b.cpf", format!("<EOH>\n{slots}"));
    sandbox.write("wafer.cir", DEMO_NETLIST);
    sandbox.write("calls.h", c_calls);
}

struct Usage {
    wall_seconds: f64,
    cpu_seconds: f64,
    peak_megabytes: f64,
}

#[allow(clippy::zombie_processes)] // wait4 reaps it, and gives its usage.
fn measure(sandbox: &Sandbox, command: &mut Command) -> Usage {
    let output = File::create(sandbox.path("output")).unwrap();
    let start = Instant::now();
    let child = command.stderr(output.try_clone().unwrap()).stdout(output).spawn().unwrap();
    // SAFETY: zeros are a valid `rusage`, and the child is ours.
    let (status, usage) = unsafe {
        let (mut status, mut usage): (_, libc::rusage) = (-1, std::mem::zeroed());
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        (status, usage)
    };
    assert_eq!(status, 0, "{}", sandbox.read("output"));
    let cpu_seconds =
        [usage.ru_utime, usage.ru_stime].iter().map(|t| t.tv_sec as f64 + t.tv_usec as f64 / 1e6).sum();
    Usage {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds,
        peak_megabytes: usage.ru_maxrss as f64 / 1024.0,
    }
}

/// Returns the usage and the tester time that the run predicts.
fn run_lot(sandbox: &Sandbox, sites: usize, tester: &[(&str, &str)]) -> (Usage, f64) {
    write_plan(sandbox, sites);
    let usage =
        measure(sandbox, sandbox.ktxe().envs(tester.iter().copied()).args(["-cpf", "b.cpf", "-i", "BENCH"]));
    let output = sandbox.read("output");
    assert!(output.contains(&format!("{} results", WAFERS * sites * CALLS.len())), "{output}");
    (usage, tester_seconds(&output))
}

fn tester_seconds(summary: &str) -> f64 {
    let seconds =
        summary.split_once("Tester time: ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
    seconds.expect("the tester time")
}

/// The lot and the bare loop take turns on one core: a shared machine's speed differs by more than the
/// overhead from core to core, and from one run to the next.
fn overhead_per_cent(sandbox: &Sandbox, bare_loop: &Path) -> f64 {
    let pair = || {
        // SAFETY: zeros are an empty set. It pins only this thread and what it starts.
        unsafe {
            let mut cores: libc::cpu_set_t = std::mem::zeroed();
            libc::CPU_SET(libc::sched_getcpu() as usize, &mut cores);
            assert_eq!(libc::sched_setaffinity(0, size_of_val(&cores), &cores), 0);
        }
        let own = Sandbox::new();
        own.write("wafer.cir", DEMO_NETLIST);
        std::thread::scope(|scope| {
            let bare =
                scope.spawn(|| measure(&own, own.command(bare_loop).envs(IDEAL).arg(SITES.to_string())));
            let (lot, _) = run_lot(sandbox, SITES, &IDEAL);
            100.0 * (lot.cpu_seconds / bare.join().unwrap().cpu_seconds - 1.0)
        })
    };
    std::thread::scope(|scope| scope.spawn(pair).join().unwrap())
}

/// The first ten parameters, whose pins a second site can mirror. Tester time is virtual, so one run is exact.
fn dual_site() {
    let sandbox = Sandbox::new();
    write_plan(&sandbox, SITES);
    sandbox.write("b.wpf", "Wafer,b.wdf\n<EOH>\n<EOSP>\nm0.ktm,ALL\n");
    sandbox.write("b.cpf", "<EOH>\n1,,b.wpf\n");
    sandbox.write("w.cir", DEMO_NETLIST.split("XP1").next().unwrap());
    // Identical dies would hide any call that depends on a reading.
    let variation = "vary.vtn = { scale = \"absolute\", die_sigma = 0.004 }";
    let [single, dual] = ["", "[dual_site]\npin_offset = 32\ndie_offset = [1, 0]"].map(|table| {
        sandbox.write("tester.toml", format!("[wafer]\nnetlist = \"w.cir\"\n{variation}\n{table}"));
        measure(&sandbox, sandbox.ktxe().env("LPT_CONFIG", "tester.toml").args(["-cpf", "b.cpf", "-i", "B"]));
        tester_seconds(&sandbox.read("output"))
    });
    let saved = 100.0 * (1.0 - dual / single);
    println!(
        "one wafer, {SITES} sites: {single:.0} s of tester time, {dual:.0} s with two sites ({saved:.0} % saved)"
    );
}

/// The same lot in one process and in two, by turns, since the machine's speed drifts.
fn speedup_of_two_jobs(sandbox: &Sandbox) -> f64 {
    write_plan(sandbox, SITES);
    let [alone, shared] = ["1", "2"].map(|jobs| {
        let flags = ["-cpf", "b.cpf", "-i", "BENCH", "--jobs", jobs];
        measure(sandbox, sandbox.ktxe().envs(IDEAL).args(flags)).wall_seconds
    });
    alone / shared
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    let sandbox = Sandbox::new();
    write_plan(&sandbox, SITES);
    let flags = [
        format!("-I{}", sandbox.dir().display()),
        format!("-DCOLUMNS={COLUMNS}"),
        format!("-DDIE_MM={DIE_MM}"),
        format!("-DWAFERS={WAFERS}"),
    ];
    let bare_loop =
        sandbox.compile_with(&["benches/engine/bare_loop.c"], &flags.each_ref().map(String::as_str));

    let lots = (0..RUNS).map(|_| run_lot(&sandbox, SITES, &IDEAL));
    let (lot, tester_seconds) = lots.min_by(|a, b| a.0.wall_seconds.total_cmp(&b.0.wall_seconds)).unwrap();
    println!(
        "{WAFERS} x {SITES} x {}: {:.2} s ({:.2} s of CPU, {:.1} MB) for {tester_seconds:.0} s of tester time",
        CALLS.len(),
        lot.wall_seconds,
        lot.cpu_seconds,
        lot.peak_megabytes,
    );
    at_least("ideal tester: tester time over wall time", tester_seconds / lot.wall_seconds, 1000.0);

    let overheads: Vec<f64> = (0..RUNS).map(|_| overhead_per_cent(&sandbox, &bare_loop)).collect();
    println!("engine overhead in each run, in per cent: {overheads:.1?}");
    at_most("engine overhead over a bare C loop, in per cent of CPU", median(overheads), 10.0);

    let speedups: Vec<f64> = (0..3).map(|_| speedup_of_two_jobs(&sandbox)).collect();
    println!("speed-up of --jobs 2 in each run: {speedups:.2?}");
    at_least("speed-up of --jobs 2", median(speedups), 1.7);

    dual_site();

    let (large, _) = run_lot(&sandbox, 10 * SITES, &IDEAL);
    println!("ten times the sites: {:.2} s, {:.1} MB", large.wall_seconds, large.peak_megabytes);
    at_most("peak memory at ten times the sites", large.peak_megabytes / lot.peak_megabytes, 1.25);

    let (demo, tester_seconds) = run_lot(&sandbox, SITES, &[]);
    println!(
        "demo tester: {:.2} s ({:.2} s of CPU) for {tester_seconds:.0} s",
        demo.wall_seconds, demo.cpu_seconds
    );
    at_least("demo tester: tester time over wall time", tester_seconds / demo.wall_seconds, 1000.0);
}
