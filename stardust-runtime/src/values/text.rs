//! `string`

use crate::exception::Fault;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::Arc;

/// An immutable string of bytes, which need not be UTF-8. It dereferences to them, and threads can share it.
///
/// ```
/// # use stardust_runtime::Str;
/// let name = Str::from("Ada");
/// assert_eq!(name, "Ada");
/// assert_eq!((name.len(), name.to_string()), (3, String::from("Ada")));
/// ```
pub struct Str {
    /// One word, so that a datatype that holds a string still fits two registers. It is a `&'static &'static [u8]`
    /// with its lowest bit set, or else an `Arc<Vec<u8>>`.
    word: NonNull<u8>,
}

impl Str {
    #[doc(hidden)]
    #[inline(always)]
    pub const fn literal(bytes: &'static &'static [u8]) -> Str {
        // SAFETY: the address is inside the reference, which is wider than a byte.
        Str { word: unsafe { NonNull::from_ref(bytes).cast::<u8>().add(1) } }
    }

    /// The bytes.
    #[inline(always)]
    pub fn as_bytes(&self) -> &[u8] {
        // SAFETY: the word is as its field says, and the `Arc` lives while `self` does.
        unsafe {
            match self.shared() {
                Some(shared) => &*shared,
                None => self.word.sub(1).cast::<&'static [u8]>().read(),
            }
        }
    }

    /// The text, if it is UTF-8.
    pub fn to_str(&self) -> Result<&str, std::str::Utf8Error> {
        str::from_utf8(self)
    }

    /// The text, with U+FFFD for what is not UTF-8.
    pub fn to_string_lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self)
    }

    /// Adds to the end, in place if nothing else holds the string, so that building one in a loop takes linear time.
    pub(crate) fn append(self, more: &[u8]) -> Result<Str, Fault> {
        let Some(shared) = self.shared() else { return Str::join(&[&self, more]) };
        std::mem::forget(self);
        // SAFETY: this takes over the share of `self`, which has been forgotten.
        let mut shared = unsafe { Arc::from_raw(shared) };
        let Some(bytes) = Arc::get_mut(&mut shared) else { return Str::join(&[&shared, more]) };
        bytes.try_reserve(more.len()).map_err(|_| Fault::Size)?;
        bytes.extend_from_slice(more);
        Ok(Str::of_shared(shared))
    }

    pub(crate) fn join(parts: &[&[u8]]) -> Result<Str, Fault> {
        let length = parts.iter().try_fold(0_usize, |sum, part| sum.checked_add(part.len())).ok_or(Fault::Size)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length).map_err(|_| Fault::Size)?;
        parts.iter().for_each(|part| bytes.extend_from_slice(part));
        Ok(bytes.into())
    }

    fn of_shared(bytes: Arc<Vec<u8>>) -> Str {
        Str { word: NonNull::new(Arc::into_raw(bytes).cast_mut().cast()).expect("an `Arc` is not null") }
    }

    #[inline(always)]
    fn shared(&self) -> Option<*const Vec<u8>> {
        (self.word.addr().get() & 1 == 0).then_some(self.word.as_ptr().cast_const().cast())
    }
}

// SAFETY: both things that the word can be are `Send` and `Sync`.
unsafe impl Send for Str {}
// SAFETY: likewise.
unsafe impl Sync for Str {}

impl Clone for Str {
    #[inline(always)]
    fn clone(&self) -> Str {
        if let Some(shared) = self.shared() {
            // SAFETY: the pointer is from `Arc::into_raw`, and `self` holds a share.
            unsafe { Arc::increment_strong_count(shared) }
        }
        Str { word: self.word }
    }
}

impl Drop for Str {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(shared) = self.shared() {
            // SAFETY: the pointer is from `Arc::into_raw`, and this gives up the share of `self`.
            unsafe { Arc::decrement_strong_count(shared) }
        }
    }
}

impl Deref for Str {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl AsRef<[u8]> for Str {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl std::borrow::Borrow<[u8]> for Str {
    fn borrow(&self) -> &[u8] {
        self
    }
}

impl TryFrom<Str> for String {
    type Error = std::string::FromUtf8Error;

    fn try_from(text: Str) -> Result<String, Self::Error> {
        String::from_utf8(text.into())
    }
}

impl Default for Str {
    fn default() -> Str {
        Str::literal(&(b"" as &[u8]))
    }
}

impl From<Vec<u8>> for Str {
    fn from(bytes: Vec<u8>) -> Str {
        Str::of_shared(Arc::new(bytes))
    }
}

impl From<&[u8]> for Str {
    fn from(bytes: &[u8]) -> Str {
        bytes.to_vec().into()
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Str {
        text.as_bytes().into()
    }
}

impl From<String> for Str {
    fn from(text: String) -> Str {
        text.into_bytes().into()
    }
}

impl From<&String> for Str {
    fn from(text: &String) -> Str {
        text.as_bytes().into()
    }
}

impl From<&Str> for Str {
    fn from(text: &Str) -> Str {
        text.clone()
    }
}

impl From<Str> for Vec<u8> {
    fn from(text: Str) -> Vec<u8> {
        let Some(shared) = text.shared() else { return text.to_vec() };
        let _moved = ManuallyDrop::new(text);
        // SAFETY: this takes over the share of `text`, which is not dropped.
        Arc::unwrap_or_clone(unsafe { Arc::from_raw(shared) })
    }
}

/// Writes U+FFFD for what is not UTF-8.
impl fmt::Display for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_string_lossy())
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_str() {
            Ok(text) => fmt::Debug::fmt(text, f),
            Err(_) => write!(f, "\"{}\"", self.escape_ascii()),
        }
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Str) -> bool {
        self.word == other.word || crate::ops::same_bytes(self, other)
    }
}

impl Eq for Str {}

macro_rules! compare_with {
    ($($text:ty),*) => {$(
        impl PartialEq<$text> for Str {
            fn eq(&self, other: &$text) -> bool {
                self.as_bytes() == other.as_bytes()
            }
        }

        impl PartialEq<Str> for $text {
            fn eq(&self, other: &Str) -> bool {
                other == self
            }
        }
    )*};
}

compare_with!(str, &str, String);

impl PartialOrd for Str {
    fn partial_cmp(&self, other: &Str) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Str {
    fn cmp(&self, other: &Str) -> Ordering {
        self.as_bytes().cmp(other)
    }
}

impl Hash for Str {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}
