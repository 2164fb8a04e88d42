//! `LIBS`, missing names, and calls between files and libraries.

use std::fs;

use lpt_tests::{Run, installed};

use crate::project::{COMPILERS, Project, value};

#[test]
fn libs_are_built_first_and_vendor_names_need_no_files() {
    let project = Project::new();
    project.source("top", "top.c", "double top() { return middle(1) + bottom(); }");
    project.libs("top", "-lmiddle -lHP4284 -lprbgen -lKI_UAPLIB -lPARLIB400 -lsocket -lm");
    project
        .source("middle", "middle.c", "double middle(double x) { return x + bottom(); }")
        .libs("middle", "-lbottom");
    project.source("bottom", "bottom.c", "double bottom() { return 0.25; }");
    let said = project.build("top").succeeded().stdout;
    let order: Vec<_> = said.lines().filter_map(|line| line.split(':').next()).collect();
    assert_eq!(order, ["bottom", "middle", "top"]);
    assert_eq!(project.result("top", "top()"), 1.5);
}

#[test]
fn the_settings_in_an_old_prototype_header_carry_over() {
    let project = Project::new();
    project.source("top", "top.c", "int top() { return helper(); }");
    project.source("base", "tools.c", "int helper() { return 7; }");
    project.write("top_proto.h", "/* [DEPENDENCIES] */\r\n/* LIBS=-lbase */\r\nint top();\r\n");
    project.build("top").succeeded();
    project.run(&["build", "-B", "top"]).succeed();
    assert_eq!(project.result("top", "top()"), 7.0);
}

#[test]
fn libraries_may_need_each_other() {
    let project = Project::new();
    project.source(
        "even",
        "is_even.c",
        "#include <odd_proto.h>\nint is_even(int n) { return !n || is_odd(n - 1); }",
    );
    project.source(
        "odd",
        "is_odd.c",
        "#include <even_proto.h>\nint is_odd(int n) { return n && is_even(n - 1); }",
    );
    assert_eq!([project.result("even", "is_even(10)"), project.result("odd", "is_odd(10)")], [1.0, 0.0]);
}

#[test]
fn missing_names_are_listed_with_the_files_that_need_them() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.source("demo", "a.c", "#include <HP8110_proto.h>\nvoid a() { hp8110_fire(1); }");
        project.source("demo", "b.c", "extern int lost_flag; int b() { return lost_flag; }");
        let failed = project.build("demo").failed_with("a.c: error: `hp8110_fire` is not defined");
        failed.failed_with("b.c: error: `lost_flag` is not defined");
        assert!(!project.path("libdemo.so").exists());
        project
            .libs("demo", "-lnowhere")
            .build("demo")
            .failed_with("demo_settings.ini: error: LIBS names -lnowhere");
    }
}

#[test]
fn a_module_of_an_unnamed_library_is_linked_only_if_there_is_no_doubt() {
    let project = Project::new();
    project.source("top", "top.c", "double top() { return shared(2) + atoi(\"1\") + getpgrp() * 0; }");
    project.source("one", "shared.c", "double shared(double x) { return x / 8; }");
    project.source("stubs", "getpgrp.c", "this library is not needed, and does not compile");
    assert_eq!(project.result("top", "top()"), 1.25);
    project.source("two", "shared.c", "double shared(double x) { return 0; }");
    project.build("top").failed_with("add one of these to LIBS: -lone -ltwo");
}

#[test]
fn each_library_reaches_its_own_dependency() {
    let project = Project::new();
    for (user, base, result) in [("first", "one", 1), ("second", "two", 2)] {
        project.source(base, "tools.c", format!("int helper() {{ return {result}; }}"));
        project.source(user, &format!("{user}.c"), format!("int {user}() {{ return helper(); }}"));
        project.libs(user, &format!("-l{base}"));
    }
    let finished = project.run_macro("first,second", "a [0]= first();\nb [0]= second();").succeeded();
    assert_eq!([value(&finished, "a"), value(&finished, "b")], [1.0, 2.0]);
}

#[test]
fn declarations_that_would_give_wrong_numbers_are_refused() {
    let project = Project::new();
    project.source("demo", "half.c", "double half(double x) { return x / 2; }");
    for declaration in ["extern float half();", "double half(int);", "double half(double *);"] {
        project.source("demo", "user.c", format!("double user() {{ {declaration} return half(0); }}"));
        project.build("demo").failed_with("but library `demo` has `double half(double x)`");
    }
    project.source("demo", "user.c", "double user() { extern double half(); return half(3); }");
    assert_eq!(project.result("demo", "user()"), 1.5);

    project.source("demo", "user.c", "void user() { devclr(); }").source("demo", "data.c", "int devclr;");
    project.build("demo").failed_with("`devclr` is called here, but it is a variable in `demo`");
}

#[test]
fn a_changed_prototype_points_to_the_libraries_that_use_it() {
    let project = Project::new();
    project.source("top", "top.c", "double top() { return base(1); }").libs("top", "-lbase");
    project.source("base", "base.c", "double base(int x) { return x; }").build("top").succeeded();
    project.source("base", "base.c", "double base(double x) { return x; }");
    assert!(project.build("base").succeeded().stderr.contains("run `kte build top`"));
    assert_eq!(project.result("top", "top()"), 1.0);
}

#[test]
fn objects_paths_and_libraries_without_sources_are_used() {
    let project = Project::new();
    project.write("extra/piece.c", "int piece(void) { return 20; }");
    project.write("extra/outer.c", "int outer(void) { return 300; }");
    project.write("extra/outer.h", "#define ONE 1\n");
    project.command("cc").args(["-fPIC", "-c", "extra/piece.c", "-o", "extra/piece.o"]).succeed();
    project.command("cc").args(["-fPIC", "-shared", "extra/outer.c", "-o", "extra/libouter.so"]).succeed();
    project.source("closed", "closed.c", "double closed(double x) { return x; }").build("closed").succeeded();
    fs::remove_dir_all(project.path("closed")).unwrap();

    project.source(
        "demo",
        "sum.c",
        "#include <outer.h>\ndouble sum() { return ONE + piece() + outer() + closed(4000); }",
    );
    let settings = "LIBS=-louter -lclosed\nOBJECTS=../extra/piece.o\nPATHS=$(KI_KULT_PATH)/extra\n";
    project.write("demo/demo_settings.ini", settings);
    assert_eq!(project.result("demo", "sum()"), 4321.0);
}

#[test]
fn the_installation_and_the_libraries_can_be_moved() {
    let project = Project::new();
    project.write("old/top/src/top.c", "#include <lptdef.h>\nint top() { return devint() + base(); }");
    project.write("old/base/src/base.c", "int base() { return 5; }");
    let prefix = project.path("a prefix, \u{e9}");
    project.command("cp").arg("-a").arg(installed()).arg(&prefix).succeed();
    let kte = |libraries: &str, arguments: &[&str]| {
        let mut command = project.command(prefix.join("bin/kte"));
        command.env("KI_KULT_PATH", format!("absent:{libraries}")).args(arguments).succeed()
    };
    let commands = kte("old", &["build", "-v", "top"]).stderr;
    assert!(commands.contains("a prefix") && !commands.contains(installed().to_str().unwrap()));
    fs::rename(project.path("old"), project.path("new")).unwrap();
    assert_eq!(value(&kte("new", &["call", "--no-build", "top", "top()"]), "top"), 5.0);
}

#[test]
fn binaries_for_another_machine_are_never_linked() {
    let project = Project::new();
    project.write("libsparc.so", b"\x7fELF\x01\x02\x01\0\0\0\0\0\0\0\0\0\0\x03\0\x02");
    project.write("sparc_proto.h", "int rdelay(double);");
    project.source(
        "demo",
        "wait.c",
        "typedef int STATUS; int wait() { STATUS forcev(int, double); return rdelay(1); }",
    );
    assert_eq!(project.result("demo", "wait()"), 0.0);
    project.libs("demo", "-lsparc").build("demo").failed_with("was built for another kind of machine");
}

#[test]
fn the_bounds_sanitizer_can_be_switched_on() {
    let project = Project::new();
    project.source("demo", "over.c", "int over(int n) { static int four[4]; return four[n]; }");
    let finished = project.run(&["call", "demo", "over(4)"]).env("CFLAGS", "-fsanitize=bounds").succeed();
    assert!(finished.stderr.contains("index 4 out of bounds"), "{finished:#?}");
}
