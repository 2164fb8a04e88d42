//! Module blocks, and the prototype header that is made from them.

use lpt_tests::Run;

use crate::project::{Project, module};

const SCALE: &str = "double scale(int n, double by) { return n * by; }";
const SCALE_BLOCK: [&str; 2] = ["n,\tint,\tInput,\t3,\t,\t", "by,\tdouble,\tInput,\t.5,\t0,\t20"];

#[test]
fn the_header_has_the_settings_the_blocks_and_the_prototypes_in_name_order() {
    let project = Project::new();
    project
        .source("demo", "scale.c", module("scale", "double", &SCALE_BLOCK, SCALE))
        .libs("demo", "-lHP4284");
    project.source(
        "demo",
        "Zero.c",
        module("Zero", "void", &[], "void Zero(  ) { } int helper() { return 1; }"),
    );
    project.build("demo").succeeded();
    let header = project.read("demo_proto.h");
    let code: Vec<_> = header.lines().filter(|line| line.ends_with(';') || line.starts_with('#')).collect();
    assert_eq!(code, ["double scale(int, double);", "void Zero();"]);
    for expected in ["/* LIBS=-lHP4284 */", "\tMODULE NAME: scale\n", SCALE_BLOCK[1]] {
        assert!(header.contains(expected), "{expected} is not in {header}");
    }
}

#[test]
fn a_block_that_disagrees_with_the_code_stops_the_build() {
    let cases = [
        (
            "double",
            vec!["n, int, Input", "by, float, Input"],
            "scale.c:8: error: the block of module `scale` gives argument 2 (`by`) the type `float`",
        ),
        ("double", vec!["n, int, Input", "by, double *, Output"], "the type `double *`"),
        ("double", vec!["n, int, Input"], "lists 1 argument(s), not 2"),
        ("int", SCALE_BLOCK.to_vec(), "return type as `int`; the code has `double scale(int n, double by)`"),
        ("double", vec!["n, int, Input", "by, double, Sideways"], "scale.c:8: error: the direction of `by`"),
    ];
    for (returns, arguments, message) in cases {
        let project = Project::new();
        project.source("demo", "scale.c", module("scale", returns, &arguments, SCALE));
        assert_eq!(project.build("demo").failed_with(message).status.code(), Some(1));
        assert!(!project.path("libdemo.so").exists() && !project.path("demo_proto.h").exists());
    }
}

#[test]
fn swapped_arguments_of_one_type_are_caught() {
    let project = Project::new();
    let block = ["vds, double, Input", "vgs, double, Input"];
    project.source("demo", "bias.c", module("bias", "void", &block, "void bias(double vgs, double vds) { }"));
    project.build("demo").failed_with("has `vds` as argument 1");
}

#[test]
fn the_real_signature_is_the_one_that_the_compiler_sees() {
    let project = Project::new();
    let code = "#define COUNT int\ntypedef double real;\n#if 0\nfloat scale(float n) {\n#else\n\
                real scale(COUNT n, const real by) {\n#endif\n return n * by; }";
    project.source("demo", "scale.c", module("scale", "double", &SCALE_BLOCK, code));
    let old = "double old(x, n) float x; { return x * n; }";
    project.source("demo", "old.c", module("old", "double", &["x, float, Input", "n, int, Input"], old));
    assert_eq!(project.result("demo", "scale()"), 1.5);
    assert_eq!(project.result("demo", "old(0.25, 6)"), 1.5);
}

#[test]
fn hand_edited_files_build() {
    let project = Project::new();
    let edited = "  /* USRLIB MODULE INFORMATION\n  module name : scale\n  MODULE RETURN TYPE: double\n\
                  NUMBER OF PARMS: 7\n ARGUMENTS:\n   n, int , input, 3\n\n   by, double, Input, .5, , \n*/\n";
    project.source(
        "demo",
        "scale.c",
        format!("{edited}{SCALE}\nint later() {{\n/* USRLIB MODULE END  */\n}}"),
    );
    project.source(
        "demo",
        "copy.c",
        module("scale", "double", &SCALE_BLOCK, &SCALE.replace("scale", "copy")),
    );
    project.source(
        "demo",
        "notes.c",
        module("gone", "void", &["x, int, Input"], "int unrelated() { return 0; }"),
    );
    project.source("demo", "bare.c", "double bare(double x) { return -x; }");
    project.source("demo", ".#scale.c", "an editor's lock file");
    let warnings = project.build("demo").succeeded().stderr;
    for expected in
        ["NUMBER OF PARMS says 7", "taken to describe `copy`", "notes.c:3: warning: the block names `gone`"]
    {
        assert!(warnings.contains(expected), "{warnings}");
    }
    assert_eq!([project.result("demo", "scale()"), project.result("demo", "copy(5)")], [1.5, 2.5]);
    assert_eq!(project.result("demo", "bare(2)"), -2.0);
    project.call("demo", "gone(1)").failed_with("gone");
}

#[test]
fn every_saved_form_gives_the_same_header() {
    let code = format!("#include \"unit.h\"\n/* 10 \u{b5}A */\n{SCALE}");
    let text = module("scale", "double", &SCALE_BLOCK, &code);
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|c| c as u8).chain([0x1a]).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let headers = forms.map(|save| {
        let project = Project::new();
        project.source("demo", "scale.c", save(&text)).source("demo", "unit.h", save("#define UNIT 1\n"));
        project.build("demo").succeeded();
        project.read("demo_proto.h")
    });
    assert!(headers[0].contains(SCALE_BLOCK[1]) && headers.iter().all(|header| *header == headers[0]));
}

#[test]
fn what_cannot_be_built_is_named() {
    let project = Project::new();
    project.build("absent").failed_with("no user library `absent`");
    project.run(&["build"]).finish().failed_with("there is no LIB/src/*.c");
    project.source("empty", "notes.txt", "").build("empty").failed_with("empty/src: no C files");
    project.source("demo", "a.c", "int a( {").source("demo", "b.c", "int b() { return c; }");
    project.build("demo").failed_with("a.c: error: this file does not compile").failed_with("b.c:1:");
    project.run(&["build", "demo"]).env("CC", "no-such-cc").finish().failed_with("cannot run `no-such-cc`");
}
