//! `kte new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use lpt_cli::Outcome;

macro_rules! template {
    ($($name:literal),* $(,)?) => {
        &[(".gitignore", include_str!("template/gitignore")), $(($name, include_str!(concat!("template/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = template![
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

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write it. No existing file is replaced
    #[arg(value_name = "DIR")]
    directory: PathBuf,
}

pub fn run(Arguments { directory }: Arguments) -> Outcome {
    let mut paths = FILES.iter().map(|(name, _)| directory.join(name));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        return Err(format!("{} already exists; nothing was written", taken.display()).into());
    }
    let programs = lpt_cli::library::prefix()?.join("bin");
    let programs = programs.display().to_string().replace('$', "$$").replace('#', "\\#");
    for (name, text) in FILES {
        let path = directory.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&directory))
            .and_then(|()| File::create_new(&path)?.write_all(text.replace("@BIN@", &programs).as_bytes()))
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let directory = directory.display();
    writeln!(
        io::stdout(),
        "Wrote a project in {directory}. Run `make` there to test a simulated lot; README.md goes on from there."
    )?;
    Ok(ExitCode::SUCCESS)
}
