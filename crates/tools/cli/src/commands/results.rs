//! Commands that read lot files.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use lpt_cli::Outcome;
use lpt_kdf::find::FileKind;
use lpt_kdf::merge;
use lpt_report::diff::{self, Comparison, Rule, Tolerance};
use lpt_report::output::{self, Sink};
use lpt_report::{Analysis, Detail, Lot, Overrides, export, page, summary};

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
        /// Print JSON, with every parameter
        #[arg(long)]
        json: bool,
        /// Exit with 1 if the die yield is below this, or the lot is unfinished, or its limits are in doubt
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
    /// The limits file [default: the one that judged the run]
    #[arg(short, long, value_name = "FILE.klf")]
    limits: Option<PathBuf>,
    /// The wafer description, for the axes and the notch [default: the one that the lot names]
    #[arg(short, long, value_name = "FILE.wdf")]
    wdf: Option<PathBuf>,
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
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write JUnit XML, with a test case for each parameter
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

fn parse_percent(text: &str) -> Result<f64, diff::BadTolerance> {
    diff::parse_amount(text.trim_end_matches('%'))
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Summary { input, all, json, min_yield } => summarize(&input, all, json, min_yield),
        Command::Report { input, output } => {
            let plain =
                input.lot.to_str().and_then(|name| name.strip_suffix(".gz")).map_or(&*input.lot, Path::new);
            report(&input, &output.unwrap_or(plain.with_extension("html")))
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
        Lot::open(
            &self.lot,
            Overrides { limits: self.limits.as_deref(), wafer_description: self.wdf.as_deref() },
        )
    }

    /// Opens the lot in order to write `output`.
    fn open_for(&self, output: &Path) -> Result<Lot, Box<dyn std::error::Error>> {
        let lot = self.open()?;
        refuse_overwrite(output, lot.inputs())?;
        Ok(lot)
    }
}

#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("{}: will not write over a lot, a limits file or an input", .0.display())]
    Overwrite(PathBuf),
    #[error("{}: no die is judged, so there is no yield", .0.display())]
    NoYield(PathBuf),
    #[error("this format is binary; name a file with -o")]
    BinaryOnTerminal,
}

/// A slip of the hand must not destroy data.
fn refuse_overwrite<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Refusal> {
    let is_output =
        |input: &Path| output.canonicalize().is_ok_and(|output| input.canonicalize().ok() == Some(output));
    let is_data = [FileKind::Lot, FileKind::Limits].iter().any(|kind| kind.names(&output.to_string_lossy()));
    if is_data || inputs.into_iter().any(is_output) {
        Err(Refusal::Overwrite(output.to_owned()))
    } else {
        Ok(())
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

fn summarize(input: &Input, all: bool, json: bool, min_yield: Option<f64>) -> Outcome {
    let analysis = analyse(input.open()?, Detail::Totals)?;
    let shortfalls =
        min_yield.map(|least| analysis.shortfalls(least).ok_or(Refusal::NoYield(input.lot.clone())));
    let causes: Vec<_> = shortfalls.transpose()?.iter().flatten().map(ToString::to_string).collect();
    let text = if json {
        let mut summary = summary::json(&analysis);
        if let Some(least) = min_yield {
            summary["gate"]["min_yield"] = least.into();
            summary["gate"]["passed"] = causes.is_empty().into();
            summary["gate"]["causes"] = causes.clone().into();
        }
        format!("{summary:#}\n")
    } else {
        let verdict = if causes.is_empty() {
            String::new()
        } else {
            format!("\nFails --min-yield: {}\n", causes.join("; "))
        };
        summary::render(&analysis, if all { usize::MAX } else { LISTED }) + &verdict
    };
    conclude(&text, causes.is_empty())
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
        return Err(Refusal::BinaryOnTerminal.into());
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

fn compare(Diff { a, b, rel, abs, tol, ignore, all, json, junit }: Diff) -> Outcome {
    junit.iter().try_for_each(|file| refuse_overwrite(file, [&*a, &*b]))?;
    let options = diff::Options {
        tolerance: Tolerance { relative: rel, absolute: abs },
        rules: tol,
        ignored: ignore,
        listed: if all { usize::MAX } else { LISTED },
    };
    let comparison = Comparison::of(&a, &b, &options)?;
    warn(&comparison.warnings);
    if let Some(file) = junit {
        write(&file, |out| Ok(out.write_all(comparison.junit().as_bytes())?))?;
    }
    conclude(
        &if json { format!("{:#}\n", comparison.json()) } else { comparison.render() },
        comparison.is_equal(),
    )
}

fn join(parts: &[PathBuf], output: &Path, options: &merge::Options) -> Outcome {
    let merged = merge::merge(parts, output, options)?;
    warn(&merged.warnings);
    let kind = if merged.header.simulated { ", simulated" } else { "" };
    conclude(&format!("Wrote {} (wafers: {}{kind})\n", output.display(), merged.wafers), true)
}
