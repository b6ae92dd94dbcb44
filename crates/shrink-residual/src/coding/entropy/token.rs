//! A residual as a token and raw bits.
//!
//! A residual is `head << raw_bits | raw` in two's complement, where the *head* is its sign, its first significant bit
//! and `mantissa_bits` more. The token numbers the pairs of a head and a count of raw bits, from the smallest residual
//! up, with the sign in its lowest bit. Small residuals have no raw bits, and their tokens are their zigzag codes.

use crate::support::simd::Vector;

/// Tokens stay below this, which leaves half of the smallest table's slots to be shared by frequency.
pub(crate) const MAX_TOKENS: usize = 256;

/// Tokens with this many mantissa bits stay below this.
pub(crate) fn limit(mantissa_bits: i32) -> usize {
    (token_of(i32::MIN, mantissa_bits) + 1).min(MAX_TOKENS)
}

pub(crate) fn token_of(residual: i32, mantissa_bits: i32) -> usize {
    let size = (residual ^ residual >> 31) as u32;
    let raw_bits = (size | 1).ilog2().saturating_sub(mantissa_bits as u32);
    2 * ((size >> raw_bits) + (raw_bits << mantissa_bits)) as usize + usize::from(residual < 0)
}

/// The head and the number of raw bits.
#[inline(always)]
pub(crate) fn parts(token: usize, mantissa_bits: i32) -> (i32, i32) {
    let float = token as i32 >> 1;
    let raw_bits = ((float >> mantissa_bits) - 1).max(0);
    let size = float - (raw_bits << mantissa_bits);
    (size ^ -(token as i32 & 1), raw_bits)
}

/// [`token_of`] in every lane.
#[inline(always)]
pub(super) fn tokens_of<V: Vector>(residuals: V, mantissa_bits: i32) -> V {
    let signs = residuals.shr_signed(V::splat(31));
    let sizes = residuals.xor(signs);
    let raw_bits = sizes.floor_log2().sub(V::splat(mantissa_bits)).max(V::splat(0));
    let floats = sizes.shr(raw_bits).add(raw_bits.shl_by(mantissa_bits));
    floats.add(floats).sub(signs)
}
