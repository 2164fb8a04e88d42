//! A limits file as the list and the hash table that modules see. The engine checks results against the same
//! nodes, so a module's edits count.

use std::ffi::c_char;

use lpt_kdf::limits::Limits;
use lpt_kdf::{LIMIT, TextField};
use lpt_plan::FileKind;

use super::{Loader, Named};
use crate::constants::HASHSIZE;
use crate::items;
use crate::native::{Live, link};

type Buckets = [*mut LIMIT; HASHSIZE];

/// The bucket of an id in a table of `size` buckets: FNV-1a.
pub fn bucket(id: impl IntoIterator<Item = u8>, size: usize) -> usize {
    let hash =
        id.into_iter().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    hash as usize % size.max(1)
}

fn bytes(id: &[c_char]) -> impl Iterator<Item = u8> {
    id.iter().map(|c| c.to_ne_bytes()[0]).take_while(|&byte| byte != 0)
}

#[derive(Clone, Copy)]
pub(crate) struct LimitTable {
    head: Option<Live<LIMIT>>,
    buckets: Live<Buckets>,
}

impl LimitTable {
    fn new(limits: &Limits) -> Self {
        let nodes: Vec<Live<LIMIT>> = limits.limits.iter().map(|limit| Live::new(limit.into())).collect();
        let mut buckets = Live::<Buckets>::zeroed();
        // Backwards, so that the first record of an id is the one found.
        for mut node in nodes.iter().copied().rev() {
            let first = &mut buckets[bucket(bytes(&node.id), HASHSIZE)];
            node.nexth = std::mem::replace(first, node.pointer());
        }
        Self { head: Live::at(link(nodes)), buckets }
    }

    pub fn ids(self) -> Vec<String> {
        Live::list(Live::or_null(self.head)).map(|limit| limit.id.text()).collect()
    }

    pub fn publish(self) {
        items::publish("limit_list", Live::or_null(self.head));
        items::publish("limithashtab", self.buckets.pointer());
    }

    /// The table that the pool holds now.
    pub fn current() -> Option<Self> {
        Some(Self { head: None, buckets: items::fetch("limithashtab")? })
    }

    pub fn get(self, id: &[c_char]) -> Option<Live<LIMIT>> {
        let first = Live::at(self.buckets[bucket(bytes(id), HASHSIZE)]);
        std::iter::successors(first, |limit| Live::at(limit.nexth))
            .find(|limit| bytes(&limit.id).eq(bytes(id)))
    }
}

impl Loader {
    /// A blank name gives an empty table.
    pub fn limits(&mut self, named: Named) -> Option<LimitTable> {
        if !self.limits.contains_key(named.name) {
            let limits =
                if named.name.is_empty() { Some(Limits::default()) } else { self.read_limits(named) };
            self.limits.insert(named.name.to_owned(), limits.as_ref().map(LimitTable::new));
        }
        self.limits[named.name]
    }

    fn read_limits(&mut self, named: Named) -> Option<Limits> {
        let path = self.find(FileKind::Limits, named)?;
        lpt_plan::limits::read(&path, &mut self.faults)
    }
}
