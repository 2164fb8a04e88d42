//! The data pool: a process-wide table of named, typed items that the engine, macros and modules share.
//!
//! An item is identified by its name and its tag. The pool never follows or frees a caller's pointer, and
//! an address that it hands out stays valid for the life of the process.
#![forbid(unsafe_code)]

mod stated;
mod storage;
mod tag;
mod usage;

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ptr;

use parking_lot::{Mutex, MutexGuard};
use serde::{Deserialize, Serialize};

pub use stated::Moment;
use storage::Storage;
pub use tag::{Element, Scalar, Tag};
pub use usage::{Saved, Snapshot, Usage};

/// The longest name, in bytes.
pub const MAX_NAME: usize = 63;

pub static POOL: Mutex<Pool> = Mutex::new(Pool::new());

/// The process's pool. Drop the guard before calling user code.
pub fn pool() -> MutexGuard<'static, Pool> {
    POOL.lock()
}

/// Why an item was not added.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the data pool name {0:?} is empty or longer than {MAX_NAME} bytes")]
pub struct BadName(String);

/// What an item holds now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Item {
    Scalar(Scalar),
    Pointer(*mut c_void),
    Array { start: *mut c_void, len: usize },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Content {
    Removed,
    Scalar,
    /// The pool's own copy of so many bytes. An array has a length too.
    Copy(usize, Option<usize>),
    Pointer(usize),
    Array(usize, usize),
}

impl Content {
    fn stored_bytes(self) -> usize {
        match self {
            Self::Scalar => 8,
            Self::Copy(size, _) => size,
            Self::Removed | Self::Pointer(_) | Self::Array(..) => 0,
        }
    }
}

/// It outlives the removal of its item, because a module may still hold the storage's address.
struct Entry {
    tag: Tag,
    content: Content,
    storage: Storage,
    /// By the pool's clock.
    added_at: u64,
    /// The huge values in it that are known to be no error codes.
    stated: Vec<f32>,
}

impl Entry {
    fn item(&self) -> Option<Item> {
        let start = self.data();
        Some(match self.content {
            Content::Removed => return None,
            Content::Scalar => Item::Scalar(Scalar::from_bytes(self.tag.element(), self.storage.word())),
            Content::Pointer(_) | Content::Copy(_, None) => Item::Pointer(start),
            Content::Array(_, len) | Content::Copy(_, Some(len)) => Item::Array { start, len },
        })
    }

    fn data(&self) -> *mut c_void {
        ptr::with_exposed_provenance_mut(match self.content {
            Content::Removed => 0,
            Content::Scalar | Content::Copy(..) => self.storage.address(),
            Content::Pointer(address) | Content::Array(address, _) => address,
        })
    }
}

/// A table of items.
#[derive(Default)]
pub struct Pool {
    entries: BTreeMap<String, Vec<Entry>>,
    /// The names that users' code has had in its hands, as they were when changes were last taken.
    exposed: Snapshot,
    watches: Vec<Usage>,
    /// Counts the additions, and the loans of what may be an error code.
    clock: u64,
    huge_added_at: u64,
    code_lent_at: u64,
}

impl Pool {
    pub const fn new() -> Self {
        Self {
            entries: BTreeMap::new(),
            exposed: BTreeMap::new(),
            watches: Vec::new(),
            clock: 0,
            huge_added_at: 0,
            code_lent_at: 0,
        }
    }

    /// Stores a value. Its address is the same as that of the value it replaces.
    pub fn set_scalar(&mut self, name: &str, value: Scalar) -> Result<(), BadName> {
        let entry = self.entry(name, Tag::Scalar(value.element()))?;
        entry.storage.store(&value.to_bytes());
        entry.content = Content::Scalar;
        if value.to_f64().abs() >= stated::HUGE {
            self.huge_added_at = self.clock;
        }
        Ok(())
    }

    /// Stores a pointer, which may be null.
    pub fn set_pointer(&mut self, name: &str, tag: Tag, pointer: *mut c_void) -> Result<(), BadName> {
        self.entry(name, tag)?.content = Content::Pointer(pointer.expose_provenance());
        Ok(())
    }

    /// Registers the caller's array without copying it.
    pub fn set_array(&mut self, name: &str, tag: Tag, start: *mut c_void, len: usize) -> Result<(), BadName> {
        self.entry(name, tag)?.content = Content::Array(start.expose_provenance(), len);
        Ok(())
    }

    /// Stores a copy of `text` as a `CHAR_P` item, with room for edits in place of up to 255 bytes.
    pub fn copy_text(&mut self, name: &str, text: &[u8]) -> Result<(), BadName> {
        let mut bytes = text.to_vec();
        bytes.resize((text.len() + 1).max(256), 0);
        self.copy_bytes(name, Tag::CHAR_P, &bytes, None)
    }

    /// Stores a copy of some memory as a pointer item, or with a length as an array.
    pub fn copy_bytes(
        &mut self,
        name: &str,
        tag: Tag,
        bytes: &[u8],
        len: Option<usize>,
    ) -> Result<(), BadName> {
        let entry = self.entry(name, tag)?;
        entry.storage.store(bytes);
        entry.content = Content::Copy(bytes.len(), len);
        Ok(())
    }

    /// Stores a copy of `values`, converted to the tag's element type, under an array or pointer tag.
    pub fn copy_array(&mut self, name: &str, tag: Tag, values: &[f64]) -> Result<(), BadName> {
        let element = tag.element();
        let bytes: Vec<u8> = values
            .iter()
            .flat_map(|&value| Scalar::from_f64(element, value).to_bytes().into_iter().take(element.size()))
            .collect();
        self.copy_bytes(name, tag, &bytes, Some(values.len()))
    }

    /// Drops an item, if there is one.
    pub fn remove(&mut self, name: &str, tag: Tag) {
        self.note_write(name);
        if let Some(entry) = self.entries.get_mut(name).into_iter().flatten().find(|entry| entry.tag == tag) {
            entry.content = Content::Removed;
        }
    }

    /// Drops the items of this name, whatever their types.
    pub fn remove_all(&mut self, name: &str) {
        self.note_write(name);
        for entry in self.entries.get_mut(name).into_iter().flatten() {
            entry.content = Content::Removed;
        }
    }

    pub fn get(&self, name: &str, tag: Tag) -> Option<Item> {
        self.find(name, tag)?.item()
    }

    /// The value of an `INT` item.
    pub fn int(&self, name: &str) -> Option<i32> {
        match self.get(name, Tag::INT)? {
            Item::Scalar(Scalar::Int(value)) => Some(value),
            _ => None,
        }
    }

    /// Where an item's data is: the stored scalar, or what a pointer or array points to. Null if missing.
    pub fn data(&self, name: &str, tag: Tag) -> *mut c_void {
        self.find(name, tag).map_or(ptr::null_mut(), Entry::data)
    }

    /// The stored pointer, or null. A scalar gives its own bits, because modules read flags that way.
    pub fn pointer(&self, name: &str, tag: Tag) -> *mut c_void {
        match self.get(name, tag) {
            Some(Item::Scalar(value)) => ptr::without_provenance_mut(value.bits() as usize),
            Some(Item::Pointer(start) | Item::Array { start, .. }) => start,
            None => ptr::null_mut(),
        }
    }

    /// The address of an array's element, or null if there is none.
    pub fn element(&self, name: &str, tag: Tag, index: usize) -> *mut c_void {
        match self.get(name, tag) {
            Some(Item::Array { start, len }) if index < len => {
                start.wrapping_byte_add(index * tag.element().size())
            }
            _ => ptr::null_mut(),
        }
    }

    /// The items of one name, the earliest added first.
    pub fn named(&self, name: &str) -> impl Iterator<Item = (Tag, Item)> {
        self.entries.get(name).into_iter().flatten().filter_map(|entry| Some((entry.tag, entry.item()?)))
    }

    /// Every item, in order of name.
    pub fn items(&self) -> impl Iterator<Item = (&str, Tag, Item)> {
        self.entries.keys().flat_map(|name| self.named(name).map(|(tag, item)| (name.as_str(), tag, item)))
    }

    fn find(&self, name: &str, tag: Tag) -> Option<&Entry> {
        self.entries.get(name)?.iter().find(|entry| entry.tag == tag)
    }

    fn entry(&mut self, name: &str, tag: Tag) -> Result<&mut Entry, BadName> {
        if name.is_empty() || name.len() > MAX_NAME {
            return Err(BadName(name.to_owned()));
        }
        self.note_write(name);
        self.clock += 1;
        // The engine replaces some items at every macro, so the name is copied only when it is new.
        if !self.entries.contains_key(name) {
            self.entries.insert(name.to_owned(), Vec::new());
        }
        let entries = self.entries.get_mut(name).ok_or_else(|| BadName(name.to_owned()))?;
        let index = entries.iter().position(|entry| entry.tag == tag).unwrap_or_else(|| {
            let (storage, stated) = Default::default();
            entries.push(Entry { tag, content: Content::Removed, storage, added_at: 0, stated });
            entries.len() - 1
        });
        entries[index].added_at = self.clock;
        entries[index].stated.clear();
        Ok(&mut entries[index])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scalar_keeps_its_address_through_replacement_and_removal() {
        let mut pool = Pool::new();
        pool.set_scalar("n", Scalar::Int(1)).unwrap();
        let address = pool.data("n", Tag::INT);
        pool.set_scalar("n", Scalar::Double(2.5)).unwrap();
        pool.remove("n", Tag::INT);
        assert_eq!(pool.int("n"), None);
        pool.set_scalar("n", Scalar::Int(-1)).unwrap();
        assert_eq!(pool.data("n", Tag::INT), address);
        assert_eq!(pool.pointer("n", Tag::INT).addr(), 0xFFFF_FFFF);
        assert_eq!(pool.get("n", Tag::DOUBLE), Some(Item::Scalar(Scalar::Double(2.5))));
    }

    #[test]
    fn copies_reuse_their_storage_while_they_fit() {
        let mut pool = Pool::new();
        pool.copy_text("id", b"W1").unwrap();
        let first = pool.data("id", Tag::CHAR_P);
        pool.copy_text("id", b"a longer id").unwrap();
        assert_eq!(pool.data("id", Tag::CHAR_P), first);
        pool.copy_text("id", &[b'x'; 300]).unwrap();
        assert_ne!(pool.data("id", Tag::CHAR_P), first);

        pool.copy_array("v", Tag::FLOAT_ARRAY, &[1.0, 2.0, 3.0]).unwrap();
        let at = |index| pool.element("v", Tag::FLOAT_ARRAY, index).addr();
        assert_eq!((at(2) - at(0), at(3)), (8, 0));
    }

    #[test]
    fn a_watched_run_can_be_undone_checked_and_done_again() {
        let mut pool = Pool::new();
        pool.set_scalar("gain", Scalar::Int(2)).unwrap();
        pool.copy_text("id", b"W1").unwrap();
        pool.begin_watch();
        pool.lend("gain");
        pool.copy_text("id", &[b'x'; 300]).unwrap();
        pool.lend("id");
        pool.set_scalar("new", Scalar::Int(7)).unwrap();
        let usage = pool.end_watch();
        let long_id = pool.save("id");

        pool.restore(&usage.before);
        assert!(pool.int("new").is_none() && pool.save("id") != long_id);
        pool.copy_text("id", b"W2").unwrap();
        assert!(pool.bears_out(&usage), "`id` was written before it was read");
        pool.set_scalar("gain", Scalar::Int(3)).unwrap();
        assert!(!pool.bears_out(&usage));
        pool.restore(&usage.changes);
        assert_eq!((pool.int("new"), pool.int("gain"), pool.save("id")), (Some(7), Some(3), long_id));
    }

    #[test]
    fn every_tag_round_trips_through_its_code_and_name() {
        let tags: Vec<Tag> = (-5..40).filter_map(Tag::from_code).collect();
        assert_eq!(tags.len(), 15);
        for tag in tags {
            assert_eq!(Tag::from_code(tag.code()), Some(tag));
            assert_eq!(Tag::from_name(&tag.to_string().to_lowercase()), Some(tag));
        }
    }
}
