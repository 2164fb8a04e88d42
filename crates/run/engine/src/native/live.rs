//! Structures that modules read and edit while the engine uses them.

use std::collections::HashSet;
use std::ffi::{c_char, c_int};
use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull};

use lpt_kdf::{LIMIT, LOT, SITE, SUBSITE, WAFER};

use crate::types::*;
use crate::wdf_types::*;

/// A C type for which all zero bytes are a blank value.
///
/// # Safety
/// That has to be true.
pub(crate) unsafe trait Plain: Copy {}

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
/// Two rules make it safe to use. A reference obtained through it never lasts across a call into a module.
/// And a node is freed only by its [`Owned`], once the engine has stopped publishing it; the rest last as long
/// as the process. Modules are trusted to leave each link null or valid, as they are trusted in everything.
pub(crate) struct Live<T>(NonNull<T>);

// SAFETY: only one thread runs the engine at a time; the watchdog stops the main thread before it takes over.
unsafe impl<T> Send for Live<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Live<T> {}

// SAFETY: as above. Each macro keeps its results as unlinked nodes.
unsafe impl Send for result_list_t {}
// SAFETY: as above.
unsafe impl Sync for result_list_t {}

impl<T> Clone for Live<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Live<T> {}

impl<T> PartialEq for Live<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Deref for Live<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: see the type's rules.
        unsafe { self.0.as_ref() }
    }
}

impl<T> DerefMut for Live<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: see the type's rules.
        unsafe { self.0.as_mut() }
    }
}

impl<T: Plain> Live<T> {
    pub fn zeroed() -> Self {
        // SAFETY: calloc has no preconditions, and zeros are a valid `T`.
        let block = unsafe { libc::calloc(1, size_of::<T>()) };
        Self::at(block.cast())
            .unwrap_or_else(|| std::alloc::handle_alloc_error(std::alloc::Layout::new::<T>()))
    }

    /// A blank value, once `fill` has had it.
    pub fn with(fill: impl FnOnce(&mut T)) -> Self {
        let mut live = Self::zeroed();
        fill(&mut live);
        live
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

    pub fn or_null(live: Option<Self>) -> *mut T {
        live.map_or(ptr::null_mut(), Self::pointer)
    }
}

impl<T: Linked> Live<T> {
    pub fn following(mut self) -> Option<Self> {
        Self::at(*self.next_link())
    }

    /// The list that starts at `head`. It reads one link ahead, so no module may run while it is walked.
    pub fn list(head: *mut T) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::at(head), |node| node.following())
    }

    /// Makes `next` this node's successor.
    pub fn join(mut self, next: Option<Self>) {
        *self.next_link() = Self::or_null(next);
        if let Some(mut next) = next
            && let Some(prev) = next.prev_link()
        {
            *prev = self.pointer();
        }
    }

    /// Puts `nodes` directly after this one.
    pub fn insert(self, nodes: impl IntoIterator<Item = Self>) {
        let (rest, mut last) = (self.following(), self);
        for node in nodes {
            last.join(Some(node));
            last = node;
        }
        last.join(rest);
    }
}

/// Chains `nodes` in order, and returns the head or null.
pub(crate) fn link<T: Linked>(nodes: impl IntoIterator<Item = Live<T>>) -> *mut T {
    let mut nodes = nodes.into_iter();
    let Some(mut head) = nodes.next() else { return ptr::null_mut() };
    head.join(None);
    if let Some(prev) = head.prev_link() {
        *prev = ptr::null_mut();
    }
    head.insert(nodes);
    head.pointer()
}

/// Nodes that are freed together.
pub(crate) struct Owned<T: Plain>(Vec<Live<T>>);

impl<T: Plain> Owned<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    pub fn keep(&mut self, node: Live<T>) -> Live<T> {
        self.0.push(node);
        node
    }

    pub fn nodes(&self) -> &[Live<T>] {
        &self.0
    }
}

impl<T: Linked> Owned<T> {
    /// Disowns the nodes that a module has taken out of the list at `head`, since it may have freed them.
    pub fn retain_linked(&mut self, head: *mut T) {
        let linked: HashSet<*mut T> = Live::list(head).map(Live::pointer).collect();
        self.0.retain(|node| linked.contains(&node.pointer()));
    }
}

impl<T: Plain> Drop for Owned<T> {
    fn drop(&mut self) {
        for node in &self.0 {
            // SAFETY: it came from calloc, and has one owner.
            unsafe { libc::free(node.pointer().cast()) };
        }
    }
}
