//! What the hand-written pages say is so.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use lpt_tests::{Run, Sandbox, installed, root};

use crate::commands::files_under;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let top = ["README.md", "CONTRIBUTING.md"].map(|name| root().join(name));
    files_under(&root().join("docs"), "md").into_iter().chain(top).collect()
}

/// The text outside the blocks of code.
fn prose(page: &str) -> String {
    page.split("```").step_by(2).collect()
}

/// The links of a page, each as a file and the heading in it, if any.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let text = prose(&read(page));
    let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    let resolve = |target: &str| {
        let (file, heading) = target.split_once('#').unwrap_or((target, ""));
        let file = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
        let file = file.canonicalize().unwrap_or_else(|_| panic!("{}: no {target}", page.display()));
        (file, heading.to_owned())
    };
    targets.filter(|target| !target.contains("://")).map(resolve).collect()
}

fn anchors(page: &Path) -> BTreeSet<String> {
    let text = prose(&read(page));
    let titles =
        text.lines().filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    titles
        .map(|title| title.to_lowercase().chars().filter(is_kept).collect::<String>().replace(' ', "-"))
        .collect()
}

#[test]
fn every_link_leads_somewhere_and_the_index_leads_to_every_page() {
    let mut known = std::collections::HashMap::new();
    for page in pages() {
        for (file, heading) in links(&page).into_iter().filter(|(_, heading)| !heading.is_empty()) {
            let is_there = known.entry(file.clone()).or_insert_with(|| anchors(&file)).contains(&heading);
            assert!(is_there, "{}: {} has no #{heading}", page.display(), file.display());
        }
    }
    let index = root().join("docs/README.md");
    let listed: Vec<PathBuf> = links(&index).into_iter().map(|(file, _)| file).collect();
    for page in files_under(&root().join("docs"), "md").into_iter().filter(|page| *page != index) {
        assert!(listed.contains(&page.canonicalize().unwrap()), "the index lacks {}", page.display());
    }
}

#[test]
fn every_variable_is_listed() {
    // These have the look of a variable, and are names in C.
    const CONSTANTS: [&str; 3] = ["LPT_TEE", "KI_ABORT", "KI_SYSTEM"];
    let page = read("docs/reference/variables.md");
    let sources = ["crates", "src"].into_iter().flat_map(|folder| files_under(&root().join(folder), "rs"));
    let text: String = sources.filter(|path| !path.to_string_lossy().contains("/tests/")).map(read).collect();
    let is_variable = |word: &&str| {
        let is_name = word.bytes().all(|it| it.is_ascii_uppercase() || it == b'_') && !word.ends_with('_');
        is_name && (word.starts_with("LPT_") || word.starts_with("KI_")) && !CONSTANTS.contains(word)
    };
    let variables: BTreeSet<&str> = text.split('"').filter(is_variable).collect();
    assert!(variables.contains("LPT_CONFIG"));
    let missing: Vec<_> = variables.iter().filter(|name| !page.contains(&format!("`{name}`"))).collect();
    assert!(missing.is_empty(), "the list of variables lacks {missing:?}");
}

#[test]
fn the_readme_counts_the_provisional_prototypes() {
    let headers = lpt_headers::generate(root()).unwrap();
    let functions: Vec<_> = headers.iter().flat_map(|header| &header.functions).collect();
    let provisional = functions.iter().filter(|function| function.standing == "provisional").count();
    let claim = format!("{provisional} of the {} prototypes are provisional", functions.len());
    assert!(read("README.md").contains(&claim), "the README should say: {claim}");
}

/// The blocks of code in one language, in the section that has this heading.
fn blocks(page: &str, heading: &str, language: &str) -> Vec<String> {
    let page = read(page);
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).expect(heading);
    let code = section.split("```").skip(1).step_by(2);
    code.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).map(str::to_owned).collect()
}

fn shell(sandbox: &Sandbox, script: &str) -> std::process::Command {
    let mut shell = sandbox.command("bash");
    shell.env("PATH", format!("{}:/usr/bin:/bin", installed().join("bin").display()));
    shell.env("PKG_CONFIG_PATH", installed().join("lib/pkgconfig")).args(["-ec", script]);
    shell
}

#[test]
fn the_readmes_first_measurement_runs() {
    let sandbox = Sandbox::new();
    sandbox.command("cp").arg("-R").arg(root().join("c_examples")).arg(".").succeed();
    let script = blocks("README.md", "Your first measurement", "sh").concat();
    // The lines before the blank one install liblpt, which has been done.
    let (_, script) = script.split_once("\n\n").unwrap();
    assert!(shell(&sandbox, script).succeed().stdout.contains("Vt"));
}

#[test]
fn the_getting_started_guide_runs() {
    let section = |language| blocks("docs/guides/getting-started.md", "From your own module", language);
    let (sandbox, commands, code) = (Sandbox::new(), section("sh"), section("c"));
    shell(&sandbox, &commands[0]).succeed();
    sandbox.write("first/mylib/src/diode_drop.c", &code[0]);
    shell(&sandbox, &format!("cd first\n{}", commands[1])).succeed();
    let [declaration, setting, call] = Vec::from_iter(code[1].lines())[..] else { panic!("{}", code[1]) };
    let mut lines: Vec<String> = sandbox.read("first/plans/devices.ktm").lines().map(str::to_owned).collect();
    for (line, kind) in [(declaration, "double "), (setting, ",LOG_ON,"), (call, "]=")] {
        let beside = lines.iter().rposition(|line| line.contains(kind)).expect(kind);
        lines.insert(beside + 1, line.to_owned());
    }
    sandbox.write("first/plans/devices.ktm", lines.join("\n") + "\n");
    let check = shell(&sandbox, &format!("cd first\n{}", commands[2])).finish();
    assert!(!check.status.success() && check.stdout.contains("v_low"), "{check:#?}");
}
