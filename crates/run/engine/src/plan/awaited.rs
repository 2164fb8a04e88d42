//! Tells a mistyped name from a pool item that a module will add in mid-run.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use lpt_macros::Program;
use lpt_modules::Library;
use lpt_plan::{Faults, FileKind};

/// The names that macros read and nothing has defined yet.
#[derive(Default)]
pub(super) struct Awaited {
    reads: Vec<(PathBuf, usize, String)>,
    added_by_macros: HashSet<String>,
    /// Whether a file that defines names could not be read. Its names are then not reported one by one.
    lacks_definitions: bool,
}

impl Awaited {
    pub fn note_file(&mut self, kind: FileKind, is_usable: bool) {
        use FileKind::{GlobalData, ParameterSets, ProbeCard, TestStructure};
        self.lacks_definitions |=
            !is_usable && matches!(kind, GlobalData | ParameterSets | ProbeCard | TestStructure);
    }

    pub fn note(&mut self, program: &Program) {
        let reads =
            program.awaited_items.iter().map(|(name, line)| (program.file.clone(), *line, name.clone()));
        self.reads.extend(reads);
        self.added_by_macros.extend(program.added_items.iter().cloned());
    }

    /// Reports the names that no module of the plan can be seen to add.
    pub fn settle(&mut self, faults: &mut Faults) {
        let is_explained = std::mem::take(&mut self.lacks_definitions);
        self.reads.retain(|(.., name)| !is_explained && !self.added_by_macros.contains(name));
        if self.reads.is_empty() {
            return;
        }
        let additions = Additions::of_loaded_libraries();
        for (file, line, name) in self.reads.drain(..).filter(|(.., name)| !additions.names.contains(name)) {
            let mut report = faults.in_file(&file);
            if additions.has_computed_names {
                report.warning(
                    line,
                    format_args!("`{name}` is not defined, unless a module adds it to the pool"),
                );
            } else {
                report.error(
                    line,
                    format_args!("`{name}` is not a variable, a constant, a pin or global data"),
                );
            }
        }
    }
}

/// What the user libraries pass to `dpAddData` and its kin.
#[derive(Default)]
struct Additions {
    names: HashSet<String>,
    has_computed_names: bool,
}

impl Additions {
    fn of_loaded_libraries() -> Self {
        let mut additions = Self::default();
        for library in Library::loaded() {
            match fs::read_dir(&library.sources) {
                Ok(files) => {
                    let texts = files
                        .flatten()
                        .flat_map(|file| lpt_text::read(&file.path(), lpt_plan::MAX_FILE_BYTES));
                    texts.for_each(|text| additions.scan(&text));
                }
                Err(_) => {
                    let binary = fs::read(&library.shared_object).unwrap_or_default();
                    additions.has_computed_names |= binary.windows(5).any(|bytes| bytes == b"dpAdd");
                }
            }
        }
        additions
    }

    fn scan(&mut self, source: &str) {
        let after_name =
            source.split("dpAdd").skip(1).map(|rest| rest.trim_start_matches(char::is_alphabetic));
        for arguments in after_name.filter_map(|rest| rest.trim_start().strip_prefix('(')) {
            match arguments.trim_start().strip_prefix('"').and_then(|quoted| quoted.split_once('"')) {
                Some((name, _)) => _ = self.names.insert(name.to_owned()),
                None => self.has_computed_names = true,
            }
        }
    }
}
