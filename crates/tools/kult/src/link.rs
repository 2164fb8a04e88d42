//! Links libraries so that every name is resolved, and a site's function is found before liblpt's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::compile::Object;
use super::files::{self, Stamp};
use super::graph::{Graph, Node, is_user_library};
use super::library::{Library, expand};
use super::symbols::{Kind, Symbols};
use super::{BuildError, Context, Message, Surveys, calls};

/// Solaris libraries whose contents are in the C library on Linux.
const IN_LIBC: &[&str] = &["socket", "nsl", "posix4", "thread", "gen"];

/// The prefix that the linker's `--wrap` gives to the names that a library needs.
const SECOND_NAME: &str = "__wrap_";

struct Linker<'a> {
    context: &'a Context<'a>,
    graph: &'a Graph,
    surveys: &'a Surveys,
    objects: &'a BTreeMap<String, Vec<Object>>,
    symbols: BTreeMap<&'a str, Symbols>,
    linked: BTreeSet<&'a str>,
}

pub fn all(
    context: &Context,
    graph: &Graph,
    surveys: &Surveys,
    objects: &BTreeMap<String, Vec<Object>>,
) -> Result<(), BuildError> {
    let mut symbols = BTreeMap::new();
    for (name, node) in graph.nodes() {
        let found = match node {
            Node::Source(_) => Symbols::union(objects[name].iter().map(|object| &object.symbols)),
            Node::Binary(built, _) => Symbols::of_shared(&context.toolchain, &built.shared_object)?,
        };
        symbols.insert(name, found);
    }
    let mut linker = Linker { context, graph, surveys, objects, symbols, linked: BTreeSet::new() };
    for library in graph.sources() {
        if !graph.is_lost(context, &library.name)
            && context.attempt(&library.name, linker.publish(library))?.is_some()
        {
            linker.linked.insert(&library.name);
        }
    }
    Ok(())
}

impl Linker<'_> {
    fn publish(&self, library: &Library) -> Result<(), BuildError> {
        let (context, name) = (self.context, &library.name);
        let (objects, survey) = (&self.objects[name], &self.surveys[name]);
        context.settle(self.variables_called(library))?;

        let product = &library.built.shared_object;
        let (mut command, stand_ins) = self.command(library);
        let visible: Vec<_> =
            self.graph.scope(name).iter().map(|(other, _)| &self.symbols[other].defined).collect();
        let extra = library.settings.objects.iter().map(|object| library.resolve(object));
        let parts = objects.iter().map(|object| object.path.clone()).chain(extra);
        let contents: Vec<_> = parts.map(|path| files::digest(fs::read(path).ok())).collect();
        let inputs =
            (context.toolchain.fingerprint(&command), contents, visible, &context.installation.symbols);
        let stamp = Stamp { record: library.scratch("link.stamp"), product, inputs: files::digest(inputs) };

        let is_stale = context.rebuilds_all || !stamp.is_current();
        if is_stale {
            for other in stand_ins {
                self.run(other, self.objects_only(other).arg("-o").arg(stand_in(other)))?;
            }
            // A running lot keeps the file that it has loaded, since the new one arrives by renaming.
            let draft = files::with_suffix(product, ".new");
            self.run(library, command.arg("-o").arg(&draft))?;
            fs::rename(&draft, product).map_err(files::at(product))?;
            stamp.write()?;
            context.settle(self.separate_variables(library))?;
        }
        let had_header = library.built.header.is_file();
        let has_new_header = files::update(&library.built.header, &survey.header)?;
        if had_header && has_new_header {
            context.settle(self.stale_dependents(library))?;
        }
        let compiled = objects.iter().filter(|object| object.is_new).count();
        let library = name.clone();
        (context.report)(match is_stale || has_new_header || compiled > 0 {
            true => Message::Built { library, modules: survey.module_count, compiled, files: objects.len() },
            false => Message::UpToDate { library },
        });
        Ok(())
    }

    /// Links a library's own code. `-Bsymbolic` binds calls inside it to its own functions.
    ///
    /// A function that replaces one of liblpt's gets a second name, which other libraries call. They then
    /// reach it even in a program that has loaded liblpt first.
    fn objects_only(&self, library: &Library) -> Command {
        let mut command = self.context.toolchain.linker();
        command.args(self.objects[&library.name].iter().map(|object| &object.path));
        command.args(library.settings.objects.iter().map(|object| library.resolve(object)));
        command.arg(format!("-Wl,-Bsymbolic,-soname,lib{}.so", library.name));
        let replacing = self.symbols[library.name.as_str()]
            .defined
            .keys()
            .filter(|name| self.replaces_ours(&library.name, name));
        command.args(replacing.map(|name| format!("-Wl,--defsym={SECOND_NAME}{name}={name}")));
        command
    }

    fn replaces_ours(&self, library: &str, name: &str) -> bool {
        self.context.installation.symbols.defined.contains_key(name)
            && self.symbols[library].defined.get(name) == Some(&Kind::Function)
    }

    /// The first user library in scope that defines `name`.
    fn owner<'b>(&self, scope: &[(&'b str, &Node)], name: &str) -> Option<&'b str> {
        scope
            .iter()
            .map(|(library, _)| *library)
            .find(|library| self.symbols[library].defined.contains_key(name))
    }

    /// The link command, and the libraries in a cycle with this one, which it links through stand-ins.
    fn command<'b>(&'b self, library: &'b Library) -> (Command, Vec<&'b Library>) {
        let installation = &self.context.installation;
        let scope = self.graph.scope(&library.name);
        let mut command = self.objects_only(library);
        command.arg("-Wl,-z,defs,--no-as-needed,--disable-new-dtags");
        for name in &self.symbols[library.name.as_str()].undefined {
            let has_second_name = |owner: &str| match self.objects.contains_key(owner) {
                true => self.replaces_ours(owner, name),
                false => self.symbols[owner].defined.contains_key(&format!("{SECOND_NAME}{name}")),
            };
            if self.owner(&scope, name).is_some_and(has_second_name) {
                command.arg(format!("-Wl,--wrap={name}"));
            }
        }

        let mut stand_ins = Vec::new();
        // Libraries beside this one are found from its own place, so the directory can be moved.
        let mut search = vec![PathBuf::from("$ORIGIN")];
        for (name, node) in &scope[1..] {
            let built = match node {
                Node::Source(other) => &other.built,
                Node::Binary(built, _) => built,
            };
            match node {
                Node::Source(other) if !self.linked.contains(name) => {
                    stand_ins.push(&**other);
                    command.arg(stand_in(other))
                }
                _ => command.arg(&built.shared_object),
            };
            let directory = built.shared_object.parent().filter(|&it| Some(it) != library.directory.parent());
            search.extend(directory.map(Path::to_owned));
        }
        let flagged = library
            .settings
            .libs
            .iter()
            .filter_map(|word| word.strip_prefix("-L").or(word.strip_prefix("-R")));
        for directory in library.settings.paths.iter().map(String::as_str).chain(flagged) {
            command.arg("-L").arg(library.resolve(directory));
            search.push(library.resolve(directory));
        }
        for word in
            library.settings.libs.iter().filter(|word| !word.starts_with("-L") && !word.starts_with("-R"))
        {
            let is_covered = |name| {
                is_user_library(self.context, name)
                    || installation.answers_to(name)
                    || IN_LIBC.contains(&name)
            };
            if !word.starts_with('-') {
                command.arg(library.resolve(word));
            } else if !word.strip_prefix("-l").is_some_and(is_covered) {
                command.arg(expand(word));
            }
        }
        command.arg(&installation.shared_object).arg("-lm");
        for directory in search.iter().chain([&installation.lib]) {
            command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(directory);
        }
        (command, stand_ins)
    }

    fn run(&self, library: &Library, command: &mut Command) -> Result<(), BuildError> {
        let output = self.context.toolchain.run(command)?;
        let mut messages = if output.succeeded { Vec::new() } else { self.explain(library, &output.stderr) };
        if messages.is_empty() {
            messages.extend((!output.stderr.is_empty()).then_some(Message::ToolOutput(output.stderr)));
            messages.extend(
                (!output.succeeded)
                    .then(|| Message::error(library.directory.display(), "the library does not link")),
            );
        }
        self.context.settle(messages)
    }

    /// Names what the linker could not find, and who needs it.
    fn explain(&self, library: &Library, complaints: &str) -> Vec<Message> {
        let named_after = |phrases: [&str; 2]| -> BTreeSet<&str> {
            let rests = complaints
                .lines()
                .filter_map(|line| phrases.iter().find_map(|phrase| line.split_once(phrase)));
            rests
                .filter_map(|(_, rest)| rest.split(['`', '\'', ':', ' ']).find(|word| !word.is_empty()))
                .collect()
        };
        let mut messages = Vec::new();
        for name in named_after(["cannot find -l", "unable to find library -l"]) {
            let cause = match self.context.path.home(name) {
                Ok(_) => "was built for another kind of machine, and has no sources here",
                Err(_) => "is not in KI_KULT_PATH, liblpt, PATHS or the system",
            };
            self.context.failures.note_missing(&format!("-l{name}"), &library.settings_file);
            let text = format!("LIBS names -l{name}, which {cause}");
            messages.push(Message::error(library.settings_file.display(), text));
        }
        let modules = calls::modules_on_path(self.context);
        for name in named_after(["undefined reference to ", "undefined symbol: "]) {
            let hint = match modules.get(name) {
                Some(owners) => format!("; add one of these to LIBS: -l{}", owners.join(" -l")),
                None => String::new(),
            };
            let text =
                format!("`{name}` is not defined in this library, its LIBS, liblpt or the C library{hint}");
            let users = library.sources.iter().zip(&self.objects[&library.name]);
            let mut places: Vec<_> = users
                .filter(|(_, object)| object.symbols.undefined.contains(name))
                .map(|(source, _)| &source.path)
                .collect();
            if places.is_empty() {
                places.push(&library.directory);
            }
            places.iter().for_each(|place| self.context.failures.note_missing(name, place));
            messages.extend(places.into_iter().map(|place| Message::error(place.display(), &text)));
        }
        messages
    }

    /// A call links to a variable of the same name without complaint, and crashes when it is made.
    fn variables_called(&self, library: &Library) -> Vec<Message> {
        let scope = self.graph.scope(&library.name);
        let mut messages = Vec::new();
        let files =
            library.sources.iter().zip(&self.surveys[&library.name].files).zip(&self.objects[&library.name]);
        for ((source, file), object) in files {
            let is_called =
                |name: &&String| file.unit.called.contains(*name) && !file.unit.other_names.contains(*name);
            for name in object.symbols.undefined.iter().filter(is_called) {
                let owner = self.owner(&scope, name);
                let symbols = owner.map_or(&self.context.installation.symbols, |owner| &self.symbols[owner]);
                if symbols.defined.get(name) == Some(&Kind::Variable) {
                    let text = format!(
                        "`{name}` is called here, but it is a variable in `{}`",
                        owner.unwrap_or("liblpt")
                    );
                    messages.push(Message::error(source.path.display(), text));
                }
            }
        }
        messages
    }

    /// The vendor's single scope would have made one variable of the two.
    fn separate_variables(&self, library: &Library) -> Vec<Message> {
        let scope = self.graph.scope(&library.name);
        let variables =
            self.symbols[library.name.as_str()].defined.iter().filter(|(_, kind)| **kind == Kind::Variable);
        let warn = |(name, _): (&String, _)| {
            let other = self.owner(&scope[1..], name)?;
            let text = format!(
                "library `{other}` also defines `{name}`, and each keeps its own; to share it, declare it `extern` in one"
            );
            Some(Message::warning(library.directory.display(), text))
        };
        variables.filter_map(warn).collect()
    }

    /// Libraries outside this build that were compiled against the old prototypes.
    fn stale_dependents(&self, library: &Library) -> Vec<Message> {
        let path = self.context.path;
        let soname = format!("\0lib{}.so\0", library.name);
        let warn = |name: String| {
            let other = path.find(&name).ok().filter(|_| !self.objects.contains_key(&name))?.shared_object;
            let is_linked =
                fs::read(&other).ok()?.windows(soname.len()).any(|part| part == soname.as_bytes());
            let text = format!("the prototypes of `{}` have changed; run `kte build {name}`", library.name);
            is_linked.then(|| Message::warning(other.display(), text))
        };
        path.names().into_iter().filter_map(warn).collect()
    }
}

/// A library's code alone, for another in the same cycle to link against.
fn stand_in(library: &Library) -> PathBuf {
    library.scratch("stand-in.so")
}
