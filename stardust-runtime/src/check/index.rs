//! The values of indices, with arithmetic that never wraps.

/// An integer, a truth value as 0 or 1, or the number that [`super::Check`] has given to a set, a bag or a term.
///
/// A result that does not fit, or a division by zero, is *unknown*. So is all that depends on it, and a condition that
/// is unknown does not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ix(pub(super) i128);

/// The integers between two ends, for an index that a value bounds but does not fix. The least and the greatest
/// `i128` stand for no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub(super) low: i128,
    high: i128,
}

macro_rules! binary {
    ($($name:ident($a:ident, $b:ident) = $result:expr;)*) => {$(
        #[inline(always)]
        pub fn $name(self, other: Ix) -> Ix {
            let (Some($a), Some($b)) = (self.known(), other.known()) else { return Ix::UNKNOWN };
            Ix::checked($result)
        }
    )*};
}

impl Ix {
    pub const UNKNOWN: Ix = Ix(i128::MIN);

    #[inline(always)]
    pub fn int(value: &i64) -> Ix {
        Ix(*value as i128)
    }

    #[inline(always)]
    pub fn bool(value: &bool) -> Ix {
        Ix(*value as i128)
    }

    #[inline(always)]
    pub fn length(length: usize) -> Ix {
        Ix(length as i128)
    }

    /// A literal beyond 64 bits, from its halves.
    pub fn wide(high: i64, low: i64) -> Ix {
        Ix::checked(Some((high as i128) << 64 | low as u64 as i128))
    }

    binary! {
        plus(a, b) = a.checked_add(b);
        minus(a, b) = a.checked_sub(b);
        times(a, b) = a.checked_mul(b);
        over(a, b) = a.checked_div(b).map(|quotient| quotient - rounds_up(a, b) as i128);
        modulo(a, b) = a.checked_rem(b).map(|rest| if rounds_up(a, b) { rest + b } else { rest });
        least(a, b) = Some(a.min(b));
        greatest(a, b) = Some(a.max(b));
        less(a, b) = Some((a < b) as i128);
        at_most(a, b) = Some((a <= b) as i128);
        equals(a, b) = Some((a == b) as i128);
    }

    #[inline(always)]
    pub fn negated(self) -> Ix {
        Ix(0).minus(self)
    }

    #[inline(always)]
    pub fn abs(self) -> Ix {
        self.greatest(self.negated())
    }

    #[inline(always)]
    pub fn and(self, other: Ix) -> Ix {
        if self.0 == 0 || other.0 == 0 { Ix(0) } else { self.least(other) }
    }

    #[inline(always)]
    pub fn or(self, other: Ix) -> Ix {
        if self.0 == 1 || other.0 == 1 { Ix(1) } else { self.greatest(other) }
    }

    #[inline(always)]
    pub fn is_false(self) -> Ix {
        self.equals(Ix(0))
    }

    #[inline(always)]
    pub fn alone(self) -> Range {
        Range { low: self.0, high: self.0 }
    }

    #[inline(always)]
    pub fn and_above(self) -> Range {
        self.known().map_or(Range::UNKNOWN, |low| Range { low, ..Range::ALL })
    }

    #[inline(always)]
    pub(super) fn known(self) -> Option<i128> {
        if self.0 == i128::MIN { None } else { Some(self.0) }
    }

    #[inline(always)]
    fn checked(value: Option<i128>) -> Ix {
        match value {
            Some(value) if value != i128::MAX && value != -i128::MAX => Ix(value),
            _ => Ix::UNKNOWN,
        }
    }
}

/// Whether Rust's quotient is one more than ML's. The divisor is not zero.
#[inline(always)]
fn rounds_up(a: i128, b: i128) -> bool {
    a % b != 0 && (a < 0) != (b < 0)
}

impl Range {
    pub const ALL: Range = Range { low: i128::MIN, high: i128::MAX };
    pub const TRUTHS: Range = Range { low: 0, high: 1 };
    const UNKNOWN: Range = Range { low: i128::MIN, high: i128::MIN };

    #[inline]
    pub fn meet(self, other: Range) -> Range {
        if self == Range::UNKNOWN || other == Range::UNKNOWN {
            return Range::UNKNOWN;
        }
        Range { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    #[inline]
    pub fn plus(self, offset: Ix) -> Range {
        let moved = |end: i128, none: i128| if end == none { Some(none) } else { Ix(end).plus(offset).known() };
        match (moved(self.low, i128::MIN), moved(self.high, i128::MAX), offset.known()) {
            (Some(low), Some(high), Some(_)) => Range { low, high },
            _ => Range::UNKNOWN,
        }
    }

    #[inline]
    pub fn negated(self) -> Range {
        if self == Range::UNKNOWN {
            return self;
        }
        let low = if self.high == i128::MAX { i128::MIN } else { -self.high };
        Range { low, high: self.low.saturating_neg() }
    }

    #[inline]
    pub fn is_inhabited(self) -> Ix {
        if self == Range::UNKNOWN { Ix::UNKNOWN } else { Ix((self.low <= self.high) as i128) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn divides_as_ml_does() {
        for (a, b, quotient, rest) in [(7, 2, 3, 1), (-7, 2, -4, 1), (7, -2, -4, -1), (-7, -2, 3, -1), (6, -2, -3, 0)] {
            assert_eq!((Ix(a).over(Ix(b)), Ix(a).modulo(Ix(b))), (Ix(quotient), Ix(rest)));
        }
        assert_eq!((Ix(1).over(Ix(0)), Ix(1).modulo(Ix(0))), (Ix::UNKNOWN, Ix::UNKNOWN));
    }

    #[test]
    fn what_overflows_is_neither_true_nor_false() {
        let large = Ix::int(&i64::MAX);
        let doubtful = large.times(large).times(large).less(Ix(0));
        assert_eq!([doubtful, doubtful.is_false(), doubtful.and(Ix(1)), doubtful.or(Ix(0))], [Ix::UNKNOWN; 4]);
        assert_eq!((doubtful.and(Ix(0)), doubtful.or(Ix(1))), (Ix(0), Ix(1)));
        assert_eq!(doubtful.alone().plus(Ix(1)).negated().meet(Range::ALL).is_inhabited(), Ix::UNKNOWN);
    }

    #[test]
    fn ranges_keep_their_open_ends() {
        let up_to_two = Ix(3).and_above().negated().plus(Ix(5));
        let holds = |n| up_to_two.meet(Ix(n).alone()).is_inhabited();
        assert_eq!([holds(i128::from(i64::MIN)), holds(2), holds(3)], [Ix(1), Ix(1), Ix(0)]);
    }
}
