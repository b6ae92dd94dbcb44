//! Eight `f32` with arithmetic operators. A plain `f32` on the right stands for eight of it.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Sub};

use bytemuck::{TransparentWrapper, cast, cast_slice};

use super::{Vector, WIDTH};

#[derive(Clone, Copy, TransparentWrapper)]
#[repr(transparent)]
pub(crate) struct Floats<V>(pub(crate) V);

impl<V: Vector> From<f32> for Floats<V> {
    #[inline(always)]
    fn from(value: f32) -> Self {
        Self(V::splat(cast(value)))
    }
}

impl<V: Vector> From<[f32; WIDTH]> for Floats<V> {
    #[inline(always)]
    fn from(values: [f32; WIDTH]) -> Self {
        Self(V::load(&cast(values)))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident: $operation:ident,)*) => {$(
        impl<V: Vector, Other: Into<Self>> $operator<Other> for Floats<V> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Other) -> Self {
                Self(self.0.$operation(other.into().0))
            }
        }
    )*};
}

operators!(Add add: add_f32, Sub sub: sub_f32, Mul mul: mul_f32, Div div: div_f32,);

impl<V: Vector> Floats<V> {
    #[inline(always)]
    pub(crate) fn new(values: impl Into<Self>) -> Self {
        values.into()
    }

    #[inline(always)]
    pub(crate) fn lanes(self) -> [f32; WIDTH] {
        cast(self.0.row())
    }

    #[inline(always)]
    pub(crate) fn flatten(all: &[Self]) -> &[f32] {
        cast_slice(Self::peel_slice(all))
    }

    /// `floor` for NaN.
    #[inline(always)]
    pub(crate) fn at_least(self, floor: f32) -> Self {
        Self(self.0.greater_f32(Self::new(floor).0))
    }

    #[inline(always)]
    pub(crate) fn at_most(self, ceiling: f32) -> Self {
        Self(self.0.lesser_f32(Self::new(ceiling).0))
    }

    #[inline(always)]
    pub(crate) fn within(self, size: f32) -> Self {
        self.at_least(-size).at_most(size)
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        self.masked(V::splat(i32::MAX))
    }

    /// Zero outside `mask`.
    #[inline(always)]
    pub(crate) fn masked(self, mask: V) -> Self {
        Self(self.0.and(mask))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0.sqrt_f32())
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f32 {
        self.0.sum_f32()
    }

    /// Of positive numbers, to about four digits.
    #[inline(always)]
    pub(crate) fn log2(self) -> Self {
        let exponent = self.0.sub(Self::new(FRAC_1_SQRT_2).0).shr_signed(V::splat(23));
        let near_one = Self(self.0.sub(exponent.shl_by(23)));
        let ratio = (near_one - 1.0) / (near_one + 1.0);
        Self(exponent.to_f32()) + ratio * (ratio * ratio * 0.98 + 2.0 * LOG2_E)
    }

    /// 2 to these powers, which are held within ±20, to about four digits.
    #[inline(always)]
    pub(crate) fn exp2(self) -> Self {
        const ROUNDER: f32 = (3 << 22) as f32;
        let power = self.within(20.0);
        let whole = power + ROUNDER;
        let part = power - (whole - ROUNDER);
        let near_one = (part * LN_2 + 1.0) + part * part * (part * 0.055_9 + 0.242_2);
        Self(near_one.0.add(whole.0.shl_by(23)))
    }
}
