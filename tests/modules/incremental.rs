//! Rebuilding only what changed.

use std::fs;

use lpt_tests::Run;

use crate::project::{COMPILERS, Project, module};

fn three_files(project: &Project) {
    project.source("demo", "gain.h", "#include \"inner.h\"\n").source("demo", "inner.h", "#define GAIN 2\n");
    project.source("demo", "gain.c", "#include \"gain.h\"\ndouble gain() { return GAIN; }");
    project.source("demo", "twice.c", "#include \"demo_proto.h\"\ndouble twice() { return 2 * gain(); }");
    project.source("demo", "other.c", "int other() { return 1; }");
}

#[track_caller]
fn assert_build_says(project: &Project, expected: &str) {
    let said = project.build("demo").succeeded().stdout;
    assert!(said.contains(expected), "expected `{expected}` in `{said}`");
}

#[test]
fn only_the_files_that_an_edit_reaches_are_compiled() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        three_files(&project);
        assert_build_says(&project, "compiled 3 of 3");
        let modified = |file| fs::metadata(project.path(file)).unwrap().modified().unwrap();
        let times = || ["libdemo.so", "demo_proto.h", "demo/obj/other.c.o"].map(modified);
        let first = times();
        assert_build_says(&project, "up to date");
        assert_eq!(times(), first);

        project.source("demo", "inner.h", "#define GAIN 3\n");
        assert_build_says(&project, "compiled 1 of 3");
        assert_eq!(times()[1..], first[1..]);
        assert_eq!(project.result("demo", "twice()"), 6.0);

        // A new return type reaches the file that includes the library's own header.
        project.source("demo", "gain.c", "float gain() { return 4; }");
        assert_build_says(&project, "compiled 2 of 3");
        assert_eq!(project.result("demo", "twice()"), 8.0);
        assert_build_says(&project, "up to date");
    }
}

#[test]
fn removed_files_damaged_products_and_new_flags_are_noticed() {
    let project = Project::new();
    three_files(&project);
    project.build("demo").succeeded();
    fs::remove_file(project.path("demo/src/other.c")).unwrap();
    assert_build_says(&project, "2 module(s)");
    project.source("demo", "twice.c", "int twice() { return other(); }");
    project.build("demo").failed_with("`other` is not defined");

    three_files(&project);
    project.build("demo").succeeded();
    project.write("demo/obj/gain.c.o", "cut short");
    project.write("libdemo.so", "cut short");
    assert_build_says(&project, "compiled 1 of 3");
    assert_eq!(project.result("demo", "twice()"), 4.0);

    assert!(project.run(&["build", "--force"]).succeed().stdout.contains("compiled 3 of 3"));
    assert!(project.run(&["build"]).env("CFLAGS", "-O1").succeed().stdout.contains("compiled 3 of 3"));
}

#[test]
fn a_new_default_takes_effect() {
    let project = Project::new();
    for default in [1.0, 2.0] {
        let block = format!("x, double, Input, {default}");
        project.source(
            "demo",
            "same.c",
            module("same", "double", &[&block], "double same(double x) { return x; }"),
        );
        assert_eq!(project.result("demo", "same()"), default);
    }
}

#[test]
fn a_failed_build_keeps_the_last_good_one_and_fails_again() {
    let project = Project::new();
    three_files(&project);
    project.build("demo").succeeded();
    let products = || ["libdemo.so", "demo_proto.h"].map(|file| fs::read(project.path(file)).unwrap());
    let good = products();
    project.source("demo", "narrow.c", "#include <lptdef.h>\nvoid narrow() { float i; measi(SMU1, &i); }");
    for _ in 0..2 {
        project.build("demo").failed_with("`float *`").failed_with("last good build is still in place");
    }
    assert!(products() == good);
    project.call("demo", "twice()").failed_with("was not built");
    project.run(&["call", "--no-build", "demo", "twice()"]).succeed();
}

#[test]
fn builds_at_the_same_time_take_turns() {
    let project = Project::new();
    three_files(&project);
    let said: Vec<_> = std::thread::scope(|scope| {
        let builds = [(); 3].map(|()| scope.spawn(|| project.build("demo").succeeded().stdout));
        builds.into_iter().map(|build| build.join().unwrap()).collect()
    });
    assert_eq!(said.iter().filter(|text| text.contains("up to date")).count(), 2, "{said:?}");
}
