//! The shared block of elements behind an array or a vector.

use super::node::{Atomic, Node, Sharing};
use std::ptr::NonNull;

/// No array, vector or string is longer. The checker's proofs about overflow rest on it.
pub const MAX_LENGTH: u64 = 1 << 56;

/// A shared `Vec` that never grows, with its address and length at hand so that an access is one load.
pub struct Buffer<T, S: Sharing> {
    items: NonNull<[T]>,
    owner: Node<Vec<T>, S>,
}

impl<T, S: Sharing> Buffer<T, S> {
    #[track_caller]
    pub fn new(items: Vec<T>) -> Self {
        check_length(items.len());
        let owner = Node::new(items);
        Buffer { items: NonNull::from(Vec::as_slice(&owner)), owner }
    }

    #[inline(always)]
    pub fn items(&self) -> &[T] {
        // SAFETY: `owner` keeps the vector alive, and nothing resizes it.
        unsafe { self.items.as_ref() }
    }

    pub fn is(&self, other: &Self) -> bool {
        self.owner.is(&other.owner)
    }

    /// The vector itself, unless it is shared.
    pub fn try_unwrap(self) -> Result<Vec<T>, Self> {
        let items = self.items;
        self.owner.try_open().map(|(_, vector)| vector).map_err(|owner| Buffer { items, owner })
    }
}

/// Only elements of no size can be this many.
#[inline]
#[track_caller]
pub fn check_length(length: usize) {
    assert!(length as u64 <= MAX_LENGTH, "stardust: an array or a vector has at most 2^56 elements");
}

impl<T, S: Sharing> Clone for Buffer<T, S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Buffer { items: self.items, owner: self.owner.clone() }
    }
}

// SAFETY: `items` points into `owner`, which is `Send` and `Sync` under these bounds.
unsafe impl<T: Send + Sync> Send for Buffer<T, Atomic> {}
// SAFETY: likewise.
unsafe impl<T: Send + Sync> Sync for Buffer<T, Atomic> {}
