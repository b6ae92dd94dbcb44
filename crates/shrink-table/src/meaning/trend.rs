//! Whether a series rises.

/// A series that rises may fall once in so many rises, as a clock does that is set back or starts again.
const RISES_FOR_A_FALL: u64 = 10;
/// A series that rises at every row may pause once in so many.
const ROWS_FOR_A_PAUSE: u64 = 20;

/// How a series moves from each of its values to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trend {
    pub(crate) steps: u64,
    pub(crate) rises: u64,
    pub(crate) falls: u64,
}

impl Trend {
    pub(crate) fn of<T: PartialOrd>(values: &[T]) -> Self {
        let mut trend = Self::default();
        for pair in values.windows(2) {
            trend.steps += 1;
            trend.rises += u64::from(pair[1] > pair[0]);
            trend.falls += u64::from(pair[1] < pair[0]);
        }
        trend
    }

    pub(crate) fn changes(self) -> u64 {
        self.rises + self.falls
    }

    /// The one test for a series that runs forward.
    pub(crate) fn is_rising(self) -> bool {
        self.rises > 0 && RISES_FOR_A_FALL * self.falls <= self.rises
    }

    /// Whether it rises, and hardly ever stands still.
    pub(crate) fn keeps_rising(self) -> bool {
        self.is_rising() && ROWS_FOR_A_PAUSE * (self.steps - self.rises) <= self.steps + 1
    }

    /// The same series from its end, if it has more rises then. Some files have their newest row first.
    pub(crate) fn forwards(self) -> Self {
        Self { rises: self.rises.max(self.falls), falls: self.rises.min(self.falls), ..self }
    }
}
