//! A limits file as the list and the hash table that modules see.

use lpt_kdf::limits::Limits;
use lpt_kdf::{LIMIT, TextField};

use crate::constants::HASHSIZE;
use crate::items;
use crate::node::{Node, link};

type Buckets = [*mut LIMIT; HASHSIZE];

/// The bucket of an id in a table of `size` buckets: FNV-1a.
pub fn bucket(id: impl IntoIterator<Item = u8>, size: usize) -> usize {
    let hash =
        id.into_iter().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    hash as usize % size.max(1)
}

#[derive(Clone, Copy)]
pub struct LimitTable {
    head: Option<Node<LIMIT>>,
    buckets: Node<Buckets>,
}

impl LimitTable {
    pub fn new(limits: &Limits) -> Self {
        let nodes: Vec<Node<LIMIT>> = limits.limits.iter().map(|limit| Node::new(limit.into())).collect();
        let mut buckets: Buckets = [std::ptr::null_mut(); _];
        // Backwards, so that the first record of an id is the one found.
        for node in nodes.iter().rev() {
            let first = &mut buckets[bucket(node.get().id.text().bytes(), HASHSIZE)];
            node.edit(|limit| limit.nexth = *first);
            *first = node.pointer();
        }
        Self { head: Node::at(link(nodes)), buckets: Node::new(buckets) }
    }

    pub fn publish(self) {
        items::publish("limit_list", Node::or_null(self.head));
        items::publish("limithashtab", self.buckets.pointer());
    }

    /// The table that the pool holds now.
    pub fn current() -> Option<Self> {
        Some(Self { head: items::fetch("limit_list"), buckets: items::fetch("limithashtab")? })
    }

    /// Whether a module has ever had the limits, and so may have edited them.
    pub fn is_exposed() -> bool {
        items::is_exposed(&["limit_list", "limithashtab"])
    }

    fn chain(self, bucket: usize) -> impl Iterator<Item = Node<LIMIT>> {
        let first = Node::at(self.buckets.read(|buckets| buckets[bucket]));
        std::iter::successors(first, |limit| Node::at(limit.read(|it| it.nexth)))
    }

    pub fn get(self, id: &str) -> Option<LIMIT> {
        self.chain(bucket(id.bytes(), HASHSIZE)).find(|limit| limit.read(|it| it.id.holds(id))).map(Node::get)
    }

    /// Every limit that [`Self::get`] can find. Of those with one id, the one that it finds comes first.
    pub fn all(self) -> impl Iterator<Item = LIMIT> {
        (0..HASHSIZE).flat_map(move |bucket| self.chain(bucket)).map(Node::get)
    }

    /// In the order of the file.
    pub fn ids(self) -> Vec<String> {
        Node::list(Node::or_null(self.head)).map(|limit| limit.read(|it| it.id.text())).collect()
    }
}
