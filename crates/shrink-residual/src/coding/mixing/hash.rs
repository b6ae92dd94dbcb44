//! The hash of a context.

/// 2⁶⁴ over the golden ratio, for Fibonacci hashing.
const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
/// Brings the well-mixed high bits down before the next part joins them.
const ROTATION: u32 = 29;

#[inline(always)]
pub(super) fn hash<const N: usize>(parts: [u64; N]) -> u32 {
    let mix = |hash: u64, part: u64| (hash.rotate_left(ROTATION) ^ part).wrapping_mul(FACTOR);
    (parts.into_iter().fold(1, mix) >> u32::BITS) as u32
}
