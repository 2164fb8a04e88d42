//! The data pool: a process-wide table of named, typed items that the engine, macros and modules share.
//!
//! An item is identified by its name and its tag. The pool never follows or frees a caller's pointer, and
//! an address that it hands out stays valid for the life of the process.
#![forbid(unsafe_code)]

mod snapshot;
mod storage;
mod tag;

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ptr;

use parking_lot::{Mutex, MutexGuard};

pub use snapshot::Snapshot;
use storage::Storage;
pub use tag::{Element, Scalar, Tag};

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

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Removed,
    Scalar,
    Pointer(usize),
    Array(usize, usize),
}

/// It outlives the removal of its item, because a module may still hold the storage's address.
struct Entry {
    tag: Tag,
    content: Content,
    storage: Storage,
    /// Counts the times that it was added, so that adding the same value again shows.
    additions: u64,
}

impl Entry {
    fn item(&self) -> Option<Item> {
        let pointer = ptr::with_exposed_provenance_mut;
        match self.content {
            Content::Removed => None,
            Content::Scalar => {
                Some(Item::Scalar(Scalar::from_bytes(self.tag.element(), self.storage.word())))
            }
            Content::Pointer(address) => Some(Item::Pointer(pointer(address))),
            Content::Array(address, len) => Some(Item::Array { start: pointer(address), len }),
        }
    }
}

/// A table of items.
#[derive(Default)]
pub struct Pool {
    entries: BTreeMap<String, Vec<Entry>>,
}

impl Pool {
    pub const fn new() -> Self {
        Self { entries: BTreeMap::new() }
    }

    /// Stores a value. Its address is the same as that of the value it replaces.
    pub fn set_scalar(&mut self, name: &str, value: Scalar) -> Result<(), BadName> {
        let entry = self.entry(name, Tag::Scalar(value.element()))?;
        entry.storage.store(&value.to_bytes());
        entry.content = Content::Scalar;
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
        let entry = self.entry(name, Tag::CHAR_P)?;
        entry.content = Content::Pointer(entry.storage.store(&bytes));
        Ok(())
    }

    /// Stores a copy of `values`, converted to the tag's element type, under an array or pointer tag.
    pub fn copy_array(&mut self, name: &str, tag: Tag, values: &[f64]) -> Result<(), BadName> {
        let element = tag.element();
        let bytes: Vec<u8> = values
            .iter()
            .flat_map(|&value| Scalar::from_f64(element, value).to_bytes().into_iter().take(element.size()))
            .collect();
        let entry = self.entry(name, tag)?;
        entry.content = Content::Array(entry.storage.store(&bytes), values.len());
        Ok(())
    }

    /// Drops an item, if there is one.
    pub fn remove(&mut self, name: &str, tag: Tag) {
        if let Some(entry) = self.entries.get_mut(name).into_iter().flatten().find(|entry| entry.tag == tag) {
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
        ptr::with_exposed_provenance_mut(self.find(name, tag).map_or(0, |entry| match entry.content {
            Content::Removed => 0,
            Content::Scalar => entry.storage.address(),
            Content::Pointer(address) | Content::Array(address, _) => address,
        }))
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
        let entries = self.entries.entry(name.to_owned()).or_default();
        let index = entries.iter().position(|entry| entry.tag == tag).unwrap_or_else(|| {
            entries.push(Entry { tag, content: Content::Removed, storage: Storage::default(), additions: 0 });
            entries.len() - 1
        });
        entries[index].additions += 1;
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
    fn every_tag_round_trips_through_its_code_and_name() {
        let tags: Vec<Tag> = (-5..40).filter_map(Tag::from_code).collect();
        assert_eq!(tags.len(), 15);
        for tag in tags {
            assert_eq!(Tag::from_code(tag.code()), Some(tag));
            assert_eq!(Tag::from_name(&tag.to_string().to_lowercase()), Some(tag));
        }
    }
}
