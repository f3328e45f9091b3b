//! What is allocated, reused, copied and freed. Optimised builds keep freed cells, which would hide it.

#![cfg(debug_assertions)]

use stardust::{Func, List, Ref};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};

mod ml {
    stardust::stardust! {
        datatype tree = Tip | Fork of tree * int * tree

        fun insert (Tip, new) = Fork (Tip, new, Tip)
          | insert (whole as Fork (left, key, right), new) =
              if new < key then Fork (insert (left, new), key, right)
              else if new > key then Fork (left, key, insert (right, new))
              else whole
        fun rotate (Fork (Fork (a, x, b), y, c)) = Fork (a, x, Fork (b, y, c))
          | rotate other = other
        fun keys Tip = []
          | keys (Fork (left, key, right)) = keys left @ key :: keys right
        fun sum Tip = 0
          | sum (Fork (left, key, right)) = sum left + key + sum right

        fun doubledBackwards items = rev (map (fn x => 2 * x) items)
        fun checked [] = []
          | checked (x :: rest) = (if x < 0 then raise NotFound else x) :: checked rest

        fun vowels text =
          let fun from i = if i >= size text then 0 else from (i + 1) + (if String.sub (text, i) = 'a' then 1 else 0)
          in from 0 end
        fun fill (items : int array, f) =
          let fun from i = if i < Array.length items then (Array.update (items, i, f i); from (i + 1)) else ()
          in from 0 end

        fun triangle n = let val (i, sum) = (ref 0, ref 0) in while !i < n do (i := !i + 1; sum := !sum + !i); !sum end

        fun read (cell : 'a ref) = !cell
    }
}

thread_local! {
    static MADE: Cell<usize> = const { Cell::new(0) };
    static FREED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it passes each call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        MADE.set(MADE.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        FREED.set(FREED.get() + 1);
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The result, and how many blocks were allocated on the way.
fn counted<T>(work: impl FnOnce() -> T) -> (T, usize) {
    // The first check of a thread's stack may allocate.
    ml::sum(ml::Tree::fork(ml::Tree::Tip, 0, ml::Tree::Tip));
    let before = MADE.get();
    (work(), MADE.get() - before)
}

fn tree() -> ml::Tree {
    [4, 2, 6, 1, 3].into_iter().fold(ml::Tree::Tip, ml::insert)
}

#[test]
fn an_unshared_tree_is_updated_in_place() {
    let tree = tree();
    let (tree, made) = counted(|| ml::rotate(ml::insert(tree, 5)));
    assert_eq!((ml::keys(tree), made), ((1..=6).collect(), 1));
}

#[test]
fn a_shared_tree_is_left_as_it_was() {
    let old = tree();
    let (new, made) = counted(|| ml::insert(&old, 5));
    assert_eq!((ml::sum(ml::rotate(&old)), ml::sum(new), made), (16, 21, 3));
    assert_eq!(old, tree());
}

#[test]
fn list_functions_reuse_cells() {
    let items = List::from([1, 2, 3]);
    assert_eq!(counted(|| ml::doubled_backwards(items)), (List::from([6, 4, 2]), 0));
}

#[test]
fn strings_slices_and_closures_are_lent() {
    let (mut items, mut calls) = ([0; 3], 0);
    let next = |i| {
        calls += 1;
        i + calls
    };
    assert_eq!(counted(|| (ml::vowels("banana"), ml::fill(&mut items, next))), ((3, ()), 0));
    assert_eq!(items, [1, 3, 5]);
}

#[test]
fn a_ref_that_stays_put_is_not_allocated() {
    assert_eq!(counted(|| ml::triangle(4)), (10, 0));
}

#[test]
fn nothing_leaks_when_an_exception_passes() {
    counted(|| ());
    let live = || MADE.get().wrapping_sub(FREED.get());
    let before = live();
    assert_eq!(ml::checked(List::from([1, 2, -3, 4])), Err(ml::Exn::NotFound));
    drop(ml::keys(tree()));
    assert_eq!(live(), before);
}

#[test]
fn a_clone_cannot_free_the_value_that_it_is_cloning() {
    struct Meddler(RefCell<Option<Func<(), ()>>>);

    impl Clone for Meddler {
        fn clone(&self) -> Meddler {
            self.0.take().inspect(|meddle| meddle.call(()));
            Meddler(RefCell::new(None))
        }
    }

    let cell = Ref::new(Meddler(RefCell::new(None)));
    let same = cell.clone();
    cell.set(Meddler(RefCell::new(Some(Func::new(move |()| same.set(Meddler(RefCell::new(None))))))));
    assert!(crate::panic_of(|| ml::read(&cell)).contains("written from inside"));
    assert!(ml::read(&cell).0.take().is_none());
}
