//! `'a ref`

use crate::memory::node::Node;
use crate::memory::slot::Slot;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};

/// A mutable cell. Its clones are the same cell, and only they are equal to it.
pub struct Ref<T>(Node<Slot<T>>);

impl<T: 'static> Ref<T> {
    /// `ref value`
    #[inline]
    pub fn new(value: T) -> Self {
        Ref(Node::new(Slot::new(value)))
    }

    /// `!cell`
    #[inline(always)]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.0.get()
    }

    /// `cell := value`
    ///
    /// # Panics
    /// If it is called from the `Clone` or `Debug` of something that a ref or an array holds.
    #[inline(always)]
    pub fn set(&self, value: T) {
        self.0.set(value);
    }
}

impl<T> Ref<T> {
    fn address(&self) -> usize {
        std::ptr::from_ref::<Slot<T>>(&self.0).addr()
    }
}

impl<T> Clone for Ref<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Ref(self.0.clone())
    }
}

impl<T> From<&Ref<T>> for Ref<T> {
    fn from(cell: &Ref<T>) -> Self {
        cell.clone()
    }
}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is(&other.0)
    }
}

impl<T> Eq for Ref<T> {}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.address().hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show_once(self.address(), f, |f| f.debug_tuple("Ref").field(&*self.0).finish())
    }
}

thread_local! {
    static BEING_SHOWN: RefCell<BTreeSet<usize>> = const { RefCell::new(BTreeSet::new()) };
}

/// Shows a mutable value, or `..` if it is met again inside itself.
pub(crate) fn show_once(
    address: usize,
    f: &mut fmt::Formatter<'_>,
    show: impl FnOnce(&mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    struct Showing(usize);

    impl Drop for Showing {
        fn drop(&mut self) {
            BEING_SHOWN.with_borrow_mut(|shown| shown.remove(&self.0));
        }
    }

    if BEING_SHOWN.try_with(|shown| shown.borrow_mut().insert(address)) != Ok(true) {
        return f.write_str("..");
    }
    let _showing = Showing(address);
    crate::memory::stack::guard(|| show(f))
}
