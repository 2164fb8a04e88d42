//! Loads a macro with its libraries, test structure and parameter sets, and turns its variables into results.

use std::path::Path;
use std::sync::Arc;

use lpt_kdf::{NOT_MEASURED, TextField};
use lpt_plan::ktm::{self, Macro};
use lpt_plan::{FileKind, Reference, data};

use super::{Loader, Named};
use crate::native::Library;
use crate::program::{Frame, Outcome, Program, Scope, Style, bind};
use crate::types::result_list_t;

/// A macro that is ready to run.
pub(crate) struct Test {
    pub source: Macro,
    pub program: Program,
    /// The file's name without its directory.
    pub name: String,
    /// Each result, with the variable and the element that give its value.
    results: Vec<(result_list_t, usize, usize)>,
}

impl Test {
    pub fn new(source: Macro, program: Program) -> Self {
        let mut results = Vec::new();
        for (index, variable) in
            program.variables.iter().enumerate().filter(|(_, variable)| variable.is_result)
        {
            for element in 0..if program.open_ended.contains(&index) { 1 } else { variable.length } {
                let (log, user, next) = (variable.log.into(), variable.user.into(), std::ptr::null_mut());
                let mut result = result_list_t { id: [0; _], value: 0.0, log, user, next };
                let is_array = variable.length > 1 && !program.open_ended.contains(&index);
                let suffix = if is_array { format!("[{element}]") } else { String::new() };
                result.id.set_text(&format!("{}{suffix}", variable.name));
                results.push((result, index, element));
            }
        }
        let name = program.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { source, program, name, results }
    }

    pub fn logged_ids(&self) -> impl Iterator<Item = String> {
        self.results.iter().filter(|(result, ..)| result.log != 0).map(|(result, ..)| result.id.text())
    }

    pub fn subsite(&self) -> &str {
        self.source.subsite.as_ref().map_or("", |subsite| &subsite.name)
    }

    /// The results of a run. None of a run that failed can be trusted.
    pub fn results(&self, frame: &Frame, outcome: &Outcome) -> impl ExactSizeIterator<Item = result_list_t> {
        let failed = matches!(outcome, Outcome::Failed(_));
        self.results.iter().map(move |&(result, variable, element)| {
            let value =
                frame.variable(variable).get(element).filter(|value| !failed && (*value as f32).is_finite());
            result_list_t { value: value.unwrap_or(NOT_MEASURED) as f32, ..result }
        })
    }
}

impl Loader {
    pub fn loaded_test(&self, name: &str) -> Option<Arc<Test>> {
        self.macros.get(name)?.clone()
    }

    pub fn test(&mut self, named: Named) -> Option<Arc<Test>> {
        if let Some(known) = self.macros.get(named.name) {
            return known.clone();
        }
        let read = self.read(FileKind::Macro, named, ktm::parse);
        if let Some((path, _)) = read.as_ref().filter(|(_, source)| source.statements.is_empty()) {
            // A file that a failed copy left empty would otherwise pass every site.
            let (mut report, is_blank) =
                (self.faults.in_file(path), path.metadata().is_ok_and(|it| it.len() == 0));
            if is_blank {
                report.error(0, "the macro is empty")
            } else {
                report.warning(0, "no statement is run")
            }
        }
        let test = read.map(|(path, source)| Arc::new(self.bind_macro(source, &path, Style::Macro)));
        test.iter().for_each(crate::nested::register);
        self.macros.insert(named.name.to_owned(), test.clone());
        test
    }

    pub fn bind_macro(&mut self, source: Macro, path: &Path, style: Style) -> Test {
        let mut scope = Scope::new(self.host, style, Vec::new());
        source.libraries.iter().for_each(|library| self.add_library(&mut scope, library, path));
        if style == Style::Command {
            scope.libraries.extend(Library::loaded());
        }
        let mut values = Vec::new();
        if let Some(card) = source.probe_card.as_ref().filter(|_| self.card.0.is_empty()) {
            // Macros name the card that they were written with, even when they use none of its pins.
            values.extend(self.optional(FileKind::ProbeCard, &card.name, path, data::parse_probe_card));
        }
        if let Some(subsite) = &source.subsite {
            values.extend(self.optional(
                FileKind::TestStructure,
                &subsite.name,
                path,
                data::parse_test_structure,
            ));
        }
        scope.values = values.into_iter().map(|item| (item.name, item.value)).collect();
        let program = bind(&source, &scope, path, &mut self.faults);
        self.awaited.note(&program);
        Test::new(source, program)
    }

    fn add_library(&mut self, scope: &mut Scope, library: &Reference, path: &Path) {
        match self.faults.in_file(path).check(library.line, Library::load(&library.name)) {
            Some(loaded) => scope.libraries.extend(loaded),
            None => scope.lacks_library = true,
        }
        scope.parameters.extend(self.optional(
            FileKind::ParameterSets,
            &library.name,
            path,
            data::parse_parameter_sets,
        ));
    }

    /// The contents of a file that need not exist.
    fn optional<T>(
        &mut self,
        kind: FileKind,
        name: &str,
        beside: &Path,
        parse: fn(&str, &mut lpt_plan::Report) -> Vec<T>,
    ) -> Vec<T> {
        let name = if kind.names(name) { name.to_owned() } else { format!("{name}.{}", kind.extension()) };
        let path = self.faults.find_optional(kind, &name, beside);
        path.and_then(|path| self.parse_at(kind, &path, parse)).unwrap_or_default()
    }

    /// One call or statement that stands on `line` of `path`. Its library may be blank.
    pub fn statement(&mut self, library: &str, text: &str, path: &Path, line: usize, style: Style) -> Test {
        let is_bare_name = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let text =
            format!("{}{text}{}", "\n".repeat(line.saturating_sub(1)), if is_bare_name { "()" } else { "" });
        let mut source = ktm::parse(&text, &mut self.faults.in_file(path));
        source.libraries.extend((!library.is_empty()).then(|| Reference { name: library.to_owned(), line }));
        self.bind_macro(source, path, style)
    }
}
