//! Eight lanes of 32 bits, on the instruction set that is found at run time.
//!
//! A kernel is written once, against [`Vector`]. Every operation gives the same bits with AVX2, with NEON and in the
//! portable twin, which defines it. Kernels use plain loops where a closure would read better, because a closure that
//! is not inlined is compiled without the processor's features.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod floats;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")))]
mod shuffles;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub(crate) use self::floats::Floats;

pub(crate) const WIDTH: usize = 8;
pub(crate) type Row = [i32; WIDTH];

/// Integer arithmetic wraps, and masks are all ones or all zeros. The `f32` operations take and give a float's bits.
pub(crate) trait Vector: bytemuck::NoUninit {
    fn load(row: &Row) -> Self;
    fn row(self) -> Row;
    fn splat(value: i32) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// Takes each lane as two signed 16-bit numbers, and adds the products of the low and of the high ones.
    fn dot_pairs(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// `self & !other`.
    fn and_not(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn equals(self, other: Self) -> Self;
    fn exceeds(self, other: Self) -> Self;
    /// Like `shr`, gives zero for a count of 32 or more.
    fn shl(self, counts: Self) -> Self;
    fn shr(self, counts: Self) -> Self;
    fn shr_signed(self, counts: Self) -> Self;
    fn any(self) -> bool;
    /// For a mask: `chosen` in its lanes, and `other` in the rest.
    fn select(self, chosen: Self, other: Self) -> Self;
    fn transpose(tile: [Self; WIDTH]) -> [Self; WIDTH];
    /// The low halves.
    fn narrow(wide: &[i64; WIDTH]) -> Self;
    /// Each lane as an unsigned number, plus `offset`.
    fn widen(self, offset: i64) -> [i64; WIDTH];
    fn to_f32(self) -> Self;
    fn add_f32(self, other: Self) -> Self;
    fn sub_f32(self, other: Self) -> Self;
    fn mul_f32(self, other: Self) -> Self;
    fn div_f32(self, other: Self) -> Self;
    /// Like `greater_f32`, gives `other` if the two are equal or unordered.
    fn lesser_f32(self, other: Self) -> Self;
    fn greater_f32(self, other: Self) -> Self;
    fn sqrt_f32(self) -> Self;
    /// Adds the upper half to the lower, three times over.
    fn sum_f32(self) -> f32;
    /// Clamps to ±2³⁰ and rounds ties to even. Not for NaN.
    fn round_f32(self) -> Self;
    /// Unsigned division, for a divisor of 1 to 2¹¹ and a quotient under 2²³.
    fn quotient(self, divisor: Self) -> Self;
    /// An index past the end of `table`, which is not empty, reads its last entry.
    fn look_up(self, table: &[i32]) -> Self;
    /// Like `look_up`, for entries of two fields. It costs little more than one lookup.
    fn look_up_pairs(self, table: &[[i32; 2]]) -> [Self; 2];
    /// For indices under 16 and a table that starts with 0. It stays in registers, and so is far faster.
    fn look_up_small(self, table: &[u8; 16]) -> Self;
    /// Shifts the next of `words` into each lane of `mask`, in lane order, and returns how many were taken.
    fn pull_words(self, mask: Self, words: &[u8; 16]) -> (Self, usize);
    /// Puts the low halves of the lanes of `mask` at the end of `words`, in lane order, and returns how many.
    fn push_words(self, mask: Self, words: &mut [u8; 16]) -> usize;

    #[inline(always)]
    fn shl_by(self, count: i32) -> Self {
        self.shl(Self::splat(count))
    }

    #[inline(always)]
    fn shr_by(self, count: i32) -> Self {
        self.shr(Self::splat(count))
    }

    #[inline(always)]
    fn low_bits(self, counts: Self) -> Self {
        self.and_not(Self::splat(-1).shl(counts))
    }

    /// For positive numbers. Zero gives −127.
    #[inline(always)]
    fn floor_log2(self) -> Self {
        // Clearing the bit under the top one keeps the conversion from rounding up to the next power of two.
        self.and_not(self.shr_by(1)).to_f32().shr_by(23).sub(Self::splat(127))
    }

    /// Negates the lanes of `mask`.
    #[inline(always)]
    fn negated_in(self, mask: Self) -> Self {
        self.xor(mask).sub(mask)
    }

    /// 0, -1, 1, -2 … become 0, 1, 2, 3 …
    #[inline(always)]
    fn zigzag(self) -> Self {
        self.add(self).xor(self.shr_signed(Self::splat(31)))
    }

    #[inline(always)]
    fn unzigzag(self) -> Self {
        self.shr_by(1).xor(Self::splat(0).sub(self.and(Self::splat(1))))
    }

    /// [`Vector::look_up`] for several vectors, whose loads then overlap.
    #[inline(always)]
    fn look_up_all<const GROUPS: usize>(mut indices: [Self; GROUPS], table: &[i32]) -> [Self; GROUPS] {
        for indices in &mut indices {
            *indices = indices.look_up(table);
        }
        indices
    }
}

#[inline(always)]
pub(crate) fn load_all<V: Vector, const GROUPS: usize>(rows: &[Row; GROUPS]) -> [V; GROUPS] {
    let mut vectors = [V::splat(0); GROUPS];
    for (vector, row) in vectors.iter_mut().zip(rows) {
        *vector = V::load(row);
    }
    vectors
}

/// The low halves of `wide`, which has a value for each lane.
#[inline(always)]
pub(crate) fn narrow_all<V: Vector, const GROUPS: usize>(wide: &[i64]) -> [V; GROUPS] {
    debug_assert_eq!(wide.len(), GROUPS * WIDTH);
    let mut vectors = [V::splat(0); GROUPS];
    for (vector, wide) in vectors.iter_mut().zip(wide.as_chunks().0) {
        *vector = V::narrow(wide);
    }
    vectors
}

/// Work on `GROUPS` vectors side by side, which hides each one's latency. `run` must be `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;
    fn run<V: Vector, const GROUPS: usize>(self) -> Self::Output;
}

/// Runs `kernel` on 8, 16 or 32 lanes.
pub(crate) fn run<K: Kernel>(lanes: usize, kernel: K) -> K::Output {
    debug_assert!(matches!(lanes, 8 | 16 | 32));
    match lanes / WIDTH {
        1 => run_groups::<K, 1>(kernel),
        2 => run_groups::<K, 2>(kernel),
        _ => run_groups::<K, 4>(kernel),
    }
}

pub(crate) fn run_groups<K: Kernel, const GROUPS: usize>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = avx2::Cpu::detect().filter(|_| is_enabled()) {
        return cpu.run::<K, GROUPS>(kernel);
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    if is_enabled() {
        return kernel.run::<neon::Neon, GROUPS>();
    }
    kernel.run::<portable::Portable, GROUPS>()
}

/// Lets the compiler vectorise plain loops with the widest instructions there are. `work` must be `#[inline(always)]`.
pub(crate) fn widest<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = avx2::Cpu::detect().filter(|_| is_enabled()) {
        return cpu.call(work);
    }
    work()
}

/// Whether `mul_add` is one instruction inside [`widest`]. Nothing else is ever fused.
pub(crate) fn has_fused_multiply_add() -> bool {
    #[cfg(target_arch = "x86_64")]
    let has_instruction = avx2::Cpu::detect().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    let has_instruction = cfg!(target_arch = "aarch64");
    has_instruction && is_enabled()
}

/// Fills `out` with `convert` of each of `input`. `convert` must be `#[inline(always)]`, and own what it uses.
pub(crate) fn map<A: Copy, B>(input: &[A], out: &mut [B], convert: impl Fn(A) -> B + Copy) {
    widest(
        #[inline(always)]
        move || {
            // A local copy cannot be changed by the stores, so it stays in registers.
            let convert = convert;
            for (slot, &value) in out.iter_mut().zip(input) {
                *slot = convert(value);
            }
        },
    );
}

/// Like [`map`], for a conversion so long that one loop would wait on its own results. `finish` gets what `start` gave.
pub(crate) fn map_in_two_steps<A: Copy, B>(
    input: &[A],
    out: &mut [B],
    start: impl Fn(A) -> f64 + Copy,
    finish: impl Fn(A, f64) -> B + Copy,
) {
    const TILE: usize = 256;
    widest(
        #[inline(always)]
        move || {
            let (start, finish) = (start, finish);
            let mut halfway = [0.0; TILE];
            for (out, input) in out.chunks_mut(TILE).zip(input.chunks(TILE)) {
                for (slot, &value) in halfway.iter_mut().zip(input) {
                    *slot = start(value);
                }
                for ((slot, &value), &started) in out.iter_mut().zip(input).zip(&halfway) {
                    *slot = finish(value, started);
                }
            }
        },
    );
}

/// `SHRINK_SIMD=off` forces the portable code, for comparing the two.
fn is_enabled() -> bool {
    static ENABLED: LazyLock<bool> = LazyLock::new(|| std::env::var_os("SHRINK_SIMD").is_none_or(|set| set != "off"));
    #[cfg(test)]
    if FORCE_PORTABLE.get() {
        return false;
    }
    *ENABLED
}

#[cfg(test)]
thread_local!(pub(crate) static FORCE_PORTABLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
