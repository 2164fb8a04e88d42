//! What users' code does with the pool. The engine needs it to give each die its own items, to resume a lot, and
//! to know which of its structures modules may have edited.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Content, Item, Pool, Tag};

/// A damaged record must not fill the memory.
const LARGEST_RESTORED_BYTES: usize = 64 << 20;

/// One item as it was. The memory behind a caller's pointer is out of the pool's reach.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Saved {
    tag: i32,
    content: Content,
    /// Without trailing zeros.
    bytes: Vec<u8>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stated: Vec<f32>,
}

impl Saved {
    /// Whether it points to memory that is not the pool's.
    pub fn is_foreign(&self) -> bool {
        matches!(self.content, Content::Pointer(1..) | Content::Array(1.., _))
    }
}

/// The items of some names. A name with none stands for their absence.
pub type Snapshot = BTreeMap<String, Vec<Saved>>;

/// What was done with the pool while it was watched.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    /// Every name that was read or written, as it was before.
    pub before: Snapshot,
    /// The names that were read before they were written.
    pub reads: BTreeSet<String>,
    /// Every name that was written, as it was in the end.
    pub changes: Snapshot,
}

impl Pool {
    pub fn save(&self, name: &str) -> Vec<Saved> {
        let entries =
            self.entries.get(name).into_iter().flatten().filter(|it| it.content != Content::Removed);
        let saved = entries.map(|entry| {
            let mut bytes = entry.storage.bytes();
            bytes.truncate(entry.content.stored_bytes());
            bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
            Saved { tag: entry.tag.code(), content: entry.content, bytes, stated: entry.stated.clone() }
        });
        saved.collect()
    }

    /// Puts items back, as if users' code had stored them.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        for (name, items) in snapshot {
            self.expose(name);
            self.remove_all(name);
            for Saved { tag, content, bytes, stated } in items {
                let size = content.stored_bytes();
                let entry = Tag::from_code(*tag).and_then(|tag| self.entry(name, tag).ok());
                if let Some(entry) = entry.filter(|_| size <= LARGEST_RESTORED_BYTES) {
                    let mut bytes = bytes.clone();
                    bytes.resize(size, 0);
                    entry.storage.store(&bytes);
                    entry.content = *content;
                    entry.stated.clone_from(stated);
                }
            }
        }
    }

    /// Says that users' code is about to change the items of this name, or to get their addresses.
    pub fn expose(&mut self, name: &str) {
        if !self.exposed.contains_key(name) && name.len() <= crate::MAX_NAME {
            self.exposed.insert(name.to_owned(), self.save(name));
        }
    }

    pub fn is_exposed(&self, name: &str) -> bool {
        self.exposed.contains_key(name)
    }

    /// The exposed items that have changed since the last call.
    pub fn take_changes(&mut self) -> Snapshot {
        let now = self.exposed.iter().map(|(name, before)| (name, before, self.save(name)));
        let changes: Snapshot =
            now.filter(|(_, before, now)| *before != now).map(|(name, _, now)| (name.clone(), now)).collect();
        self.exposed.extend(changes.clone());
        changes
    }

    /// Each exposed item that points to a caller's memory, with that address and any length.
    pub fn foreign(&self) -> impl Iterator<Item = (&str, Tag, usize, Option<usize>)> {
        let entries = self.exposed.keys().filter_map(|name| self.entries.get_key_value(name));
        entries.flat_map(|(name, entries)| {
            entries.iter().filter_map(|entry| match entry.content {
                Content::Pointer(address) => Some((name.as_str(), entry.tag, address, None)),
                Content::Array(address, len) => Some((name.as_str(), entry.tag, address, Some(len))),
                _ => None,
            })
        })
    }

    /// Watches may be nested.
    pub fn begin_watch(&mut self) {
        self.watches.push(Usage::default());
    }

    pub fn end_watch(&mut self) -> Usage {
        let mut usage = self.watches.pop().unwrap_or_default();
        for (name, before) in &usage.before {
            // An item may have been changed through its address.
            let now = self.save(name);
            if now != *before || usage.changes.contains_key(name) {
                usage.changes.insert(name.clone(), now);
            }
        }
        usage
    }

    /// Whether every item that was read is as it was then.
    pub fn bears_out(&self, usage: &Usage) -> bool {
        usage.reads.iter().all(|name| usage.before.get(name) == Some(&self.save(name)))
    }

    /// Says that users' code is reading the items of this name.
    pub fn note_read(&mut self, name: &str) {
        self.note(name, |watch, is_new| _ = is_new && watch.reads.insert(name.to_owned()));
    }

    fn note(&mut self, name: &str, update: impl Fn(&mut Usage, bool)) {
        for index in 0..self.watches.len() {
            let saved = (!self.watches[index].before.contains_key(name)).then(|| self.save(name));
            update(&mut self.watches[index], saved.is_some());
            self.watches[index].before.extend(saved.map(|saved| (name.to_owned(), saved)));
        }
    }

    /// Says that the items of this name are about to be replaced, whatever they hold.
    pub fn note_write(&mut self, name: &str) {
        self.note(name, |watch, _| _ = watch.changes.entry(name.to_owned()).or_default());
    }

    /// All that a module's request for an item implies.
    pub fn lend(&mut self, name: &str) {
        self.expose(name);
        self.note_read(name);
        let is_doubtful = |(_, item)| matches!(item, Item::Scalar(it) if self.may_be_code(name, it.to_f64()));
        if self.named(name).any(is_doubtful) {
            self.clock += 1;
            self.code_lent_at = self.clock;
        }
    }
}
