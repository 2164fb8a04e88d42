//! What could not be built, and what it lacked.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// How gcc and clang name what they cannot find: the text before the name, and the text after it.
const COMPLAINTS: [(&str, &str); 5] = [
    ("fatal error: ", ": No such file"),
    ("fatal error: '", "' file not found"),
    ("error: '", "' undeclared"),
    ("error: use of undeclared identifier '", "'"),
    ("error: unknown type name '", "'"),
];

/// What a build left undone.
#[derive(Debug, Default)]
pub struct Failures {
    /// Each header, function or other name that is missing, with how many files need it; the most needed first.
    pub missing: Vec<(String, usize)>,
    /// Each library that was not built, with the first cause.
    pub libraries: BTreeMap<String, String>,
}

#[derive(Default)]
struct Entries {
    users: BTreeMap<String, BTreeSet<PathBuf>>,
    causes: BTreeMap<String, String>,
}

/// The failures so far. Files are compiled in parallel.
#[derive(Default)]
pub(crate) struct Ledger(Mutex<Entries>);

impl Ledger {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has(&self, library: &str) -> bool {
        self.entries().causes.contains_key(library)
    }

    pub fn note(&self, library: &str, cause: String) {
        self.entries().causes.entry(library.to_owned()).or_insert(cause);
    }

    pub fn note_missing(&self, name: &str, user: &Path) {
        self.entries().users.entry(name.to_owned()).or_default().insert(user.to_owned());
    }

    /// Notes the names that a compiler could not find for the file `user`.
    pub fn note_complaints(&self, user: &Path, diagnostics: &str) {
        for line in diagnostics.lines() {
            let name = |(before, after)| Some(line.split_once(before)?.1.split_once(after)?.0);
            if let Some(name) = COMPLAINTS.into_iter().find_map(name) {
                self.note_missing(name, user);
            }
        }
    }

    pub fn close(&self) -> Failures {
        let Entries { users, causes } = std::mem::take(&mut *self.entries());
        let mut missing: Vec<_> = users.into_iter().map(|(name, users)| (name, users.len())).collect();
        missing.sort_by_key(|&(_, count)| Reverse(count));
        Failures { missing, libraries: causes }
    }
}
