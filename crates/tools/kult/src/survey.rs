//! Learns from the preprocessed sources what each file really defines, declares and calls.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use lpt_cdecl::c::{self, Function, Unit};
use lpt_cdecl::{Block, Signature, read_blocks};

use super::graph::Graph;
use super::library::{Library, Source};
use super::{BuildError, Context, Message, Surveys, files, header};

pub struct File {
    pub unit: Unit,
    pub included: BTreeSet<PathBuf>,
    /// Of the preprocessed text, so it covers every header.
    pub digest: u64,
}

impl File {
    fn exports(&self) -> impl Iterator<Item = &Function> {
        let all = &self.unit.functions;
        let is_private = |name: &str| all.iter().any(|other| other.is_static && other.signature.name == name);
        all.iter().filter(move |function| function.is_definition && !is_private(&function.signature.name))
    }
}

pub struct Survey {
    /// One for each of the library's sources.
    pub files: Vec<File>,
    /// Every function that other files can call.
    pub functions: BTreeMap<String, Signature>,
    pub module_count: usize,
    pub header: String,
    pub messages: Vec<Message>,
}

/// The compiler with the flags for one of a library's files.
pub fn compiler(context: &Context, graph: &Graph, library: &Library, source: &Source) -> Command {
    let mut command = context.toolchain.compiler();
    for directory in graph.include_directories(context, library) {
        command.arg("-I").arg(directory);
    }
    command.args(&source.flags).args(["-x", "c"]).arg(library.compiler_input(source));
    command
}

/// A module may include the prototype header that is made from it. So the files are read with the headers
/// of the last build, or empty ones, and those that included a header which then changed are read again.
pub fn all(context: &Context, graph: &mut Graph) -> Result<Surveys, BuildError> {
    for library in graph.sources() {
        library.make_readable()?;
        if !library.staged_header().is_file() {
            files::update(&library.staged_header(), "")?;
        }
    }
    let mut surveys = Surveys::new();
    let mut changed = BTreeSet::new();
    for library in graph.sources() {
        let sources: Vec<_> = library.sources.iter().collect();
        let Some(files) = context.attempt(&library.name, preprocess(context, graph, library, &sources))?
        else {
            continue;
        };
        let survey = describe(library, files);
        if files::update(&library.staged_header(), &survey.header)? {
            changed.insert(library.staged_header());
        }
        surveys.insert(library.name.clone(), survey);
    }
    graph.drop_failed(context);
    for library in graph.sources() {
        let files = surveys.get_mut(&library.name).into_iter().flat_map(|survey| &mut survey.files);
        let stale =
            library.sources.iter().zip(files).filter(|(_, file)| !file.included.is_disjoint(&changed));
        let (sources, slots): (Vec<_>, Vec<_>) = stale.unzip();
        let fresh = context.attempt(&library.name, preprocess(context, graph, library, &sources))?;
        for (slot, file) in slots.into_iter().zip(fresh.unwrap_or_default()) {
            *slot = file;
        }
    }
    graph.drop_failed(context);
    Ok(surveys)
}

fn preprocess(
    context: &Context,
    graph: &Graph,
    library: &Library,
    sources: &[&Source],
) -> Result<Vec<File>, BuildError> {
    let outcomes = files::in_parallel(sources, |source| {
        let output = context.toolchain.run(compiler(context, graph, library, source).arg("-E"))?;
        let text = lpt_text::utf8_or_latin1(&output.stdout);
        let file =
            File { unit: c::scan(&text), included: included(&text), digest: files::digest(&output.stdout) };
        Ok::<_, BuildError>(output.succeeded.then_some(file).ok_or(output.stderr))
    });
    let (mut files, mut messages) = (Vec::new(), Vec::new());
    for (source, outcome) in sources.iter().zip(outcomes) {
        match outcome? {
            Ok(file) => files.push(file),
            Err(text) => {
                context.failures.note_complaints(&source.path, &text);
                messages.extend([Message::ToolOutput(text), does_not_compile(&source.path)]);
            }
        }
    }
    context.settle(messages).map(|()| files)
}

pub fn does_not_compile(path: &Path) -> Message {
    Message::error(path.display(), "this file does not compile")
}

/// The files that the preprocessor's line markers name. Compilers escape odd bytes in them as in a string.
fn included(text: &str) -> BTreeSet<PathBuf> {
    let markers =
        text.lines().filter_map(|line| line.strip_prefix("# ")?.split_once('"')?.1.rsplit_once('"'));
    let names: BTreeSet<_> = markers.map(|(name, _)| name).collect();
    let unescape = |name: &str| {
        let (mut rest, mut bytes) = (name.as_bytes(), Vec::new());
        loop {
            let (byte, length) = match *rest {
                [] => return PathBuf::from(lpt_text::utf8_or_latin1(&bytes)),
                [b'\\', a @ b'0'..=b'3', b, c, ..] => ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4),
                [b'\\', byte, ..] => (byte, 2),
                [byte, ..] => (byte, 1),
            };
            bytes.push(byte);
            rest = &rest[length..];
        }
    };
    names.into_iter().map(unescape).collect()
}

fn describe(library: &Library, files: Vec<File>) -> Survey {
    let (mut modules, mut messages) = (Vec::new(), Vec::new());
    for (source, file) in library.sources.iter().zip(&files) {
        modules.extend(modules_of(source, file, &mut messages));
    }
    let exports = files.iter().flat_map(File::exports);
    let functions =
        exports.map(|function| (function.signature.name.clone(), function.signature.clone())).collect();
    Survey {
        functions,
        module_count: modules.len(),
        header: header::render(library, modules),
        files,
        messages,
    }
}

/// A module is a function with a block, or the function that has its file's name.
fn modules_of(source: &Source, file: &File, messages: &mut Vec<Message>) -> Vec<Signature> {
    let place = |line| format!("{}:{line}", source.path.display());
    let find = |name: &str| file.exports().find(|function| function.signature.name == name);
    let blocks = read_blocks(&source.text);
    let stem = source.path.file_stem().unwrap_or_default().to_string_lossy();
    let mut namesake = find(&stem).filter(|_| blocks.iter().all(|block| block.name != stem));
    let mut modules: Vec<Signature> = Vec::new();
    for block in blocks {
        let (name, count) = (&block.name, block.arguments.len());
        let Some(function) = find(name) else {
            // A module that was copied or renamed by hand often keeps its old block.
            let renamed = namesake.and_then(|function| check(&block, function).ok());
            let outcome = match &renamed {
                Some(module) => format!("it is taken to describe `{}`", module.name),
                None => "it is ignored".to_owned(),
            };
            let text = format!(
                "the block names `{name}`, which this file does not define as a global function; {outcome}"
            );
            messages.push(Message::warning(place(block.line), text));
            namesake = namesake.filter(|_| renamed.is_none());
            modules.extend(renamed);
            continue;
        };
        match check(&block, function) {
            Ok(module) => {
                if let Some(stated) = block.stated_count.filter(|&stated| stated != count) {
                    let text = format!("NUMBER OF PARMS says {stated}, but `{name}` has {count}");
                    messages.push(Message::warning(place(block.line), text));
                }
                modules.push(module);
            }
            Err(faults) => messages
                .extend(faults.into_iter().map(|fault| Message::error(place(fault.line), fault.cause))),
        }
    }
    modules.extend(namesake.map(|function| function.signature.clone()).filter(header::is_plain));
    modules
}

fn check(block: &Block, function: &Function) -> Result<Signature, Vec<lpt_cdecl::BlockFault>> {
    let mut block = block.clone();
    if function.is_old_style {
        block.arguments.iter_mut().for_each(|(_, argument)| argument.ctype = argument.ctype.promoted());
    }
    block.describe(&function.signature)
}
