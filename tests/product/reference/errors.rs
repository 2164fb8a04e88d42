//! The list of error numbers, from the comments on their definitions.

use std::fmt::Write;
use std::fs;

use lpt_tests::root;

/// A heading, what is said under it, and the source file that defines the numbers.
const LIBRARIES: [(&str, &str, &str); 3] = [
    (
        "LPTLib",
        "A call returns the number, and the error log shows it without its sign, as in `E0122`. The numbers from -804 on \
         belong to the pulse cards of a 4200. All but -613 follow those of the 4200's own library.",
        "crates/measure/instrument/src/error.rs",
    ),
    (
        "PRBLib",
        "The names are in `prb_msg.h`, which also has some that are never returned. `PrError` gives -1500 minus the \
         prober's own error number.",
        "crates/measure/prober/src/errors.rs",
    ),
    (
        "KDF",
        "The names are in `kdferr.h`. A call that succeeds returns `OK`, which is 1.",
        "src/kdf/codes.rs",
    ),
];

/// The status, and its name in C if it has one.
fn definition(line: &str) -> Option<(i32, Option<&str>)> {
    let (left, value) = line.split_once(" = ")?;
    let value: i32 = value.trim_end_matches([',', ';']).parse().ok()?;
    match left.strip_prefix("pub const ").and_then(|rest| rest.split(':').next()) {
        Some(name) => (value < 0 && !name.ends_with("_OFFSET")).then_some((value, Some(name))),
        None => Some((-value, None)),
    }
}

pub fn page() -> String {
    let mut page = "# Error numbers\n\nGenerated from the source by `make reference`. The message that comes with an \
        error says more than its line here.\nPARLib and HVLib have [values](parlib.md) and [statuses](hvlib.md) of \
        their own.\n"
        .to_owned();
    for (library, introduction, file) in LIBRARIES {
        write!(page, "\n## {library}\n\n{introduction}\n\n| Status | Cause |\n|---|---|\n").unwrap();
        let source = fs::read_to_string(root().join(file)).unwrap();
        let lines: Vec<&str> = source.lines().map(str::trim).collect();
        for pair in lines.windows(2) {
            match (pair[0].strip_prefix("/// "), definition(pair[1])) {
                (Some(cause), Some((status, Some(name)))) => {
                    writeln!(page, "| {status}, `{name}` | {cause} |").unwrap()
                }
                (Some(cause), Some((status, None))) => writeln!(page, "| {status} | {cause} |").unwrap(),
                (None, Some((status, None))) => panic!("{file}: error {status} needs a comment of one line"),
                _ => {}
            }
        }
    }
    page
}
