//! Finds the file that a plan, a flag or a lot's header names. Every program looks in the same places, in the
//! same order, and takes names as other machines wrote them.

use std::env;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

pub use crate::kind::{FileKind, Mistake};

/// A file that a name stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Found {
    pub path: PathBuf,
    /// Why it may not be the file that was meant.
    pub doubt: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("cannot find `{name}` ({}looked in {})", unset.iter().map(|name| format!("${name} is not set; ")).collect::<String>(), list(directories))]
pub struct NotFound {
    name: String,
    unset: Option<String>,
    directories: Vec<PathBuf>,
}

fn list(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
}

/// What follows the last slash or backslash.
pub fn base_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// Finds the file that `referrer` calls `name`.
pub fn find(kind: FileKind, name: &str, referrer: Option<&Path>) -> Result<Found, NotFound> {
    let Some(mut found) = candidates(kind, name, referrer).into_iter().next() else {
        let extension = if kind.names(name) { String::new() } else { format!(".{}", kind.extension()) };
        let (name, unset) = (format!("{name}{extension}"), expand(name).1);
        return Err(NotFound { name, unset, directories: directories(kind, referrer) });
    };
    let twins =
        found.path.file_name().map(|own| in_any_case(found.path.parent().unwrap_or(Path::new("")), own));
    if let Some(twin) = twins.into_iter().flatten().find(|twin| twin.file_name() != found.path.file_name()) {
        let doubt = format!(
            "{} is used, and {} differs from it only in letter case",
            found.path.display(),
            twin.display()
        );
        found.doubt = Some(found.doubt.map_or(doubt.clone(), |first| format!("{first}; {doubt}")));
    }
    Ok(found)
}

/// Every file that `name` may stand for, likeliest first.
pub fn candidates(kind: FileKind, name: &str, referrer: Option<&Path>) -> Vec<Found> {
    if name.is_empty() {
        return Vec::new();
    }
    let (directories, (local, unset)) = (directories(kind, referrer), expand(name));
    let places = |name: &str| -> Vec<PathBuf> {
        let names = file_names(kind, name);
        let as_given = names.iter().filter(|_| name.contains('/')).cloned();
        let searched =
            directories.iter().flat_map(|directory| names.iter().map(|name| join(directory, name)));
        as_given.chain(searched).collect()
    };
    let mut exact = places(name);
    if local != name {
        exact.extend(places(&local));
    }
    let mut found: Vec<_> = exact
        .iter()
        .filter(|path| path.is_file())
        .map(|path| Found { path: path.clone(), doubt: None })
        .collect();
    let stand_in = |path: PathBuf, remark: &str| {
        let cause = unset.as_ref().map_or(String::new(), |variable| format!(" (${variable} is not set)"));
        Found {
            doubt: Some(format!("`{name}` is not there{cause}, so {} is used{remark}", path.display())),
            path,
        }
    };
    if found.is_empty() {
        let others = exact.iter().filter_map(|path| respell(path));
        found.extend(others.map(|path| stand_in(path, ", which differs in letter case")));
    }
    // Plans copied from a tester name its directories, which are not here. The file's own name is tried first.
    if found.is_empty() && (local.starts_with('/') || name.contains('\\') || unset.is_some()) {
        let tails = local.rmatch_indices('/').map(|(at, _)| &local[at + 1..]).filter(|tail| !tail.is_empty());
        let mut paths = Vec::new();
        for places in tails.take(MAX_TAIL_DEPTH).map(places) {
            paths.extend(places.iter().filter(|path| path.is_file()).cloned());
            paths.extend(places.iter().filter(|path| !path.is_file()).filter_map(|path| respell(path)));
        }
        let rival = paths.iter().find(|path| !is_same_file(path, &paths[0]));
        let remark = rival.map_or(String::new(), |rival| format!("; there is also {}", rival.display()));
        found.extend(paths.iter().map(|path| stand_in(path.clone(), &remark)));
    }
    found
}

/// How many of a missing path's last components are tried.
const MAX_TAIL_DEPTH: usize = 8;

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().ok() == b.canonicalize().ok()
}

fn join(directory: &Path, name: &Path) -> PathBuf {
    if directory == Path::new(".") { name.to_owned() } else { directory.join(name) }
}

fn file_names(kind: FileKind, name: &str) -> Vec<PathBuf> {
    let with_extension = (!kind.names(name)).then(|| format!("{name}.{}", kind.extension()));
    let names = with_extension.into_iter().chain([name.to_owned()]);
    let zipped = |name: &str| kind.may_be_gzipped().then(|| format!("{name}.gz"));
    names.flat_map(|name| [Some(name.clone()), zipped(&name)]).flatten().map(PathBuf::from).collect()
}

fn directories(kind: FileKind, referrer: Option<&Path>) -> Vec<PathBuf> {
    let own = format!("KI_KTXE_{}", kind.extension().to_ascii_uppercase());
    let older = matches!(kind, FileKind::Limits | FileKind::Lot).then_some("KIDB");
    let variable = |name: &str| env::var_os(name).map(PathBuf::from);
    let beside = referrer.and_then(Path::parent).map(Path::to_owned);
    let all = [variable(&own), variable("KI_KTXE_PLANS"), beside, older.and_then(variable)];
    let mut directories: Vec<PathBuf> =
        all.into_iter().flatten().filter(|directory| !directory.as_os_str().is_empty()).collect();
    directories.push(".".into());
    directories.dedup();
    directories
}

/// `name` with slashes for backslashes and values for `$NAME`, `${NAME}`, `$(NAME)`, `%NAME%` and a leading `~`.
/// A variable that is not set stays, and the first such is returned too.
fn expand(name: &str) -> (String, Option<String>) {
    let name = name.replace('\\', "/");
    let name = name.strip_prefix("~/").map_or(name.clone(), |rest| format!("$HOME/{rest}"));
    let (mut text, mut unset, mut rest) = (String::new(), None, name.as_str());
    while let Some(at) = rest.find(['$', '%']) {
        text += &rest[..at];
        rest = &rest[at..];
        let brackets = [("${", "}"), ("$(", ")"), ("%", "%"), ("$", "")];
        let (open, close) = brackets.into_iter().find(|(open, _)| rest.starts_with(open)).unwrap_or_default();
        let after = rest[open.len()..].trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
        let variable = &rest[open.len()..rest.len() - after.len()];
        let after = after.strip_prefix(close).filter(|_| !variable.is_empty());
        match (after, after.and_then(|_| env::var(variable).ok())) {
            (Some(after), Some(value)) => (text, rest) = (text + &value, after),
            _ => {
                unset = unset.or(after.map(|_| variable.to_owned()));
                (text, rest) = (text + &rest[..1], &rest[1..]);
            }
        }
    }
    (text + rest, unset)
}

/// The entries of `directory` that are called `name` in any letter case, sorted.
fn in_any_case(directory: &Path, name: &OsStr) -> Vec<PathBuf> {
    let folded = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let (wanted, entries) = (folded(name), Path::new(".").join(directory).read_dir());
    let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
    let mut paths: Vec<_> =
        names.filter(|other| folded(other) == wanted).map(|other| directory.join(other)).collect();
    paths.sort();
    paths
}

/// The file that `path` names on a system that ignores letter case.
fn respell(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for component in path.components() {
        found = match component {
            Component::Normal(name) if !found.join(name).exists() => {
                in_any_case(&found, name).into_iter().next()?
            }
            other => found.join(other),
        };
    }
    found.is_file().then_some(found)
}
