//! Single-precision code with the S400's signs.

use lpt_tests::{Run, Sandbox, installed, root};

use crate::project::{COMPILERS, Project, assert_checks_passed, value};

const LOAD: &str = "#include <lptdef.h>\nfloat load(void) { float amps; conpin(VIMS1H, 1, 0); conpin(GND, 2, 0);\n\
                    forcev(VIMS1, 1.0); measi(VIMS1, &amps); execut(); return amps; }";

fn dialect(project: &Project, library: &str, word: &str) {
    project.write(&format!("{library}/{library}_settings.ini"), format!("[BUILD]\r\nDIALECT = {word}\r\n"));
}

#[test]
fn the_setting_gives_floats_and_the_reversed_sign_together() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        dialect(project.copy("old", "s400/routines.c"), "old", "S400");
        let mut call = project.run(&["call", "old", "routines()"]);
        let finished = call.env("LPT_DUT", root().join("tests/modules/s400/devices.cir")).succeed();
        assert_checks_passed(&finished);
        assert!(!finished.stderr.contains("DIALECT"), "{finished:#?}");
    }
}

#[test]
fn a_plain_compiler_needs_only_the_macro() {
    let sandbox = Sandbox::new();
    let routines = root().join("tests/modules/s400/routines.c");
    let main = format!(
        "#include <lptdef.h>\n#include <parlib_proto.h>\n#include {routines:?}\nint main(void) {{ return routines(); }}"
    );
    let program = sandbox.compile_with(&[sandbox.write("main.c", main)], &["-DLPT_S400", "-Wall", "-Werror"]);
    sandbox.command(program).env("LPT_DUT", routines.with_file_name("devices.cir")).succeed();
}

#[test]
fn every_renamed_call_exists() {
    let sandbox = Sandbox::new();
    let header = std::fs::read_to_string(installed().join("include/kte/lpt_s400.h")).unwrap();
    let names: Vec<_> =
        header.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(" lpt_s400_")).collect();
    assert!(names.len() >= 50, "{names:?}");
    let list: String = names.iter().map(|(name, _)| format!("(void *){name}, ")).collect();
    let source = format!("#include <lptdef.h>\nvoid *all[] = {{ {list} }};\nint main(void) {{ return 0; }}");
    sandbox.compile_with(&[sandbox.write("all.c", source)], &["-DLPT_S400"]);
}

#[test]
fn code_that_looks_like_it_is_told_of_the_setting() {
    let project = Project::new();
    let refused = project.source("old", "load.c", LOAD).build("old").failed_with("`float *` is passed");
    assert!(
        refused
            .stderr
            .lines()
            .any(|line| line.contains("`float *` is passed") && line.contains("DIALECT=s400"))
    );

    // Changing the type alone makes it build, so the warning must outlast the first build.
    project.source("old", "load.c", LOAD.replace("float", "double"));
    for _ in 0..2 {
        assert!(project.build("old").succeeded().stderr.contains("DIALECT=s400"));
    }
    dialect(&project, "old", "kte");
    assert_eq!(project.build("old").succeeded().stderr, "");
    dialect(&project, "old", "s400");
    project.build("old").failed_with("`double *` is passed where `float *` is needed");
    dialect(&project, "old", "s900");
    project.build("old").failed_with("must be kte, s400 or 4200");
}

#[test]
fn both_dialects_work_in_one_macro() {
    let project = Project::new();
    dialect(project.source("old", "load.c", LOAD), "old", "s400");
    project.source(
        "new",
        "drawn.c",
        LOAD.replace("float", "double").replace("load", "drawn").replace("VIMS", "SMU"),
    );
    let finished = project.run_macro("old,\nnew", "a [0]= load();\nb [0]= drawn();").succeeded();
    assert!((value(&finished, "a") + 1e-3).abs() < 1e-8 && (value(&finished, "b") - 1e-3).abs() < 1e-8);
}

#[test]
fn a_sites_own_support_routine_wins() {
    let project = Project::new();
    project.source("old", "smooth.c", "double smooth(double x) { return x / 2; }");
    project.source("old", "vtext3.c", "double vtext3(int n) { return smooth(n); }");
    dialect(&project, "old", "s400");
    assert_eq!(project.result("old", "vtext3(5)"), 2.5);
}
