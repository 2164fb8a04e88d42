//! Memory that C code may read and write through a raw address.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Atomics give interior mutability and the alignment of any element without `unsafe`. Outgrown buffers
/// are kept, since a module may still point into them.
#[derive(Default)]
pub(crate) struct Storage {
    buffers: Vec<Vec<AtomicU64>>,
}

impl Storage {
    /// Copies `bytes` in.
    pub fn store(&mut self, bytes: &[u8]) {
        let words = bytes.len().div_ceil(8).max(1);
        if self.current().len() < words {
            self.buffers.push((0..words.next_power_of_two()).map(|_| AtomicU64::new(0)).collect());
        }
        for (word, chunk) in self.current().iter().zip(bytes.chunks(8)) {
            let mut padded = [0; 8];
            padded[..chunk.len()].copy_from_slice(chunk);
            word.store(u64::from_ne_bytes(padded), Relaxed);
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.current().iter().flat_map(|word| word.load(Relaxed).to_ne_bytes()).collect()
    }

    /// The first eight bytes.
    pub fn word(&self) -> [u8; 8] {
        self.current().first().map_or(0, |word| word.load(Relaxed)).to_ne_bytes()
    }

    pub fn address(&self) -> usize {
        self.current().as_ptr().expose_provenance()
    }

    fn current(&self) -> &[AtomicU64] {
        self.buffers.last().map_or(&[], Vec::as_slice)
    }
}
