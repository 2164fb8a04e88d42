//! Arrays of C numbers: a macro's variables, and the pool's items.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lpt_kdf::{NOT_MEASURED, Special};
use lpt_plan::Scalar;
use lpt_pool::{Element, Item, pool};

use crate::Word;

/// Old modules overrun an array by an element or two, and got away with it.
const SPARE_WORDS: usize = 32;

fn size_of(scalar: Scalar) -> usize {
    match scalar {
        Scalar::Char => 1,
        Scalar::Int | Scalar::Float => 4,
        Scalar::Long | Scalar::Double => 8,
    }
}

/// Zeroed memory that a module may write.
pub struct Buffer {
    words: Box<[AtomicU64]>,
    scalar: Scalar,
    length: usize,
}

impl Buffer {
    pub fn new(scalar: Scalar, length: usize) -> Self {
        let words = (length * size_of(scalar)).div_ceil(8) + SPARE_WORDS;
        Self { words: (0..words).map(|_| AtomicU64::new(0)).collect(), scalar, length }
    }

    /// A C string.
    pub fn text(text: &str) -> Self {
        let buffer = Self::new(Scalar::Char, text.len() + 1);
        buffer.set_text(text);
        buffer
    }

    /// Restores the string that the buffer was made with.
    pub fn set_text(&self, text: &str) {
        for (index, byte) in text.bytes().chain([0]).enumerate() {
            self.view().set(index, byte.into());
        }
    }

    pub fn view(&self) -> View<'_> {
        let start = self.words.as_ptr().cast_mut().cast();
        View { start, scalar: self.scalar, length: self.length, owner: PhantomData }
    }

    /// Where it lies, with its spare room.
    pub fn addresses(&self) -> Range<usize> {
        let Range { start, end } = self.words.as_ptr_range();
        start.addr()..end.addr()
    }

    /// Gives the pool a copy of its own for each item that points into one of `buffers`, which are about to go.
    pub fn release_items<'a>(buffers: impl Iterator<Item = &'a Self> + Clone) {
        let mut pool = pool();
        let copy = |(name, tag, address, length): (&str, lpt_pool::Tag, usize, Option<usize>)| {
            let buffer = buffers.clone().find(|buffer| buffer.addresses().contains(&address))?;
            let all = buffer.words.iter().flat_map(|word| word.load(Relaxed).to_ne_bytes());
            let mut bytes: Vec<u8> = all.skip(address - buffer.addresses().start).collect();
            let length = length.map(|length| length.min(bytes.len() / tag.element().size()));
            bytes.truncate(length.map_or(usize::MAX, |length| length * tag.element().size()));
            Some((name.to_owned(), tag, bytes, length))
        };
        for (name, tag, bytes, length) in pool.foreign().filter_map(copy).collect::<Vec<_>>() {
            let _ = pool.copy_bytes(&name, tag, &bytes, length);
        }
    }

    /// Whether something has written well past the end.
    pub fn is_overrun(&self) -> bool {
        self.words[self.words.len() - SPARE_WORDS + 2..].iter().any(|word| word.load(Relaxed) != 0)
    }
}

/// The elements of a [`Buffer`] or of a pool item. It is used at once, and never kept.
#[derive(Clone, Copy)]
pub struct View<'a> {
    start: *mut u8,
    scalar: Scalar,
    length: usize,
    owner: PhantomData<&'a Buffer>,
}

impl<'a> View<'a> {
    pub fn scalar(self) -> Scalar {
        self.scalar
    }

    /// `usize::MAX` behind a pool pointer, whose length only its owner knows.
    pub fn length(self) -> usize {
        self.length
    }

    pub fn is_null(self) -> bool {
        self.start.is_null()
    }

    /// The address of an element, as an argument.
    pub fn word(self, index: usize) -> Word<'a> {
        Word::new(self.address(index.min(self.length)).expose_provenance() as u64)
    }

    /// The pool item of this name, or the one added last if several types share it.
    pub fn of_item(name: &str) -> Option<Self> {
        let pool = pool();
        let (tag, item) = pool.named(name).last()?;
        let start = pool.data(name, tag).cast::<u8>();
        let length = match item {
            _ if start.is_null() => 0,
            Item::Scalar(_) => 1,
            Item::Pointer(_) => usize::MAX,
            Item::Array { len, .. } => len,
        };
        let scalar = match tag.element() {
            Element::Char => Scalar::Char,
            Element::Int => Scalar::Int,
            Element::Long => Scalar::Long,
            Element::Float => Scalar::Float,
            Element::Double => Scalar::Double,
        };
        Some(Self { start, scalar, length, owner: PhantomData })
    }

    fn address(self, index: usize) -> *mut u8 {
        self.start.wrapping_add(index.wrapping_mul(size_of(self.scalar)))
    }

    /// The smallest `int` stands for "not measured", which no integer can hold.
    pub fn get(self, index: usize) -> Option<f64> {
        let at = (index < self.length).then(|| self.address(index))?;
        let whole = |value: i64| if value == i64::from(i32::MIN) { NOT_MEASURED } else { value as f64 };
        // SAFETY: the index is within the array, whose type this is.
        Some(unsafe {
            match self.scalar {
                Scalar::Char => at.read().into(),
                Scalar::Int => whole(at.cast::<i32>().read_unaligned().into()),
                Scalar::Long => whole(at.cast::<i64>().read_unaligned()),
                Scalar::Float => at.cast::<f32>().read_unaligned().into(),
                Scalar::Double => at.cast::<f64>().read_unaligned(),
            }
        })
    }

    /// Returns whether the element exists.
    pub fn set(self, index: usize, value: f64) -> bool {
        if index >= self.length {
            return false;
        }
        let at = self.address(index);
        let whole = || if Special::of(value).is_some() { i32::MIN.into() } else { value };
        // SAFETY: the index is within the array, whose type this is.
        unsafe {
            match self.scalar {
                Scalar::Char => at.write(value as u8),
                Scalar::Int => at.cast::<i32>().write_unaligned(whole() as i32),
                Scalar::Long => at.cast::<i64>().write_unaligned(whole() as i64),
                Scalar::Float => at.cast::<f32>().write_unaligned(value as f32),
                Scalar::Double => at.cast::<f64>().write_unaligned(value),
            }
        }
        true
    }

    /// Every element of a variable.
    pub fn values(self) -> impl Iterator<Item = f64> {
        (0..self.length).map_while(move |index| self.get(index))
    }

    /// The string in an array of `char`.
    pub fn text(self) -> String {
        let bytes: Vec<u8> = self.values().map(|byte| byte as u8).take_while(|&byte| byte != 0).collect();
        lpt_text::utf8_or_latin1(&bytes)
    }
}
