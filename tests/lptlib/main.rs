//! LPTLib, from C.

mod configuration;
mod examples;
mod headers;
mod programs;
mod traces;

use std::path::PathBuf;
use std::process::Command;

use lpt_tests::{Sandbox, root};

fn fixture(name: &str) -> PathBuf {
    root().join("tests/lptlib").join(name)
}

/// Selects the tester: a `.toml` configuration or a netlist.
fn on(mut command: Command, tester: impl Into<PathBuf>) -> Command {
    let tester = tester.into();
    let is_configuration = tester.extension().is_some_and(|extension| extension == "toml");
    command.env(if is_configuration { "LPT_CONFIG" } else { "LPT_DUT" }, tester);
    command
}

/// Compiles a `main` with this body, which may use `parts.h`.
fn program(sandbox: &Sandbox, name: &str, body: &str) -> PathBuf {
    let source =
        sandbox.write(&format!("{name}.c"), format!("#include \"parts.h\"\nint main(void) {{ {body} }}\n"));
    sandbox.compile_with(&[source], &["-I", &fixture("").to_string_lossy()])
}
