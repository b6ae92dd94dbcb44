use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// One number of any column, without loss. Only those of the same variant compare by value.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub enum Scalar {
    /// From a column of `f64` or `f32`.
    Float(f64),
    /// From any other column.
    Integer(i128),
}

impl Scalar {
    /// The nearest `f64`.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Float(number) => number,
            // Converting from 128 bits is a call into the runtime, and from 64 bits one instruction.
            Self::Integer(number) => i64::try_from(number).map_or_else(|_| number as f64, |narrow| narrow as f64),
        }
    }

    pub(crate) fn lesser(self, other: Self) -> Self {
        least(self, other)
    }

    pub(crate) fn greater(self, other: Self) -> Self {
        greatest(self, other)
    }

    /// Compares by value, without rounding either number.
    #[inline]
    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Some(a.cmp(&b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(&b),
            (Self::Integer(a), Self::Float(b)) => {
                Some(self.to_f64().partial_cmp(&b)?.then_with(|| a.cmp(&(b as i128))))
            }
            (Self::Float(_), Self::Integer(_)) => other.compare(self).map(Ordering::reverse),
        }
    }
}

pub(super) fn least<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

pub(super) fn greatest<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// The outermost of `first` and the `numbers`, by [`least`] or [`greatest`]. A NaN is passed over, unless it is `first`.
///
/// Independent lanes let it vectorise. Looking for both ends in one loop gives far slower code than two calls do.
#[inline(always)]
pub(super) fn outermost_of<T: Copy>(first: T, numbers: &[T], pick: impl Fn(T, T) -> T) -> T {
    const LANES: usize = 16;
    let mut lanes = [first; LANES];
    let (groups, rest) = numbers.as_chunks::<LANES>();
    for group in groups {
        for lane in 0..LANES {
            lanes[lane] = pick(group[lane], lanes[lane]);
        }
    }
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            lanes[lane] = pick(lanes[lane + half], lanes[lane]);
        }
    }
    rest.iter().fold(lanes[0], |outermost, &number| pick(number, outermost))
}
