//! Warnings that arise while a circuit is solved.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// Logs a warning unless one about this `subject` has been logged, as it would be again on every die.
pub(crate) fn once(subject: &str, text: impl FnOnce() -> String) {
    static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut told = TOLD.lock().unwrap_or_else(PoisonError::into_inner);
    if !told.contains(subject) {
        told.insert(subject.to_owned());
        log::warn!("{}", text());
    }
}
