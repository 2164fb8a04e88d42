//! What `kte` and `ktxe` share.

pub mod engine;
pub mod library;

use std::process::ExitCode;

/// A command's exit code, or the error that ends it with [`FAILURE`].
pub type Outcome = Result<ExitCode, Box<dyn std::error::Error>>;

/// The exit code when a command could not do its job. 1 is for a job done with a negative verdict.
pub const FAILURE: u8 = 2;

/// Reports a command's error. A reader that closed our output early, as `head` does, is not one.
pub fn finish(program: &str, outcome: Outcome) -> ExitCode {
    outcome.unwrap_or_else(|error| {
        let mut causes = std::iter::successors(Some(&*error), |error| error.source());
        let is_closed_pipe = causes.any(|cause| {
            cause
                .downcast_ref::<std::io::Error>()
                .is_some_and(|io| io.kind() == std::io::ErrorKind::BrokenPipe)
        });
        if is_closed_pipe {
            return ExitCode::SUCCESS;
        }
        eprintln!("{program}: {error}");
        ExitCode::from(FAILURE)
    })
}
