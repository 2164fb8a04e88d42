//! `kte doctor`.

pub mod transcript;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use lpt_cli::Outcome;
use lpt_config::Config;
use lpt_drivers::{Check, Finding, Verdict};
use lpt_instrument::Code;

const QUESTION: &str = "\nThe checks will reset the instruments, lower the prober's chuck, move the matrix's relays, and apply \
                        up to 1 V and 1 mA to every pin.\nIs every pin clear of wafers, devices and hands? [y/N] ";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Checks that every instrument of a tester.toml answers and is the configured model. Sources nothing without --verify
    Doctor(Arguments),
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The tester's configuration [default: $LPT_CONFIG]
    #[arg(value_name = "TESTER.TOML")]
    config: Option<PathBuf>,
    /// Also checks the SMUs, cables, relays and pins, at 1 V and 1 mA at most, with the probes up
    #[arg(long)]
    verify: bool,
    /// Does not ask before it applies anything
    #[arg(long, short, requires = "verify")]
    yes: bool,
    /// Where to write the results and every message to and from the rack
    #[arg(long, value_name = "FILE", default_value = "kte-verify.txt", requires = "verify")]
    transcript: PathBuf,
    /// The most that a pin or a pathway may leak at 1 V
    #[arg(long, value_name = "AMPERES", default_value = "1e-8", value_parser = amperes, requires = "verify")]
    max_leakage: f64,
}

fn amperes(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|amps| *amps > 0.0 && *amps < 1e-3)
        .ok_or("expected a number above 0 and below 1e-3")
}

fn finding_row(finding: &Finding) -> [String; 5] {
    let details = finding.problem.iter().chain([&finding.identity]).chain(&finding.notes);
    let details: Vec<&str> = details.map(String::as_str).filter(|detail| !detail.is_empty()).collect();
    let verdict = if finding.problem.is_some() { "FAILED" } else { "ok" };
    [&finding.name, &finding.model, &finding.address, verdict, &details.join("; ")].map(str::to_owned)
}

fn check_row(check: &Check) -> [String; 4] {
    let verdict = match check.verdict {
        Verdict::Passed => "ok",
        Verdict::Failed => "FAILED",
        Verdict::NotChecked => "not checked",
    };
    [check.kind, &check.subject, verdict, &check.found].map(str::to_owned)
}

fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<_> = [headings.map(str::to_owned)].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// Writes to the screen and to any transcript.
fn show(text: &str) -> io::Result<()> {
    let mut out = io::stdout();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).and(transcript::add(text))
}

fn is_agreed() -> io::Result<bool> {
    show(QUESTION)?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    transcript::add(&answer)?;
    Ok(["y", "yes"].iter().any(|yes| answer.trim().eq_ignore_ascii_case(yes)))
}

fn verify(config: &Config, arguments: &Arguments) -> Outcome {
    if !arguments.yes && !is_agreed()? {
        return Err("nothing was checked: answer y, or give --yes".into());
    }
    show("\nChecking. A large matrix takes a few minutes.\n")?;
    let arm = |stop| lpt_safety::arm(stop).map_err(|error| Code::Internal.with(error.to_string()));
    let mut checks = Vec::new();
    let outcome = lpt_drivers::verify(config, arguments.max_leakage, arm, &mut checks);
    show(&format!("\n{}\n", table(["Check", "Of", "Result", "Found"], checks.iter().map(check_row))))?;
    let count = |verdict| checks.iter().filter(|check| check.verdict == verdict).count();
    let [passed, failed, left] = [Verdict::Passed, Verdict::Failed, Verdict::NotChecked].map(count);
    show(&format!("{passed} passed, {failed} failed and {left} could not be made.\n"))?;
    // These two name a part. The other failures often follow from them.
    for Check { kind, subject, found, .. } in checks.iter().filter(|check| check.verdict == Verdict::Failed) {
        match *kind {
            "cable" => show(&format!("Mend the cable of {subject}: {found}.\n"))?,
            "relay" => show(&format!("Mend the relay {subject}: {found}.\n"))?,
            _ => {}
        }
    }
    show(&format!("The transcript is in {}.\n", arguments.transcript.display()))?;
    if let Err(error) = outcome {
        transcript::add(&format!("The checks were cut short: {error}\n"))?;
        return Err(format!("the checks were cut short: {}", error.text).into());
    }
    if passed + failed == 0 {
        return Err("the rack has no working SMU to check it with".into());
    }
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

pub fn run(Command::Doctor(arguments): Command) -> Outcome {
    let variable = || std::env::var_os("LPT_CONFIG").filter(|path| !path.is_empty()).map(PathBuf::from);
    let path = arguments.config.clone().or_else(variable).ok_or("name a tester.toml, or set LPT_CONFIG")?;
    let config = Config::load(&path)?;
    if !config.is_bench() {
        show(&format!("{} describes a simulated tester: there is nothing to connect to.\n", path.display()))?;
        return Ok(ExitCode::SUCCESS);
    }
    if arguments.verify {
        transcript::start(&arguments.transcript)
            .map_err(|error| format!("{}: {error}", arguments.transcript.display()))?;
        transcript::add(&format!(
            "\n{}:\n{}\n",
            path.display(),
            lpt_text::read(&path, lpt_config::SIZE_LIMIT)?
        ))?;
    }
    let findings = lpt_drivers::diagnose(&config).map_err(|error| error.text.into_string())?;
    show(&table(["Instrument", "Model", "Address", "Result", "Found"], findings.iter().map(finding_row)))?;
    let failed = findings.iter().filter(|finding| finding.problem.is_some()).count();
    show(&format!("\n{} of {} are as configured.\n", findings.len() - failed, findings.len()))?;
    if config.simulated {
        show("This rack is emulated: its readings are simulated.\n")?;
    }
    if lpt_config::is_stubbed() {
        show("KI_LPT_STUB is set, so programs will use the simulator and not this rack.\n")?;
    }
    match (failed, arguments.verify) {
        (0, true) => verify(&config, &arguments),
        (0, false) => Ok(ExitCode::SUCCESS),
        (_, true) => show("Nothing was applied. Mend what failed, then verify again.\n")
            .map(|()| Ok(ExitCode::FAILURE))?,
        _ => Ok(ExitCode::FAILURE),
    }
}
