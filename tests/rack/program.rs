//! A running `puppet.c`: a C program that makes each call when the test asks for it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::OnceLock;
use std::sync::mpsc::{Receiver, channel};

use lpt_tests::{Sandbox, root, target};
use tempfile::NamedTempFile;

use crate::rack::{Owned, PATIENCE, Rack};

pub const NOT_MEASURED: f64 = 1e23;

#[derive(Debug)]
pub struct Answer {
    pub status: i32,
    pub values: Vec<f64>,
    pub text: String,
}

pub struct Program {
    process: Owned,
    answers: Receiver<String>,
    log: NamedTempFile,
}

fn puppet() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| {
        let (sandbox, built) = (Sandbox::new(), target().join("rack-puppet"));
        let staged = built.with_extension(std::process::id().to_string());
        // Another process does the copying, so that no thread here can fork while the file is open for writing.
        let source = sandbox.compile("tests/rack/puppet.c");
        assert!(sandbox.command("cp").arg(source).arg(&staged).status().unwrap().success());
        fs::rename(staged, &built).unwrap();
        built
    })
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-4 * expected.abs() + 1e-15, "{actual:e} is not {expected:e}");
}

impl Program {
    pub fn start(rack: &Rack) -> Self {
        Self::spawn(&rack.sandbox, rack.drive(rack.sandbox.command(puppet())))
    }

    /// Starts on the in-process simulator.
    pub fn simulated(sandbox: &Sandbox, config: &str) -> Self {
        let mut command = sandbox.command(puppet());
        command.env("LPT_CONFIG", root().join(config));
        Self::spawn(sandbox, command)
    }

    fn spawn(sandbox: &Sandbox, mut command: Command) -> Self {
        let log = NamedTempFile::new_in(sandbox.dir()).unwrap();
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(File::create(log.path()).unwrap());
        let mut process = Owned(command.spawn().unwrap());
        let (lines, (sender, answers)) =
            (BufReader::new(process.0.stdout.take().unwrap()).lines(), channel());
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { process, answers, log }
    }

    /// Starts with `smu` across the 1 kohm resistor of `small.cir`, forcing 1 V.
    pub fn forcing(rack: &Rack, smu: &str) -> Self {
        let mut program = Self::start(rack);
        program.force(smu, 1.0);
        program
    }

    /// Connects `smu` across the 1 kohm resistor, and checks the current.
    #[track_caller]
    pub fn force(&mut self, smu: &str, volts: f64) {
        self.run(&format!("conpin {smu} 1; conpin GND 2; forcev {smu} {volts}"));
        assert_near(self.value(&format!("measi {smu}")), volts / 1e3);
    }

    /// What the program has written to stderr.
    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }

    /// Starts a call without waiting for it.
    pub fn begin(&mut self, call: &str) {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{call}").unwrap();
    }

    #[track_caller]
    pub fn answer(&mut self) -> Answer {
        let line =
            self.answers.recv_timeout(PATIENCE).unwrap_or_else(|error| panic!("{error}\n{}", self.log()));
        let (numbers, text) = line.split_once('|').unwrap();
        let mut numbers = numbers.split(' ').map(|number| number.parse::<f64>().unwrap());
        Answer { status: numbers.next().unwrap() as i32, values: numbers.collect(), text: text.to_owned() }
    }

    #[track_caller]
    pub fn call(&mut self, call: &str) -> Answer {
        self.begin(call);
        self.answer()
    }

    #[track_caller]
    pub fn expect(&mut self, call: &str, status: i32) -> Answer {
        let answer = self.call(call);
        assert_eq!(answer.status, status, "{call}\n{}", self.log());
        answer
    }

    /// Makes calls, separated by semicolons, that must not fail. Returns the last one's answer.
    #[track_caller]
    pub fn run(&mut self, calls: &str) -> Answer {
        let mut last = None;
        for call in calls.split("; ") {
            let answer = self.call(call);
            assert!(answer.status >= 0, "{call} gave {}\n{}", answer.status, self.log());
            last = Some(answer);
        }
        last.unwrap()
    }

    #[track_caller]
    pub fn value(&mut self, calls: &str) -> f64 {
        self.run(calls).values[0]
    }

    /// A call that must fail, give no number and log `cause`. Returns its status.
    #[track_caller]
    pub fn fails(&mut self, call: &str, cause: &str) -> i32 {
        let answer = self.call(call);
        let is_clean = answer.status < 0 && answer.values.iter().all(|value| *value == NOT_MEASURED);
        assert!(
            is_clean && self.log().contains(cause),
            "{call} gave {answer:?}, not {cause}\n{}",
            self.log()
        );
        answer.status
    }

    pub fn signal(&self, signal: i32) {
        self.process.signal(signal);
    }

    /// Ends the program's input, and waits for its end.
    pub fn end(&mut self) -> ExitStatus {
        drop(self.process.0.stdin.take());
        self.wait()
    }

    pub fn wait(&mut self) -> ExitStatus {
        self.process.wait()
    }
}
