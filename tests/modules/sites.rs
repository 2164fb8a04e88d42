//! What whole directories of real sites' libraries need from the build.

use lpt_tests::Run;

use crate::project::{COMPILERS, Project, value};

#[test]
fn a_bad_library_stops_only_those_that_need_it() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.source("alpha", "alpha.c", "int alpha(void) { return 1; }");
        project.source("headless", "one.c", "#include <absent.h>\nint one(void) { return 0; }");
        project.source("leaning", "two.c", "int two(void) { return one(); }");
        project.source("further", "far.c", "int far(void) { return 0; }").libs("further", "-lleaning");
        project.source("nameless", "three.c", "int three(void) { return UNHEARD_OF; }");
        for name in ["four", "five"] {
            project.source(
                "unlinked",
                &format!("{name}.c"),
                format!("int {name}(void) {{ return popular(); }}"),
            );
        }
        project.source("user", "six.c", "int six(void) { return four(); }");
        project.source("zeta", "zeta.c", "int zeta(void) { return alpha(); }");

        let finished = project.run(&["build"]).finish();
        assert_eq!(finished.status.code(), Some(1));
        let (_, list) = finished.stderr.split_once("kte: missing names").expect("a closing list");
        let lines: Vec<_> = list.lines().skip(1).map(str::trim).collect();
        assert_eq!(lines[..3], ["2  popular", "1  UNHEARD_OF", "1  absent.h"], "{finished:#?}");
        for name in ["headless", "leaning", "further", "nameless", "unlinked", "user"] {
            assert!(list.contains(&format!("library `{name}` was not built")), "{list}");
            assert!(!project.path(&format!("lib{name}.so")).exists());
        }
        assert!(list.contains("it needs library `headless`") && list.contains("it needs library `unlinked`"));
        assert!(
            list.lines().any(|line| line.contains("three.c:1:") && line.contains("UNHEARD_OF")),
            "{list}"
        );
        assert!(project.path("libalpha.so").exists() && project.path("libzeta.so").exists());
    }
}

#[test]
fn headers_of_the_old_hosts_are_found() {
    let project = Project::new();
    project.source("other", "seven.c", "double seven(double x) { return 7 * x; }");
    project.source(
        "t",
        "rooted.c",
        "#include \"/opt/kiS600/usrlib/prbP8_proto.h\"\n#include </export/home/usrlib/other_proto.h>\n\
         #include <prb_extern.h>\n#include <ibup.h>\ndouble rooted(void) { return PR_OK * seven(1); }",
    );
    project.source(
        "t",
        "host.c",
        "#include <sys/systeminfo.h>\nint host(void) { char name[4] = \"\";\n\
         return 10 * sysinfo(SI_SYSNAME, name, sizeof name) + !strcmp(name, \"Lin\"); }",
    );
    assert_eq!(project.result("t", "rooted()"), 7.0);
    assert_eq!(project.result("t", "host()"), 61.0);
    project.source("t", "lost.c", "\n#include \"/opt/kiS600/include/unknown.h\"");
    project.build("t").failed_with("t/src/lost.c:2:");
}

#[test]
fn debug_is_declared_only_for_a_module_that_lacks_its_own() {
    let project = Project::new();
    for (name, own) in
        [("theirs", ""), ("private", "static double debug = 2;"), ("defined", "#define debug 3")]
    {
        let code = format!("#include <par_util.h>\n{own}\ndouble {name}(void) {{ return debug; }}");
        project.source("t", &format!("{name}.c"), code);
    }
    assert_eq!(["theirs()", "private()", "defined()"].map(|call| project.result("t", call)), [0.0, 2.0, 3.0]);
}

#[test]
fn flags_that_an_old_compiler_lacks_are_left_out() {
    let project = Project::new();
    let script = "#!/bin/sh\nfor flag; do case $flag in -fdiagnostics-color=*|-Wincompatible-pointer-types|-ftrivial-*)\n\
                  echo \"gcc: error: unrecognized command line option '$flag'\" >&2; exit 1;; esac; done\nexec gcc \"$@\"\n";
    let compiler = project.write("old-gcc", script);
    project.source("t", "one.c", "int one(void) { return 1; }");
    let mut call = project.run(&["call", "t", "one()"]);
    assert_eq!(value(&call.env("CC", format!("sh {}", compiler.display())).succeed(), "one"), 1.0);
}
