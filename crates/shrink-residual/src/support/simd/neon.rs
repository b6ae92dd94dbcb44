//! NEON, as two vectors of four lanes. The module is compiled only for targets that always have these instructions.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use bytemuck::cast;

use super::shuffles::{PACK, SPREAD};
use super::{Row, Vector, WIDTH};

#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(transparent)]
pub(super) struct Neon([int32x4_t; 2]);

/// For instructions that touch registers only.
macro_rules! registers {
    ($instructions:expr) => {{
        // SAFETY: the target has NEON, as the module's comment argues, and no memory is accessed.
        unsafe { $instructions }
    }};
}

/// Applies an instruction to the low halves and to the high halves, as whichever types it takes.
macro_rules! halves {
    ($instruction:ident($($vector:expr),*)) => {
        Neon([
            cast(registers!($instruction($(cast($vector.0[0])),*))),
            cast(registers!($instruction($(cast($vector.0[1])),*))),
        ])
    };
}

macro_rules! lanewise {
    ($($name:ident: $instruction:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            halves!($instruction(self, other))
        }
    )*};
}

impl Neon {
    /// A bit for each lane of a mask.
    #[inline(always)]
    fn mask_bits(self) -> usize {
        let bits = self.and(Self::load(&[1, 2, 4, 8, 16, 32, 64, 128]));
        usize::from(registers!(vaddvq_s32(vorrq_s32(bits.0[0], bits.0[1]))) as u8)
    }

    /// NEON's shifts read only the low byte of a count, as a signed number.
    #[inline(always)]
    fn at_most_32(self) -> Self {
        let limit = Self::splat(32);
        halves!(vminq_u32(self, limit))
    }

    /// The counts with which a left shift shifts right.
    #[inline(always)]
    fn rightward(self) -> Self {
        Self::splat(0).sub(self.at_most_32())
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn dot_pairs(a: int16x8_t, b: int16x8_t) -> int32x4_t {
    vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b))
}

#[inline(always)]
fn transpose_four([a, b, c, d]: [int32x4_t; 4]) -> [int32x4_t; 4] {
    let even: [int64x2_t; 2] = cast(registers!([vtrn1q_s32(a, b), vtrn1q_s32(c, d)]));
    let odd: [int64x2_t; 2] = cast(registers!([vtrn2q_s32(a, b), vtrn2q_s32(c, d)]));
    cast(registers!([
        vtrn1q_s64(even[0], even[1]),
        vtrn1q_s64(odd[0], odd[1]),
        vtrn2q_s64(even[0], even[1]),
        vtrn2q_s64(odd[0], odd[1]),
    ]))
}

impl Vector for Neon {
    lanewise! {
        add: vaddq_s32, sub: vsubq_s32, mul: vmulq_s32, dot_pairs: dot_pairs,
        and: vandq_s32, and_not: vbicq_s32, or: vorrq_s32, xor: veorq_s32,
        min: vminq_s32, max: vmaxq_s32, equals: vceqq_s32, exceeds: vcgtq_s32,
        add_f32: vaddq_f32, sub_f32: vsubq_f32, mul_f32: vmulq_f32, div_f32: vdivq_f32,
    }

    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(cast(*row))
    }

    #[inline(always)]
    fn row(self) -> Row {
        cast(self.0)
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([registers!(vdupq_n_s32(value)); 2])
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        let counts = counts.at_most_32();
        halves!(vshlq_u32(self, counts))
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        let counts = counts.rightward();
        halves!(vshlq_u32(self, counts))
    }

    #[inline(always)]
    fn shr_signed(self, counts: Self) -> Self {
        let counts = counts.rightward();
        halves!(vshlq_s32(self, counts))
    }

    #[inline(always)]
    fn any(self) -> bool {
        registers!(vmaxvq_u32(cast(vorrq_s32(self.0[0], self.0[1])))) != 0
    }

    #[inline(always)]
    fn select(self, chosen: Self, other: Self) -> Self {
        halves!(vbslq_s32(self, chosen, other))
    }

    #[inline(always)]
    fn transpose(tile: [Self; WIDTH]) -> [Self; WIDTH] {
        let mut transposed = tile;
        for (rows, columns) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let quarter = transpose_four(std::array::from_fn(|row| tile[4 * rows + row].0[columns]));
            for (row, vector) in quarter.into_iter().enumerate() {
                transposed[4 * columns + row].0[rows] = vector;
            }
        }
        transposed
    }

    #[inline(always)]
    fn narrow(wide: &[i64; WIDTH]) -> Self {
        let [a, b, c, d]: [int32x4_t; 4] = cast(*wide);
        Self(registers!([vuzp1q_s32(a, b), vuzp1q_s32(c, d)]))
    }

    #[inline(always)]
    fn widen(self, offset: i64) -> [i64; WIDTH] {
        let [low, high]: [uint32x4_t; 2] = cast(self.0);
        let offset = registers!(vdupq_n_u64(offset as u64));
        cast(registers!([
            vaddw_u32(offset, vget_low_u32(low)),
            vaddw_high_u32(offset, low),
            vaddw_u32(offset, vget_low_u32(high)),
            vaddw_high_u32(offset, high),
        ]))
    }

    #[inline(always)]
    fn to_f32(self) -> Self {
        halves!(vcvtq_f32_s32(self))
    }

    // NEON's own minimum and maximum treat NaN and the zeros' signs differently.
    #[inline(always)]
    fn lesser_f32(self, other: Self) -> Self {
        halves!(vcltq_f32(self, other)).select(self, other)
    }

    #[inline(always)]
    fn greater_f32(self, other: Self) -> Self {
        halves!(vcgtq_f32(self, other)).select(self, other)
    }

    #[inline(always)]
    fn sqrt_f32(self) -> Self {
        halves!(vsqrtq_f32(self))
    }

    #[inline(always)]
    fn sum_f32(self) -> f32 {
        let four = registers!(vaddq_f32(cast(self.0[0]), cast(self.0[1])));
        registers!(vpadds_f32(vadd_f32(vget_low_f32(four), vget_high_f32(four))))
    }

    #[inline(always)]
    fn round_f32(self) -> Self {
        halves!(vcvtnq_s32_f32(self)).max(Self::splat(-1 << 30)).min(Self::splat(1 << 30))
    }

    #[inline(always)]
    fn quotient(self, divisor: Self) -> Self {
        // The f32 estimate is off by one at most, and the remainder shows which way.
        let estimate = halves!(vcvtq_f32_u32(self)).div_f32(divisor.to_f32());
        let estimate = halves!(vcvtq_s32_f32(estimate));
        let remainder = self.sub(estimate.mul(divisor));
        estimate.add(Self::splat(0).exceeds(remainder)).sub(remainder.exceeds(divisor.sub(Self::splat(1))))
    }

    #[inline(always)]
    fn look_up(self, table: &[i32]) -> Self {
        assert!(!table.is_empty());
        let last = Self::splat((table.len() - 1).min(i32::MAX as usize) as i32);
        let mut row = halves!(vminq_u32(self, last)).row();
        for entry in &mut row {
            // SAFETY: the unsigned minimum keeps every index inside `table`.
            *entry = unsafe { *table.get_unchecked(*entry as usize) };
        }
        Self::load(&row)
    }

    #[inline(always)]
    fn look_up_pairs(self, table: &[[i32; 2]]) -> [Self; 2] {
        let last = table.len() - 1;
        let [a, b, c, d]: [int32x4_t; 4] = cast(self.row().map(|index| table[(index as u32 as usize).min(last)]));
        [Self(registers!([vuzp1q_s32(a, b), vuzp1q_s32(c, d)])), Self(registers!([vuzp2q_s32(a, b), vuzp2q_s32(c, d)]))]
    }

    #[inline(always)]
    fn look_up_small(self, table: &[u8; 16]) -> Self {
        // A lane's upper three bytes are 0, and so look up 0.
        let table = Self([cast(*table); 2]);
        halves!(vqtbl1q_u8(table, self))
    }

    #[inline(always)]
    fn pull_words(self, mask: Self, words: &[u8; 16]) -> (Self, usize) {
        let bits = mask.mask_bits();
        let words = Self([cast(*words); 2]);
        let shuffle = Self(cast(SPREAD[bits]));
        (mask.select(self.shl_by(16), self).or(halves!(vqtbl1q_u8(words, shuffle))), bits.count_ones() as usize)
    }

    #[inline(always)]
    fn push_words(self, mask: Self, words: &mut [u8; 16]) -> usize {
        let bits = mask.mask_bits();
        let low_halves = registers!(vuzp1q_u16(cast(self.0[0]), cast(self.0[1])));
        *words = cast(registers!(vqtbl1q_u8(cast(low_halves), cast(PACK[bits]))));
        bits.count_ones() as usize
    }
}
