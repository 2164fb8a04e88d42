//! What a file needs, or must be told, because of the tester that it was written for.

use std::collections::BTreeSet;

use lpt_cdecl::{Dialect, c};

use super::adapt::words;
use super::library::{Library, Source};
use super::survey::File;
use super::{Context, Message, windows};

pub const S400_CURE: &str = "put `DIALECT=s400` under `[BUILD]` in the library's settings, which gives `float` \
                             results together with the S400's reversed sign of measured currents";

/// The part of the 4200's memory-test library that is built on structures whose layout is not known.
const NVM_LAYER: [&str; 12] = [
    "getPMU",
    "getCH",
    "initSEGS",
    "copyTime",
    "getTotalTime",
    "calc_rate",
    "pulse_test",
    "getPulseV",
    "getPulseI",
    "getRes2",
    "dcSweep",
    "reramSweep",
];

pub fn includes(context: &Context, file: &File, header: &str) -> bool {
    file.included.contains(&context.installation.include.join(header))
}

pub fn is_s400(context: &Context, file: &File) -> bool {
    includes(context, file, "lpt_s400.h")
}

/// Said at every build, since the library would run and give wrong numbers.
pub fn review(context: &Context, library: &Library, files: &[File]) -> Option<Message> {
    match &library.settings.dialect {
        Some(Dialect::Unknown(word)) => {
            let text = format!("DIALECT is `{word}`, but must be kte, s400 or 4200");
            Some(Message::error(library.settings_file.display(), text))
        }
        Some(_) => None,
        None if files.iter().any(|file| is_s400(context, file)) => None,
        None => library.files().find_map(|source| {
            let is_s400_unit = |word: &&str| {
                word.to_ascii_uppercase().strip_prefix("VIMS").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            };
            let unit = words(&source.text).find(is_s400_unit)?;
            let text = format!(
                "`{unit}` suggests S400 code, whose currents and current triggers would be wrong here; {S400_CURE}. \
                 If the code has KTE's signs, put `DIALECT=kte`"
            );
            Some(Message::warning(source.path.display(), text))
        }),
    }
}

/// The one error for a file that leans on the unsupported part of `nvm.h`, in place of the compiler's many.
pub fn refuse_nvm_layer(
    context: &Context,
    source: &Source,
    file: &File,
    is_sites: impl Fn(&str) -> bool,
) -> Option<Message> {
    let used = NVM_LAYER.into_iter().filter(|name| file.unit.called.contains(*name) && !is_sites(name));
    let used: Vec<_> = used.filter(|_| includes(context, file, "nvm.h")).collect();
    used.iter().for_each(|name| context.failures.note_missing(name, &source.path));
    let text = format!(
        "this uses the waveform layer of the vendor's nvm library ({}), which liblpt does not support; copy that \
         library's sources beside this one, or call seg_arb_sequence and pulse_exec directly",
        used.join(", ")
    );
    (!used.is_empty()).then(|| Message::error(source.path.display(), text))
}

/// Names that the vendor's headers give and ours cannot, since other modules define them for themselves.
pub fn supplied_names(
    context: &Context,
    source: &Source,
    file: &File,
    is_sites: impl Fn(&str) -> bool,
) -> String {
    let used: BTreeSet<_> = words(&source.text).collect();
    let is_free = |name: &str| {
        let is_function = file.unit.functions.iter().any(|function| function.signature.name == name);
        !is_function && !file.unit.other_names.contains(name) && !is_sites(name)
    };
    let mut text = String::new();
    if used.contains("debug") && is_free("debug") && includes(context, file, "par_util.h") {
        text += "extern int debug;\n";
    }
    if includes(context, file, "Windows.h") {
        let own = c::scan(&source.text);
        let is_own = |name: &str| {
            own.functions.iter().any(|function| function.signature.name == name)
                || own.other_names.contains(name)
                || is_sites(name)
        };
        let called = &file.unit.called;
        text +=
            &windows::supplied(windows::Usage { words: &used, called, is_free: &is_free, is_own: &is_own });
    }
    text
}
