//! Compiles the files that have changed.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use super::calls::Reviewer;
use super::files::{self, Stamp};
use super::graph::Graph;
use super::library::{Library, Source};
use super::survey::{self, File};
use super::symbols::Symbols;
use super::{BuildError, Context, Message, Surveys, clashes, dialects, overwrites};

pub struct Object {
    pub path: PathBuf,
    pub symbols: Symbols,
    pub is_new: bool,
}

/// One object for each of the library's sources.
pub fn library(
    context: &Context,
    graph: &Graph,
    surveys: &Surveys,
    library: &Library,
) -> Result<Vec<Object>, BuildError> {
    let survey = &surveys[&library.name];
    let reviewer = Reviewer::new(context, graph, surveys, library);
    let jobs: Vec<_> = library.sources.iter().zip(&survey.files).collect();
    let outcomes =
        files::in_parallel(&jobs, |(source, file)| compile(context, graph, &reviewer, library, source, file));
    let (mut objects, mut messages) =
        (Vec::new(), Vec::from_iter(dialects::review(context, library, &survey.files)));
    for outcome in outcomes {
        let (object, said) = outcome?;
        objects.extend(object);
        messages.extend(said);
    }
    // Like the compiler's, warnings about blocks are not repeated while nothing changes.
    let has_changed =
        objects.iter().any(|object| object.is_new) || !files::holds(&library.built.header, &survey.header);
    messages.extend(survey.messages.iter().filter(|message| has_changed || message.is_error()).cloned());
    context.settle(messages).map(|()| objects)
}

fn compile(
    context: &Context,
    graph: &Graph,
    reviewer: &Reviewer,
    library: &Library,
    source: &Source,
    file: &File,
) -> Result<(Option<Object>, Vec<Message>), BuildError> {
    if let Some(refusal) = dialects::refuse_nvm_layer(context, source, file, |name| reviewer.is_sites(name)) {
        return Ok((None, vec![refusal]));
    }
    let beside = |suffix| files::with_suffix(&library.scratch(source.name()), suffix);
    let path = beside(".o");
    let prepare = |hidden: &BTreeSet<String>| {
        let mut review = reviewer.review(source, file, hidden);
        review.prototypes.insert_str(0, &clashes::hide(context, file, hidden));
        let mut command = survey::compiler(context, graph, library, source);
        command.args(["-g", "-c", "-o"]).arg(&path);
        if !review.prototypes.is_empty() {
            let supplied = beside(".supplied.h");
            files::update(&supplied, format!("/* Used without a declaration. */\n{}", review.prototypes))?;
            command.arg("-include").arg(supplied);
        }
        Ok::<_, BuildError>((command, review))
    };
    let (mut command, mut review) = prepare(&BTreeSet::new())?;
    let remarks: Vec<_> = review.messages.iter().map(Message::to_string).collect();
    let inputs =
        files::digest((context.toolchain.fingerprint(&command), file.digest, &review.prototypes, remarks));
    let stamp = Stamp { record: beside(".stamp"), product: &path, inputs };

    let is_new = context.rebuilds_all || !stamp.is_current();
    let mut messages = Vec::new();
    if is_new {
        let mut output = context.toolchain.run(&mut command)?;
        if !output.succeeded || review.messages.iter().any(Message::is_error) {
            let hidden = clashes::find(context, library, (source, file), |name| reviewer.is_sites(name));
            if !hidden.is_empty() {
                (command, review) = prepare(&hidden)?;
                output = context.toolchain.run(&mut command)?;
            }
        }
        messages.extend((!output.stderr.is_empty()).then(|| Message::ToolOutput(output.stderr.clone())));
        context.failures.note_complaints(&source.path, &output.stderr);
        let may_be_s400 = library.settings.dialect.is_none() && !dialects::is_s400(context, file);
        messages.extend(overwrites::find(&output.stderr, may_be_s400).into_iter().chain(review.messages));
        messages.extend((!output.succeeded).then(|| survey::does_not_compile(&source.path)));
        if messages.iter().any(Message::is_error) {
            let _ = fs::remove_file(&path);
            return Ok((None, messages));
        }
        stamp.write()?;
    }
    let symbols = Symbols::of_object(&context.toolchain, &path)?;
    Ok((Some(Object { path, symbols, is_new }), messages))
}
