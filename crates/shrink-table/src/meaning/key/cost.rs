//! A quick estimate of what a column costs in some order of its rows, from the sizes of its steps.

use shrink_format::KeyGroups;

/// What a change costs where its size means nothing: to another text, or into or out of missing rows.
const CHANGE_BITS: f64 = 3.0;
/// Even a row that never changes is not quite free.
const LEAST_BITS: f64 = 0.02;
/// A reading is told apart at least to this share of its range. One that was rounded before has wider gaps, and would
/// else seem too cheap to show its key again.
const LEAST_RESOLUTION: f64 = 1.0 / 256.0;

/// What the steps of a column mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Steps {
    /// Only that its text has changed.
    OfText,
    Exact,
    /// It holds decimals, which a bound may have rounded.
    OfReadings,
}

/// The first rows of a column.
pub(super) struct ColumnCost {
    /// NaN where a row is missing.
    values: Vec<f64>,
    /// The smallest step that has to be told from none. It is `None` for text.
    grain: Option<f64>,
    /// The estimate for the rows as they stand.
    pub(super) bits: f64,
}

impl ColumnCost {
    pub(super) fn new(values: Vec<f64>, steps: Steps) -> Self {
        let grain = (steps != Steps::OfText).then(|| smallest_step(&values, steps));
        let mut sampled = Self { values, grain, bits: 0.0 };
        sampled.bits = sampled.estimate(sampled.values.iter().copied());
        sampled
    }

    pub(super) fn grouped_bits(&self, groups: &KeyGroups) -> f64 {
        self.estimate((0..groups.len()).flat_map(|group| groups.rows(group)).map(|&row| self.values[row as usize]))
    }

    /// The better of coding the steps and of coding their changes, as suits a time or a counter.
    fn estimate(&self, values: impl Iterator<Item = f64>) -> f64 {
        let mut fixed_bits = LEAST_BITS * self.values.len() as f64;
        let mut step_bits = 0.0;
        let mut change_bits = 0.0;
        let mut last = None;
        let mut last_step = 0.0;
        let mut was_there = true;
        for value in values {
            if value.is_finite() != std::mem::replace(&mut was_there, value.is_finite()) {
                fixed_bits += CHANGE_BITS;
            }
            if value.is_finite() {
                let step = value - last.replace(value).unwrap_or(value);
                step_bits += self.bits_of(step);
                change_bits += self.bits_of(step - std::mem::replace(&mut last_step, step));
            }
        }
        fixed_bits + f64::min(step_bits, change_bits)
    }

    fn bits_of(&self, step: f64) -> f64 {
        match self.grain {
            // A float's bits are close to its logarithm, and unlike a library's logarithm they are the same everywhere.
            Some(grain) => {
                let size = (1.0 + 2.0 * step.abs() / grain).min(f64::MAX);
                (size.to_bits() - 1_f64.to_bits()) as f64 / (1_u64 << (f64::MANTISSA_DIGITS - 1)) as f64
            }
            None if step == 0.0 => 0.0,
            None => CHANGE_BITS,
        }
    }

    /// For times: whether many rows have the time of the row before, as when sensors report together.
    pub(super) fn mostly_repeats(&self) -> bool {
        3 * self.values.windows(2).filter(|pair| pair[0] == pair[1]).count() >= self.values.len()
    }

    /// For times: whether several keys report at each time, each of them once, and a key at most of the times.
    pub(super) fn has_rounds_of(&self, groups: &KeyGroups) -> bool {
        let time = |row: u32| self.values[row as usize];
        let steps = (0..groups.len()).flat_map(|group| groups.rows(group).windows(2));
        let repeats = steps.filter(|rows| time(rows[0]) == time(rows[1])).count();
        let rounds = self.values.chunk_by(|a, b| a == b).count();
        let rows = self.values.len();
        self.mostly_repeats() && 100 * repeats <= rows && 2 * rows >= rounds * groups.len()
    }

    /// For times: whether the table is sorted by key, with the time going back where the key changes and hardly elsewhere.
    pub(super) fn restarts_with(&self, groups: &KeyGroups) -> bool {
        let keys = groups.group_of_rows();
        let setbacks = (1..keys.len()).filter(|&row| self.values[row] < self.values[row - 1]);
        let at_new_key = setbacks.clone().filter(|&row| keys[row] != keys[row - 1]).count();
        keys.is_sorted() && 2 * at_new_key >= groups.len() && 2 * at_new_key > setbacks.count()
    }
}

/// The smallest gap between two distinct values, or less for readings. Gaps that are only the noise of binary fractions
/// do not count.
fn smallest_step(values: &[f64], steps: Steps) -> f64 {
    const MOST_VALUES: usize = 4096;
    const NOISE: f64 = 1e-13;
    let mut sorted: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).take(MOST_VALUES).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let gaps = sorted.windows(2).filter(|pair| pair[1] - pair[0] > NOISE * pair[1].abs());
    let Some(gap) = gaps.map(|pair| pair[1] - pair[0]).reduce(f64::min) else { return 1.0 };
    let range = sorted[sorted.len() - 1] - sorted[0];
    if steps == Steps::OfReadings { gap.min(LEAST_RESOLUTION * range) } else { gap }
}
