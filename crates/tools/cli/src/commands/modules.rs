//! `kte build`, `call` and `new`.

mod build;
mod call;
mod new;

use lpt_cli::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Builds user libraries from their C modules
    Build(build::Arguments),
    /// Runs one module, library routine or macro, and prints its outputs and the tester time
    Call(call::Arguments),
    /// Writes a small working project to start from
    New(new::Arguments),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Build(arguments) => build::run(arguments),
        Command::Call(arguments) => call::run(arguments),
        Command::New(arguments) => new::run(arguments),
    }
}
