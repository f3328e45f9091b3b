//! The primitives without their checks, for where the checker has shown that they cannot fail.

use crate::memory::slot::Slot;

#[inline(always)]
pub fn add(a: i64, b: i64) -> i64 {
    a.wrapping_add(b)
}

#[inline(always)]
pub fn subtract(a: i64, b: i64) -> i64 {
    a.wrapping_sub(b)
}

#[inline(always)]
pub fn multiply(a: i64, b: i64) -> i64 {
    a.wrapping_mul(b)
}

#[inline(always)]
pub fn negate(a: i64) -> i64 {
    a.wrapping_neg()
}

#[inline(always)]
pub fn abs(a: i64) -> i64 {
    a.wrapping_abs()
}

/// The divisor is positive, here and in the next three.
#[inline(always)]
pub fn div(a: i64, b: i64) -> i64 {
    // Flipping the bits of a negative dividend makes an unsigned division round down, with no branch.
    let sign = a >> 63;
    sign ^ ((sign ^ a) as u64 / b as u64) as i64
}

#[inline(always)]
pub fn modulo(a: i64, b: i64) -> i64 {
    // A branch that is nearly always predicted is quicker than correcting the sign.
    if a < 0 {
        std::hint::cold_path();
        return b - 1 - (!a as u64 % b as u64) as i64;
    }
    (a as u64 % b as u64) as i64
}

#[inline(always)]
pub fn quot(a: i64, b: i64) -> i64 {
    a.wrapping_div(b)
}

#[inline(always)]
pub fn rem(a: i64, b: i64) -> i64 {
    a.wrapping_rem(b)
}

/// # Safety
/// `0 <= index < items.len()`.
#[inline(always)]
pub unsafe fn at<T>(items: &[T], index: i64) -> &T {
    // SAFETY: as the caller promises.
    unsafe { items.get_unchecked(index as usize) }
}

/// # Safety
/// `0 <= index < slots.len()`.
#[inline(always)]
pub unsafe fn update<T: 'static>(slots: &[Slot<T>], index: i64, value: T) {
    // SAFETY: as the caller promises.
    unsafe { at(slots, index) }.set(value);
}

/// # Safety
/// It is never called.
#[inline(always)]
pub unsafe fn dead() -> ! {
    // SAFETY: as the caller promises.
    unsafe { std::hint::unreachable_unchecked() }
}
