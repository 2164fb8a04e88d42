//! Turns `<lib>/src/*.c` into `lib<lib>.so` and `<lib>_proto.h`.
//!
//! A build surveys the preprocessed sources of a library and of those that it needs, compiles the files whose
//! preprocessed text has changed, and links in dependency order.
#![forbid(unsafe_code)]

mod adapt;
mod calls;
mod clashes;
mod compile;
mod dialects;
mod failures;
mod files;
mod graph;
mod header;
mod installation;
mod library;
mod link;
mod overwrites;
mod survey;
mod symbols;
mod toolchain;
mod windows;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use lpt_cdecl::{KultPath, LocateError};

use failures::Ledger;
use graph::Graph;
use installation::Installation;
use survey::Survey;
use toolchain::Toolchain;

pub use failures::Failures;

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    /// A library's sources are at fault, and this is the first cause. All have been reported as messages.
    #[error("{0}")]
    Faults(String),
    #[error("{}: no C files to build", .0.display())]
    NoSources(PathBuf),
    #[error("cannot run `{program}`: {cause}; building needs a C compiler (CC) and binutils")]
    Tool { program: String, cause: String },
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    #[error(transparent)]
    Locate(#[from] LocateError),
    #[error(transparent)]
    Read(#[from] lpt_text::ReadError),
}

/// What a build tells its user as it goes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Message {
    /// A command that is about to run.
    Command(String),
    /// What the compiler or the linker printed.
    ToolOutput(String),
    Warning {
        place: String,
        text: String,
    },
    Error {
        place: String,
        text: String,
    },
    Built {
        library: String,
        modules: usize,
        compiled: usize,
        files: usize,
    },
    UpToDate {
        library: String,
    },
}

impl Message {
    fn warning(place: impl fmt::Display, text: impl Into<String>) -> Self {
        Self::Warning { place: place.to_string(), text: text.into() }
    }

    fn error(place: impl fmt::Display, text: impl Into<String>) -> Self {
        Self::Error { place: place.to_string(), text: text.into() }
    }

    fn is_error(&self) -> bool {
        matches!(self, Self::Error { .. })
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Command(text) | Self::ToolOutput(text) => out.write_str(text.trim_end()),
            Self::Warning { place, text } => write!(out, "{place}: warning: {text}"),
            Self::Error { place, text } => write!(out, "{place}: error: {text}"),
            Self::Built { library, modules, compiled, files } => {
                write!(out, "{library}: built, {modules} module(s); compiled {compiled} of {files} file(s)")
            }
            Self::UpToDate { library } => write!(out, "{library}: up to date"),
        }
    }
}

/// What the steps of one build share.
struct Context<'a> {
    path: &'a KultPath,
    installation: Installation,
    toolchain: Toolchain<'a>,
    rebuilds_all: bool,
    report: Report<'a>,
    failures: Ledger,
}

type Report<'a> = &'a (dyn Fn(Message) + Sync);
/// By library name.
type Surveys = BTreeMap<String, Survey>;

impl Context<'_> {
    /// Reports `messages`, and fails if any is an error.
    fn settle(&self, messages: impl IntoIterator<Item = Message>) -> Result<(), BuildError> {
        let (mut first, mut complaint) = (None, None);
        let without_directory = |place: &str| place.rsplit('/').next().unwrap_or(place).to_owned();
        for message in messages {
            match &message {
                // The compiler's own words say more than that the file does not compile.
                Message::ToolOutput(text) => {
                    let found = text
                        .lines()
                        .find_map(|line| line.split_once(": fatal error: ").or(line.split_once(": error: ")));
                    complaint = found.map(|(place, text)| format!("{}: {text}", without_directory(place)));
                }
                Message::Error { place, text } if first.is_none() => {
                    first =
                        complaint.take().or_else(|| Some(format!("{}: {text}", without_directory(place))));
                }
                _ => {}
            }
            (self.report)(message);
        }
        first.map_or(Ok(()), |cause| Err(BuildError::Faults(cause)))
    }

    /// The result of a step for one library, or `None` if that library is at fault. The others go on.
    fn attempt<T>(&self, library: &str, step: Result<T, BuildError>) -> Result<Option<T>, BuildError> {
        match step {
            Ok(value) => return Ok(Some(value)),
            Err(error @ BuildError::Tool { .. }) => return Err(error),
            Err(error) => self.failures.note(library, error.to_string()),
        }
        Ok(None)
    }
}

/// Builds the named libraries and those that they need, against the installation at `prefix`.
///
/// A library that fails keeps the files of its last good build, and stops only those that need it.
pub fn build(
    path: &KultPath,
    prefix: &Path,
    names: &[String],
    rebuilds_all: bool,
    report: Report,
) -> Result<Failures, BuildError> {
    let _locks = files::lock(path.directories());
    let toolchain = Toolchain::detect(report)?;
    let installation = Installation::open(prefix, &toolchain)?;
    let context =
        Context { path, installation, toolchain, rebuilds_all, report, failures: Ledger::default() };

    let mut inferred = graph::Inferred::new();
    let (mut graph, surveys) = loop {
        let mut graph = Graph::discover(&context, names, &inferred)?;
        let surveys = survey::all(&context, &mut graph)?;
        if !calls::infer_dependencies(&context, &graph, &surveys, &mut inferred)? {
            break (graph, surveys);
        }
    };
    let mut objects = BTreeMap::new();
    for library in graph.sources() {
        let compiled =
            context.attempt(&library.name, compile::library(&context, &graph, &surveys, library))?;
        objects.extend(compiled.map(|compiled| (library.name.clone(), compiled)));
    }
    graph.drop_failed(&context);
    link::all(&context, &graph, &surveys, &objects)?;
    Ok(context.failures.close())
}
