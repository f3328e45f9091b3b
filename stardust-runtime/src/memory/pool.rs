//! Small blocks of memory, with a short list of freed ones on each thread.
//!
//! ML frees a cell about as often as it makes one, and taking a block from a list is several times quicker than
//! `malloc`. Each block comes from the global allocator on its own, so any thread may free it. Debug builds keep no
//! list, which lets memory checkers see every block.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::NonNull;

const WORD: usize = 8;
const CLASSES: usize = 12;
/// How many freed blocks of one size a thread keeps.
const KEPT: usize = 4096;

/// The free blocks of one size. Each holds the address of the next.
struct Class {
    first: Cell<Option<NonNull<u8>>>,
    room: Cell<usize>,
}

thread_local! {
    static FREE: [Class; CLASSES] =
        const { [const { Class { first: Cell::new(None), room: Cell::new(0) } }; CLASSES] };
    /// The lists have room only while this exists to empty them when the thread ends.
    static KEEPER: Keeper = Keeper::start();
}

/// A block for a `T`, which must not be zero-sized.
#[inline(always)]
pub fn allocate<T>() -> NonNull<T> {
    let Some(class) = class_of::<T>() else { return fresh(Layout::new::<T>()).cast() };
    let list = list_of(class);
    match list.first.get() {
        Some(block) => {
            // SAFETY: `release` wrote the next address at the start of every block on the list.
            list.first.set(unsafe { block.cast().read() });
            list.room.set(list.room.get() + 1);
            block.cast()
        }
        None => fresh(layout_of(class)).cast(),
    }
}

/// Frees a block without dropping what is in it.
///
/// # Safety
/// The block is from `allocate`, for a type with the layout of `T`, and is not used again.
#[inline(always)]
pub unsafe fn release<T>(block: NonNull<T>) {
    // SAFETY: the block is ours now. It has the layout of its class, or of `T` if it has none, and so at least a word.
    unsafe {
        let Some(class) = class_of::<T>() else { return alloc::dealloc(block.as_ptr().cast(), Layout::new::<T>()) };
        let list = list_of(class);
        match list.room.get().checked_sub(1) {
            Some(room) => {
                block.cast().write(list.first.replace(Some(block.cast())));
                list.room.set(room);
            }
            None => give_back(block.cast(), class),
        }
    }
}

/// Work done inside `LocalKey::with` is often left out of line, so only the address is taken there.
#[inline(always)]
fn list_of(class: usize) -> &'static Class {
    // SAFETY: `FREE` has no destructor, so it lasts as long as the thread, which a `&Class` cannot leave.
    unsafe { &(*FREE.with(std::ptr::from_ref))[class] }
}

#[inline(always)]
const fn class_of<T>() -> Option<usize> {
    const {
        assert!(size_of::<T>() > 0);
        let class = (size_of::<T>() - 1) / WORD;
        if class < CLASSES && align_of::<T>() <= WORD && !cfg!(debug_assertions) { Some(class) } else { None }
    }
}

#[inline]
fn layout_of(class: usize) -> Layout {
    Layout::from_size_align((class + 1) * WORD, WORD).expect("every class is small")
}

#[cold]
#[inline(never)]
fn fresh(layout: Layout) -> NonNull<u8> {
    // SAFETY: `class_of` has asserted that the size is not zero.
    NonNull::new(unsafe { alloc::alloc(layout) }).unwrap_or_else(|| alloc::handle_alloc_error(layout))
}

/// # Safety
/// The block is of that class, and is not used again.
#[cold]
#[inline(never)]
unsafe fn give_back(block: NonNull<u8>, class: usize) {
    // This fails only once the thread is ending, when the lists must stay shut.
    let _ = KEEPER.try_with(|_| ());
    // SAFETY: as the caller promises.
    unsafe { alloc::dealloc(block.as_ptr(), layout_of(class)) }
}

struct Keeper;

impl Keeper {
    fn start() -> Keeper {
        FREE.with(|free| free.iter().for_each(|class| class.room.set(KEPT)));
        Keeper
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        FREE.with(|free| {
            for (class, list) in free.iter().enumerate() {
                list.room.set(0);
                while let Some(block) = list.first.get() {
                    // SAFETY: the list owns its blocks, and each starts with the address of the next.
                    unsafe {
                        list.first.set(block.cast().read());
                        alloc::dealloc(block.as_ptr(), layout_of(class));
                    }
                }
            }
        });
    }
}
