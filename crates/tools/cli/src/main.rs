//! `kte`: builds user libraries, runs modules and works with results.

mod commands {
    pub mod doctor;
    pub mod emulate;
    pub mod modules;
    pub mod plans;
    pub mod results;
    pub mod traces;
}

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use commands::{doctor, emulate, modules, plans, results, traces};
use lpt_cli::Outcome;

/// Builds and tries test modules, checks plans and racks, and turns lot files into reports.
#[derive(Parser)]
#[command(name = "kte", version)]
#[command(after_help = "Exit codes: 0 done, 1 done with a negative verdict, 2 could not be done.")]
enum Command {
    #[command(flatten)]
    Modules(modules::Command),
    #[command(flatten)]
    Plans(plans::Command),
    #[command(flatten)]
    Results(results::Command),
    #[command(flatten)]
    Traces(traces::Command),
    #[command(flatten)]
    Doctor(doctor::Command),
    #[command(flatten)]
    Emulate(emulate::Command),
    /// Prints a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Writes the manual pages of kte and its commands, for a package
    #[command(hide = true)]
    ManualPages { directory: PathBuf },
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Modules(command) => modules::run(command),
        Command::Plans(command) => plans::run(command),
        Command::Results(command) => results::run(command),
        Command::Traces(command) => traces::run(command),
        Command::Doctor(command) => doctor::run(command),
        Command::Emulate(command) => emulate::run(command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "kte", &mut script);
            io::stdout().write_all(&script)?;
            Ok(ExitCode::SUCCESS)
        }
        Command::ManualPages { directory } => {
            clap_mangen::generate_to(Command::command(), directory)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn main() -> ExitCode {
    let logger = env_logger::Builder::from_env(env_logger::Env::new().filter_or("LPT_LOG", "warn"))
        .format(|out, record| {
            writeln!(out, "kte: {}: {}", record.level().as_str().to_lowercase(), record.args())
        })
        .build();
    log::set_max_level(logger.filter());
    log::set_logger(Box::leak(Box::new(doctor::transcript::Logger(logger)))).expect("the first logger");
    lpt_cli::finish("kte", run(Command::parse()))
}
