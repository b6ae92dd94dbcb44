//! A residual as a token and raw bits.
//!
//! The token holds the residual's lowest bit, which is its sign, and the rest as a tiny float: an exponent and
//! `mantissa_bits` bits. The bits that this drops are sent raw.

use crate::support::simd::Vector;

/// Tokens stay below this.
pub(super) const TOKENS: usize = 128;

/// The token, and the number of raw bits.
#[inline(always)]
pub(super) fn token_of(residual: u64, mantissa_bits: u32) -> (usize, u32) {
    let size = residual >> 1;
    let raw_bits = (size | 1).ilog2().saturating_sub(mantissa_bits);
    ((((size >> raw_bits) + u64::from(raw_bits << mantissa_bits)) << 1 | residual & 1) as usize, raw_bits)
}

/// The least residual that has this token.
pub(super) fn least_residual(token: usize, mantissa_bits: u32) -> u64 {
    let raw_bits = (token >> 1 >> mantissa_bits).saturating_sub(1);
    (((token >> 1) - (raw_bits << mantissa_bits)) as u64) << raw_bits << 1 | token as u64 & 1
}

/// `token_of` in every lane.
#[inline(always)]
pub(super) fn split<V: Vector>(residuals: V, mantissa_bits: i32) -> (V, V) {
    let sizes = residuals.shr_by(1);
    // Clearing the bit under the top one keeps the conversion from rounding up to the next power of two.
    let exponents = sizes.xor(sizes.and(sizes.shr_by(1))).to_f32().shr_by(23);
    let raw_bits = exponents.sub(V::splat(127 + mantissa_bits)).max(V::splat(0));
    let floats = sizes.shr(raw_bits).add(raw_bits.shl_by(mantissa_bits));
    (floats.add(floats).or(residuals.and(V::splat(1))), raw_bits)
}

/// `least_residual` in every lane, and the number of raw bits.
#[inline(always)]
pub(super) fn expand<V: Vector>(tokens: V, mantissa_bits: i32) -> (V, V) {
    let floats = tokens.shr_by(1);
    let raw_bits = floats.shr_by(mantissa_bits).sub(V::splat(1)).max(V::splat(0));
    let sizes = floats.sub(raw_bits.shl_by(mantissa_bits)).shl(raw_bits);
    (sizes.add(sizes).or(tokens.and(V::splat(1))), raw_bits)
}
