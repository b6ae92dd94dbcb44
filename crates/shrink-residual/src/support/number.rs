//! The types of value that the codec takes, and what it needs to know of each.

use super::simd;
use crate::Bound;

pub(crate) trait Number: bytemuck::Pod + Default + PartialOrd + std::fmt::Debug + Send + Sync {
    /// The type that the encoder works in. Narrow integers are widened, so that it is compiled four times and not ten.
    type Wide: Number;

    const IS_FLOAT: bool;
    /// The distance from 1 to the next float; 0 for integers.
    const EPSILON: f64;
    /// What a missing row decodes to.
    const BLANK: Self;

    fn to_f64(self) -> f64;

    #[inline(always)]
    fn widen(self) -> Self::Wide {
        Self::Wide::from_ordinal(self.ordinal())
    }

    /// The nearest finite value; integers round ties to even.
    fn nearest(value: f64) -> Self;

    /// A one-to-one map that keeps order. Floats count in units of the last place, with -0.0 just under 0.0.
    fn ordinal(self) -> i64;

    /// The inverse of `ordinal`. Integers stop at their type's edge.
    fn from_ordinal(ordinal: i64) -> Self;

    /// The error as the user would measure it, for finite values. For integers it is never rounded down.
    fn distance(self, other: Self) -> f64;

    /// Whether `decoded` may stand for this finite value.
    #[inline(always)]
    fn is_met_by(self, decoded: Self, bound: Bound) -> bool {
        if bound.is_exact() { self.ordinal() == decoded.ordinal() } else { self.distance(decoded) <= bound.get() }
    }
}

macro_rules! float {
    ($($type:ty as $signed:ty),*) => {$(
        impl Number for $type {
            type Wide = Self;

            const IS_FLOAT: bool = true;
            const EPSILON: f64 = <$type>::EPSILON as f64;
            // Spelled out, since the bits of `NAN` are not promised.
            const BLANK: Self = Self::from_bits(Self::INFINITY.to_bits() | 1 << (Self::MANTISSA_DIGITS - 2));

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                lesser(greater(value, Self::MIN.into()), Self::MAX.into()) as Self
            }

            #[inline(always)]
            fn ordinal(self) -> i64 {
                let bits = self.to_bits() as $signed;
                (if bits < 0 { bits ^ <$signed>::MAX } else { bits }).into()
            }

            #[inline(always)]
            fn from_ordinal(ordinal: i64) -> Self {
                let ordinal = ordinal as $signed;
                Self::from_bits((if ordinal < 0 { ordinal ^ <$signed>::MAX } else { ordinal }) as _)
            }

            #[inline(always)]
            fn distance(self, other: Self) -> f64 {
                (self.to_f64() - other.to_f64()).abs()
            }
        }
    )*};
}

macro_rules! integer {
    ($($type:ty as $wide:ty: $bias:expr),*) => {$(
        impl Number for $type {
            type Wide = $wide;

            const IS_FLOAT: bool = false;
            const EPSILON: f64 = 0.0;
            const BLANK: Self = 0;

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                value.round_ties_even() as Self
            }

            #[inline(always)]
            fn ordinal(self) -> i64 {
                self as i64 ^ $bias
            }

            #[inline(always)]
            fn from_ordinal(ordinal: i64) -> Self {
                (ordinal.clamp(Self::MIN.ordinal(), Self::MAX.ordinal()) ^ $bias) as Self
            }

            #[inline(always)]
            fn distance(self, other: Self) -> f64 {
                let exact = u64::from(self.abs_diff(other));
                let rounded = exact as f64;
                if exact >> 53 != 0 && (rounded as u64) < exact { rounded.next_up() } else { rounded }
            }
        }
    )*};
}

float!(f64 as i64, f32 as i32);
integer!(i8 as i64: 0, i16 as i64: 0, i32 as i64: 0, i64 as i64: 0);
integer!(u8 as i64: 0, u16 as i64: 0, u32 as i64: 0, u64 as u64: i64::MIN);

/// `a` if it is less than `b`, else `b`. Unlike `f64::min`, this is one vector instruction.
#[inline(always)]
pub(crate) fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// `a` if it is greater than `b`, else `b`.
#[inline(always)]
pub(crate) fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// Added to a float under 2⁵¹ in size, this leaves the nearest integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Rounds ties to even, for sizes under 2⁵¹. Unlike a cast, it vectorises.
#[inline(always)]
pub(crate) fn nearest_integer(value: f64) -> i64 {
    ((value + ROUNDER).to_bits() as i64).wrapping_sub(ROUNDER.to_bits() as i64)
}

/// The inverse of `nearest_integer`.
#[inline(always)]
pub(crate) fn small_to_f64(integer: i64) -> f64 {
    f64::from_bits(integer.wrapping_add(ROUNDER.to_bits() as i64) as u64) - ROUNDER
}

#[inline(always)]
pub(crate) fn bit_length(value: u64) -> u32 {
    64 - value.leading_zeros()
}

pub(crate) fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while a != 0 {
        (a, b) = (b % a, a);
    }
    b
}

/// The largest step with which all `values` lie on a grid through `anchor`; zero if they all equal it.
pub(crate) fn common_step(values: impl Iterator<Item = i64>, anchor: i64) -> u64 {
    let mut step = 0;
    for value in values {
        step = greatest_common_divisor(step, value.abs_diff(anchor));
        if step == 1 {
            break;
        }
    }
    step
}

/// The sum of each of `values` less the one in `others`, added in the same order on every machine.
pub(crate) fn sum_of_differences<T: Number>(values: &[T], others: &[T]) -> f64 {
    const LANES: usize = 16;
    let (groups, rest) = values.as_chunks::<LANES>();
    let (other_groups, other_rest) = others.as_chunks::<LANES>();
    simd::widest(
        #[inline(always)]
        move || {
            let mut sums = [0.0; LANES];
            for (group, other) in groups.iter().zip(other_groups) {
                for lane in 0..LANES {
                    sums[lane] += difference(group[lane], other[lane]);
                }
            }
            let sum = sums.iter().sum();
            rest.iter().zip(other_rest).fold(sum, |sum, (&value, &other)| sum + difference(value, other))
        },
    )
}

#[inline(always)]
pub(crate) fn difference<T: Number>(value: T, other: T) -> f64 {
    if T::IS_FLOAT || size_of::<T>() < 8 {
        value.to_f64() - other.to_f64()
    } else if value < other {
        -value.distance(other)
    } else {
        value.distance(other)
    }
}
