//! Matches each call with the function that it will reach.
//!
//! Old modules call functions without declaring them. The compiler would then pass an `int` where a `double`
//! belongs, cut a returned pointer to 32 bits and check nothing, so the build supplies the prototypes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use lpt_cdecl::c::Function;
use lpt_cdecl::{Argument, Base, CType, Signature};

use super::graph::{Graph, Inferred, Node, is_user_library};
use super::header::{is_plain, prototype, stand_in};
use super::library::{Library, Source};
use super::survey::File;
use super::symbols::Symbols;
use super::{BuildError, Context, Message, Surveys, dialects, files};

/// C library functions that do not return an `int`, and that compilers do not all know by themselves.
const LIBC_RESULTS: &[(&str, &str)] = &[
    (
        "char *",
        "asctime basename ctime ctime_r cuserid dirname fgets getcwd getenv getlogin getpass inet_ntoa mktemp \
         realpath setlocale strdup strerror strptime strsep strtok strtok_r tempnam tmpnam ttyname",
    ),
    (
        "void *",
        "bsearch fdopen fopen freopen getgrgid gethostbyname getpwnam getpwuid gmtime gmtime_r localtime \
         localtime_r opendir popen readdir tmpfile",
    ),
    ("double ", "atof difftime drand48 strtod"),
    ("long ", "atol clock ftell mktime strtol time"),
    ("unsigned long ", "strtoul"),
];

/// The names that a file calls and does not define.
fn outside_calls(file: &File) -> impl Iterator<Item = &str> {
    let unit = &file.unit;
    let defined = unit.functions.iter().filter(|function| function.is_definition);
    let defined: BTreeSet<_> = defined.map(|function| &function.signature.name).collect();
    unit.called
        .iter()
        .filter(move |name| !defined.contains(name) && !unit.other_names.contains(*name))
        .map(String::as_str)
}

/// The site's own function of this name in a library's scope, and the library that has it.
fn site_function<'a>(
    scope: &[(&'a str, &'a Node)],
    surveys: &'a Surveys,
    name: &str,
) -> Option<(&'a str, &'a Signature)> {
    scope.iter().find_map(|&(library, node)| {
        let functions = match node {
            Node::Source(_) => &surveys[library].functions,
            Node::Binary(_, prototypes) => &prototypes.signatures,
        };
        Some((library, functions.get(name)?))
    })
}

fn includes_our_declaration(context: &Context, file: &File, name: &str) -> bool {
    let headers = context.installation.functions.get(name).map(|(_, headers)| headers);
    headers.into_iter().flatten().any(|header| file.included.contains(header))
}

/// For each module name, the user libraries that have it: as `<module>.c`, or in a header if without sources.
pub fn modules_on_path(context: &Context) -> BTreeMap<String, Vec<String>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for library in context.path.names().into_iter().filter(|name| is_user_library(context, name)) {
        let names: Vec<String> = match context.path.home(&library) {
            Ok(home) if context.path.has_sources(&library) => files::list(&home.join(&library).join("src"))
                .iter()
                .filter(|file| files::has_extension(file, "c"))
                .filter_map(|file| Some(file.file_stem()?.to_str()?.to_owned()))
                .collect(),
            _ => {
                let header = context.path.find(&library).and_then(|built| built.prototypes());
                header.unwrap_or_default().signatures.into_keys().collect()
            }
        };
        names.into_iter().for_each(|name| found.entry(name).or_default().push(library.clone()));
    }
    found
}

fn is_in_libc(context: &Context, name: &str) -> Result<bool, BuildError> {
    let toolchain = &context.toolchain;
    for library in ["libc.so.6", "libm.so.6"] {
        let path = toolchain.ask(toolchain.driver().arg(format!("-print-file-name={library}")))?;
        let path = Path::new(path.trim());
        if path.is_file() && Symbols::of_shared(toolchain, path)?.defined.contains_key(name) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The vendor's engine puts all libraries in one scope, so a library may call another that it never names.
/// Notes each such library that is the only one with a called module, and returns whether any is new.
pub fn infer_dependencies(
    context: &Context,
    graph: &Graph,
    surveys: &Surveys,
    inferred: &mut Inferred,
) -> Result<bool, BuildError> {
    let modules = modules_on_path(context);
    let mut has_grown = false;
    for library in graph.sources() {
        let scope = graph.scope(&library.name);
        for file in &surveys[&library.name].files {
            for name in outside_calls(file) {
                if let Some([owner]) = modules.get(name).map(Vec::as_slice)
                    && site_function(&scope, surveys, name).is_none()
                    && !includes_our_declaration(context, file, name)
                    && !is_in_libc(context, name)?
                {
                    has_grown |= inferred.entry(library.name.clone()).or_default().insert(owner.clone());
                }
            }
        }
    }
    Ok(has_grown)
}

/// What a file's calls need, and what is wrong with them.
#[derive(Default)]
pub struct Review {
    /// C text to put before the file.
    pub prototypes: String,
    pub messages: Vec<Message>,
}

pub struct Reviewer<'a> {
    context: &'a Context<'a>,
    surveys: &'a Surveys,
    scope: Vec<(&'a str, &'a Node)>,
    modules: BTreeMap<String, Vec<String>>,
}

impl<'a> Reviewer<'a> {
    pub fn new(context: &'a Context, graph: &'a Graph, surveys: &'a Surveys, library: &'a Library) -> Self {
        Self { context, surveys, scope: graph.scope(&library.name), modules: modules_on_path(context) }
    }

    /// Whether the site has written a function of this name that the library can reach.
    pub fn is_sites(&self, name: &str) -> bool {
        site_function(&self.scope, self.surveys, name).is_some()
    }

    /// The compiler will not see our declarations of the `hidden` names.
    pub fn review(&self, source: &Source, file: &File, hidden: &BTreeSet<String>) -> Review {
        let mut review = Review::default();
        review.prototypes.extend(file.unit.defined_late.iter().filter_map(forward_declaration));
        review.prototypes +=
            &dialects::supplied_names(self.context, source, file, |name| self.is_sites(name));
        let place = source.path.display();
        for name in outside_calls(file) {
            let declarations = file.unit.functions.iter().filter(|function| function.signature.name == name);
            let declared =
                declarations.skip(hidden.contains(name).into()).max_by_key(|function| function.has_prototype);
            let (owner, real) = match (
                site_function(&self.scope, self.surveys, name),
                self.context.installation.functions.get(name),
            ) {
                (Some((library, real)), _) => (format!("library `{library}`"), real),
                (None, Some((real, _))) => {
                    if let Some(other) = self.modules.get(name).and_then(|owners| owners.first()) {
                        let text = format!(
                            "this calls liblpt's `{name}`; for the one in library `{other}`, add -l{other} to LIBS"
                        );
                        review.messages.push(Message::warning(&place, text));
                    }
                    if includes_our_declaration(self.context, file, name)
                        && declared.is_some_and(|f| f.has_prototype)
                    {
                        continue;
                    }
                    ("liblpt".to_owned(), real)
                }
                (None, None) => {
                    let known = LIBC_RESULTS
                        .iter()
                        .find(|(_, names)| names.split_whitespace().any(|known| known == name));
                    let is_macro = review.prototypes.contains(&format!("#define {name}("));
                    review.prototypes.extend(
                        known
                            .filter(|_| declared.is_none() && !is_macro)
                            .map(|(result, _)| format!("{result}{name}();\n")),
                    );
                    continue;
                }
            };
            let Some(declared) = declared else {
                review.prototypes.extend(for_undeclared(real));
                continue;
            };
            let text =
                format!("`{name}` is declared here as `{}`, but {owner} has `{real}`", declared.signature);
            match compare(&declared.signature, declared.has_prototype, real) {
                Fit::Wrong => review.messages.push(Message::error(&place, text)),
                Fit::Doubtful => review.messages.push(Message::warning(&place, text)),
                Fit::Good if declared.has_prototype => {}
                Fit::Good => review.prototypes.extend(completion(&declared.signature, real)),
            }
        }
        review
    }
}

/// `real` with types that need no declaration, if a call without a prototype could go wrong.
fn needed(real: &Signature, returns: CType) -> Option<Signature> {
    let is_wide =
        |ctype: &CType| ctype.has_floating_base() || matches!(ctype.base, Base::Long | Base::LongLong);
    let matters =
        returns != CType::default() || real.arguments.iter().any(|argument| is_wide(&argument.ctype));
    let plain =
        |argument: &Argument| Some(Argument { ctype: stand_in(&argument.ctype)?, ..Argument::default() });
    let arguments = real.arguments.iter().map(plain).collect::<Option<_>>()?;
    matters.then(|| Signature { returns, arguments, ..real.clone() })
}

/// As lax as no declaration where that did no harm: extra arguments pass, and a `void` result is an `int`.
fn for_undeclared(real: &Signature) -> Option<String> {
    let is_void = real.returns == CType::new(Base::Void, 0);
    let signature = needed(real, if is_void { CType::default() } else { stand_in(&real.returns)? })?;
    Some(prototype(&Signature { is_variadic: !signature.arguments.is_empty(), ..signature }))
}

/// A prototype that C allows beside the declaration `f()`.
fn completion(declared: &Signature, real: &Signature) -> Option<String> {
    let is_allowed = declared.returns.is_plain()
        && !real.is_variadic
        && real.arguments.iter().all(|argument| argument.ctype == argument.ctype.promoted());
    needed(real, declared.returns.clone()).filter(|_| is_allowed).as_ref().map(prototype)
}

/// Old compilers let a `static` or `void` function follow its first call.
fn forward_declaration(function: &Function) -> Option<String> {
    let mut signature = function.signature.clone();
    let needs_types = |argument: &Argument| {
        argument.ctype.has_floating_base() || argument.ctype != argument.ctype.promoted()
    };
    let is_typed = signature.is_variadic || signature.arguments.iter().any(needs_types);
    if !is_typed || !is_plain(&signature) {
        (signature.arguments, signature.is_variadic) = (Vec::new(), false);
    }
    let storage = if function.is_static { "static " } else { "" };
    signature.returns.is_plain().then(|| format!("{storage}{}", prototype(&signature)))
}

enum Fit {
    Good,
    /// Harmless if the result or the argument is not used.
    Doubtful,
    Wrong,
}

fn compare(declared: &Signature, has_prototype: bool, real: &Signature) -> Fit {
    let is_opaque = |ctype: &CType| !ctype.is_plain() || (ctype.base == Base::Void && ctype.pointers > 0);
    let clash = |a: &CType, b: &CType| {
        (a.has_floating_base() || b.has_floating_base())
            && (&a.base, a.pointers) != (&b.base, b.pointers)
            && !is_opaque(a)
            && !is_opaque(b)
    };
    let mut pairs = declared.arguments.iter().zip(&real.arguments);
    let is_short = !declared.is_variadic && declared.arguments.len() < real.arguments.len();
    let has_wrong_arguments = has_prototype && (is_short || pairs.any(|(a, b)| clash(&a.ctype, &b.ctype)));
    let has_wrong_result = clash(&declared.returns, &real.returns);
    let is_cut = declared.returns == CType::default() && real.returns.pointers > 0;
    let takes_float = real.arguments.iter().any(|argument| argument.ctype == CType::new(Base::Float, 0));
    if has_wrong_arguments || (has_wrong_result && declared.returns.has_floating_base()) {
        Fit::Wrong
    } else if (has_wrong_result && declared.returns.base != Base::Void)
        || is_cut
        || (!has_prototype && takes_float)
    {
        Fit::Doubtful
    } else {
        Fit::Good
    }
}
