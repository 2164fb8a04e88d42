//! Doubly linked lists of plain `malloc` blocks. Callers own the nodes, so no reference to one outlives a
//! call. Every function here takes null or a valid node, whose links are null or valid too.

use std::ptr::null_mut;

use lpt_kdf::{LIMIT, LIMITCODE, LOT, PARAM, SITE, WAFER};

use super::status::{Failure, Outcome};

/// A structure for which all zero bytes are a blank node.
pub trait Node: Copy + Default {
    unsafe fn next_link(node: *mut Self) -> *mut *mut Self;
    unsafe fn prev_link(node: *mut Self) -> *mut *mut Self;
}

macro_rules! nodes {
    ($($name:ty),*) => {$(
        impl Node for $name {
            unsafe fn next_link(node: *mut Self) -> *mut *mut Self {
                // SAFETY: the caller passes a valid node.
                unsafe { &raw mut (*node).next }
            }

            unsafe fn prev_link(node: *mut Self) -> *mut *mut Self {
                // SAFETY: the caller passes a valid node.
                unsafe { &raw mut (*node).prev }
            }
        }
    )*};
}

nodes!(LOT, WAFER, SITE, PARAM, LIMIT, LIMITCODE);

/// A node that the call cannot do without. The result must be dropped before anything is written to it.
pub(super) unsafe fn required<'a, T>(node: *mut T) -> Outcome<&'a T> {
    // SAFETY: null or valid.
    unsafe { node.as_ref() }.ok_or(Failure::Null)
}

pub fn create<T: Node>() -> *mut T {
    // SAFETY: calloc has no preconditions.
    unsafe { libc::calloc(1, size_of::<T>()) }.cast()
}

pub unsafe fn next<T: Node>(node: *mut T) -> *mut T {
    // SAFETY: a valid node.
    if node.is_null() { node } else { unsafe { *T::next_link(node) } }
}

pub unsafe fn prev<T: Node>(node: *mut T) -> *mut T {
    // SAFETY: a valid node.
    if node.is_null() { node } else { unsafe { *T::prev_link(node) } }
}

unsafe fn walk<T>(node: *mut T, step: unsafe fn(*mut T) -> *mut T) -> impl Iterator<Item = *mut T> {
    // SAFETY: each link is null or valid.
    std::iter::successors(Some(node), move |&node| Some(unsafe { step(node) }))
        .take_while(|node| !node.is_null())
}

/// `node` and all that follow it.
pub unsafe fn onwards<T: Node>(node: *mut T) -> impl Iterator<Item = *mut T> {
    // SAFETY: passed on.
    unsafe { walk(node, next) }
}

pub unsafe fn first<T: Node>(node: *mut T) -> *mut T {
    // SAFETY: passed on.
    unsafe { walk(node, prev) }.last().unwrap_or(null_mut())
}

pub unsafe fn last<T: Node>(node: *mut T) -> *mut T {
    // SAFETY: passed on.
    unsafe { onwards(node) }.last().unwrap_or(null_mut())
}

/// Makes two nodes neighbours; either may be null.
unsafe fn join<T: Node>(left: *mut T, right: *mut T) {
    // SAFETY: each is valid where it is not null.
    unsafe {
        if !left.is_null() {
            *T::next_link(left) = right;
        }
        if !right.is_null() {
            *T::prev_link(right) = left;
        }
    }
}

/// The links of `node` are not read, since it may come straight from `malloc`.
pub unsafe fn add_after<T: Node>(current: *mut T, node: *mut T) {
    // SAFETY: passed on.
    unsafe {
        if !current.is_null() && !node.is_null() && node != current && node != next(current) {
            join(node, next(current));
            join(current, node);
        }
    }
}

pub unsafe fn insert_before<T: Node>(current: *mut T, node: *mut T) {
    // SAFETY: passed on.
    unsafe {
        if !current.is_null() && !node.is_null() && node != current && node != prev(current) {
            join(prev(current), node);
            join(node, current);
        }
    }
}

pub unsafe fn remove<T: Node>(node: *mut T) -> *mut T {
    // SAFETY: passed on; the node came from malloc.
    unsafe {
        let (before, after) = (prev(node), next(node));
        join(before, after);
        libc::free(node.cast());
        if after.is_null() { before } else { after }
    }
}

/// Frees `node` and all that follow it, but not their children.
pub(super) unsafe fn free_onwards<T: Node>(mut node: *mut T) {
    while !node.is_null() {
        // SAFETY: the node came from malloc, and its link is read first.
        unsafe {
            let after = next(node);
            libc::free(node.cast());
            node = after;
        }
    }
}

/// A list under construction, which is freed unless it is released.
pub(super) struct Chain<T: Node> {
    head: *mut T,
    tail: *mut T,
}

impl<T: Node> Default for Chain<T> {
    fn default() -> Self {
        Self { head: null_mut(), tail: null_mut() }
    }
}

impl<T: Node> Chain<T> {
    /// `value` must have null links.
    pub fn push(&mut self, value: T) -> Outcome<()> {
        // SAFETY: the new block is checked and then filled; the tail is ours.
        unsafe {
            let node: *mut T = libc::malloc(size_of::<T>()).cast();
            if node.is_null() {
                return Err(Failure::OutOfMemory);
            }
            node.write(value);
            join(self.tail, node);
            self.tail = node;
        }
        if self.head.is_null() {
            self.head = self.tail;
        }
        Ok(())
    }

    pub fn last(&mut self) -> Option<&mut T> {
        // SAFETY: the tail is null or ours.
        unsafe { self.tail.as_mut() }
    }

    /// Hands over the nodes, and starts again empty.
    pub fn release(&mut self) -> *mut T {
        self.tail = null_mut();
        std::mem::replace(&mut self.head, null_mut())
    }
}

impl<T: Node> Drop for Chain<T> {
    fn drop(&mut self) {
        // SAFETY: the nodes are ours.
        unsafe { free_onwards(self.head) }
    }
}

/// Copies the first match into `got` and links the rest behind it; with none, blanks it. Returns the count.
/// The old links of `got` are not read, since callers reuse a node after freeing what hung from it.
pub(super) unsafe fn deliver<T: Node>(got: *mut T, matches: impl IntoIterator<Item = T>) -> Outcome<usize> {
    if got.is_null() {
        return Err(Failure::Null);
    }
    let mut matches = matches.into_iter();
    let (head, mut rest) = (matches.next(), Chain::default());
    let count =
        matches.try_fold(usize::from(head.is_some()), |count, node| rest.push(node).map(|()| count + 1))?;
    // SAFETY: `got` is valid, and the rest are ours.
    unsafe {
        got.write(head.unwrap_or_default());
        join(got, rest.release());
    }
    Ok(count)
}
