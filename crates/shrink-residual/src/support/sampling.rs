//! The few rows that the encoder's choices are made from.

use std::ops::Range;

use crate::support::number::Number;

/// Up to `count` windows of `length` rows, spread over `rows` without overlap; all of `rows` if that is shorter.
pub(crate) fn windows(rows: Range<usize>, count: usize, length: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let length = length.min(rows.len()).max(1);
    let count = count.min(rows.len() / length);
    (0..count).map(move |index| {
        let stride = rows.len() / count;
        // An uneven offset, so that no period lines up with the windows.
        let start = rows.start + index * stride + (index * 7919 + stride / 2) % (stride - length + 1);
        start..start + length
    })
}

/// Pairs of neighbours, from about `count` places.
pub(crate) fn neighbours<T: Copy>(values: &[T], count: usize) -> impl Iterator<Item = (T, T)> + Clone {
    windows(0..values.len(), count.div_ceil(16), 17)
        .flat_map(|rows| values[rows].windows(2).map(|pair| (pair[0], pair[1])))
}

/// How many distinct values there seem to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variety {
    /// So few that most of a sample is repeats.
    Narrow,
    /// Far fewer than rows.
    Limited,
    Wide,
}

pub(crate) fn variety<T: Number>(values: &[T]) -> Variety {
    let mut sample: Vec<i64> = windows(0..values.len(), 1024, 1).map(|rows| values[rows.start].ordinal()).collect();
    sample.sort_unstable();
    let repeated = sample.chunk_by(i64::eq).filter(|equal| equal.len() > 1);
    let (distinct, rows) = repeated.fold((0, 0), |(distinct, rows), equal| (distinct + 1, rows + equal.len()));
    // With a quarter as many distinct values as rows, this many would come up twice.
    let expected = (2 * sample.len().pow(2) / values.len().max(1)).clamp(4, 128);
    match (distinct >= expected, 2 * rows > sample.len()) {
        (true, true) => Variety::Narrow,
        (false, false) => Variety::Wide,
        _ => Variety::Limited,
    }
}

/// Whether more than about one of `values` in `rows_per_value` is distinct. It looks at all of them, but is far faster
/// than a hash table: each sets one mark, by its hash (linear counting; Whang, Vander-Zanden and Taylor, 1990).
pub(crate) fn has_many_distinct<T: Number>(values: &[T], rows_per_value: usize) -> bool {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    // With as many marks as the limit, that many distinct values leave 1 / e of them clear.
    let mut marks = vec![0u8; (values.len() / rows_per_value).max(1)];
    for value in values {
        let hash = (value.ordinal() as u64).wrapping_mul(SPREAD);
        let hash = (hash ^ hash >> 32).wrapping_mul(SPREAD);
        let place = (u128::from(hash) * marks.len() as u128) >> 64;
        marks[place as usize] = 1;
    }
    let clear = marks.len() - marks.iter().map(|&mark| usize::from(mark)).sum::<usize>();
    1000 * clear < 368 * marks.len()
}
