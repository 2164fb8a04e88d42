//! `kte build`.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use lpt_cdecl::KultPath;
use lpt_cli::Outcome;
use lpt_kult::Message;

#[derive(clap::Args)]
#[command(after_help = "\
Library LIB has its sources in $KI_KULT_PATH/LIB/src, and is built into libLIB.so and LIB_proto.h in
$KI_KULT_PATH. That is a list of directories with colons between them, or else the current directory.
CC, CFLAGS and LDFLAGS choose the compiler and add flags.")]
pub struct Arguments {
    /// The libraries to build, with those that they need [default: all that have sources]
    #[arg(value_name = "LIB")]
    libraries: Vec<String>,
    /// Compiles every file, changed or not
    #[arg(short = 'B', long)]
    force: bool,
    /// Prints each command before it runs
    #[arg(short, long)]
    verbose: bool,
}

/// Builds the libraries, passing `report` what there is to say. False if their sources have faults.
pub fn build(
    path: &KultPath,
    names: &[String],
    force: bool,
    report: &(dyn Fn(Message) + Sync),
) -> Result<bool, Box<dyn Error>> {
    let failures = lpt_kult::build(path, &lpt_cli::library::prefix()?, names, force, report)?;
    if !failures.missing.is_empty() {
        eprintln!("kte: missing names, with the number of modules that need each:");
    }
    for (name, count) in &failures.missing {
        eprintln!("{count:>7}  {name}");
    }
    for (name, cause) in &failures.libraries {
        let kept = if path.find(name).is_ok() { "; its last good build is still in place" } else { "" };
        eprintln!("kte: library `{name}` was not built{kept}\n       {cause}");
    }
    Ok(failures.libraries.is_empty())
}

pub fn run(arguments: Arguments) -> Outcome {
    let path = KultPath::from_env();
    // A shell completes a directory's name with a slash.
    let mut names: Vec<_> =
        arguments.libraries.iter().map(|name| name.trim_end_matches('/').to_owned()).collect();
    if names.is_empty() {
        names.extend(path.names().into_iter().filter(|name| path.has_sources(name)));
    }
    if names.is_empty() {
        return Err(format!("there is no LIB/src/*.c in {path}").into());
    }
    // A reader that has gone away is no reason to leave a library half built.
    let report = |message| {
        let _ = match message {
            Message::Command(_) if !arguments.verbose => Ok(()),
            Message::Built { .. } | Message::UpToDate { .. } => writeln!(io::stdout(), "{message}"),
            _ => writeln!(io::stderr(), "{message}"),
        };
    };
    Ok(if build(&path, &names, arguments.force, &report)? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
