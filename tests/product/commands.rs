//! Every command of the manual is exported, declared and called from C.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use lpt_tests::{Run, Sandbox, installed, root};

/// Each library with its commands.
pub fn manual() -> Vec<(&'static str, Vec<&'static str>)> {
    let sections =
        include_str!("commands.txt").split('[').skip(1).filter_map(|section| section.split_once(']'));
    sections.map(|(library, names)| (library, names.split_whitespace().collect())).collect()
}

fn symbols(sandbox: &Sandbox, options: &[&str], file: &Path) -> BTreeSet<String> {
    let listing = sandbox.command("nm").arg("--format=just-symbols").args(options).arg(file).succeed().stdout;
    listing.lines().map(str::to_owned).collect()
}

/// What programs may link against. Our variadic shims' own entry points are not part of that.
pub fn exported(sandbox: &Sandbox) -> BTreeSet<String> {
    let mut names = symbols(sandbox, &["-D", "--defined-only"], &installed().join("lib/liblpt.so"));
    names.retain(|name| !name.starts_with("lpt_internal_"));
    names
}

pub fn files_under(directory: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(files_under(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    files
}

/// What the object code of the C tests refers to, so that a name in a comment does not count.
fn called(sandbox: &Sandbox) -> BTreeSet<String> {
    let (flags, mut names) = (sandbox.pkg_config(&["--cflags"]), BTreeSet::new());
    for source in files_under(&root().join("tests"), "c") {
        let mut cc = sandbox.command("cc");
        cc.args(["-c", "-w", "-std=gnu99", "-o", "test.o", "-I"]).arg(root().join("tests/harness"));
        // Some files are meant not to compile.
        if cc.args(&flags).arg(source).finish().status.success() {
            names.extend(symbols(sandbox, &["--undefined-only"], &sandbox.path("test.o")));
        }
    }
    names
}

#[test]
fn every_command_is_exported_declared_and_called_by_a_c_test() {
    let sandbox = Sandbox::new();
    let commands: BTreeSet<String> =
        manual().into_iter().flat_map(|(_, names)| names).map(str::to_owned).collect();
    assert_eq!(commands.len(), 379);
    let functions = lpt_headers::generate(root()).unwrap().into_iter().flat_map(|header| header.functions);
    let declared: BTreeSet<String> = functions.map(|function| function.name).collect();
    let missing = |wanted: &BTreeSet<String>, found: &BTreeSet<String>| {
        Vec::from_iter(wanted.difference(found).cloned())
    };
    assert_eq!(missing(&commands, &declared), [""; 0], "not declared");
    assert_eq!(missing(&declared, &exported(&sandbox)), [""; 0], "not exported");
    assert_eq!(missing(&commands, &called(&sandbox)), [""; 0], "not called by any C test");
}
