//! `kte call`.

use lpt_tests::Run;

use crate::project::{Project, value};

/// The `kte new` modules, over this directory's resistors.
fn project() -> Project {
    let project = Project::new();
    project.run(&["new", "."]).succeed();
    project
}

#[test]
fn a_module_runs_with_its_defaults_and_shows_the_tester_time() {
    let project = project();
    let finished = project.call("mylib", "resistance()").succeeded();
    assert!((value(&finished, "resistance") - 1000.0).abs() < 0.01);
    assert!(finished.stdout.contains("tester time"), "{finished:#?}");
    assert!((project.result("mylib", "resistance(3, lo=4)") - 2000.0).abs() < 0.01);
    assert!((project.result("parlib", "res(3, 4, -1, 1e-3)") - 2000.0).abs() < 0.01);
    project.call("mylib", "resistanse()").failed_with("resistanse");
    project.run(&["call", "mylib"]).finish().failed_with("double resistance(int hi, int lo, double iforce)");
}

#[test]
fn an_edit_is_built_before_it_is_tried() {
    let project = Project::new();
    for number in [1.0, 2.0] {
        project.source("demo", "number.c", format!("double number() {{ return {number}; }}"));
        assert_eq!(value(&project.run_macro("demo", "a [0]= number();").succeeded(), "a"), number);
    }
}

#[test]
fn output_arrays_are_drawn_against_the_first() {
    let project = project();
    let plot = |options: &[&str]| {
        project.run(&["call", "mylib", "iv_curve(1, 2, 4)", "--plot"]).args(options).finish()
    };
    let has_dots = |text: &str| text.chars().any(|c| ('\u{2801}'..='\u{28ff}').contains(&c));
    assert!(has_dots(&plot(&[]).succeeded().stdout));

    assert!(!has_dots(&plot(&["iv.svg"]).succeeded().stdout));
    let drawing = project.read("iv.svg");
    assert!(["<svg", "volts", "amps"].iter().all(|part| drawing.contains(part)), "{drawing}");
    plot(&["swapped.svg", "-x", "amps"]).succeeded();
    assert_ne!(project.read("swapped.svg"), drawing);

    plot(&["-x", "ohms"]).failed_with("no output array `ohms`; there are: volts, amps");
    plot(&["iv.png"]).failed_with("name an .svg or .html file");
    project.run(&["call", "mylib", "resistance()", "--plot"]).finish().failed_with("no output array to plot");
}
