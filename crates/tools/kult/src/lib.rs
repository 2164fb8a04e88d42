//! Turns `<lib>/src/*.c` into `lib<lib>.so` and `<lib>_proto.h`.
//!
//! A build surveys the preprocessed sources of a library and of those that it needs, compiles the files whose
//! preprocessed text has changed, and links in dependency order.
#![forbid(unsafe_code)]

mod calls;
mod compile;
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

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use lpt_cdecl::{KultPath, LocateError};

use graph::Graph;
use installation::Installation;
use survey::Survey;
use toolchain::Toolchain;

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    /// The sources are at fault. The causes have been reported as messages.
    #[error("library `{0}` was not built")]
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
}

type Report<'a> = &'a (dyn Fn(Message) + Sync);
/// By library name.
type Surveys = BTreeMap<String, Survey>;

impl Context<'_> {
    /// Reports `messages`, and fails if any is an error.
    fn settle(&self, library: &str, messages: impl IntoIterator<Item = Message>) -> Result<(), BuildError> {
        let mut has_error = false;
        for message in messages {
            has_error |= message.is_error();
            (self.report)(message);
        }
        if has_error { Err(BuildError::Faults(library.to_owned())) } else { Ok(()) }
    }
}

/// Builds the named libraries and those that they need, against the installation at `prefix`.
///
/// A library that fails keeps the files of its last good build.
pub fn build(
    path: &KultPath,
    prefix: &Path,
    names: &[String],
    rebuilds_all: bool,
    report: Report,
) -> Result<(), BuildError> {
    let _locks = files::lock(path.directories());
    let toolchain = Toolchain::detect(report)?;
    let installation = Installation::open(prefix, &toolchain)?;
    let context = Context { path, installation, toolchain, rebuilds_all, report };

    let mut inferred = graph::Inferred::new();
    let (graph, surveys) = loop {
        let graph = Graph::discover(&context, names, &inferred)?;
        let surveys = survey::all(&context, &graph)?;
        if !calls::infer_dependencies(&context, &graph, &surveys, &mut inferred)? {
            break (graph, surveys);
        }
    };
    let mut objects = BTreeMap::new();
    for library in graph.sources() {
        objects.insert(library.name.clone(), compile::library(&context, &graph, &surveys, library)?);
    }
    link::all(&context, &graph, &surveys, &objects)
}
