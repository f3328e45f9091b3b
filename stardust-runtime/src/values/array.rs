//! `'a array`

use super::reference::show_once;
use crate::memory::buffer::Buffer;
use crate::memory::node::Local;
use crate::memory::slot::Slot;
use std::fmt;
use std::hash::{Hash, Hasher};

/// A mutable array of fixed length. Its clones are the same array, and only they are equal to it.
///
/// ```
/// # use stardust_runtime::Array;
/// let array = Array::from(vec![1, 2]);
/// array.clone().set(0, 7);
/// assert_eq!(Vec::from(array), [7, 2]);
/// ```
pub struct Array<T>(Buffer<Slot<T>, Local>);

impl<T> Array<T> {
    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.slots().len()
    }

    /// Whether it has no element.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn slots(&self) -> &[Slot<T>] {
        self.0.items()
    }
}

impl<T: Clone + 'static> Array<T> {
    /// A clone of the element, unless the index is out of bounds.
    pub fn get(&self, index: usize) -> Option<T> {
        self.slots().get(index).map(Slot::get)
    }

    /// Replaces an element.
    ///
    /// # Panics
    /// If the index is out of bounds, or if it is called from the `Clone` or `Debug` of something that a ref or an
    /// array holds.
    #[track_caller]
    pub fn set(&self, index: usize, value: T) {
        self.slots()[index].set(value);
    }

    /// Clones of the elements, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator {
        self.slots().iter().map(Slot::get)
    }

    /// Clones the elements into a `Vec`.
    pub fn to_vec(&self) -> Vec<T> {
        self.iter().collect()
    }
}

impl<T> Clone for Array<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Array(self.0.clone())
    }
}

impl<T> From<Vec<T>> for Array<T> {
    #[track_caller]
    fn from(items: Vec<T>) -> Self {
        crate::memory::buffer::check_length(items.len());
        Array(Buffer::new(items.into_iter().map(Slot::new).collect()))
    }
}

impl<T, const N: usize> From<[T; N]> for Array<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Clone> From<&[T]> for Array<T> {
    fn from(items: &[T]) -> Self {
        items.to_vec().into()
    }
}

impl<T> From<&Array<T>> for Array<T> {
    fn from(array: &Array<T>) -> Self {
        array.clone()
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

/// Copies the elements only if the array is shared.
impl<T: Clone + 'static> From<Array<T>> for Vec<T> {
    fn from(array: Array<T>) -> Self {
        match array.0.try_unwrap() {
            Ok(slots) => slots.into_iter().map(Slot::into_inner).collect(),
            Err(shared) => Array(shared).to_vec(),
        }
    }
}

impl<T> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is(&other.0)
    }
}

impl<T> Eq for Array<T> {}

impl<T> Hash for Array<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.slots().as_ptr().addr().hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show_once(self.slots().as_ptr().addr(), f, |f| self.slots().fmt(f))
    }
}
