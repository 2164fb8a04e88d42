//! `kte doctor`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use lpt_cli::Outcome;
use lpt_config::Config;
use lpt_drivers::Finding;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Checks that every instrument of a tester.toml answers and is the configured model. Sources nothing
    Doctor {
        /// The tester's configuration [default: $LPT_CONFIG]
        #[arg(value_name = "TESTER.TOML")]
        config: Option<PathBuf>,
    },
}

fn row(finding: &Finding) -> [String; 5] {
    let details = finding.problem.iter().chain([&finding.identity]).chain(&finding.notes);
    let details: Vec<&str> = details.map(String::as_str).filter(|detail| !detail.is_empty()).collect();
    let verdict = if finding.problem.is_some() { "FAILED" } else { "ok" };
    [&finding.name, &finding.model, &finding.address, verdict, &details.join("; ")].map(str::to_owned)
}

fn print_table(out: &mut impl Write, findings: &[Finding]) -> io::Result<()> {
    let mut rows = vec![["Instrument", "Model", "Address", "Result", "Found"].map(str::to_owned)];
    rows.extend(findings.iter().map(row));
    let [a, b, c, d] = [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    rows.iter().try_for_each(|[name, model, address, verdict, found]| {
        writeln!(out, "{}", format!("{name:a$}  {model:b$}  {address:c$}  {verdict:d$}  {found}").trim_end())
    })
}

pub fn run(Command::Doctor { config }: Command) -> Outcome {
    let path =
        config.or_else(|| std::env::var_os("LPT_CONFIG").filter(|path| !path.is_empty()).map(PathBuf::from));
    let config = Config::load(&path.ok_or("name a tester.toml, or set LPT_CONFIG")?)?;
    let mut out = io::stdout().lock();
    if !config.is_bench() {
        writeln!(
            out,
            "{} describes a simulated tester: there is nothing to connect to.",
            config.path.display()
        )?;
        return Ok(ExitCode::SUCCESS);
    }
    let findings = lpt_drivers::diagnose(&config).map_err(|error| error.text.into_string())?;
    print_table(&mut out, &findings)?;
    let failed = findings.iter().filter(|finding| finding.problem.is_some()).count();
    writeln!(out, "\n{} of {} are as configured.", findings.len() - failed, findings.len())?;
    if lpt_config::is_stubbed() {
        writeln!(out, "KI_LPT_STUB is set, so programs will use the simulator and not this rack.")?;
    }
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
