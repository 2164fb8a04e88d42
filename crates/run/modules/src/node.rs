//! Structures that modules read and edit between the engine's uses of them.

use std::ffi::{c_char, c_int};
use std::ptr::{self, NonNull};

use lpt_kdf::{LIMIT, LOT, SITE, SUBSITE, WAFER};
use parking_lot::Mutex;

use crate::types::*;
use crate::wdf_types::*;

/// The engine frees no node, since a module may keep its address for ever. They are listed so that a leak checker
/// does not take them for lost.
static KEPT: Mutex<Vec<usize>> = Mutex::new(Vec::new());

/// A C type for which all zero bytes are a blank value.
///
/// # Safety
/// That has to be true.
pub unsafe trait Plain: Copy {}

// SAFETY: numbers, null pointers and arrays of them are valid when zeroed.
unsafe impl<T> Plain for *mut T {}
// SAFETY: as above.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

/// A node of a list.
pub(crate) trait Linked: Plain {
    fn next_link(&mut self) -> &mut *mut Self;

    fn prev_link(&mut self) -> Option<&mut *mut Self> {
        None
    }
}

macro_rules! c_types {
    (plain: $($plain:ty),*; linked: $($name:ty $(: $prev:ident)?),*) => {
        // SAFETY: these hold only numbers, characters and pointers.
        $(unsafe impl Plain for $plain {})*
        $(
            // SAFETY: as above.
            unsafe impl Plain for $name {}

            impl Linked for $name {
                fn next_link(&mut self) -> &mut *mut Self {
                    &mut self.next
                }
                $(fn prev_link(&mut self) -> Option<&mut *mut Self> {
                    Some(&mut self.$prev)
                })?
            }
        )*
    };
}

c_types! {
    plain: c_int, c_char, LOT, WAFER, cpf_info_t, wpf_info_t, WDFRec;
    linked: wwp_list_t: prev, SITE: prev, SUBSITE: prev, LIMIT: prev, result_list_t, failed_result_list_t, slot_list_t,
        uap_list_t, gdffname_list_t, uapfname_list_t, ktm_list_t, siteplan_list_t, siteplan_ktm_list_t,
        wafpat_list_t, prjsite_list_t, prjsubsite_list_t
}

/// The address of one `malloc` block that C code knows too.
///
/// A reference to it lasts only for a closure, which in this crate never calls a module or uses the same node.
/// A node that a module may have unlinked, and so may have freed, is found again through the links before it is used.
pub(crate) struct Node<T>(NonNull<T>);

// SAFETY: one thread at a time runs the engine. An ending halts that thread before another takes over.
unsafe impl<T> Send for Node<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Node<T> {}

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Node<T> {}

impl<T> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: Plain> Node<T> {
    /// A node for a module to free.
    pub fn given_away(fill: impl FnOnce(&mut T)) -> Self {
        // SAFETY: calloc has no preconditions, and zeros are a valid `T`.
        let block = unsafe { libc::calloc(1, size_of::<T>()) };
        let node = Self::at(block.cast())
            .unwrap_or_else(|| std::alloc::handle_alloc_error(std::alloc::Layout::new::<T>()));
        node.edit(fill);
        node
    }

    /// A blank value, once `fill` has had it.
    pub fn with(fill: impl FnOnce(&mut T)) -> Self {
        let node = Self::given_away(fill);
        KEPT.lock().push(node.pointer().expose_provenance());
        node
    }

    pub fn new(value: T) -> Self {
        Self::with(|blank| *blank = value)
    }

    /// What a link or a pool item points to.
    pub fn at(pointer: *mut T) -> Option<Self> {
        NonNull::new(pointer).map(Self)
    }

    pub fn pointer(self) -> *mut T {
        self.0.as_ptr()
    }

    pub fn or_null(node: Option<Self>) -> *mut T {
        node.map_or(ptr::null_mut(), Self::pointer)
    }

    pub fn read<R>(self, look: impl FnOnce(&T) -> R) -> R {
        // SAFETY: see the type's rules.
        look(unsafe { self.0.as_ref() })
    }

    pub fn edit<R>(mut self, change: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: see the type's rules.
        change(unsafe { self.0.as_mut() })
    }

    pub fn get(self) -> T {
        self.read(|value| *value)
    }

    pub fn set(self, value: T) {
        self.edit(|old| *old = value);
    }

    /// Makes it blank again, for another use.
    pub fn reuse(self, fill: impl FnOnce(&mut T)) -> Self {
        // SAFETY: zeros are a valid `T`.
        self.set(unsafe { std::mem::zeroed() });
        self.edit(fill);
        self
    }
}

impl<T: Linked> Node<T> {
    pub fn next(self) -> Option<Self> {
        Self::at(self.edit(|node| *node.next_link()))
    }

    /// The list that starts at `head`. It reads one link ahead, so no module may run while it is walked.
    pub fn list(head: *mut T) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::at(head), |node| node.next())
    }

    fn join(self, next: Option<Self>) {
        self.edit(|node| *node.next_link() = Self::or_null(next));
        next.inspect(|next| next.set_prev(self.pointer()));
    }

    fn set_prev(self, pointer: *mut T) {
        self.edit(|node| node.prev_link().map(|prev| *prev = pointer));
    }

    /// Puts `nodes` directly after this one.
    pub fn insert(self, nodes: impl IntoIterator<Item = Self>) {
        let (rest, mut last) = (self.next(), self);
        for node in nodes {
            last.join(Some(node));
            last = node;
        }
        last.join(rest);
    }
}

/// Chains `nodes` in order, and returns the head or null.
pub(crate) fn link<T: Linked>(nodes: impl IntoIterator<Item = Node<T>>) -> *mut T {
    let mut nodes = nodes.into_iter();
    let Some(head) = nodes.next() else { return ptr::null_mut() };
    head.join(None);
    head.set_prev(ptr::null_mut());
    head.insert(nodes);
    head.pointer()
}

/// A value at a fixed address, which modules may read and write. It is copied out and in, and no pointer in it is
/// ever followed.
#[derive(Clone, Copy)]
pub struct Shared<T>(pub(crate) Node<T>);

impl<T: Plain> Shared<T> {
    pub fn get(self) -> T {
        self.0.get()
    }

    pub fn set(self, value: T) {
        self.0.set(value);
    }

    pub fn update<R>(self, change: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.get();
        let result = change(&mut value);
        self.set(value);
        result
    }
}
