//! How a column moves from one reading to the next.

use multiversion::multiversion;

use crate::meaning::trend::Trend;

/// Fewer rows show no habit.
pub(super) const FEWEST_ROWS: u64 = 16;
/// So many values stay in the first-level cache while they are counted.
const TILE_ROWS: usize = 1024;
/// Steps that differ by less than this share are even, which leaves room for rounded cells.
pub(super) const EVEN_SHARE: f64 = 0.1;
/// Something that holds for a column may fail once in so many steps.
pub(super) const STEPS_FOR_AN_EXCEPTION: u64 = 10;

/// Counts over the finite values of one series, or of several that follow each other.
#[derive(Clone, Default)]
pub(crate) struct Habits {
    pub(super) trend: Trend,
    rows: u64,
    /// The values that are not whole.
    pub(super) fractions: u64,
    /// The rises that are about as large as the first.
    even_rises: u64,
    first_rise: f64,
    /// The values that lasted for one row only.
    blips: u64,
    /// The last two values, and during a call those that follow them.
    recent: Vec<f64>,
}

/// Counts all but the first two of `habits.recent`.
#[multiversion(targets("x86_64+avx2"))]
fn count_steps(habits: &mut Habits) {
    let (values, first_rise) = (&habits.recent, habits.first_rise);
    let [mut fractions, mut rises, mut even_rises, mut falls, mut blips] = [0; 5];
    for ((earlier, last), value) in values.iter().zip(&values[1..]).zip(&values[2..]) {
        let step = value - last;
        fractions += u64::from(value.trunc() != *value);
        rises += u64::from(step > 0.0);
        even_rises += u64::from((step - first_rise).abs() < EVEN_SHARE * first_rise);
        falls += u64::from(step < 0.0);
        blips += u64::from((earlier != last) & (step != 0.0));
    }
    habits.rows += values.len() as u64 - 2;
    habits.trend.steps += values.len() as u64 - 2;
    habits.trend.rises += rises;
    habits.trend.falls += falls;
    habits.fractions += fractions;
    habits.even_rises += even_rises;
    habits.blips += blips;
}

impl Habits {
    /// Takes the series' next rows, with NaN where there is no reading.
    pub(crate) fn add(&mut self, numbers: &[f64]) {
        for tile in numbers.chunks(TILE_ROWS) {
            let is_first = self.recent.is_empty();
            if tile.iter().fold(true, |all, number| all & number.is_finite()) {
                self.recent.extend_from_slice(tile);
            } else {
                self.recent.extend(tile.iter().filter(|number| number.is_finite()));
            }
            let Some(&first) = self.recent.first() else { continue };
            if is_first {
                self.recent.splice(..0, [first; 2]);
            }
            if self.first_rise == 0.0 {
                let mut steps = self.recent.windows(2).map(|pair| pair[1] - pair[0]);
                self.first_rise = steps.find(|&step| step > 0.0).unwrap_or(0.0);
            }
            count_steps(self);
            // No step leads to a series' first value.
            self.trend.steps -= u64::from(is_first);
            self.recent.drain(..self.recent.len() - 2);
        }
    }

    /// The rows that are added next belong to another series.
    pub(crate) fn end_series(&mut self) {
        self.recent.clear();
    }

    pub(crate) fn has_values(&self) -> bool {
        self.rows > 0
    }

    pub(super) fn shows_habit(&self) -> bool {
        self.trend.steps + 1 >= FEWEST_ROWS
    }

    pub(super) fn moves_one_way(&self) -> bool {
        self.shows_habit() && self.trend.forwards().is_rising()
    }

    pub(super) fn rises_evenly(&self) -> bool {
        let exceptions = self.trend.steps - self.even_rises;
        self.even_rises > 0 && STEPS_FOR_AN_EXCEPTION * exceptions <= self.trend.steps
    }

    /// Whether each value stays for many rows.
    pub(crate) fn holds_values(&self) -> bool {
        let changes = self.trend.changes();
        STEPS_FOR_AN_EXCEPTION * changes <= self.rows && STEPS_FOR_AN_EXCEPTION * self.blips <= changes
    }
}
