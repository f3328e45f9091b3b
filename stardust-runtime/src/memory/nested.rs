//! Stand-ins for the two kinds of ML datatype that Rust does not allow as written.

use super::stack;
use std::any::Any;
use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;

/// The field of a variant that cannot be built, and that mentions type parameters which no other variant does.
pub type Unused<T> = (Infallible, PhantomData<fn() -> T>);

/// The fields of a constructor that mentions its own datatype at larger arguments, as `('a * 'a) t` does in `'a t`.
/// It dereferences to them.
///
/// Dropping, comparing or printing such a type would make rustc instantiate code without end. Here that code is
/// reached through a table, which is made only for the types of the values that are built.
pub struct Nested<T> {
    /// Empty only while it is being dropped.
    value: Option<Rc<dyn Contents>>,
    holds: PhantomData<fn(T) -> T>,
}

trait Contents: Any + fmt::Debug {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Any + fmt::Debug + PartialEq> Contents for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl<T> Nested<T> {
    /// Shares the fields.
    pub fn new(value: T) -> Self
    where
        T: Any + fmt::Debug + PartialEq,
    {
        Nested { value: Some(Rc::new(value)), holds: PhantomData }
    }

    fn contents(&self) -> &dyn Contents {
        self.value.as_deref().expect("it has not been dropped")
    }
}

impl<T: 'static> Deref for Nested<T> {
    type Target = T;

    fn deref(&self) -> &T {
        <dyn Any>::downcast_ref(self.contents()).expect("`new` put a `T` in")
    }
}

impl<T> Clone for Nested<T> {
    fn clone(&self) -> Self {
        Nested { value: self.value.clone(), holds: PhantomData }
    }
}

impl<T> Drop for Nested<T> {
    fn drop(&mut self) {
        stack::guard(|| self.value = None);
    }
}

impl<T> PartialEq for Nested<T> {
    fn eq(&self, other: &Self) -> bool {
        stack::guard(|| self.contents().equals(other.contents()))
    }
}

impl<T> fmt::Debug for Nested<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        stack::guard(|| self.contents().fmt(f))
    }
}
