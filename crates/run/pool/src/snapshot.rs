//! Copies of the pool's items, so that two dies that are tested together can each have their own.

use std::collections::BTreeMap;

use crate::{Content, Entry, Pool, Tag};

#[derive(Clone, PartialEq)]
struct Saved {
    content: Content,
    /// What the pool itself stores. The memory behind a caller's pointer is out of its reach.
    bytes: Vec<u8>,
    additions: u64,
}

impl Saved {
    const ABSENT: Self = Self { content: Content::Removed, bytes: Vec::new(), additions: 0 };

    fn of(entry: &Entry) -> Self {
        Self { content: entry.content, bytes: entry.storage.bytes(), additions: entry.additions }
    }
}

/// Some or all of the items, as they were, by name and tag code.
#[derive(Default)]
pub struct Snapshot(BTreeMap<(String, i32), Saved>);

impl Pool {
    pub fn snapshot(&self) -> Snapshot {
        let entries =
            self.entries.iter().flat_map(|(name, entries)| entries.iter().map(move |it| (name, it)));
        Snapshot(entries.map(|(name, entry)| ((name.clone(), entry.tag.code()), Saved::of(entry))).collect())
    }

    /// The items that have been added, changed or removed since a whole snapshot.
    pub fn changes_since(&self, earlier: &Snapshot) -> Snapshot {
        let mut changes = self.snapshot();
        changes.0.retain(|key, now| earlier.0.get(key) != Some(now));
        changes
    }

    pub fn apply(&mut self, changes: &Snapshot) {
        changes.0.iter().for_each(|(key, saved)| self.put_back(key, saved));
    }

    /// Undoes all that has happened since a whole snapshot.
    pub fn restore(&mut self, earlier: &Snapshot) {
        for key in self.changes_since(earlier).0.keys() {
            self.put_back(key, earlier.0.get(key).unwrap_or(&Saved::ABSENT));
        }
    }

    fn put_back(&mut self, (name, code): &(String, i32), saved: &Saved) {
        if let Some(entry) = Tag::from_code(*code).and_then(|tag| self.entry(name, tag).ok()) {
            if !saved.bytes.is_empty() {
                entry.storage.store(&saved.bytes);
            }
            entry.content = saved.content;
        }
    }
}
