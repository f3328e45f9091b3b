//! `'a vector`

use crate::memory::buffer::Buffer;
use crate::memory::node::{Local, Sharing};
use crate::memory::stack;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

/// An immutable array. It dereferences to a slice.
pub struct Vector<T, S: Sharing = Local>(Buffer<T, S>);

impl<T, S: Sharing> Vector<T, S> {
    /// The elements.
    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        self.0.items()
    }
}

impl<T, S: Sharing> Deref for Vector<T, S> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T, S: Sharing> AsRef<[T]> for Vector<T, S> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T, S: Sharing> Clone for Vector<T, S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Vector(self.0.clone())
    }
}

impl<T, S: Sharing> Default for Vector<T, S> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T, S: Sharing> From<Vec<T>> for Vector<T, S> {
    #[track_caller]
    fn from(items: Vec<T>) -> Self {
        Vector(Buffer::new(items))
    }
}

impl<T, S: Sharing, const N: usize> From<[T; N]> for Vector<T, S> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Clone, S: Sharing> From<&[T]> for Vector<T, S> {
    fn from(items: &[T]) -> Self {
        items.to_vec().into()
    }
}

impl<T, S: Sharing> From<&Vector<T, S>> for Vector<T, S> {
    fn from(vector: &Vector<T, S>) -> Self {
        vector.clone()
    }
}

/// Copies the elements only if the vector is shared.
impl<T: Clone, S: Sharing> From<Vector<T, S>> for Vec<T> {
    fn from(vector: Vector<T, S>) -> Self {
        vector.0.try_unwrap().unwrap_or_else(|shared| shared.items().to_vec())
    }
}

impl<T, S: Sharing> FromIterator<T> for Vector<T, S> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<'a, T, S: Sharing> IntoIterator for &'a Vector<T, S> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Clone, S: Sharing> IntoIterator for Vector<T, S> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from(self).into_iter()
    }
}

impl<T: fmt::Debug, S: Sharing> fmt::Debug for Vector<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        stack::guard(|| self.as_slice().fmt(f))
    }
}

impl<T: PartialEq, S: Sharing> PartialEq for Vector<T, S> {
    fn eq(&self, other: &Self) -> bool {
        stack::guard(|| self.as_slice() == other.as_slice())
    }
}

impl<T: Eq, S: Sharing> Eq for Vector<T, S> {}

impl<T: PartialOrd, S: Sharing> PartialOrd for Vector<T, S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        stack::guard(|| self.as_slice().partial_cmp(other))
    }
}

impl<T: Ord, S: Sharing> Ord for Vector<T, S> {
    fn cmp(&self, other: &Self) -> Ordering {
        stack::guard(|| self.as_slice().cmp(other))
    }
}

impl<T: Hash, S: Sharing> Hash for Vector<T, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        stack::guard(|| self.as_slice().hash(state));
    }
}
