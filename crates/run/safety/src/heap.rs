//! An allocator that still works after `malloc` has found the heap corrupt, or was stopped holding its lock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};

/// Far more than an ending needs. Pages that are never touched cost nothing.
const RESERVE_BYTES: usize = 64 << 20;

/// Null while the heap is trusted.
static RESERVE: AtomicPtr<u8> = AtomicPtr::new(ptr::null_mut());
static USED: AtomicUsize = AtomicUsize::new(0);

/// `malloc` until the process is being brought down. From then on it frees nothing, and takes memory from a reserve.
pub struct Heap;

/// Fresh zeroed pages. A signal handler may call it.
pub(crate) fn map(bytes: usize) -> Option<*mut u8> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping touches no existing memory.
    let start = unsafe { libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0) };
    (start != libc::MAP_FAILED).then_some(start.cast())
}

/// Stops using `malloc`, for good. A signal handler may call it.
pub(crate) fn distrust() {
    if is_trusted()
        && let Some(start) = map(RESERVE_BYTES)
    {
        let _ = RESERVE.compare_exchange(ptr::null_mut(), start, SeqCst, SeqCst);
    }
}

#[inline]
fn is_trusted() -> bool {
    RESERVE.load(Relaxed).is_null()
}

/// The block is zeroed, since no part of the reserve is used twice.
#[cold]
fn take_from_reserve(layout: Layout) -> *mut u8 {
    let padded = layout.size().saturating_add(layout.align());
    let claim = |used: usize| used.checked_add(padded).filter(|&end| end <= RESERVE_BYTES);
    match USED.fetch_update(SeqCst, SeqCst, claim) {
        Ok(offset) => {
            let start = RESERVE.load(SeqCst).wrapping_add(offset);
            start.wrapping_add(start.align_offset(layout.align()))
        }
        // SAFETY: the layout is one that an allocator was given.
        Err(_) => unsafe { System.alloc_zeroed(layout) },
    }
}

// SAFETY: blocks come from `System` or from disjoint parts of the reserve, and only `System`'s are ever freed.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if is_trusted() { unsafe { System.alloc(layout) } } else { take_from_reserve(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if is_trusted() { unsafe { System.alloc_zeroed(layout) } } else { take_from_reserve(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_trusted() {
            // SAFETY: the reserve has never been used, so the block is `System`'s.
            unsafe { System.dealloc(block, layout) }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises a block of this layout, and a size that makes a valid one.
        unsafe {
            if is_trusted() {
                return System.realloc(block, layout, size);
            }
            let moved = take_from_reserve(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
            }
            moved
        }
    }
}
