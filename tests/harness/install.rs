//! What tests share: the installation under test and Python environments.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::Run;

/// The checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests/ is inside the checkout")
}

/// Cargo's build directory.
pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Keeps other test processes out until the result is dropped.
fn lock(name: &str) -> File {
    fs::create_dir_all(target()).expect("the build directory");
    let file = File::create(target().join(format!("{name}.lock"))).expect("a lock file");
    file.lock().expect("the lock");
    file
}

/// `LPT_TEST_PREFIX` names an installation that is ready; otherwise a debug build is installed.
fn install() -> PathBuf {
    if let Some(prefix) = std::env::var_os("LPT_TEST_PREFIX") {
        return prefix.into();
    }
    let _lock = lock("stage");
    let prefix = target().join("stage");
    let mut make = Command::new("make");
    // Cargo's variables for this package would make the nested build look stale to build scripts.
    for (name, _) in std::env::vars()
        .filter(|(name, _)| name.starts_with("CARGO_PKG") || name.starts_with("CARGO_MANIFEST"))
    {
        make.env_remove(name);
    }
    make.current_dir(root()).args(["install", "PROFILE=dev"]).arg(format!("PREFIX={}", prefix.display()));
    make.finish_within(3600).succeeded();
    prefix
}

/// The prefix of the installation under test.
pub fn installed() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(install)
}

/// A Python interpreter with the packages of `tests/requirements/<area>.txt`, which it installs if need be.
pub fn python(area: &str) -> PathBuf {
    let _lock = lock(&format!("python-{area}"));
    let wanted = root().join(format!("tests/requirements/{area}.txt"));
    let environment = target().join("python").join(area);
    let (python, installed) = (environment.join("bin/python"), environment.join("requirements.txt"));
    if fs::read(&installed).ok() != Some(fs::read(&wanted).expect("the requirements file")) {
        eprintln!("installing the Python packages of {} into {}", wanted.display(), environment.display());
        Command::new("python3").args(["-m", "venv", "--clear"]).arg(&environment).succeed();
        Command::new(&python)
            .args(["-m", "pip", "install", "-qr"])
            .arg(&wanted)
            .finish_within(3600)
            .succeeded();
        fs::copy(wanted, installed).expect("a record of the installed packages");
    }
    python
}
