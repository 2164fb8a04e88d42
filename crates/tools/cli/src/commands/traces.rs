//! `kte profile`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use lpt_cli::Outcome;
use lpt_trace::{Profile, Reader};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Shows where a trace's tester time went, by cause and by module, and the hazards in it
    Profile {
        /// A file written under LPT_TRACE
        trace: PathBuf,
    },
}

pub fn run(Command::Profile { trace }: Command) -> Outcome {
    write!(io::stdout().lock(), "{}", Profile::read(Reader::open(&trace)?)?)?;
    Ok(ExitCode::SUCCESS)
}
