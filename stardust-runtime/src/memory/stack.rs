//! Deep recursion on a small thread.
//!
//! Every cycle of calls compares the stack pointer with a limit. Below the limit, it goes on in a new segment.

use std::cell::Cell;

/// The least that a frame may count on between two checks.
const RESERVE: usize = 192 << 10;
/// The limit stands up to this far above the reserve. See [`lower_limit`].
const SLACK: usize = 256 << 10;
const STEP: usize = 2 << 10;
const SEGMENT: usize = 8 << 20;
/// Endless recursion panics here, at 8 GiB, before it takes all the machine's memory.
const MOST_SEGMENTS: usize = 1024;

thread_local! {
    /// It starts above every address, so that the first check on a thread measures the stack.
    static LIMIT: Cell<usize> = const { Cell::new(usize::MAX) };
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
}

/// Whether the caller must go on through [`grow`].
#[inline(always)]
pub fn stack_is_low() -> bool {
    here() < LIMIT.get()
}

/// Runs `work` with enough stack.
#[inline(always)]
pub fn guard<R>(work: impl FnOnce() -> R) -> R {
    if stack_is_low() { grow(work) } else { work() }
}

/// Calls a function value, which may be one link of a long chain.
#[inline(always)]
pub fn call<A, R>(function: &dyn Fn(A) -> R, argument: A) -> R {
    if stack_is_low() { grow(move || function(argument)) } else { function(argument) }
}

/// The function, with a check of the stack at each call.
#[inline(always)]
pub fn guarded<A, R>(function: &dyn Fn(A) -> R) -> impl Fn(A) -> R + Copy {
    move |argument| call(function, argument)
}

/// Runs `work` where [`stack_is_low`] is false.
#[cold]
#[inline(never)]
pub fn grow<R>(work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    run_with_room(&mut || result = work.take().map(|work| work()));
    result.expect("the work runs once")
}

fn run_with_room(work: &mut dyn FnMut()) {
    if stacker::remaining_stack().is_some_and(|left| left > RESERVE + SLACK + STEP) {
        LIMIT.set(floor() + SLACK);
        return work();
    }
    assert!(SEGMENTS.get() < MOST_SEGMENTS, "stardust: recursion has used 8 GiB of stack");
    SEGMENTS.set(SEGMENTS.get() + 1);
    let _leaving = Leaving { limit: LIMIT.get() };
    stacker::grow(SEGMENT, || {
        LIMIT.set(here().saturating_sub(SEGMENT) + RESERVE + SLACK);
        work();
    });
}

/// Puts the old segment's limit back, after a panic too.
struct Leaving {
    limit: usize,
}

impl Drop for Leaving {
    fn drop(&mut self) {
        SEGMENTS.set(SEGMENTS.get() - 1);
        LIMIT.set(lower_limit(self.limit));
    }
}

/// A loop that sits just above the limit would map a segment for each call that it makes. So each return from a
/// segment moves the limit down a step, and from the floor it starts again at the top.
fn lower_limit(limit: usize) -> usize {
    let floor = floor();
    if (floor + STEP..=floor + SLACK + STEP).contains(&limit) { limit - STEP } else { floor + SLACK }
}

/// The lowest that the limit may be on this segment. An unknown stack counts as used up.
fn floor() -> usize {
    here().saturating_sub(stacker::remaining_stack().unwrap_or(0)) + RESERVE
}

#[inline(always)]
fn here() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
