//! The headers under a bare compiler, and the first ten ways in which old modules trip over headers.

use std::fs;
use std::path::Path;

use lpt_tests::{Run, Sandbox, installed};

use crate::{fixture, on};

/// It exists to refuse the S600 library.
const REFUSING_HEADER: &str = "PARLIB_proto.h";

#[test]
fn every_header_stands_alone_and_repeats_in_every_dialect() {
    let sandbox = Sandbox::new();
    let entries = fs::read_dir(installed().join("include/kte")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name != REFUSING_HEADER && name != "sys");
    names.push("sys/systeminfo.h".to_owned());
    names.sort();
    let twice = |name: &String| format!("#include <{name}>\n#include \"{name}\"\n");
    let mut files: Vec<_> =
        names.iter().map(|name| sandbox.write(&format!("{name}.c"), twice(name))).collect();
    files.push(sandbox.write("all.c", names.iter().map(twice).collect::<String>()));
    files.push(sandbox.write("all_reversed.c", names.iter().rev().map(twice).collect::<String>()));
    for dialect in [["c", "gnu89"], ["c", "gnu99"], ["c", "c17"], ["c++", "c++17"]] {
        let mut cc = sandbox.command("cc");
        cc.args([
            "-fsyntax-only",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-x",
            dialect[0],
            &format!("-std={}", dialect[1]),
        ]);
        cc.args(sandbox.pkg_config(&["--cflags"])).args(&files).succeed();
    }
}

#[test]
fn cxx_programs_link() {
    let sandbox = Sandbox::new();
    let source = sandbox
        .write("main.cpp", "#include <lptdef.h>\nint main() { return conpin(SMU1, 1, 0) + devint(); }");
    on(sandbox.command(sandbox.compile(source)), fixture("parts.cir")).succeed();
}

/// Builds a module of `traps/` as old code is built, runs it, and returns what it prints.
fn trap(name: &str) -> String {
    let sandbox = Sandbox::new();
    let mut flags = vec!["-std=gnu99", "-w", "-O1", "-D_FORTIFY_SOURCE=2"];
    let version = sandbox.command("cc").arg("-dumpversion").succeed().stdout;
    if version.trim().split('.').next().and_then(|major| major.parse::<u32>().ok()) >= Some(14) {
        flags.push("-fpermissive");
    }
    let program = sandbox.compile_with(&[fixture("traps").join(Path::new(name).with_extension("c"))], &flags);
    on(sandbox.command(program), fixture("parts.cir")).env("TRAP_TEXT", "2.5 volts").succeed().stdout
}

#[test]
fn trap_01_arguments_reuse_instrument_names() {
    assert_eq!(trap("instrument_names"), "0.001\n");
}

#[test]
fn trap_02_locals_reuse_function_names() {
    assert_eq!(trap("function_names"), "0.25 28\n");
}

#[test]
fn trap_03_functions_are_redeclared_without_prototypes() {
    assert_eq!(trap("redeclarations"), "0 0 1\n");
}

#[test]
fn trap_04_modules_own_common_macro_names() {
    assert_eq!(trap("own_macros"), "0 7\n");
}

#[test]
fn trap_05_integers_go_where_doubles_belong() {
    assert_eq!(trap("integer_arguments"), "10 0.01 2\n");
}

#[test]
fn trap_06_libc_is_used_without_its_headers() {
    assert_eq!(trap("undeclared_libc"), "2.5 2 V volts\n");
}

#[test]
fn trap_07_vendor_functions_are_called_without_their_headers() {
    assert!(trap("undeclared_vendor").ends_with("1 1 1 1\n"));
}

#[test]
fn trap_08_lax_c89_builds() {
    assert_eq!(trap("lax_c89"), "3\n");
}

#[test]
fn trap_09_solaris_headers_exist() {
    assert_eq!(trap("solaris"), "64\n");
}

#[test]
fn trap_10_sprintf_appends_to_itself() {
    assert_eq!(trap("self_sprintf"), "lot,1,2\n");
}
