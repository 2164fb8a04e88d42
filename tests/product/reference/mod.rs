//! What is generated from the source and committed. `make reference` brings it up to date.

mod baseline;
mod errors;
mod pages;
mod usage;

use std::collections::BTreeSet;
use std::fs;

use lpt_tests::root;

fn check_or_update(name: &str, text: &str) {
    let path = root().join(name);
    if std::env::var_os("LPT_UPDATE_REFERENCE").is_some() {
        fs::write(&path, text).unwrap();
    }
    assert!(
        fs::read_to_string(path).is_ok_and(|committed| committed == text),
        "{name} is stale: run `make reference`"
    );
}

#[test]
fn the_generated_pages_are_current() {
    let headers = lpt_headers::generate(root()).unwrap();
    check_or_update("docs/reference/compatibility.md", &pages::compatibility(&headers));
    check_or_update("docs/reference/api.md", &pages::api(&headers));
    check_or_update("docs/reference/errors.md", &errors::page());
    check_or_update("docs/reference/commands.md", &usage::page());
}

/// The baseline only ever grows: `make reference` refuses to drop or change a line.
#[test]
fn nothing_that_programs_rely_on_has_changed() {
    const NAME: &str = "tests/product/reference/baseline.txt";
    let promised: BTreeSet<String> =
        fs::read_to_string(root().join(NAME)).unwrap().lines().map(str::to_owned).collect();
    let present = baseline::facts();
    let broken: Vec<_> = promised.difference(&present).collect();
    assert!(broken.is_empty(), "users' programs would break; no longer true: {broken:#?}");
    check_or_update(NAME, &present.into_iter().map(|fact| fact + "\n").collect::<String>());
}
