//! Assembles one header file.

use std::path::{Path, PathBuf};

use crate::manifest::{Entry, IdCase};
use crate::{Error, Function, declarations, id_lists};

const COMMON: &str = "lpt_common.h";

#[derive(Debug, Clone)]
pub struct Header {
    pub name: String,
    pub summary: String,
    pub text: String,
    pub functions: Vec<Function>,
    pub sources: Vec<PathBuf>,
}

pub(crate) fn render(entry: &Entry, library: &Path, shared: &toml::Table) -> Result<Header, Error> {
    let (declarations, functions) = match entry.sources.is_empty() {
        true => Default::default(),
        false => declarations::render(entry, library, shared)?,
    };
    let default_guard = format!("LPT_{}", entry.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
    let guard = entry.guard.as_ref().unwrap_or(&default_guard);
    let common = (entry.name != COMMON).then_some(COMMON);
    let includes = common.into_iter().chain(entry.includes.iter().map(String::as_str));
    let parts = [
        format!("{}\n#ifndef {guard}\n#define {guard}", banner(&entry.summary)),
        includes.map(|name| format!("#include \"{name}\"\n")).collect(),
        entry.prelude.clone(),
        entry.ids.map(id_lists::render).unwrap_or_default(),
        if matches!(entry.ids, Some(IdCase::Lower)) {
            id_lists::lower_case_constants(&declarations)
        } else {
            declarations
        },
        entry.trailer.clone(),
        "#endif".to_owned(),
    ];
    let parts: Vec<_> = parts.iter().map(|part| part.trim()).filter(|part| !part.is_empty()).collect();
    Ok(Header {
        name: entry.name.clone(),
        summary: entry.summary.trim().to_owned(),
        text: parts.join("\n\n") + "\n",
        functions,
        sources: entry.sources.iter().map(|file| library.join(file)).collect(),
    })
}

pub(crate) fn alias(name: &str, target: &str) -> Header {
    let summary = format!("Another name for {target}.");
    let text = format!("{}\n#include \"{target}\"\n", banner(&summary));
    Header { name: name.to_owned(), summary, text, functions: Vec::new(), sources: Vec::new() }
}

fn banner(summary: &str) -> String {
    let lines: String =
        summary.trim().lines().map(|line| format!(" * {line}").trim_end().to_owned() + "\n").collect();
    format!("/*\n{lines} *\n * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.\n */")
}
