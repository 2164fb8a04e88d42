//! A scratch directory in which to compile and run programs.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Once;

use tempfile::TempDir;

use crate::{Run, installed, root};

/// `nohup` and a shell's `&` ignore signals that the tests send. A child inherits that, but not a handler.
fn keep_ignored_signals_from_children() {
    extern "C" fn ignore(_: libc::c_int) {}
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
        // SAFETY: the handler does nothing, and what was there before is a valid disposition.
        unsafe {
            let before = libc::signal(signal, ignore as extern "C" fn(libc::c_int) as libc::sighandler_t);
            if before != libc::SIG_IGN {
                libc::signal(signal, before);
            }
        }
    }
}

pub struct Sandbox(TempDir);

impl Default for Sandbox {
    fn default() -> Self {
        Self::new()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("lpt-").tempdir().expect("a temporary directory"))
    }

    pub fn dir(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.dir().join(name)
    }

    /// Writes a file, and the directories above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap_or(self.dir())).expect(name);
        fs::write(&path, contents).expect(name);
        path
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).expect(name)).into_owned()
    }

    /// A command that runs here, with no input and none of the caller's tester settings.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        static SIGNALS: Once = Once::new();
        SIGNALS.call_once(keep_ignored_signals_from_children);
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os() {
            if ["LPT_", "KI", "LD_LIBRARY_PATH"]
                .iter()
                .any(|prefix| name.to_string_lossy().starts_with(prefix))
            {
                command.env_remove(name);
            }
        }
        command.current_dir(self.dir()).stdin(Stdio::null());
        command
    }

    pub fn kte(&self) -> Command {
        self.command(installed().join("bin/kte"))
    }

    pub fn ktxe(&self) -> Command {
        self.command(installed().join("bin/ktxe"))
    }

    /// What `pkg-config` prints for the installation under test.
    pub fn pkg_config(&self, options: &[&str]) -> Vec<String> {
        let mut command = self.command("pkg-config");
        command.env("PKG_CONFIG_PATH", installed().join("lib/pkgconfig")).args(options).arg("lpt");
        command.succeed().stdout.split_whitespace().map(str::to_owned).collect()
    }

    /// Compiles a C file, named from the checkout's root, with warnings as errors. It may include `check.h`.
    #[track_caller]
    pub fn compile(&self, source: impl AsRef<Path>) -> PathBuf {
        self.compile_with(&[source], &["-Wall", "-Werror"])
    }

    /// Compiles C files into a program that is named after the first.
    #[track_caller]
    pub fn compile_with(&self, sources: &[impl AsRef<Path>], flags: &[&str]) -> PathBuf {
        let program = self.dir().join(sources[0].as_ref().file_stem().expect("a file name"));
        let mut cc = self.command("cc");
        cc.args(["-g", "-o"]).arg(&program).arg("-I").arg(root().join("tests/harness"));
        cc.args(sources.iter().map(|source| root().join(source))).args(flags);
        cc.args(self.pkg_config(&["--cflags", "--libs"])).succeed();
        program
    }

    /// A command that runs `program` under valgrind, and fails on any error or definite leak.
    pub fn valgrind(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command("valgrind");
        command.args(["-q", "--error-exitcode=99", "--leak-check=full", "--errors-for-leak-kinds=definite"]);
        command.args(["--show-leak-kinds=definite"]).arg(program);
        command
    }
}
