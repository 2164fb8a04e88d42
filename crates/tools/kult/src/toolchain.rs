//! The C compiler, and the flags that old modules need from it.

use std::env;
use std::ffi::OsStr;
use std::process::{Command, Stdio};

use super::files::digest;
use super::{BuildError, Message, Report};

/// Old code counts on what unoptimised, unhardened compilers did with undefined behaviour.
const COMMON: &[&str] = &[
    "-std=gnu99",
    "-O0",
    "-fPIC",
    "-fcommon",
    "-fgnu89-inline",
    "-fno-strict-aliasing",
    "-fwrapv",
    "-fsigned-char",
    "-fno-stack-protector",
    "-U_FORTIFY_SOURCE",
    "-D__declspec(x)=",
    "-D__stdcall=",
    "-D__cdecl=",
    "-Wno-implicit-int",
    "-Wno-implicit-function-declaration",
];
const CLANG: &[&str] = &[
    "-Wno-unknown-warning-option",
    "-Wno-return-type",
    "-Wno-return-mismatch",
    "-Wno-deprecated-non-prototype",
    "-Wno-invalid-source-encoding",
    "-Wno-error=int-conversion",
    "-Wno-error=incompatible-pointer-types",
    "-Wno-error=incompatible-function-pointer-types",
];
const ZERO_LOCALS: &str = "-ftrivial-auto-var-init=zero";
const ZERO_LOCALS_IN_OLD_CLANG: &str =
    "-enable-trivial-auto-var-init-zero-knowing-it-will-be-removed-from-clang";
/// These follow the user's flags, since the check for overwritten variables reads this warning.
const LAST: &[&str] = &["-Wincompatible-pointer-types", "-fdiagnostics-color=never", "-fmessage-length=0"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Family {
    Gcc(u32),
    Clang(u32),
}

impl Family {
    /// From the output of `cc -dM -E`.
    fn of(macros: &str) -> Option<Self> {
        let number = |name: &str| {
            macros
                .lines()
                .find_map(|line| line.strip_prefix("#define ")?.strip_prefix(name)?.trim().parse().ok())
        };
        number("__clang_major__ ").map(Self::Clang).or_else(|| number("__GNUC__ ").map(Self::Gcc))
    }

    fn flags(self) -> Vec<&'static str> {
        let (shared, by_version): (&[&str], &[&str]) = match self {
            Self::Gcc(version) => (
                &["-Wno-builtin-declaration-mismatch"],
                match version {
                    14.. => &[ZERO_LOCALS, "-fpermissive"],
                    12.. => &[ZERO_LOCALS],
                    _ => &[],
                },
            ),
            Self::Clang(16..) => (CLANG, &[ZERO_LOCALS]),
            Self::Clang(_) => (CLANG, &[ZERO_LOCALS, ZERO_LOCALS_IN_OLD_CLANG]),
        };
        [COMMON, shared, by_version].concat()
    }
}

pub struct Output {
    pub succeeded: bool,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

pub struct Toolchain<'a> {
    /// `CC`, which may be several words.
    compiler: Vec<String>,
    flags: Vec<String>,
    /// Changes with the compiler's version and target.
    pub identity: u64,
    report: Report<'a>,
}

fn words(variable: &str) -> Vec<String> {
    env::var(variable).unwrap_or_default().split_whitespace().map(str::to_owned).collect()
}

impl<'a> Toolchain<'a> {
    pub fn detect(report: Report<'a>) -> Result<Self, BuildError> {
        let is_installed = |name: &&str| {
            env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|path| path.join(name).is_file())
        };
        let mut compiler = words("CC");
        if compiler.is_empty() {
            compiler.push(["cc", "gcc", "clang"].into_iter().find(is_installed).unwrap_or("cc").to_owned());
        }
        let mut toolchain = Self { compiler, flags: Vec::new(), identity: 0, report };
        let macros = toolchain.ask(toolchain.driver().args(["-dM", "-E", "-x", "c", "/dev/null"]))?;
        let family = Family::of(&macros).ok_or_else(|| BuildError::Tool {
            program: toolchain.compiler.join(" "),
            cause: "it is neither gcc nor clang".to_owned(),
        })?;
        let users = words("CFLAGS").into_iter().filter(|flag| flag != "-w");
        let first = family.flags();
        let known = toolchain.accepted([&first, LAST].concat())?;
        let ours = |flags: &[&str]| -> Vec<_> {
            flags.iter().filter(|flag| known.contains(flag)).map(|&flag| flag.to_owned()).collect()
        };
        toolchain.flags = [ours(&first), users.collect(), ours(LAST)].concat();
        let mut macros: Vec<_> = macros.lines().collect();
        macros.sort_unstable();
        toolchain.identity = digest(macros);
        Ok(toolchain)
    }

    /// The flags that the compiler knows. An old one, such as gcc 4.8, refuses some by name.
    fn accepted(&self, mut flags: Vec<&'static str>) -> Result<Vec<&'static str>, BuildError> {
        loop {
            // gcc passes over an unknown -Wno- flag until it has something else to say.
            let probe = ["-fsyntax-only", "-x", "c", "/dev/null", "-DTWICE=1", "-DTWICE=2"];
            let complaints = self.run(self.driver().args(&flags).args(probe))?.stderr;
            let is_named = |flag: &&str| complaints.split(['\'', '"', '`']).any(|quoted| quoted == *flag);
            if flags.extract_if(.., |flag| is_named(flag)).count() == 0 {
                return Ok(flags);
            }
        }
    }

    pub fn driver(&self) -> Command {
        let mut command = Command::new(&self.compiler[0]);
        command.args(&self.compiler[1..]);
        command
    }

    pub fn compiler(&self) -> Command {
        let mut command = self.driver();
        command.args(&self.flags);
        command
    }

    pub fn linker(&self) -> Command {
        let mut command = self.driver();
        command.arg("-shared").args(words("CFLAGS")).args(words("LDFLAGS"));
        command
    }

    /// Changes whenever `command` may make something else from the same files.
    pub fn fingerprint(&self, command: &Command) -> u64 {
        digest((self.identity, command.get_program(), command.get_args().collect::<Vec<_>>()))
    }

    pub fn run(&self, command: &mut Command) -> Result<Output, BuildError> {
        let line =
            std::iter::once(command.get_program()).chain(command.get_args()).map(OsStr::to_string_lossy);
        (self.report)(Message::Command(line.collect::<Vec<_>>().join(" ")));
        // The messages are read, so they must not be translated.
        let output = command.env("LC_ALL", "C").stdin(Stdio::null()).output();
        let output = output.map_err(|error| failure(command, error.to_string()))?;
        let stderr = lpt_text::utf8_or_latin1(&output.stderr);
        Ok(Output { succeeded: output.status.success(), stdout: output.stdout, stderr })
    }

    /// The output of a command that no fault in the sources can make fail.
    pub fn ask(&self, command: &mut Command) -> Result<String, BuildError> {
        let output = self.run(command)?;
        match output.succeeded {
            true => Ok(lpt_text::utf8_or_latin1(&output.stdout)),
            false => Err(failure(command, format!("it failed ({})", output.stderr.trim()))),
        }
    }
}

fn failure(command: &Command, cause: String) -> BuildError {
    BuildError::Tool { program: command.get_program().to_string_lossy().into_owned(), cause }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gcc_14_and_later_are_asked_to_be_permissive() {
        let is_permissive = |macros| Family::of(macros).unwrap().flags().contains(&"-fpermissive");
        assert!(!is_permissive("#define __GNUC_MINOR__ 14\n#define __GNUC__ 13\n"));
        assert!(is_permissive("#define __GNUC__ 14\n"));
        assert!(is_permissive("#define __GNUC__ 15\n"));
        assert!(!is_permissive("#define __GNUC__ 4\n#define __clang_major__ 19\n"));
    }
}
