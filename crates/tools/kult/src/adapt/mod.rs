//! Fits a library's sources to this machine. The compiler gets edited copies, and the originals stay as they are.

mod includes;
mod narrow;

use std::collections::BTreeSet;

use lpt_cdecl::c::{self, Piece};
use lpt_cdecl::{Base, Dialect};

use super::Context;
use super::graph::{Graph, Node};
use super::library::{Library, Source};

/// Routines that the S400 header declares unless the site has its own.
const S400_SUPPORT: [&str; 5] = ["smooth", "fndslp", "vtext3", "tdelay", "fndtrg"];
/// The 4200's calls that take a pointer to `long`.
const LONG_ARRAY_CALLS: [&str; 7] = [
    "seg_arb_sequence",
    "seg_arb_waveform",
    "seg_arb_define",
    "pulse_fetch",
    "sweepf",
    "dsweepf",
    "sweepf_log",
];

/// The names, keywords and numbers of C text, without those in comments and strings.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    c::pieces(text).filter_map(|piece| if let Piece::Word(word) = piece { Some(word) } else { None })
}

fn passes_long_arrays(source: &Source) -> bool {
    words(&source.text).any(|word| LONG_ARRAY_CALLS.contains(&word))
}

fn defined_in(library: &Library) -> impl Iterator<Item = String> {
    let functions = library.sources.iter().flat_map(|source| c::scan(&source.text).functions);
    functions.filter(|function| function.is_definition).map(|function| function.signature.name)
}

/// Whether a library was written for the 4200's 32-bit `long`, and relies on it.
fn needs_narrow_long(library: &Library) -> bool {
    match &library.settings.dialect {
        Some(dialect) => *dialect == Dialect::Scs4200,
        None => library.files().any(passes_long_arrays) && library.files().any(includes::names_4200_header),
    }
}

/// What a library's build needs to know of the libraries that it calls.
struct Surroundings {
    narrows_long: bool,
    flags: Vec<String>,
}

fn surroundings(graph: &Graph, library: &Library, narrow: &BTreeSet<&str>) -> Surroundings {
    let scope = graph.scope(&library.name);
    let mut flags = Vec::new();
    if library.settings.dialect == Some(Dialect::S400) {
        // S400 files were included in a main program, so they include no header of the tester's.
        flags.extend(["-DLPT_S400", "-include", "lptdef.h"].map(str::to_owned));
        let defined = scope.iter().flat_map(|(_, node)| match node {
            Node::Source(other) => defined_in(other).collect::<Vec<_>>(),
            Node::Binary(_, prototypes) => prototypes.signatures.keys().cloned().collect(),
        });
        flags.extend(
            defined
                .filter(|name| S400_SUPPORT.contains(&name.as_str()))
                .map(|name| format!("-DLPT_SITE_{name}")),
        );
    }
    // A 4200 library that calls a narrowed one must agree with it on `long`.
    let follows = || {
        library.settings.dialect.is_none()
            && scope.iter().any(|(name, _)| narrow.contains(name))
            && library.files().any(includes::names_4200_header)
    };
    Surroundings { narrows_long: narrow.contains(library.name.as_str()) || follows(), flags }
}

/// Whether the text declares `Sleep` as Win32 spells it, which is another type where `long` has 64 bits.
fn declares_long_sleep(text: &str) -> bool {
    let is_long_sleep = |function: &c::Function| {
        function.signature.name == "Sleep"
            && matches!(&function.signature.arguments[..], [only] if only.ctype.base == Base::Long)
    };
    text.contains("Sleep") && c::scan(text).functions.iter().any(is_long_sleep)
}

fn adapt(context: &Context, library: &mut Library, Surroundings { narrows_long, flags }: Surroundings) {
    let headers = includes::Headers::new(context, library);
    let mut header_has_long_sleep = false;
    for (source, is_header) in library.files_mut() {
        let relocated = narrow::standard_formats(headers.relocate(&source.text));
        // Engine hooks keep pointers in a `long`.
        let uses_pool =
            || words(&source.text).any(|word| word == "dpGetPointer") && !passes_long_arrays(source);
        let is_narrow = narrows_long && !uses_pool();
        let text = if is_narrow { narrow::long_to_int(&relocated) } else { relocated };
        let has_long_sleep = declares_long_sleep(&text);
        if is_header {
            header_has_long_sleep |= has_long_sleep;
        } else {
            source.flags.clone_from(&flags);
            source.flags.extend(is_narrow.then(|| "-DLPT_NARROW_LONG".to_owned()));
            source
                .flags
                .extend((has_long_sleep || header_has_long_sleep).then(|| "-DLPT_LONG_SLEEP".to_owned()));
            let lacking = headers.relocate(&includes::only_in_block(&source.text));
            source.preamble = if is_narrow { narrow::long_to_int(&lacking) } else { lacking };
        }
        source.edited = (text != source.text).then_some(text);
    }
}

pub fn all(context: &Context, graph: &mut Graph) {
    let narrow = graph.sources().filter(|library| needs_narrow_long(library));
    let narrow = narrow.map(|library| library.name.as_str()).collect();
    let plans: Vec<_> = graph
        .sources()
        .map(|library| (library.name.clone(), surroundings(graph, library, &narrow)))
        .collect();
    for (name, plan) in plans {
        if let Some(library) = graph.library_mut(&name) {
            adapt(context, library, plan);
        }
    }
}
