//! Recording, replay and `kte profile`.

use std::path::PathBuf;

use lpt_tests::{Finished, Run, Sandbox};
use serde_json::{Value, json};

use crate::{fixture, on, program};

/// `format_1.jsonl` is a trace of this, with `LEVEL` at 2.
const SWEEP: &str = r#"
    double i[3], x, level = atof(getenv("LEVEL"));
    conpin(SMU1, R1K, 0); conpin(GND, R1K + 1, 0);
    smeasi(SMU1, i); sweepv(SMU1, 0.5, level, 2, 0.5);
    forcev(SMU1, 15); measi(SMU1, &x);
    printf("%.4g %.4g %.4g", i[0], i[2], x);
    if (!getenv("STOP")) devint();"#;
const RESULTS: &str = "0.0005 0.002 7e+22";

fn record(sandbox: &Sandbox, program: &PathBuf) -> PathBuf {
    let trace = sandbox.path("run.jsonl");
    on(sandbox.command(program), fixture("parts.cir")).env("LPT_TRACE", &trace).env("LEVEL", "2").succeed();
    trace
}

fn replay(sandbox: &Sandbox, program: &PathBuf, trace: &PathBuf, variables: &[(&str, &str)]) -> Finished {
    sandbox
        .command(program)
        .env("LPT_REPLAY", trace)
        .env("LEVEL", "2")
        .envs(variables.iter().copied())
        .finish()
}

#[test]
fn a_trace_has_every_call_with_its_arguments_results_and_time() {
    let sandbox = Sandbox::new();
    record(&sandbox, &program(&sandbox, "sweep", SWEEP));
    let lines: Vec<Value> =
        sandbox.read("run.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let calls: Vec<_> = lines.iter().map(|line| line["call"].as_str().unwrap()).collect();
    assert_eq!(calls, ["conpin", "conpin", "smeasi", "sweepv", "forcev", "measi", "devint"]);
    assert_eq!(lines[0]["trace"], json!({ "version": 1, "revision": 2, "simulated": true }));
    assert_eq!(lines[0]["args"]["items"], json!([4100, 1]));
    assert_eq!(lines[4]["args"], json!({ "id": 4100, "value": 15.0 }));
    assert_eq!(lines[5]["results"], json!([7e22]));
    assert!((lines[3]["arrays"][0][1].as_f64().unwrap() - 1.25e-3).abs() < 1e-9);
    let sweep_seconds = lines[3]["time"].as_f64().unwrap() - lines[2]["time"].as_f64().unwrap();
    assert!((1.5..1.52).contains(&sweep_seconds), "{sweep_seconds}");
}

#[test]
fn a_trace_serves_as_the_tester_until_a_call_differs() {
    let sandbox = Sandbox::new();
    let program = program(&sandbox, "sweep", SWEEP);
    let trace = record(&sandbox, &program);
    assert_eq!(replay(&sandbox, &program, &trace, &[]).succeeded().stdout, RESULTS);

    let changed = replay(&sandbox, &program, &trace, &[("LEVEL", "3")]).failed_with("run.jsonl:4");
    assert_eq!(changed.stdout, "1e+23 1e+23 1e+23");
    let [recorded, made] = ["recorded: sweepv", "this run: sweepv"]
        .map(|label| changed.stderr.lines().find(|line| line.contains(label)).expect(&changed.stderr));
    assert!(recorded.contains(r#""end":2.0"#) && made.contains(r#""end":3.0"#));

    replay(&sandbox, &program, &trace, &[("STOP", "1")]).failed_with("recorded: devint");
    let same_file = replay(&sandbox, &program, &trace, &[("LPT_TRACE", trace.to_str().unwrap())]);
    assert!(same_file.stderr.contains("would overwrite") && !sandbox.read("run.jsonl").is_empty());
}

#[test]
fn a_run_that_logged_an_error_and_stops_early_still_fails() {
    let sandbox = Sandbox::new();
    let program = program(&sandbox, "early", r#"forcev(SMU1, 1e6); if (!getenv("STOP")) devint();"#);
    let trace = record(&sandbox, &program);
    replay(&sandbox, &program, &trace, &[("STOP", "1")]).failed_with("recorded: devint");
}

#[test]
fn the_first_trace_format_still_opens_and_a_later_one_is_refused() {
    let sandbox = Sandbox::new();
    let program = program(&sandbox, "sweep", SWEEP);
    let trace = fixture("format_1.jsonl");
    assert_eq!(replay(&sandbox, &program, &trace, &[]).succeeded().stdout, RESULTS);
    let later = std::fs::read_to_string(trace).unwrap().replace(r#""version":1"#, r#""version":99"#);
    let refused = replay(&sandbox, &program, &sandbox.write("later.jsonl", later), &[]);
    assert!(refused.stderr.contains("later.jsonl:1: trace version 99"), "{refused:?}");
}

#[test]
fn the_profile_shows_where_the_time_went_and_the_hazards() {
    let sandbox = Sandbox::new();
    let body = "double x;
        conpin(SMU1, SLOW, 0); conpin(GND, SLOW_LOW, 0); forcev(SMU2, 1);
        setmode(SMU1, KI_INTGPLC, 6); rangei(SMU1, 1e-4); forcev(SMU1, 1); delay(300); intgi(SMU1, &x);
        forcev(SMU1, 200); measi(SMU1, &x);";
    let trace = record(&sandbox, &program(&sandbox, "careless", body));
    let output = sandbox.kte().arg("profile").arg(trace).succeed().stdout;
    let seconds = |cause: &str| -> f64 {
        let line = output.lines().find(|line| line.trim_start().starts_with(cause)).expect(&output);
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    };
    assert!(
        (seconds("delays") - 0.3).abs() < 1e-3 && (seconds("integration") - 0.1).abs() < 1e-3,
        "{output}"
    );
    for expected in ["simulated", "compliance", "unsettled", "unconnected", "ends with a source on"] {
        assert!(output.contains(expected), "{expected}: {output}");
    }
    sandbox
        .kte()
        .arg("profile")
        .arg(fixture("parts.cir"))
        .finish()
        .failed_with("parts.cir:1: not the first line");
}
