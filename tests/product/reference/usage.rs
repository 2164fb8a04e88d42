//! The list of commands, from the programs' own help.

use std::fmt::Write;

use lpt_tests::{Run, Sandbox};

pub fn page() -> String {
    let sandbox = Sandbox::new();
    let mut page = "# Commands\n\nGenerated from the programs' help by `make reference`.\n".to_owned();
    let mut add = |title: &str, help: &str| {
        let lines: Vec<&str> = help.trim_end().lines().map(str::trim_end).collect();
        write!(page, "\n## {title}\n\n```text\n{}\n```\n", lines.join("\n")).unwrap();
    };
    add("ktxe", &sandbox.ktxe().arg("--help").succeed().stdout);
    let overview = sandbox.kte().arg("--help").succeed().stdout;
    add("kte", &overview);
    let listed =
        overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    for command in listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help") {
        add(&format!("kte {command}"), &sandbox.kte().args(["help", command]).succeed().stdout);
    }
    page
}
