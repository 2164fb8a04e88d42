//! Runs a command to its end, with a bound on how long that may take.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

/// A command that has ended.
#[derive(Debug)]
pub struct Finished {
    pub command: String,
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// Fails the test, showing the output, unless the exit code is 0.
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert!(
            self.status.success(),
            "{} ended with {}\n{}\n{}",
            self.command,
            self.status,
            self.stdout,
            self.stderr
        );
        self
    }

    /// Fails the test unless the command failed and stderr has `message`.
    #[track_caller]
    pub fn failed_with(self, message: &str) -> Self {
        assert!(
            !self.status.success() && self.stderr.contains(message),
            "expected `{message}` from {self:#?}"
        );
        self
    }
}

pub trait Run {
    /// Runs the command and captures its output. One that is still running after `seconds` fails the test.
    fn finish_within(&mut self, seconds: u64) -> Finished;

    /// The bound is only there to catch a hang.
    #[track_caller]
    fn finish(&mut self) -> Finished {
        self.finish_within(600)
    }

    #[track_caller]
    fn succeed(&mut self) -> Finished {
        self.finish().succeeded()
    }
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("captured output");
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Run for Command {
    #[track_caller]
    fn finish_within(&mut self, seconds: u64) -> Finished {
        let command = format!("{:?} {:?}", self.get_program(), self.get_args().collect::<Vec<_>>());
        let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().expect("a temporary file"));
        self.stdout(stdout.try_clone().expect("a file handle"))
            .stderr(stderr.try_clone().expect("a file handle"));
        let mut child = self.spawn().unwrap_or_else(|error| panic!("cannot run {command}: {error}"));
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait().expect("the child's status") {
                break status;
            }
            if start.elapsed().as_secs() >= seconds {
                let _ = child.kill().and_then(|()| child.wait());
                panic!("{command} hung\n{}\n{}", contents(stdout), contents(stderr));
            }
            std::thread::sleep(
                (start.elapsed() / 10).clamp(Duration::from_millis(1), Duration::from_millis(50)),
            );
        };
        Finished { command, status, stdout: contents(stdout), stderr: contents(stderr) }
    }
}
