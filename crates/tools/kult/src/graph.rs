//! Which libraries a build covers, and which needs which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lpt_cdecl::{Built, Prototypes};

use super::library::Library;
use super::{BuildError, Context, adapt};

/// For each library, those that it calls without naming them anywhere.
pub type Inferred = BTreeMap<String, BTreeSet<String>>;

pub enum Node {
    Source(Box<Library>),
    /// A library without sources, which is used as it is.
    Binary(Built, Box<Prototypes>),
}

#[derive(Default)]
pub struct Graph {
    nodes: BTreeMap<String, Node>,
    needs: BTreeMap<String, Vec<String>>,
    /// A library follows those that it needs, except in a cycle.
    order: Vec<String>,
}

/// Whether `name` is a user library that can be linked. A copy of a tester's directory also holds libraries
/// that liblpt replaces, and binaries for other machines.
pub fn is_user_library(context: &Context, name: &str) -> bool {
    let Context { path, installation, .. } = context;
    let is_native = |home| installation.can_link(&Built::in_directory(home, name).shared_object);
    path.has_sources(name) || (path.home(name).is_ok_and(is_native) && !installation.answers_to(name))
}

impl Graph {
    pub fn discover(context: &Context, names: &[String], inferred: &Inferred) -> Result<Self, BuildError> {
        let mut graph = Self::default();
        for name in names {
            if !context.path.has_sources(name) {
                return Err(BuildError::NoSources(context.path.home(name)?.join(name).join("src")));
            }
            graph.visit(context, name, inferred)?;
        }
        graph.drop_failed(context);
        adapt::all(context, &mut graph);
        Ok(graph)
    }

    /// Takes out the libraries that have failed, and fails those that need them.
    pub fn drop_failed(&mut self, context: &Context) {
        while let Some(at) = self.order.iter().position(|name| self.is_lost(context, name)) {
            let name = self.order.remove(at);
            self.nodes.remove(&name);
        }
    }

    /// Whether a library has failed, or must since one that it names has.
    pub fn is_lost(&self, context: &Context, name: &str) -> bool {
        if let Some(other) = self.needs[name].iter().find(|other| context.failures.has(other)) {
            context.failures.note(name, format!("it needs library `{other}`"));
        }
        context.failures.has(name)
    }

    pub fn library_mut(&mut self, name: &str) -> Option<&mut Library> {
        if let Node::Source(library) = self.nodes.get_mut(name)? { Some(library) } else { None }
    }

    fn visit(&mut self, context: &Context, name: &str, inferred: &Inferred) -> Result<(), BuildError> {
        if self.nodes.contains_key(name) || context.failures.has(name) {
            return Ok(());
        }
        let mut needs: Vec<String> = Vec::new();
        let node = if context.path.has_sources(name) {
            let Some(library) = context.attempt(name, Library::open(context.path, name))? else {
                return Ok(());
            };
            let unnamed = inferred.get(name).into_iter().flatten().map(String::as_str);
            let named = library.linked_names().chain(library.included_names()).chain(unnamed);
            needs.extend(named.filter(|other| is_user_library(context, other)).map(str::to_owned));
            Node::Source(Box::new(library))
        } else {
            let built = Built::in_directory(context.path.home(name)?, name);
            let prototypes = if built.header.is_file() { built.prototypes()? } else { Prototypes::default() };
            Node::Binary(built, Box::new(prototypes))
        };
        self.nodes.insert(name.to_owned(), node);
        needs.iter().try_for_each(|other| self.visit(context, other, inferred))?;
        self.needs.insert(name.to_owned(), needs);
        self.order.push(name.to_owned());
        Ok(())
    }

    pub fn nodes(&self) -> impl Iterator<Item = (&str, &Node)> {
        self.order.iter().map(|name| (name.as_str(), &self.nodes[name]))
    }

    /// The libraries to build, in dependency order.
    pub fn sources(&self) -> impl Iterator<Item = &Library> {
        self.nodes().filter_map(|(_, node)| match node {
            Node::Source(library) => Some(&**library),
            Node::Binary(..) => None,
        })
    }

    /// The libraries in which a library's names are looked up, in order: itself, then nearest first.
    pub fn scope<'a>(&'a self, name: &'a str) -> Vec<(&'a str, &'a Node)> {
        let mut names = vec![name];
        let mut next = 0;
        while let Some(&current) = names.get(next) {
            for other in &self.needs[current] {
                if !names.contains(&other.as_str()) {
                    names.push(other);
                }
            }
            next += 1;
        }
        names.into_iter().map(|name| (name, &self.nodes[name])).collect()
    }

    /// liblpt's headers come before any directory that may hold the vendor's, whose constants differ.
    pub fn include_directories(&self, context: &Context, library: &Library) -> Vec<PathBuf> {
        let staged = self.scope(&library.name).into_iter().filter_map(|(_, node)| match node {
            Node::Source(other) => Some(other.scratch("include")),
            Node::Binary(..) => None,
        });
        let settings = library.settings.headers.iter().chain(&library.settings.paths);
        let configured = settings.map(|setting| library.resolve(setting)).map(|path| match path.parent() {
            Some(parent) if path.is_file() => parent.to_owned(),
            _ => path,
        });
        let fixed =
            [context.installation.include.clone(), library.input_directory(), library.directory.join("src")];
        staged.chain(fixed).chain(configured).chain(context.path.directories().iter().cloned()).collect()
    }
}
