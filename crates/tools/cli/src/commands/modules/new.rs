//! `kte new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use lpt_cli::Outcome;

macro_rules! template {
    ($from:literal: $($name:literal),* $(,)?) => {
        &[(".gitignore", include_str!(concat!($from, "gitignore"))), $(($name, include_str!(concat!($from, $name)))),*]
    };
}

const FILES: &[(&str, &str)] = template![
    "template/":
    "README.md",
    "Makefile",
    "tester.toml",
    "devices.cir",
    "mylib/mylib_settings.ini",
    "mylib/src/resistance.c",
    "mylib/src/iv_curve.c",
    "plans/main.cpf",
    "plans/main.wpf",
    "plans/main.wdf",
    "plans/main.klf",
    "plans/card.pcf",
    "plans/devices.ktm",
];

const FILES_4200: &[(&str, &str)] = template![
    "template_4200/":
    "README.md",
    "tester.toml",
    "devices.cir",
    "mylib/src/smu_read.c",
    "mylib/src/pulse_read.c",
    "mylib/src/cv_read.c",
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write it. No existing file is replaced
    #[arg(value_name = "DIR")]
    directory: PathBuf,
    /// Writes a project for 4200-SCS modules, with its instruments cabled straight to the devices
    #[arg(long = "4200")]
    is_4200: bool,
}

pub fn run(Arguments { directory, is_4200 }: Arguments) -> Outcome {
    let (files, advice) = match is_4200 {
        true => (FILES_4200, "README.md there shows how to call its modules."),
        false => (FILES, "Run `make` there to test a simulated lot; README.md goes on from there."),
    };
    let mut paths = files.iter().map(|(name, _)| directory.join(name));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        return Err(format!("{} already exists; nothing was written", taken.display()).into());
    }
    let programs = lpt_cli::library::prefix()?.join("bin");
    let programs = programs.display().to_string().replace('$', "$$").replace('#', "\\#");
    for (name, text) in files {
        let path = directory.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&directory))
            .and_then(|()| File::create_new(&path)?.write_all(text.replace("@BIN@", &programs).as_bytes()))
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let directory = directory.display();
    writeln!(io::stdout(), "Wrote a project in {directory}. {advice}")?;
    Ok(ExitCode::SUCCESS)
}
