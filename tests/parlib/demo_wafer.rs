//! The built-in demo wafer, against its documentation and against ngspice.

use std::path::PathBuf;

use lpt_tests::{Run, Sandbox, root};

use crate::oracle::{VDS, assert_within, gate_sweep, intercept};

fn netlist() -> PathBuf {
    root().join("c_examples/demo/wafer.cir")
}

/// The values of C expressions, which may use `x`, `y` and `flag`, on the nominal die.
fn evaluate(expressions: &[&str]) -> Vec<f64> {
    let sandbox = Sandbox::new();
    let prints: String =
        expressions.iter().map(|call| format!("printf(\"%.9g\\n\", (double)({call}));\n")).collect();
    let source =
        format!("#include <parlib_proto.h>\ndouble x, y;\nint flag;\nint main(void) {{\n{prints}}}\n");
    let run = sandbox
        .command(sandbox.compile(sandbox.write("calls.c", source)))
        .env("LPT_DUT", netlist())
        .succeed();
    run.stdout.lines().map(|line| line.parse().expect("a number")).collect()
}

fn quantity(text: &str) -> f64 {
    let (number, unit) = text.split_once(' ').unwrap_or((text, ""));
    let prefixes = [('m', 1e-3), ('µ', 1e-6), ('p', 1e-12)];
    let scale = prefixes.into_iter().find(|prefix| unit.starts_with(prefix.0)).map_or(1.0, |prefix| prefix.1);
    number.parse::<f64>().expect(text) * scale
}

#[test]
fn the_pin_table_is_true() {
    let page = std::fs::read_to_string(root().join("docs/reference/demo-wafer.md")).expect("the page");
    let rows = page.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let (calls, nominals): (Vec<_>, Vec<_>) = rows
        .filter(|cells| cells.len() == 6 && cells[3].starts_with('`'))
        .map(|cells| (cells[3].trim_matches('`'), quantity(cells[4])))
        .unzip();
    let values = evaluate(&calls);
    assert_eq!(values.len(), 18);
    for ((call, nominal), value) in calls.iter().zip(nominals).zip(values) {
        assert_within(call, value, nominal, 0.015 * nominal.abs());
    }
}

#[test]
fn thresholds_with_subthreshold_current_and_roll_off_match_ngspice() {
    for (drain, letter, sign) in [(1, 'N', 1.0), (13, 'P', -1.0)] {
        let expected = intercept(&gate_sweep(&netlist(), drain, sign * VDS, sign * 2.0));
        let pins = format!("{drain}, {}, {}, {}", drain + 1, drain + 2, drain + 3);
        let (top, step, vds) = (sign * 2.0, sign * 0.02, sign * VDS);
        let calls = [
            format!(
                "x = vtext({pins}, '{letter}', 0, {top}, {vds}, 0, 1e-7, {step}, 50, 0, &flag), flag ? 0 : x"
            ),
            format!(
                "x = vtext2({pins}, '{letter}', 0, {top}, {vds}, 0, 1e-7, {step}, 50, 0, &flag), flag ? 0 : x"
            ),
            format!("vtext3({pins}, 0, {top}, {vds}, 0, 101, 0, &x, &flag), flag ? 0 : x"),
        ];
        for (call, value) in calls.iter().zip(evaluate(&calls.each_ref().map(String::as_str))) {
            assert_within(call, value, expected, 2e-3);
        }
    }
}

#[test]
fn the_substrate_current_peaks_where_ngspice_says() {
    let curve = gate_sweep(&netlist(), 51, 5.0, 5.0);
    let peak = curve.iter().min_by(|a, b| a[2].total_cmp(&b[2])).expect("a curve");
    assert!((1.0..4.0).contains(&peak[0]));
    let values = evaluate(&["isubmx(51, 52, 53, 54, 5, 0, 0.05, 5, 100, &x, &y), x", "y"]);
    assert_within("the peak", values[0], peak[2], 1e-3 * peak[2].abs());
    assert_within("its gate voltage", values[1], peak[0], 0.05);
}

#[test]
fn an_open_base_lowers_the_breakdown() {
    let values = evaluate(&["bvceo(25, 26, 27, -1, 1e-4, 60, 'N')", "bvceo(28, 29, 30, -1, 1e-4, 60, 'P')"]);
    // Avalanche supplies the base current where (V/BVcbo)^4 = 1/gain, with the gain raised by the Early effect.
    for (value, sign, is, bf, vaf) in
        [(values[0], 1.0, 2e-16, 120.0, 60.0), (values[1], -1.0, 1e-16, 50.0, 40.0)]
    {
        // The emitter's breakdown diode adds to the base current.
        let bf = is / (is / bf + 1e-19);
        let vcb = (0..20).fold(0.0, |vcb: f64, _| 40.0 / (bf * (1.0 + vcb / vaf)).powf(0.25));
        assert_within("BVceo", value, sign * (vcb + 0.7), 0.1);
    }
}
