//! Whether a bound would leave a column as it is.
//!
//! What a bound leaves of a smooth reading is a few values that are each held for many rows, just as a set point is. Only
//! the codec can tell the two apart, since it knows its own work again and changes none of it.

use shrink_format::{Bound, DataType, Element, Level, Options, compress, decompress};

/// `numbers` are one series in one chunk of a column of this type.
pub(crate) fn leaves_unchanged(bound: Bound, numbers: &[f64], data_type: &DataType) -> bool {
    let readings: Vec<f64> = numbers.iter().copied().filter(|number| number.is_finite()).collect();
    if readings.windows(2).all(|pair| pair[0] == pair[1]) {
        true
    } else if *data_type == DataType::F32 {
        survives(bound, &readings.iter().map(|&reading| reading as f32).collect::<Vec<_>>())
    } else {
        survives(bound, &readings)
    }
}

fn survives<T: Element>(bound: Bound, values: &[T]) -> bool {
    let file = compress(values, &Options::default().bounds([bound]));
    file.and_then(|file| decompress::<T>(&file, Level::Finest)).is_ok_and(|decoded| decoded == values)
}
