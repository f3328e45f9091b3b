//! Tells a stage that recurses on something other than the syntax tree when to stop.

use std::cell::Cell;

thread_local! {
    /// Where the thread's stack started, and how much of it may be used.
    static ALLOWANCE: Cell<(usize, usize)> = const { Cell::new((0, usize::MAX)) };
}

/// Notes that this thread has `bytes` of stack left. Half is kept for the work that does not ask [`is_low`].
pub fn allow(bytes: usize) {
    ALLOWANCE.set((position(), bytes / 2));
}

pub fn is_low() -> bool {
    let (start, allowed) = ALLOWANCE.get();
    position().abs_diff(start) > allowed
}

fn position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_low_after_half_has_been_used() {
        fn descend() -> usize {
            let frame = std::hint::black_box([1_u8; 1 << 12]);
            if is_low() { 0 } else { descend() + usize::from(frame[0]) }
        }
        allow(1 << 19);
        assert!((8..=64).contains(&descend()));
        assert!(!is_low());
    }
}
