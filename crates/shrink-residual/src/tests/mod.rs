//! Tests of the whole codec, on generated series. They sit inside the crate to force the scalar path.

mod damage;
mod faithful;
pub(crate) mod generated;
mod promises;
mod sizes;

use crate::support::number::Number;
use crate::{BlockRef, Bound, Encoded, Options, Series, decode, encode};

fn bounds(errors: &[f64]) -> Vec<Bound> {
    errors.iter().map(|&error| Bound::new(error).unwrap()).collect()
}

fn decode_level<T: Number + crate::Sample>(encoded: &Encoded, layers: usize, rows: usize) -> Vec<T> {
    let layers: Vec<BlockRef> = encoded.layers[..layers].iter().map(|layer| layer.view()).collect();
    let mut decoded = vec![T::default(); rows];
    decode(encoded.base.view(), &layers, &mut decoded).unwrap();
    decoded
}

/// Encodes `values`, and checks the base and every layer against its bound and its stated error.
pub(crate) fn checked<T: Number + crate::Sample>(values: &[T], errors: &[f64], options: &Options) -> Encoded {
    let encoded = encode(Series::new(values), &bounds(errors), options).unwrap();
    for (level, block) in [&encoded.base].into_iter().chain(&encoded.layers).enumerate() {
        let bound = level.checked_sub(1).map_or(f64::MAX, |layer| errors[layer]);
        assert!(block.error <= bound, "level {level} states {} for {bound}", block.error);
        for (row, (&value, decoded)) in values.iter().zip(decode_level::<T>(&encoded, level, values.len())).enumerate()
        {
            let holds = if bound == 0.0 || !value.to_f64().is_finite() {
                bytemuck::bytes_of(&value) == bytemuck::bytes_of(&decoded)
            } else if T::IS_FLOAT {
                (value.to_f64() - decoded.to_f64()).abs() <= block.error
            } else {
                u128::from(value.ordinal().abs_diff(decoded.ordinal())) <= block.error as u128
            };
            assert!(holds, "row {row} at level {level} of {errors:?}: {value:?} came back as {decoded:?}");
        }
    }
    encoded
}

fn checked_size<T: Number + crate::Sample>(values: &[T], errors: &[f64]) -> usize {
    let encoded = checked(values, errors, &Options::default());
    encoded.base.bytes.len() + crate::encoder::layer::total_bytes(&encoded.layers)
}
