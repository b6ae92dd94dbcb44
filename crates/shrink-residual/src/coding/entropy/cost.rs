//! A logarithm that gives the same bits on every machine, which a library's does not promise.

/// log₂ of a positive number, to about five digits.
#[inline(always)]
pub(crate) fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() as i32 - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let near_one = f32::from_bits((value.to_bits() as i32 - (exponent << 23)) as u32);
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let square = ratio * ratio;
    exponent as f32 + 2.0 * std::f32::consts::LOG2_E * ratio * (1.0 + square * (1.0 / 3.0 + square * 0.2))
}
