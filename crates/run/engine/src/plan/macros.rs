//! Loads a macro with its libraries, test structure and parameter sets.

use std::path::Path;
use std::sync::Arc;

use lpt_macros::{Scope, Style, Test, bind};
use lpt_modules::Library;
use lpt_plan::ktm::{self, Macro};
use lpt_plan::{FileKind, Reference, data};

use super::{Loader, Named};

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
        test.as_ref().inspect(|test| self.session.nested.lock().register(test));
        self.macros.insert(named.name.to_owned(), test.clone());
        test
    }

    pub fn bind_macro(&mut self, source: Macro, path: &Path, style: Style) -> Test {
        let mut scope = Scope::new(self.session, style, Vec::new());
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
