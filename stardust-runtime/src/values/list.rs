//! `'a list`

use crate::memory::node::{Local, Node, Sharing, Vacant};
use crate::memory::stack;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;

/// An immutable linked list, whose tails are shared.
///
/// ```
/// # use stardust_runtime::List;
/// let tail: List<i64> = (2..=3).collect();
/// let list = List::cons(1, tail.clone());
/// assert_eq!(list.iter().sum::<i64>(), 6);
/// assert_eq!(list.split_first(), Some((&1, &tail)));
/// ```
pub enum List<T, S: Sharing = Local> {
    /// `nil`
    Nil,
    /// `head :: tail`
    Cons(Link<T, S>),
}

/// A cell of a [`List`]. It dereferences to the head and the tail.
pub struct Link<T, S: Sharing = Local>(ManuallyDrop<Node<Fields<T, S>, S>>);

type Fields<T, S> = (T, List<T, S>);

/// The items of a [`List`], by reference.
pub struct Iter<'a, T, S: Sharing = Local>(&'a List<T, S>);

impl<T, S: Sharing> List<T, S> {
    /// The empty list.
    pub const fn new() -> Self {
        List::Nil
    }

    /// `head :: tail`
    #[inline(always)]
    pub fn cons(head: T, tail: Self) -> Self {
        List::Cons(Link::new((head, tail)))
    }

    /// The head and the tail, unless the list is empty.
    #[inline]
    pub fn split_first(&self) -> Option<(&T, &Self)> {
        match self {
            List::Nil => None,
            List::Cons(link) => Some((&link.0.0, &link.0.1)),
        }
    }

    /// Whether it is `nil`.
    pub fn is_empty(&self) -> bool {
        matches!(self, List::Nil)
    }

    /// Counts the items, in linear time.
    pub fn len(&self) -> usize {
        self.iter().count()
    }

    /// The items, from the head.
    pub fn iter(&self) -> Iter<'_, T, S> {
        Iter(self)
    }

    /// Clones the items into a `Vec`.
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }

    fn of_reversible(items: impl DoubleEndedIterator<Item = T>) -> Self {
        items.rfold(List::Nil, |tail, head| List::cons(head, tail))
    }
}

#[doc(hidden)]
impl<T, S: Sharing> Link<T, S> {
    #[inline(always)]
    pub fn new(fields: (T, List<T, S>)) -> Self {
        Link(ManuallyDrop::new(Node::new(fields)))
    }

    #[inline(always)]
    pub fn reusing<U>(cell: Vacant<U>, fields: (T, List<T, S>)) -> Self {
        Link(ManuallyDrop::new(cell.fill(fields)))
    }

    #[inline(always)]
    pub fn open(self) -> (Vacant<Fields<T, S>>, Fields<T, S>)
    where
        T: Clone,
    {
        // SAFETY: the link is not dropped, so the node is taken once.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).0) }.open()
    }
}

/// A list that grows at its end. With it, `x :: f rest` is a loop.
pub struct Front<T, S: Sharing> {
    /// Nothing else points to its cells.
    list: List<T, S>,
    last: Option<NonNull<Fields<T, S>>>,
}

impl<T, S: Sharing> Front<T, S> {
    #[allow(clippy::new_without_default)]
    #[inline(always)]
    pub fn new() -> Self {
        Front { list: List::Nil, last: None }
    }

    /// Adds a list of one new cell.
    #[inline(always)]
    pub fn push(&mut self, cell: List<T, S>) {
        let place = match &cell {
            List::Cons(link) if link.1.is_empty() => link.0.unique_place(),
            _ => None,
        };
        self.end_with(cell);
        self.last = Some(place.expect("the cell is new"));
    }

    #[inline(always)]
    pub fn finish(mut self, rest: List<T, S>) -> List<T, S> {
        self.end_with(rest);
        self.list
    }

    #[inline(always)]
    fn end_with(&mut self, rest: List<T, S>) {
        match self.last.take() {
            // SAFETY: `self.list` alone owns the last cell, and its tail is `Nil`, which needs no drop.
            Some(last) => unsafe { (&raw mut (*last.as_ptr()).1).write(rest) },
            None => self.list = rest,
        }
    }
}

impl<T, S: Sharing> Drop for Link<T, S> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the node is taken once, is never dropped, and is used again only if it was the last pointer.
        unsafe {
            if self.0.let_go() {
                destroy(std::ptr::read(&self.0));
            }
        }
    }
}

/// Frees the cells in a loop, as far as the first that is shared.
///
/// # Safety
/// `let_go` has returned true for the node.
#[inline(never)]
unsafe fn destroy<T, S: Sharing>(mut node: ManuallyDrop<Node<Fields<T, S>, S>>) {
    // SAFETY: each round starts with a node for which `let_go` has returned true, and which is never dropped.
    unsafe {
        if std::mem::needs_drop::<T>() && stack::stack_is_low() {
            return stack::grow(move || destroy(node));
        }
        loop {
            let (head, tail) = node.take_last();
            drop(head);
            let List::Cons(link) = tail else { return };
            node = std::ptr::read(&ManuallyDrop::new(link).0);
            if !node.let_go() {
                return;
            }
        }
    }
}

impl<T, S: Sharing> Deref for Link<T, S> {
    type Target = (T, List<T, S>);

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T, S: Sharing> Clone for Link<T, S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Link(self.0.clone())
    }
}

impl<T, S: Sharing> Clone for List<T, S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            List::Nil => List::Nil,
            List::Cons(link) => List::Cons(link.clone()),
        }
    }
}

#[allow(clippy::derivable_impls, reason = "a derived one would ask for `T: Default`")]
impl<T, S: Sharing> Default for List<T, S> {
    fn default() -> Self {
        List::Nil
    }
}

impl<T, S: Sharing> Clone for Iter<'_, T, S> {
    fn clone(&self) -> Self {
        Iter(self.0)
    }
}

impl<'a, T, S: Sharing> Iterator for Iter<'a, T, S> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        let (head, tail) = self.0.split_first()?;
        self.0 = tail;
        Some(head)
    }
}

impl<T, S: Sharing> FusedIterator for Iter<'_, T, S> {}

impl<'a, T, S: Sharing> IntoIterator for &'a List<T, S> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T, S>;

    fn into_iter(self) -> Iter<'a, T, S> {
        self.iter()
    }
}

/// The items of a [`List`], by value. Those of shared cells are cloned.
pub struct IntoIter<T, S: Sharing = Local>(List<T, S>);

impl<T: Clone, S: Sharing> Iterator for IntoIter<T, S> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let List::Cons(link) = std::mem::take(&mut self.0) else { return None };
        let (_, (head, tail)) = link.open();
        self.0 = tail;
        Some(head)
    }
}

impl<T: Clone, S: Sharing> FusedIterator for IntoIter<T, S> {}

impl<T: Clone, S: Sharing> IntoIterator for List<T, S> {
    type Item = T;
    type IntoIter = IntoIter<T, S>;

    fn into_iter(self) -> IntoIter<T, S> {
        IntoIter(self)
    }
}

impl<T, S: Sharing> FromIterator<T> for List<T, S> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T, S: Sharing> From<Vec<T>> for List<T, S> {
    fn from(items: Vec<T>) -> Self {
        List::of_reversible(items.into_iter())
    }
}

impl<T, S: Sharing, const N: usize> From<[T; N]> for List<T, S> {
    fn from(items: [T; N]) -> Self {
        List::of_reversible(items.into_iter())
    }
}

impl<T: Clone, S: Sharing> From<&[T]> for List<T, S> {
    fn from(items: &[T]) -> Self {
        List::of_reversible(items.iter().cloned())
    }
}

impl<T, S: Sharing> From<&List<T, S>> for List<T, S> {
    fn from(list: &List<T, S>) -> Self {
        list.clone()
    }
}

impl<T: Clone, S: Sharing> From<List<T, S>> for Vec<T> {
    fn from(list: List<T, S>) -> Self {
        list.into_iter().collect()
    }
}

impl<T: fmt::Debug, S: Sharing> fmt::Debug for List<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        stack::guard(|| f.debug_list().entries(self).finish())
    }
}

impl<T: fmt::Debug, S: Sharing> fmt::Debug for Link<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

impl<T: fmt::Debug, S: Sharing> fmt::Debug for Iter<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Iter").field(self.0).finish()
    }
}

impl<T: fmt::Debug, S: Sharing> fmt::Debug for IntoIter<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IntoIter").field(&self.0).finish()
    }
}

impl<T: PartialEq, S: Sharing> PartialEq for List<T, S> {
    fn eq(&self, other: &Self) -> bool {
        stack::guard(|| self.iter().eq(other))
    }
}

impl<T: Eq, S: Sharing> Eq for List<T, S> {}

impl<T: PartialOrd, S: Sharing> PartialOrd for List<T, S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        stack::guard(|| self.iter().partial_cmp(other))
    }
}

impl<T: Ord, S: Sharing> Ord for List<T, S> {
    fn cmp(&self, other: &Self) -> Ordering {
        stack::guard(|| self.iter().cmp(other))
    }
}

impl<T: Hash, S: Sharing> Hash for List<T, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        stack::guard(|| self.iter().inspect(|item| item.hash(state)).count()).hash(state);
    }
}

/// Wraps or unwraps each item of a list of witnesses.
pub fn map_list<T: Clone, U, S: Sharing>(list: List<T, S>, each: impl FnMut(T) -> U) -> List<U, S> {
    list.into_iter().map(each).collect()
}
