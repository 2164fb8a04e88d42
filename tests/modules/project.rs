//! A directory of user libraries, and the commands that an engineer runs in it.

use std::fs;
use std::ops::Deref;
use std::process::Command;

use lpt_tests::{Finished, Run, Sandbox, root};

pub const COMPILERS: [&str; 2] = ["gcc", "clang"];

pub struct Project {
    sandbox: Sandbox,
    compiler: String,
}

impl Deref for Project {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.sandbox
    }
}

/// A module file with a block. `arguments` are its lines, and `code` the rest of the file.
pub fn module(name: &str, returns: &str, arguments: &[&str], code: &str) -> String {
    let lines: String = arguments.iter().map(|line| format!("\t\t{line}\n")).collect();
    format!(
        "/* USRLIB MODULE INFORMATION\n\n\tMODULE NAME: {name}\n\tMODULE RETURN TYPE: {returns} \n\
         \tNUMBER OF PARMS: {}\n\tARGUMENTS:\n{lines}\tINCLUDES:\n\tEND USRLIB MODULE INFORMATION\n*/\n{code}\n",
        arguments.len()
    )
}

/// The number after `name =` in a command's output.
#[track_caller]
pub fn value(finished: &Finished, name: &str) -> f64 {
    let mut pairs = finished.stdout.lines().filter_map(|line| line.split_once('='));
    let text = pairs.find(|(key, _)| key.trim() == name).and_then(|(_, text)| text.split_whitespace().next());
    text.and_then(|text| text.parse().ok()).unwrap_or_else(|| panic!("no value of {name} in {finished:#?}"))
}

/// Fails unless `check_summary` reported checks, and none wrong.
#[track_caller]
pub fn assert_checks_passed(finished: &Finished) {
    let summaries: Vec<_> = finished.stdout.lines().filter(|line| line.ends_with(" wrong")).collect();
    let is_clean = |line: &&str| line.ends_with(" checks, 0 wrong") && !line.starts_with("0 ");
    assert!(!summaries.is_empty() && summaries.iter().all(is_clean), "{finished:#?}");
}

impl Project {
    pub fn new() -> Self {
        Self::with_compiler("gcc")
    }

    /// `LPT_TEST_GCC` and `LPT_TEST_CLANG` name other versions to test with.
    pub fn with_compiler(family: &str) -> Self {
        let other = std::env::var(format!("LPT_TEST_{}", family.to_uppercase()));
        Self { sandbox: Sandbox::new(), compiler: other.unwrap_or_else(|_| family.to_owned()) }
    }

    pub fn source(&self, library: &str, file: &str, text: impl AsRef<[u8]>) -> &Self {
        self.write(&format!("{library}/src/{file}"), text);
        self
    }

    /// Adds a file from this directory of the checkout.
    pub fn copy(&self, library: &str, file: &str) -> &Self {
        let text = fs::read(root().join("tests/modules").join(file)).expect(file);
        self.source(library, file.rsplit('/').next().unwrap_or(file), text)
    }

    pub fn libs(&self, library: &str, libs: &str) -> &Self {
        self.write(&format!("{library}/{library}_settings.ini"), format!("[DEPENDENCIES]\nLIBS={libs}\n"));
        self
    }

    pub fn run(&self, arguments: &[&str]) -> Command {
        let mut command = self.kte();
        command.args(arguments).env("CC", &self.compiler).env_remove("LDFLAGS");
        command.env("CFLAGS", format!("-I{0}/tests/harness -I{0}/tests/modules/traps", root().display()));
        command.env("KI_KULT_PATH", self.dir()).env("LPT_DUT", root().join("tests/modules/devices.cir"));
        command
    }

    pub fn build(&self, library: &str) -> Finished {
        self.run(&["build", library]).finish()
    }

    pub fn call(&self, library: &str, call: &str) -> Finished {
        self.run(&["call", library, call]).finish()
    }

    /// What a module returns.
    #[track_caller]
    pub fn result(&self, library: &str, call: &str) -> f64 {
        value(&self.call(library, call).succeeded(), call.split('(').next().unwrap_or(call))
    }

    /// Writes a macro that uses `libraries` and assigns to the results `a` and `b`, and runs it.
    pub fn run_macro(&self, libraries: &str, statements: &str) -> Finished {
        let text = format!(
            "/*>> KTM TEST MODULE VARIABLES FOR try */\ndouble a[1];\ndouble b[1];\n\
             /*>> KTM TEST MODULE BEGIN USRLIB INFORMATION\n{libraries},\nKTM TEST MODULE END USRLIB INFORMATION*/\n\
             /*>> KTM TEST MODULE TEST SEQUENCE FOR try */\n{statements}\n"
        );
        self.write("try.ktm", text);
        self.run(&["call", "try.ktm"]).finish()
    }
}
