//! An emulated rack for one test, and the files that lead a program to it.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use lpt_tests::{Run, Sandbox, root};

/// Only there to catch a hang.
pub const PATIENCE: Duration = Duration::from_secs(300);

/// A child process that ends with its test.
pub struct Owned(pub Child);

impl Owned {
    pub fn signal(&self, signal: i32) {
        // SAFETY: the process is our own child, and has not been waited for.
        assert_eq!(unsafe { libc::kill(self.0.id() as i32, signal) }, 0);
    }

    pub fn wait(&mut self) -> ExitStatus {
        eventually("the program ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[derive(Clone, Copy)]
pub enum Library {
    Visa,
    LinuxGpib,
}

pub struct Rack {
    pub sandbox: Sandbox,
    control: BufReader<TcpStream>,
    environment: Vec<(&'static str, String)>,
    _emulator: Owned,
}

impl Rack {
    /// Serves a netlist or a simulated tester's `tester.toml`, named from the checkout's root.
    pub fn serve(source: impl AsRef<Path>, options: &[&str]) -> Self {
        let (sandbox, source) = (Sandbox::new(), root().join(source));
        let mut kte = sandbox.kte();
        let kind = if source.extension() == Some(OsStr::new("toml")) { "--config" } else { "--dut" };
        kte.args(["emulate", "--write-config", "rack.toml", kind]).arg(source).args(options);
        let mut emulator = Owned(kte.stdout(Stdio::null()).spawn().unwrap());
        eventually("the emulator starts", || {
            assert_eq!(emulator.0.try_wait().unwrap(), None, "the emulator ended");
            sandbox.path("rack.toml").exists()
        });
        let config = sandbox.read("rack.toml");
        let port = |name: &str| -> u16 {
            config
                .lines()
                .find_map(|line| line.strip_prefix(&format!("# {name} = 127.0.0.1:"))?.parse().ok())
                .unwrap()
        };
        let control = TcpStream::connect(("127.0.0.1", port("control"))).unwrap();
        control.set_read_timeout(Some(PATIENCE)).unwrap();
        // Programs must never load a real library that happens to be installed.
        let missing = sandbox.path("missing.so").display().to_string();
        let environment = vec![
            ("STAND_IN_PORT", port("gpib").to_string()),
            ("LPT_VISA_LIBRARY", missing.clone()),
            ("LPT_GPIB_LIBRARY", missing),
        ];
        let rack = Self { sandbox, control: BufReader::new(control), environment, _emulator: emulator };
        // The emulator names a board only if one of its own devices needs it.
        rack.edit(|config| {
            config.split("[gpib]").next().unwrap().to_owned() + "\n[gpib]\naddress = \"GPIB0::INTFC\"\n"
        });
        rack.move_to_board(new_board());
        rack
    }

    /// The small rack of `small.toml`.
    pub fn small(options: &[&str]) -> Self {
        Self::serve("tests/rack/small.toml", options)
    }

    /// Lets programs reach the emulator's GPIB bus through a stand-in for this library.
    pub fn through(mut self, library: Library) -> Self {
        let (source, variable) = match library {
            Library::Visa => ("visa", "LPT_VISA_LIBRARY"),
            Library::LinuxGpib => ("gpib", "LPT_GPIB_LIBRARY"),
        };
        let built = self.sandbox.path(&format!("lib{source}.so"));
        let mut cc = self.sandbox.command("cc");
        cc.args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o"]).arg(&built);
        cc.arg(root().join(format!("tests/rack/stand_ins/{source}.c"))).succeed();
        self.set_variable(variable, &built.display().to_string());
        self
    }

    pub fn set_variable(&mut self, name: &'static str, value: &str) {
        self.environment.push((name, value.to_owned()));
    }

    pub fn config(&self) -> PathBuf {
        self.sandbox.path("rack.toml")
    }

    pub fn edit(&self, change: impl FnOnce(String) -> String) {
        self.sandbox.write("rack.toml", change(self.sandbox.read("rack.toml")));
    }

    pub fn move_to_board(&self, board: u8) {
        let old = self.address("gpib").replace("INTFC", "");
        self.edit(|config| config.replace(&old, &format!("GPIB{board}::")));
    }

    /// Replaces the first `old` in the configuration.
    #[track_caller]
    pub fn replace(&self, old: &str, new: &str) {
        assert!(self.sandbox.read("rack.toml").contains(old), "the configuration has no {old}");
        self.edit(|config| config.replacen(old, new, 1));
    }

    /// Adds keys to the table of an instrument, or to `[matrix]` or `[prober]`.
    #[track_caller]
    pub fn add_keys(&self, device: &str, keys: &str) {
        let heading = heading(device);
        self.replace(&heading, &format!("{heading}{keys}\n"));
    }

    pub fn address(&self, device: &str) -> String {
        let config = self.sandbox.read("rack.toml");
        let table = config.split_once(&heading(device)).unwrap().1;
        table.lines().find_map(|line| line.strip_prefix("address = ")).unwrap().trim_matches('"').to_owned()
    }

    /// Makes `command` use this rack.
    pub fn drive(&self, mut command: Command) -> Command {
        command.env("LPT_CONFIG", self.config()).envs(self.environment.iter().cloned());
        command
    }

    /// Runs one of the emulator's control commands, and returns its text.
    #[track_caller]
    pub fn control(&mut self, command: &str) -> String {
        self.control.get_mut().write_all(format!("{command}\n").as_bytes()).unwrap();
        let mut reply = String::new();
        self.control.read_line(&mut reply).unwrap();
        reply.strip_prefix("ok").unwrap_or_else(|| panic!("{command}: {reply}")).trim().to_owned()
    }

    /// As [`Rack::control`], once every device has done what it was sent.
    #[track_caller]
    pub fn settled(&mut self, command: &str) -> String {
        self.control("sync");
        self.control(command)
    }

    #[track_caller]
    pub fn count(&mut self, command: &str) -> usize {
        self.settled(command).split_whitespace().next().unwrap().parse().unwrap()
    }

    /// Fails if any instrument ever refused a command, or a relay or the chuck moved under power.
    #[track_caller]
    pub fn assert_well_treated(&mut self) {
        assert_eq!(self.settled("errors all"), "");
        assert_eq!(self.control("hot-switches"), "0");
    }
}

/// A GPIB board number for one rack, since a device that one test has claimed is closed to the others.
/// The numbers that a `prbcnfg` file can hold are left free.
pub fn new_board() -> u8 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    16 + ((std::process::id() * 61 + NEXT.fetch_add(1, Ordering::Relaxed)) % 240) as u8
}

fn heading(device: &str) -> String {
    if device.starts_with(char::is_lowercase) {
        format!("[{device}]\n")
    } else {
        format!("id = \"{device}\"\n")
    }
}
