//! The installed C interface as a compiler sees it, one fact a line.

use std::collections::BTreeSet;
use std::fs;

use lpt_tests::{Run, Sandbox, installed};

use crate::commands::{exported, files_under};

type Facts = BTreeSet<String>;

/// It exists to refuse the S600 library.
const REFUSING_HEADER: &str = "PARLIB_proto.h";

fn clang(sandbox: &Sandbox, options: &str, source: &str) -> String {
    let mut clang = sandbox.command("clang");
    clang
        .args(options.split(' '))
        .args(sandbox.pkg_config(&["--cflags"]))
        .arg(sandbox.write("all.c", source));
    // An unnamed struct is known by its place, of which only the header's name is lasting.
    let without_place = |word: &str| match word.split_once("/include/kte/") {
        Some((_, place)) => {
            let (header, position) = place.split_once(':').unwrap_or((place, ""));
            format!("{header}{}", position.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':'))
        }
        None => word.to_owned(),
    };
    clang.succeed().stdout.split(' ').map(without_place).collect::<Vec<_>>().join(" ")
}

/// Functions, variables, typedefs and enumerators' names.
fn declarations(sandbox: &Sandbox, source: &str) -> Facts {
    let fact = |line: &str| {
        let kinds = [
            ("-FunctionDecl ", "function"),
            ("-VarDecl ", "variable"),
            ("-TypedefDecl ", "typedef"),
            ("-EnumConstantDecl ", "enumerator"),
        ];
        let (_, kind) = kinds.into_iter().find(|(marker, _)| line.contains(marker))?;
        let (head, rest) = line.split_once(" '")?;
        let (name, c_type) = (head.rsplit(' ').next()?, rest.split('\'').next()?);
        Some(if kind == "enumerator" { format!("{kind} {name}") } else { format!("{kind} {name}: {c_type}") })
    };
    clang(sandbox, "-fsyntax-only -fno-color-diagnostics -Xclang -ast-dump", source)
        .lines()
        .filter_map(fact)
        .collect()
}

fn macros(sandbox: &Sandbox, source: &str) -> Facts {
    let lines = clang(sandbox, "-E -dM", source);
    lines
        .lines()
        .filter(|line| !line.ends_with("_h "))
        .map(|line| line.trim().replacen("#define", "macro", 1))
        .collect()
}

/// Each struct's size, and its fields with their offsets.
fn layouts(sandbox: &Sandbox, source: &str) -> Facts {
    let dump = clang(sandbox, "-fsyntax-only -Xclang -fdump-record-layouts-complete", source);
    let mut facts = Facts::new();
    for record in dump.split("*** Dumping AST Record Layout").skip(1) {
        let mut rows =
            record.lines().filter_map(|line| line.split_once('|')).map(|(at, what)| (at.trim(), what.trim()));
        let (_, name) = rows.next().unwrap();
        facts.extend(rows.map(|(offset, what)| format!("{name}: {offset} {what}").replace(":  ", ": ")));
    }
    facts
}

fn enumerator_values(sandbox: &Sandbox, source: &str, names: &[String]) -> Facts {
    let prints: String = names
        .iter()
        .map(|fact| format!("printf(\"{fact} = %d\\n\", {});\n", &fact["enumerator ".len()..]))
        .collect();
    let program =
        sandbox.compile(sandbox.write("values.c", format!("{source}int main(void) {{\n{prints}}}\n")));
    sandbox.command(program).succeed().stdout.lines().map(str::to_owned).collect()
}

pub fn facts() -> Facts {
    let sandbox = Sandbox::new();
    let mut facts: Facts = exported(&sandbox).into_iter().map(|name| format!("export {name}")).collect();
    let (mut ours, mut libc) = (String::new(), String::new());
    for path in files_under(&installed().join("include/kte"), "h") {
        let name = path.strip_prefix(installed().join("include/kte")).unwrap().to_string_lossy();
        facts.insert(format!("header {name}"));
        for included in
            fs::read_to_string(&path).unwrap().lines().filter_map(|line| line.strip_prefix("#include "))
        {
            facts.insert(format!("header {name} includes {included}"));
            libc.extend(included.starts_with('<').then(|| format!("#include {included}\n")));
        }
        ours.extend((name != REFUSING_HEADER).then(|| format!("#include \"{name}\"\n")));
    }
    for header in lpt_headers::generate(lpt_tests::root()).unwrap() {
        facts.extend(
            header
                .functions
                .iter()
                .map(|function| format!("header {} declares {}", header.name, function.name)),
        );
    }
    for library in files_under(&installed().join("lib"), "so") {
        facts.insert(format!("library {}", library.file_name().unwrap().to_string_lossy()));
    }
    let ours = format!("{libc}{ours}");
    for read in [declarations, macros, layouts] {
        facts.extend(read(&sandbox, &ours).difference(&read(&sandbox, &libc)).cloned());
    }
    let enumerators: Vec<String> = facts.extract_if(.., |fact| fact.starts_with("enumerator ")).collect();
    facts.extend(enumerator_values(&sandbox, &ours, &enumerators));
    facts
}
