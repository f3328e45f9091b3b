//! What each block's `Exn` enum is built from.

use crate::memory::node::Node;
use std::any::Any;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

/// The exceptions that the basis raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    Div,
    Subscript,
    Size,
    Empty,
    Option,
    Chr,
    Domain,
}

/// Turns an exception that nothing handles into a panic.
#[cold]
#[inline(never)]
#[track_caller]
pub fn uncaught(exception: impl fmt::Debug) -> ! {
    panic!("uncaught exception {exception:?}")
}

/// Tells apart the evaluations of a local `exception` declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(u64);

impl Tag {
    #[inline]
    pub fn fresh() -> Tag {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Tag(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A value of a local exception. Only code that holds the tag can make one that a handler will match, or read it.
#[derive(Clone)]
pub struct Generated<P> {
    tag: Tag,
    payload: P,
}

impl<P> Generated<P> {
    #[inline]
    pub fn new(tag: Tag, payload: P) -> Self {
        Generated { tag, payload }
    }

    #[inline]
    pub fn has(&self, tag: Tag) -> bool {
        self.tag == tag
    }

    #[inline]
    pub fn payload(&self, tag: Tag) -> P
    where
        P: Clone,
    {
        assert!(self.has(tag), "stardust: the payload of another exception was asked for");
        self.payload.clone()
    }
}

impl<P> fmt::Debug for Generated<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl<P> PartialEq for Generated<P> {
    fn eq(&self, other: &Self) -> bool {
        self.tag == other.tag
    }
}

/// The payload of a local exception whose type mentions a type variable, which `Exn` cannot name.
#[derive(Clone)]
pub struct Erased(Node<Box<dyn Any>>);

impl Erased {
    pub fn new<T: Any>(payload: T) -> Erased {
        Erased(Node::new(Box::new(payload)))
    }

    /// The tag has told the type.
    pub fn get<T: Any + Clone>(&self) -> T {
        self.0.downcast_ref::<T>().expect("one tag goes with one type").clone()
    }
}
