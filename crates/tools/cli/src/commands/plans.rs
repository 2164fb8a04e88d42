//! `kte check`.

use std::ffi::OsString;
use std::process::{self, ExitCode};

use lpt_cdecl::KultPath;
use lpt_cli::{FAILURE, Outcome};
use lpt_plan::{Fault, FileKind, Severity};
use serde_json::{Value, json};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Lists every fault of a test plan with its file and line, and tests nothing
    Check {
        /// A cassette plan (.cpf) or a recipe (.krf)
        plan: OsString,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// The flags that ktxe would be given, such as -w FILE or -l FILE
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        flags: Vec<OsString>,
    },
}

/// No value of `KI_LPT_STUB` means "a real rack" to every module, so the engineer has to look.
fn point_out_stub_readers() {
    const NAME: &[u8] = b"KI_LPT_STUB\0";
    let path = KultPath::from_env();
    for name in path.names() {
        let code = path.find(&name).ok().and_then(|built| std::fs::read(built.shared_object).ok());
        if code.is_some_and(|code| code.windows(NAME.len()).any(|part| part == NAME)) {
            eprintln!(
                "kte: note: library `{name}` reads KI_LPT_STUB. Some modules crash when it is unset, and others \
                 take even 0 to mean that there are no instruments. liblpt uses the rack if it is unset, empty or 0."
            );
        }
    }
}

pub fn run(Command::Check { plan, json, mut flags }: Command) -> Outcome {
    // After the first of ktxe's flags, every argument is taken for one.
    if flags.pop_if(|last| last == "--json").is_some() || json {
        return check_as_json(plan, flags);
    }
    point_out_stub_readers();
    let flag = if FileKind::Recipe.names(&plan.to_string_lossy()) { "-krf" } else { "-cpf" };
    lpt_cli::engine::run(c"lpt_ktxe_check", ["kte".into(), flag.into(), plan].into_iter().chain(flags))
}

/// Checks in a process of its own, because users' libraries may print as they are loaded, or crash.
fn check_as_json(plan: OsString, flags: Vec<OsString>) -> Outcome {
    let run = process::Command::new(std::env::current_exe()?)
        .args(["check", "--"])
        .arg(&plan)
        .args(flags)
        .output()?;
    let [outline, remarks] = [&run.stdout, &run.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let faults: Vec<_> = remarks.lines().filter_map(Fault::from_line).collect();
    let with = |severity| {
        let faults = faults.iter().filter(move |fault| fault.severity == severity);
        Value::from_iter(faults.map(|fault| {
            json!({ "file": fault.file.to_string_lossy(), "line": (fault.line > 0).then_some(fault.line), "message": fault.message })
        }))
    };
    let report = json!({
        "plan": plan.to_string_lossy(),
        "passed": run.status.success(),
        "errors": with(Severity::Error),
        "warnings": with(Severity::Warning),
        "messages": Value::from_iter(remarks.lines().filter(|line| Fault::from_line(line).is_none())),
        "outline": Value::from_iter(outline.lines()),
    });
    println!("{report:#}");
    Ok(ExitCode::from(run.status.code().and_then(|code| code.try_into().ok()).unwrap_or(FAILURE)))
}
