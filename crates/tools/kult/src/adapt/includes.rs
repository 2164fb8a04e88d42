//! `#include` lines that were written for another machine.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lpt_cdecl::c::{Piece, pieces};

use crate::library::{Library, Source};
use crate::{Context, files};

/// Headers that only 4200 modules include.
const OF_THE_4200: [&str; 3] = ["keithley.h", "nvm.h", "_ulib_internal.h"];

/// Headers of Windows that modules include from habit. `Windows.h` stands in for them.
const OF_WINDOWS: [&str; 7] = ["conio.h", "direct.h", "dos.h", "io.h", "process.h", "winbase.h", "windef.h"];

/// The file that a line includes.
pub fn included(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?.trim_start();
    Some(rest.strip_prefix(['"', '<'])?.split_once(['"', '>'])?.0)
}

fn is_of_the_4200(name: &str) -> bool {
    OF_THE_4200.iter().any(|ending| name.to_ascii_lowercase().ends_with(ending))
}

/// In the code or in its block.
pub fn names_4200_header(source: &Source) -> bool {
    source.text.lines().filter_map(included).any(is_of_the_4200)
}

/// What a 4200 module's block lists under `INCLUDES` and its code lacks. The vendor's tool would write it in.
pub fn only_in_block(text: &str) -> String {
    let is_block = |piece: &Piece| matches!(piece, Piece::Blank(comment) if comment.contains("INCLUDES:"));
    let Some(block) = pieces(text).find(is_block) else { return String::new() };
    let listed = block.text().split_once("INCLUDES:").map_or("", |(_, rest)| rest);
    let listed = listed.split("END USRLIB").next().unwrap_or_default().trim_end_matches("*/");
    if !listed.lines().filter_map(included).any(is_of_the_4200) {
        return String::new();
    }
    let is_comment = |piece: &Piece| matches!(piece, Piece::Blank(blank) if blank.starts_with('/'));
    let code: String = pieces(text).filter(|piece| !is_comment(piece)).map(Piece::text).collect();
    let present: BTreeSet<_> = code.lines().filter_map(included).collect();
    let lacking = listed.lines().filter_map(included).filter(|name| !present.contains(name));
    // Code that has done without a header must not fail for the want of it.
    let include = |name| match is_of_the_4200(name) && !name.ends_with("_internal.h") {
        true => format!("#include \"{name}\"\n"),
        false => format!(
            "#ifdef __has_include\n#if __has_include(\"{name}\")\n#include \"{name}\"\n#endif\n#endif\n"
        ),
    };
    lacking.map(include).collect()
}

/// The headers that a library can include by their bare names.
pub struct Headers {
    sources: PathBuf,
    names: Vec<String>,
    is_4200: bool,
}

impl Headers {
    pub fn new(context: &Context, library: &Library) -> Self {
        let sources = library.directory.join("src");
        let directories =
            [&sources, &context.installation.include].into_iter().chain(context.path.directories());
        let listed = directories.flat_map(|directory| files::list(directory));
        let names = listed.filter_map(|file| file.file_name()?.to_str().map(str::to_owned));
        let generated = context.path.names().into_iter().map(|name| format!("{name}_proto.h"));
        // A header in a directory that the settings name must not be replaced.
        let is_4200 = library.files().any(names_4200_header)
            && library.settings.headers.is_empty()
            && library.settings.paths.is_empty();
        Self { names: names.chain(generated).collect(), sources, is_4200 }
    }

    /// The bare name for a path on the tester, or for a name that only Windows would find.
    fn replacement(&self, written: &str) -> Option<String> {
        let bare = written.rsplit(['/', '\\']).next()?;
        let is_rooted = written.starts_with('/') || written.get(1..2) == Some(":");
        // Even if the vendor's header is there, its constants are not ours.
        let is_vendors = written.starts_with("/opt/ki");
        let forward = written.replace('\\', "/");
        if !is_vendors && self.sources.join(&forward).exists() {
            return (forward != written).then_some(forward);
        }
        if !is_rooted && bare != written && forward == written {
            return None;
        }
        let exact = self.names.iter().find(|name| *name == bare);
        match exact.or_else(|| self.names.iter().find(|name| name.eq_ignore_ascii_case(bare))) {
            Some(name) => (name != written).then(|| name.clone()),
            None if is_rooted => None,
            None => {
                let lower = forward.to_ascii_lowercase();
                if self.is_4200 && OF_WINDOWS.contains(&lower.as_str()) {
                    return Some("Windows.h".to_owned());
                }
                (lower != written && Path::new("/usr/include").join(&lower).is_file()).then_some(lower)
            }
        }
    }

    /// Every line keeps its number.
    pub fn relocate(&self, text: &str) -> String {
        let edit = |line: &str| {
            let written = included(line)?;
            Some(line.replacen(written, &self.replacement(written)?, 1))
        };
        text.split_inclusive('\n').map(|line| edit(line).unwrap_or_else(|| line.to_owned())).collect()
    }
}
