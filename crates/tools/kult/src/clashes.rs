//! Lets a module keep a name that the 4200's headers also declare.
//!
//! A site may have its own `boolean`, `setfreq` or `PMU1`. If a file then fails to compile, it is compiled once more
//! with our headers read first, and our declaration of each such name renamed out of the way.

use std::collections::BTreeSet;
use std::fs;

use lpt_cdecl::c;

use super::Context;
use super::adapt::words;
use super::dialects::includes;
use super::library::{Library, Source};
use super::survey::File;

/// What modules include, in the order in which they are read first.
const ENTRANCES: [&str; 4] = ["keithley.h", "lptdef.h", "lptdef_lowercase.h", "Windows.h"];
const OF_THE_4200: [&str; 5] =
    ["keithley.h", "Windows.h", "lpt_4200.h", "lpt_4200_log.h", "lpt_4200_pulse.h"];
/// This C library declares these, and the 4200's does not.
const ONLY_IN_THIS_LIBC: [&str; 12] =
    ["y0", "y1", "yn", "j0", "j1", "jn", "gamma", "index", "rindex", "random", "getline", "finite"];

/// The names that C text declares at file scope or defines as macros.
fn declared_in(text: &str) -> BTreeSet<String> {
    let unit = c::scan(text);
    let macros = text.lines().filter_map(|line| words(line.strip_prefix("#define")?).next());
    let functions = unit.functions.into_iter().map(|function| function.signature.name);
    functions.chain(unit.other_names).chain(macros.map(str::to_owned)).collect()
}

/// Ours that the file or its site defines too.
pub fn find(
    context: &Context,
    library: &Library,
    (source, file): (&Source, &File),
    is_sites: impl Fn(&str) -> bool,
) -> BTreeSet<String> {
    let included = OF_THE_4200.into_iter().filter(|header| includes(context, file, header));
    let texts =
        included.filter_map(|header| fs::read_to_string(context.installation.include.join(header)).ok());
    let mut ours: BTreeSet<_> = texts.flat_map(|text| declared_in(&text)).collect();
    if includes(context, file, "keithley.h") {
        ours.extend(ONLY_IN_THIS_LIBC.map(str::to_owned));
    }
    let is_included =
        |header: &&Source| file.included.iter().any(|path| path.file_name() == header.path.file_name());
    let mut own = BTreeSet::new();
    for text in library.headers.iter().filter(is_included).chain([source]).map(|source| &source.text) {
        let unit = c::scan(text);
        let defined = unit.functions.into_iter().filter(|function| function.is_definition);
        own.extend(defined.map(|function| function.signature.name).chain(unit.other_names));
    }
    own.extend(ours.iter().filter(|name| is_sites(name)).cloned());
    own.retain(|name| ours.contains(name));
    own
}

/// C text to put before everything else.
pub fn hide(context: &Context, file: &File, names: &BTreeSet<String>) -> String {
    if names.is_empty() {
        return String::new();
    }
    let headers = ENTRANCES.into_iter().filter(|header| includes(context, file, header));
    let renamed = names.iter().map(|name| format!("#define {name} lpt_hidden_{name}\n"));
    let freed = names.iter().map(|name| format!("#undef {name}\n"));
    renamed.chain(headers.map(|header| format!("#include \"{header}\"\n"))).chain(freed).collect()
}
