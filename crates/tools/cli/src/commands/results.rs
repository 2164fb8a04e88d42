//! Commands that read lot files.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use lpt_cli::Outcome;
use lpt_kdf::merge;
use lpt_report::diff::{self, Comparison, Rule, Tolerance};
use lpt_report::output::{self, Sink};
use lpt_report::{Analysis, Detail, Lot, export, page, summary};

/// How many parameters or differences are listed without `--all`.
const LISTED: usize = 20;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Prints a lot's yields and its worst parameters
    Summary {
        #[command(flatten)]
        input: Input,
        /// List every parameter
        #[arg(long)]
        all: bool,
        /// Exit with 1 if the die yield is below this
        #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
        min_yield: Option<f64>,
    },
    /// Writes a lot's wafer maps, histograms and statistics as one HTML page
    Report {
        #[command(flatten)]
        input: Input,
        /// The page, or - for stdout [default: the lot file's name with .html]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Converts a lot to CSV, STDF or Parquet
    Export {
        #[command(flatten)]
        input: Input,
        /// [default: by the output's extension, or else csv]
        #[arg(short, long, ignore_case = true)]
        format: Option<Format>,
        /// The file to write, or - for stdout
        #[arg(short, long, value_name = "FILE", default_value = "-")]
        output: PathBuf,
    },
    /// Compares two lots result by result, and exits with 1 if they differ
    Diff(Diff),
    /// Joins the parts of a lot that was split by wafer
    Merge {
        /// The parts, in any order
        #[arg(required = true, value_name = "PART.kdf")]
        parts: Vec<PathBuf>,
        /// The merged lot; a file that is there already becomes the backup
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// The merged lot's id, for parts whose ids differ
        #[arg(long, value_name = "ID")]
        lot: Option<String>,
        /// Merge even though planned slots are in none of the parts
        #[arg(long)]
        partial: bool,
    },
}

#[derive(Args)]
pub struct Input {
    #[arg(value_name = "LOT.kdf")]
    lot: PathBuf,
    /// The limits file [default: the one that the lot names, beside it or in $KI_KTXE_KLF, $KIDB, . or $KI_KTXE_PLANS]
    #[arg(short, long, value_name = "FILE.klf")]
    limits: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Csv,
    #[value(alias = "std")]
    Stdf,
    Parquet,
}

#[derive(Args)]
pub struct Diff {
    /// The reference
    #[arg(value_name = "A.kdf")]
    a: PathBuf,
    #[arg(value_name = "B.kdf")]
    b: PathBuf,
    /// Allow this difference relative to A, as 0.01 or 1%
    #[arg(long, value_name = "REL", default_value = "0", value_parser = diff::parse_fraction)]
    rel: f64,
    /// Allow this absolute difference
    #[arg(long, value_name = "ABS", default_value = "0", value_parser = diff::parse_amount)]
    abs: f64,
    /// Other tolerances for the parameters that match, as 'leak_*=20%,1e-12'; the last match counts
    #[arg(long, value_name = "PATTERN=REL[,ABS]")]
    tol: Vec<Rule>,
    /// Leave out the parameters that match
    #[arg(long, value_name = "PATTERN")]
    ignore: Vec<String>,
    /// List every difference
    #[arg(long)]
    all: bool,
}

fn parse_percent(text: &str) -> Result<f64, String> {
    diff::parse_amount(text.trim_end_matches('%'))
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Summary { input, all, min_yield } => summarize(&input, all, min_yield),
        Command::Report { input, output } => {
            report(&input, &output.unwrap_or(input.lot.with_extension("html")))
        }
        Command::Export { input, format, output } => convert(&input, format, &output),
        Command::Diff(arguments) => compare(arguments),
        Command::Merge { parts, output, lot, partial } => {
            join(&parts, &output, &merge::Options { lot_id: lot, partial })
        }
    }
}

impl Input {
    fn open(&self) -> lpt_report::Result<Lot> {
        Lot::open(&self.lot, self.limits.as_deref())
    }

    /// Opens the lot in order to write `output`, which a slip must not make one of the two inputs.
    fn open_for(&self, output: &Path) -> Result<Lot, Box<dyn std::error::Error>> {
        let lot = self.open()?;
        let is_output = |input: &Path| {
            output.canonicalize().is_ok_and(|output| input.canonicalize().ok() == Some(output))
        };
        let is_data = output
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("kdf") || it.eq_ignore_ascii_case("klf"));
        if is_data || is_output(&self.lot) || lot.limits_path().is_some_and(is_output) {
            return Err(format!("{}: will not write over a lot or limits file", output.display()).into());
        }
        Ok(lot)
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
}

fn analyse(lot: Lot, detail: Detail) -> lpt_report::Result<Analysis> {
    Analysis::of(lot, detail).inspect(|analysis| warn(&analysis.warnings))
}

/// Prints `text`. A reader that has left, as `head` does, does not change the verdict.
fn conclude(text: &str, good: bool) -> Outcome {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(!good))),
    }
}

fn write(path: &Path, fill: impl FnOnce(Sink) -> lpt_report::Result<()>) -> Outcome {
    if path == "-" {
        let mut out = BufWriter::new(io::stdout());
        fill(&mut out)?;
        out.flush()?;
    } else {
        output::write(path, fill)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn summarize(input: &Input, all: bool, min_yield: Option<f64>) -> Outcome {
    let analysis = analyse(input.open()?, Detail::Totals)?;
    let good = match (min_yield, analysis.die_yield()) {
        (None, _) => true,
        // The dies that an unfinished run did not reach have not passed.
        (Some(least), Some(share)) => {
            share * 100.0 + 1e-9 >= least && lpt_kdf::beside::unfinished(&input.lot).is_none()
        }
        (Some(_), None) => {
            return Err(format!("{}: no die is judged, so there is no yield", input.lot.display()).into());
        }
    };
    conclude(&summary::render(&analysis, if all { usize::MAX } else { LISTED }), good)
}

fn report(input: &Input, output: &Path) -> Outcome {
    let analysis = analyse(input.open_for(output)?, Detail::EveryResult)?;
    write(output, |out| Ok(page::write(&analysis, out)?))?;
    conclude(&if output == "-" { String::new() } else { format!("Wrote {}\n", output.display()) }, true)
}

fn convert(input: &Input, format: Option<Format>, output: &Path) -> Outcome {
    let by_extension = || Format::from_str(output.extension()?.to_str()?, true).ok();
    let format = format.or_else(by_extension).unwrap_or(Format::Csv);
    if format != Format::Csv && output == "-" && io::stdout().is_terminal() {
        return Err("this format is binary; name a file with -o".into());
    }
    let mut lot = input.open_for(output)?;
    let outcome = write(output, |out| match format {
        Format::Csv => export::csv(&mut lot, out),
        Format::Stdf => export::stdf(&mut lot, out),
        Format::Parquet => export::parquet(&mut lot, out),
    });
    warn(&lot.warnings());
    outcome
}

fn compare(Diff { a, b, rel, abs, tol, ignore, all }: Diff) -> Outcome {
    let lots = [Lot::without_limits(&a)?, Lot::without_limits(&b)?];
    let kinds = lots.each_ref().map(|lot| if lot.header().simulated { " (simulated)" } else { "" });
    let heading = format!("A: {}{}\nB: {}{}\n", a.display(), kinds[0], b.display(), kinds[1]);
    let [a, b] = lots.map(|lot| analyse(lot, Detail::EveryResult));
    let options = diff::Options {
        tolerance: Tolerance { relative: rel, absolute: abs },
        rules: tol,
        ignored: ignore,
        listed: if all { usize::MAX } else { LISTED },
    };
    let comparison = Comparison::of(&a?, &b?, &options);
    conclude(&(heading + &comparison.render()), comparison.differences == 0)
}

fn join(parts: &[PathBuf], output: &Path, options: &merge::Options) -> Outcome {
    let merged = merge::merge(parts, output, options)?;
    warn(&merged.warnings);
    let kind = if merged.header.simulated { ", simulated" } else { "" };
    conclude(&format!("Wrote {} (wafers: {}{kind})\n", output.display(), merged.wafers), true)
}
