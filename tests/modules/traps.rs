//! What real modules do that a plain build would get wrong. Each goes through `kte build`.

use lpt_tests::{Finished, Run};

use crate::project::{COMPILERS, Project, assert_checks_passed, value};

/// Builds `traps/<name>.c` with each compiler, and runs the module of that name.
fn passes(name: &str) {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.copy("site", &format!("traps/{name}.c")).build("site").succeeded();
        assert_checks_passed(&project.run(&["call", "--no-build", "site", &format!("{name}()")]).succeed());
    }
}

/// Runs a lot of the `kte new` project, with `traps/<name>.c` called at access points.
fn in_a_lot(name: &str, hooks: &[(&str, &str)]) -> Finished {
    let project = Project::new();
    project.run(&["new", "."]).succeed();
    project.copy("site", &format!("traps/{name}.c")).run(&["build"]).succeed();
    let lines: String = hooks.iter().map(|(point, module)| format!("{point},site,{module}()\n")).collect();
    let plan =
        project.read("plans/main.cpf").replace("ALL,,", "2,,").replace("<EOUAP>", &(lines + "<EOUAP>"));
    project.write("plans/main.cpf", plan);
    project.ktxe().env("LPT_CONFIG", "tester.toml").args(["-cpf", "plans/main.cpf", "-i", "TRAP7"]).finish()
}

macro_rules! modules {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            passes(stringify!($name));
        }
    )*};
}

modules! {
    trap01_arguments_named_as_instruments
    trap02_variables_named_as_functions
    trap03_old_redeclarations
    trap04_macros_of_the_module
    trap05_integers_for_doubles
    trap06_libc_without_headers
    trap07_vendor_calls_without_headers
    trap08_c89_laxity
    trap09_solaris
    trap10_undefined_behaviour
    trap14_list_ends
    trap15_no_pin
    trap16_long_lists
    trap17_conpin_after_conpth
    trap18_short_lived_scan_arrays
    trap19_point_counts
    trap20_exact_comparisons
    trap21_search_then_sweep
    trap22_return_values
    trap26_scalar_in_the_pointer
    trap27_pointers_added_again
}

const SITE_VTATI: &str = "double vtati(int d, int g, int s, int sub, double vlow, double vhigh, double vds, \
                          double vbs, double ithr, int niter) { return 42.5 + vhigh; }";
const CALLS_VTATI: &str = "double user() { return vtati(1, 2, 3, 4, 0, 2, 1, 0, 1e-6, 12); }";

#[test]
fn trap11_a_site_function_wins_within_one_library() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.source("site", "vtati.c", SITE_VTATI);
        project.source("site", "user.c", format!("#include <parlib_proto.h>\n{CALLS_VTATI}"));
        assert_eq!(project.result("site", "user()"), 44.5);
        let finished =
            project.run_macro("site", "a [0]= vtati(1, 2, 3, 4, 0, 3, 1, 0, 1e-6, 12);").succeeded();
        assert_eq!(value(&finished, "a"), 45.5);
    }
}

#[test]
fn trap11_a_site_function_wins_across_two_libraries() {
    let ways =
        [("#include <parlib_proto.h>", "-lsite"), ("#include \"site_proto.h\"", ""), ("double vtati();", "")];
    for (declaration, libs) in ways {
        let project = Project::new();
        project.source("site", "vtati.c", SITE_VTATI);
        project.source("other", "user.c", format!("{declaration}\n{CALLS_VTATI}")).libs("other", libs);
        assert_eq!(project.result("other", "user()"), 44.5, "{declaration}");

        // A program of the site's own, in which liblpt comes before both libraries.
        let main = project.write("main.c", "double user(); int main(void) { return user() != 44.5; }");
        let flags = ["-Wl,--no-as-needed,-rpath,.", "-llpt", "libother.so"];
        project.command(project.compile_with(&[main], &flags)).succeed();
    }
}

#[test]
fn trap11_a_site_function_captures_no_other_calls() {
    let project = Project::new();
    let stubs =
        "int forcei(int id, double i) { abort(); } void kdelay(int n, double i, double v) { abort(); }";
    let user = "#include <parlib_proto.h>\ndouble user() { return res(1, 2, -1, 1e-3); }";
    project.source("site", "stubs.c", stubs).source("site", "user.c", user);
    assert!((project.result("site", "user()") - 1000.0).abs() < 0.01);

    // Including liblpt's header asks for liblpt's function, and the build says so.
    project.source("unrelated", "res.c", "double res(int hi, int lo, int sub, double i) { return 0; }");
    assert!(project.build("site").succeeded().stderr.contains("add -lunrelated to LIBS"));
    assert!((project.result("site", "user()") - 1000.0).abs() < 0.01);
}

#[test]
fn trap12_one_name_with_two_signatures() {
    let project = Project::new();
    project.source("s600", "user.c", "#include <PARLIB_proto.h>\nvoid user() { }");
    project.build("s600").failed_with("the S600 PARLIB, which liblpt does not support");

    project.source(
        "renamed",
        "res.c",
        "int res(char *device, double *out) { *out = strlen(device); return 0; }",
    );
    project.source("renamed", "own.c", "double own() { double out; res(\"poly\", &out); return out; }");
    let ours = "#include <parlib_proto.h>\n#include <PARLIB400_proto.h>\ndouble ours() { return res(1, 2, -1, 1e-3); }";
    project.source("plain", "ours.c", ours);
    let finished = project.run_macro("renamed,plain", "a [0]= own();\nb [0]= ours();").succeeded();
    assert_eq!(value(&finished, "a"), 4.0);
    assert!((value(&finished, "b") - 1000.0).abs() < 0.01);

    project.source("renamed", "ours.c", ours).build("renamed").failed_with("`res` is declared here as");
}

#[test]
fn trap13_shared_globals_and_unnamed_parlib() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.source(
            "site",
            "keep.c",
            "double kept = 0; int calls; void keep() { calls++; kept = res(1, 2, -1, 1e-3); }",
        );
        project.source(
            "site",
            "recall.c",
            "extern double kept; int calls; double recall() { return calls * kept; }",
        );
        project
            .source("other", "peek.c", "extern int calls; int peek() { return calls; }")
            .libs("other", "-lsite");
        let finished =
            project.run_macro("site,other", "keep();\nkeep();\na [0]= recall();\nb [0]= peek();").succeeded();
        assert!((value(&finished, "a") - 2000.0).abs() < 0.01);
        assert_eq!(value(&finished, "b"), 2.0);
    }
}

#[test]
fn trap23_single_precision_is_refused() {
    let files = [
        "#include <lptdef.h>\nvoid f() { float i; measi(VIMS1, &i); execut(); }",
        "#include <lptdef.h>\nvoid f() { float v[3]; asweepv(VIMS1, 3, 0, v); }",
        "#include <lptdef.h>\ntypedef float REAL;\nvoid f() { REAL i[3]; smeasi(VIMS1, &i); }",
        "#include <lptdef.h>\nvoid f(float *v) { extern int searchv(); searchv(VIMS1, 0, 1, 8, 0, v); }",
        "/* no header */\nvoid f() { float v; measv(4100, &v); }",
    ];
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        for (index, text) in files.iter().enumerate() {
            project.source(
                "s400",
                &format!("f{index}.c"),
                text.replace("void f(", &format!("void f{index}(")),
            );
        }
        let errors =
            project.run(&["build", "s400"]).env("CFLAGS", "-w").finish().failed_with("was not built").stderr;
        for index in 0..files.len() {
            let mut lines = errors
                .lines()
                .filter(|line| line.contains(&format!("f{index}.c:")) && line.contains("error"));
            assert!(
                lines.any(|line| line.contains("`float *` is passed where `double *` is needed")),
                "{index}: {errors}"
            );
        }
    }
}

#[test]
fn trap23_the_address_of_an_array_stays_legal() {
    passes("trap23_address_of_an_array");
}

#[test]
fn trap24_structures_as_strings() {
    let name = "trap24_structures_as_strings";
    assert_checks_passed(&in_a_lot(name, &[("UAP_WAFER_BEGIN", name)]).succeeded());
}

#[test]
fn trap25_pointers_in_longs() {
    let name = "trap25_pointers_in_longs";
    assert_checks_passed(&in_a_lot(name, &[("UAP_WAFER_BEGIN", name)]).succeeded());
}

#[test]
fn trap28_results_released_with_free() {
    let name = "trap28_results_released_with_free";
    assert_checks_passed(&in_a_lot(name, &[("UAP_WAFER_BEGIN", name)]).succeeded());
}

#[test]
fn trap29_exit_in_mid_test() {
    let name = "trap29_exit_in_mid_test";
    let finished = in_a_lot(name, &[("UAP_TEST_BEGIN", name), ("UAP_ABORT_EXIT_HDLR", "after_exit")]);
    assert_checks_passed(&finished.failed_with(name));
}
