//! The primitives that can fail, returning their faults.

use super::Room;
use crate::exception::Fault;
use crate::memory::buffer::MAX_LENGTH;
use crate::memory::node::Sharing;
use crate::memory::slot::Slot;
use crate::{Str, generic::List};

/// Not `ok_or`, which an unoptimised build would call for each operation.
macro_rules! or {
    ($option:expr, $fault:ident) => {
        match $option {
            Some(value) => Ok(value),
            None => Err(Fault::$fault),
        }
    };
}

#[inline(always)]
pub fn add(a: i64, b: i64) -> Result<i64, Fault> {
    or!(a.checked_add(b), Overflow)
}

#[inline(always)]
pub fn subtract(a: i64, b: i64) -> Result<i64, Fault> {
    or!(a.checked_sub(b), Overflow)
}

#[inline(always)]
pub fn multiply(a: i64, b: i64) -> Result<i64, Fault> {
    or!(a.checked_mul(b), Overflow)
}

#[inline(always)]
pub fn negate(a: i64) -> Result<i64, Fault> {
    or!(a.checked_neg(), Overflow)
}

#[inline(always)]
pub fn abs(a: i64) -> Result<i64, Fault> {
    or!(a.checked_abs(), Overflow)
}

/// Rounds down.
#[inline]
pub fn div(a: i64, b: i64) -> Result<i64, Fault> {
    let quotient = quot(a, b)?;
    Ok(quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)))
}

/// Has the sign of the divisor.
#[inline]
pub fn modulo(a: i64, b: i64) -> Result<i64, Fault> {
    let remainder = rem(a, b)?;
    Ok(if remainder != 0 && (remainder < 0) != (b < 0) { remainder + b } else { remainder })
}

#[inline]
pub fn quot(a: i64, b: i64) -> Result<i64, Fault> {
    if b == 0 { Err(Fault::Div) } else { or!(a.checked_div(b), Overflow) }
}

#[inline]
pub fn rem(a: i64, b: i64) -> Result<i64, Fault> {
    if b == 0 { Err(Fault::Div) } else { Ok(a.wrapping_rem(b)) }
}

#[inline]
pub fn floor(x: f64) -> Result<i64, Fault> {
    whole(x.floor())
}

#[inline]
pub fn ceil(x: f64) -> Result<i64, Fault> {
    whole(x.ceil())
}

#[inline]
pub fn round(x: f64) -> Result<i64, Fault> {
    whole(x.round_ties_even())
}

#[inline]
pub fn trunc(x: f64) -> Result<i64, Fault> {
    whole(x.trunc())
}

#[inline]
fn whole(x: f64) -> Result<i64, Fault> {
    const LEAST: f64 = i64::MIN as f64;
    if (LEAST..-LEAST).contains(&x) {
        Ok(x as i64)
    } else {
        Err(if x.is_nan() { Fault::Domain } else { Fault::Overflow })
    }
}

#[inline]
pub fn chr(code: i64) -> Result<u8, Fault> {
    u8::try_from(code).map_err(|_| Fault::Chr)
}

/// An element of an array, a vector or a string.
#[inline(always)]
pub fn at<T>(items: &[T], index: i64) -> Result<&T, Fault> {
    if (index as u64) < items.len() as u64 { Ok(&items[index as usize]) } else { Err(Fault::Subscript) }
}

#[inline(always)]
pub fn update<T: 'static>(slots: &[Slot<T>], index: i64, value: T) -> Result<(), Fault> {
    at(slots, index)?.set(value);
    Ok(())
}

/// `^`, where the first string is not needed again.
pub fn append(first: Str, second: &[u8]) -> Result<Str, Fault> {
    first.append(second)
}

/// `^`
pub fn join(first: &[u8], second: &[u8]) -> Result<Str, Fault> {
    Str::join(&[first, second])
}

pub fn concat<S: Sharing>(parts: &List<Str, S>) -> Result<Str, Fault> {
    Str::join(&parts.iter().map(Str::as_bytes).collect::<Vec<_>>())
}

pub fn substring(text: &[u8], start: i64, length: i64) -> Result<Str, Fault> {
    let part = || text.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(length).ok()?);
    or!(part().map(Str::from), Subscript)
}

pub fn reserve<T, F>(length: i64, filler: F) -> Result<Room<T, F>, Fault> {
    let length = or!(usize::try_from(length).ok().filter(|&length| length as u64 <= MAX_LENGTH), Size)?;
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| Fault::Size)?;
    Ok(Room { items, length, filler })
}
