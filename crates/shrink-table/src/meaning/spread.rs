//! How widely a column's ordinary values lie, from a sample of them.

use shrink_format::Scalar;

const MOST_VALUES: usize = 1 << 10;
/// Enough for the quartiles of one key among thousands.
const MOST_VALUES_OF_A_KEY: usize = 1 << 6;
/// Keeps the samples of the widest table at 32 MiB.
const MOST_CELLS: usize = 1 << 22;

/// One value from each stretch of rows. When the sample is full, the stretches become twice as long.
#[derive(Clone)]
pub(super) struct ValueSample {
    /// NaN for a missing row.
    values: Vec<f64>,
    capacity: usize,
    stretch_rows: u64,
    rows_seen: u64,
}

impl ValueSample {
    /// For one of so many `columns`.
    pub(super) fn new(columns: usize) -> Self {
        let capacity = (MOST_CELLS / columns).clamp(2, MOST_VALUES).next_power_of_two();
        Self { values: Vec::new(), capacity, stretch_rows: 1, rows_seen: 0 }
    }

    pub(super) fn of_a_key() -> Self {
        Self { capacity: MOST_VALUES_OF_A_KEY, ..Self::new(1) }
    }

    /// Takes the next rows, with NaN where there is no reading.
    pub(super) fn add(&mut self, numbers: &[f64]) {
        loop {
            let stretch = self.values.len() as u64;
            // The row moves about in its stretch, so that a daily cycle is not always met at one hour.
            let offset = (stretch.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % self.stretch_rows;
            let row = (stretch * self.stretch_rows + offset).saturating_sub(self.rows_seen) as usize;
            let Some(&number) = numbers.get(row) else { break };
            self.values.push(number);
            if self.values.len() == self.capacity {
                self.values = self.values.iter().copied().step_by(2).collect();
                self.stretch_rows *= 2;
            }
        }
        self.rows_seen += numbers.len() as u64;
    }

    /// The finite values that are no fills, in ascending order.
    pub(super) fn sorted_without(&self, fills: &[Scalar]) -> Vec<f64> {
        let is_reading = |value: &f64| value.is_finite() && fills.iter().all(|fill| fill.to_f64() != *value);
        let mut values: Vec<_> = self.values.iter().copied().filter(is_reading).collect();
        values.sort_by(f64::total_cmp);
        values
    }
}

/// The interquartile range of a sorted sample, unless its values are all alike.
///
/// Zeros are left out, since they stay exact. Where one value has most rows, as a set point does, each distinct value
/// counts once.
pub(super) fn usual_spread(sorted: &[f64]) -> Option<f64> {
    let interquartile_range = |values: &[f64]| {
        let quarter = values.len() / 4;
        Some(values.iter().nth_back(quarter)? - values[quarter]).filter(|&spread| spread > 0.0)
    };
    let mut values: Vec<_> = sorted.iter().copied().filter(|&value| value != 0.0).collect();
    interquartile_range(&values).or_else(|| {
        values.dedup();
        interquartile_range(&values)
    })
}
