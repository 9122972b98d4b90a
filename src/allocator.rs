//! The binary's allocator, and the project's only unsafe code.
//!
//! mimalloc reuses freed memory and asks for huge pages. Fresh small pages would take a third of a
//! build's time. But each thread has a heap of its own, and takes back the blocks that other threads
//! have freed only now and then. A build hands its few large arrays from thread to thread, so it
//! would end before any of them came back.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};

use mimalloc::MiMalloc;

/// Filling a block of this size takes far longer than looking for freed ones.
const LARGE_BLOCK_BYTES: usize = 512 << 10;

/// mimalloc, with a thread taking back its freed blocks before it allocates a large one. That saves
/// 4 to 6 MiB of `solve`'s peak memory, which is over 10%.
pub(crate) struct Allocator;

#[inline]
fn reclaim_before_allocating(bytes: usize) {
    if bytes >= LARGE_BLOCK_BYTES {
        // SAFETY: Any thread may call this at any time. It touches only blocks that are free, and
        // never calls back into this allocator.
        unsafe { libmimalloc_sys::mi_collect(false) }
    }
}

// SAFETY: Each method passes its arguments unchanged to `MiMalloc`, which has the same contract.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        reclaim_before_allocating(layout.size());
        // SAFETY: The caller keeps the contract of `alloc`.
        unsafe { MiMalloc.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        reclaim_before_allocating(layout.size());
        // SAFETY: The caller keeps the contract of `alloc_zeroed`.
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        reclaim_before_allocating(new_size);
        // SAFETY: The caller keeps the contract of `realloc`, and `block` came from `MiMalloc`.
        unsafe { MiMalloc.realloc(block, layout, new_size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: The caller keeps the contract of `dealloc`, and `block` came from `MiMalloc`.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
