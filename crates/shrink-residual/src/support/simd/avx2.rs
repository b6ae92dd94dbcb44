//! AVX2. [`Avx2`] is private, and reaches a kernel only through [`Cpu::run`], so its instructions exist when it runs.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::shuffles::{PACK, SPREAD};
use super::{Kernel, Row, Vector, WIDTH};

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub(super) struct Cpu(());

impl Cpu {
    pub(super) fn detect() -> Option<Self> {
        let has_bit_instructions = is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") && has_bit_instructions)
            .then_some(Self(()))
    }

    pub(super) fn call<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,fma,lzcnt,popcnt")]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: a `Cpu` is made only after these features were detected.
        unsafe { with_features(work) }
    }

    pub(super) fn run<K: Kernel, const GROUPS: usize>(self, kernel: K) -> K::Output {
        self.call(
            #[inline(always)]
            || kernel.run::<Avx2, GROUPS>(),
        )
    }
}

#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(transparent)]
struct Avx2(__m256i);

/// For instructions that touch registers only.
macro_rules! registers {
    ($instructions:expr) => {{
        // SAFETY: the processor has AVX2, as the module's comment argues, and no memory is accessed.
        unsafe { $instructions }
    }};
}

macro_rules! lanewise {
    ($($name:ident: $instruction:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(cast(registers!($instruction(cast(self.0), cast(other.0)))))
        }
    )*};
}

impl Avx2 {
    #[inline(always)]
    fn mask_bits(self) -> usize {
        usize::from(registers!(_mm256_movemask_ps(cast(self.0))) as u8)
    }
}

impl Vector for Avx2 {
    lanewise! {
        add: _mm256_add_epi32, sub: _mm256_sub_epi32, mul: _mm256_mullo_epi32, dot_pairs: _mm256_madd_epi16,
        and: _mm256_and_si256, or: _mm256_or_si256, xor: _mm256_xor_si256,
        min: _mm256_min_epi32, max: _mm256_max_epi32, equals: _mm256_cmpeq_epi32, exceeds: _mm256_cmpgt_epi32,
        shl: _mm256_sllv_epi32, shr: _mm256_srlv_epi32, shr_signed: _mm256_srav_epi32,
        add_f32: _mm256_add_ps, sub_f32: _mm256_sub_ps, mul_f32: _mm256_mul_ps, div_f32: _mm256_div_ps,
        lesser_f32: _mm256_min_ps, greater_f32: _mm256_max_ps,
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
        Self(registers!(_mm256_set1_epi32(value)))
    }

    #[inline(always)]
    fn any(self) -> bool {
        registers!(_mm256_testz_si256(self.0, self.0)) == 0
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(registers!(_mm256_andnot_si256(other.0, self.0)))
    }

    #[inline(always)]
    fn select(self, chosen: Self, other: Self) -> Self {
        Self(registers!(_mm256_blendv_epi8(other.0, chosen.0, self.0)))
    }

    #[inline(always)]
    fn transpose(mut tile: [Self; WIDTH]) -> [Self; WIDTH] {
        for half in [0, 4] {
            let [a, b, c, d] = [tile[half].0, tile[half + 1].0, tile[half + 2].0, tile[half + 3].0];
            let low = registers!([_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d)]);
            let high = registers!([_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d)]);
            for (place, [ab, cd]) in [(half, low), (half + 2, high)] {
                tile[place] = Self(registers!(_mm256_unpacklo_epi64(ab, cd)));
                tile[place + 1] = Self(registers!(_mm256_unpackhi_epi64(ab, cd)));
            }
        }
        for row in 0..4 {
            let (top, bottom) = (tile[row].0, tile[row + 4].0);
            tile[row] = Self(registers!(_mm256_permute2x128_si256::<0x20>(top, bottom)));
            tile[row + 4] = Self(registers!(_mm256_permute2x128_si256::<0x31>(top, bottom)));
        }
        tile
    }

    #[inline(always)]
    fn narrow(wide: &[i64; WIDTH]) -> Self {
        let [low, high]: [__m256; 2] = cast(*wide);
        Self(registers!(_mm256_permute4x64_epi64::<0xd8>(cast(_mm256_shuffle_ps::<0x88>(low, high)))))
    }

    #[inline(always)]
    fn widen(self, offset: i64) -> [i64; WIDTH] {
        let ([low, high], offset): ([__m128i; 2], _) = (cast(self.0), registers!(_mm256_set1_epi64x(offset)));
        let (low, high) = registers!((_mm256_cvtepu32_epi64(low), _mm256_cvtepu32_epi64(high)));
        cast(registers!([_mm256_add_epi64(low, offset), _mm256_add_epi64(high, offset)]))
    }

    #[inline(always)]
    fn to_f32(self) -> Self {
        Self(cast(registers!(_mm256_cvtepi32_ps(self.0))))
    }

    #[inline(always)]
    fn sqrt_f32(self) -> Self {
        Self(cast(registers!(_mm256_sqrt_ps(cast(self.0)))))
    }

    #[inline(always)]
    fn sum_f32(self) -> f32 {
        let [low, high]: [__m128; 2] = cast(self.0);
        let four = registers!(_mm_add_ps(low, high));
        let two = registers!(_mm_add_ps(four, _mm_movehl_ps(four, four)));
        registers!(_mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two))))
    }

    #[inline(always)]
    fn round_f32(self) -> Self {
        let limit = (1 << 30) as f32;
        let above = registers!(_mm256_max_ps(cast(self.0), _mm256_set1_ps(-limit)));
        Self(registers!(_mm256_cvtps_epi32(_mm256_min_ps(above, _mm256_set1_ps(limit)))))
    }

    #[inline(always)]
    fn quotient(self, divisor: Self) -> Self {
        // The f32 estimate is off by one at most, and the remainder shows which way.
        let half = self.shr_by(1).to_f32();
        let estimate = registers!(_mm256_div_ps(cast(half.add_f32(half).0), cast(divisor.to_f32().0)));
        let estimate = Self(registers!(_mm256_cvttps_epi32(estimate)));
        let remainder = self.sub(estimate.mul(divisor));
        estimate.add(Self::splat(0).exceeds(remainder)).sub(remainder.exceeds(divisor.sub(Self::splat(1))))
    }

    #[inline(always)]
    fn look_up(self, table: &[i32]) -> Self {
        assert!(!table.is_empty());
        let last = Self::splat((table.len() - 1).min(i32::MAX as usize) as i32);
        // SAFETY: the processor has AVX2, and the unsigned minimum keeps every index inside `table`.
        Self(unsafe { _mm256_i32gather_epi32::<4>(table.as_ptr(), _mm256_min_epu32(self.0, last.0)) })
    }

    #[inline(always)]
    fn look_up_pairs(self, table: &[[i32; 2]]) -> [Self; 2] {
        assert!(!table.is_empty());
        let last = Self::splat((table.len() - 1).min(i32::MAX as usize) as i32);
        // Lanes 0, 1, 4, 5 and 2, 3, 6, 7, which the shuffles at the end put back in order.
        let indices: [__m128i; 2] =
            cast(registers!(_mm256_permute4x64_epi64::<0xd8>(_mm256_min_epu32(self.0, last.0))));
        let start = table.as_ptr().cast::<i64>();
        // SAFETY: the processor has AVX2, and the unsigned minimum keeps every index inside `table`, whose entries have
        // eight bytes. A gather needs no alignment.
        let [low, high]: [__m256; 2] = cast(unsafe {
            [_mm256_i32gather_epi64::<8>(start, indices[0]), _mm256_i32gather_epi64::<8>(start, indices[1])]
        });
        let fields = registers!([_mm256_shuffle_ps::<0x88>(low, high), _mm256_shuffle_ps::<0xdd>(low, high)]);
        [Self(cast(fields[0])), Self(cast(fields[1]))]
    }

    #[inline(always)]
    fn look_up_small(self, table: &[u8; 16]) -> Self {
        // A lane's upper three bytes are 0, and so look up 0.
        Self(registers!(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(*table)), self.0)))
    }

    #[inline(always)]
    fn pull_words(self, mask: Self, words: &[u8; 16]) -> (Self, usize) {
        let bits = mask.mask_bits();
        let words = registers!(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(*words)), cast(SPREAD[bits])));
        (self.shl(mask.and(Self::splat(16))).or(Self(words)), bits.count_ones() as usize)
    }

    #[inline(always)]
    fn push_words(self, mask: Self, words: &mut [u8; 16]) -> usize {
        let bits = mask.mask_bits();
        let [low, high]: [__m128i; 2] = cast(self.and(Self::splat(0xffff)).0);
        *words = cast(registers!(_mm_shuffle_epi8(_mm_packus_epi32(low, high), cast(PACK[bits]))));
        bits.count_ones() as usize
    }
}
