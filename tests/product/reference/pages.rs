//! `docs/reference/compatibility.md` and `docs/reference/api.md`, from the exports' doc comments.

use std::fmt::Write;

use lpt_headers::{Function, Header};

use crate::commands::manual;

const STANDINGS: [&str; 5] = ["documented", "seen in use", "sibling", "provisional", "extension"];

fn row(header: &Header, function: &Function) -> String {
    let Function { name, standing, back_ends, .. } = function;
    assert!(STANDINGS.contains(&standing.as_str()), "{name}: unknown standing `{standing}`");
    format!("| [`{name}`](api.md#{}) | `{}` | {standing} | {back_ends} |\n", name.to_lowercase(), header.name)
}

pub fn compatibility(headers: &[Header]) -> String {
    let mut unlisted: Vec<_> =
        headers.iter().flat_map(|header| header.functions.iter().map(move |f| (header, f))).collect();
    let mut sections: Vec<(&str, Vec<_>)> = Vec::new();
    for (library, names) in manual() {
        sections.push((
            library,
            unlisted.extract_if(.., |(_, function)| names.contains(&function.name.as_str())).collect(),
        ));
    }
    sections.push(("Beyond the manual", unlisted));

    let mut page = include_str!("compatibility_head.md").to_owned();
    writeln!(page, "\n| Library | Functions | {} |\n|---|{}", STANDINGS.join(" | "), "--:|".repeat(6))
        .unwrap();
    for (library, functions) in &sections {
        let counts = STANDINGS
            .map(|standing| functions.iter().filter(|(_, f)| f.standing == standing).count().to_string());
        writeln!(page, "| {library} | {} | {} |", functions.len(), counts.join(" | ")).unwrap();
    }
    for (library, mut functions) in sections {
        functions.sort_by_key(|(_, function)| function.name.to_lowercase());
        write!(page, "\n## {library}\n\n| Function | Header | Prototype | Back ends |\n|---|---|---|---|\n")
            .unwrap();
        page.extend(functions.into_iter().map(|(header, function)| row(header, function)));
    }
    page
}

pub fn api(headers: &[Header]) -> String {
    let mut page =
        "# C API reference\n\nGenerated from the source by `make reference`. Constants and types are in the \
        headers; [compatibility](compatibility.md) says how well each prototype is known.\n"
            .to_owned();
    for header in headers.iter().filter(|header| !header.functions.is_empty()) {
        write!(page, "\n## {}\n\n{}\n", header.name, header.summary).unwrap();
        for Function { name, prototype, documentation, .. } in &header.functions {
            assert!(
                !prototype.is_empty() && !documentation.is_empty(),
                "{name} lacks a prototype or a doc comment"
            );
            let documentation = documentation.replace("# Safety\n", "Safety: ");
            write!(page, "\n### {name}\n\n`{prototype}`\n\n{documentation}\n").unwrap();
        }
    }
    page
}
