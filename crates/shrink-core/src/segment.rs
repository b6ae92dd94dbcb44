use std::ops::Range;

/// One line of a base, over a stretch of rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// The rows that the line stands for.
    pub rows: Range<usize>,
    /// The line's value at its first row.
    pub origin: f64,
    /// The change from one row to the next.
    pub slope: f64,
}

impl Segment {
    /// The line through `origin` at the first of `rows`.
    pub fn new(rows: Range<usize>, origin: f64, slope: f64) -> Self {
        Self { rows, origin, slope }
    }

    /// The line's value `offset` rows after its first.
    #[inline]
    pub fn value_after(&self, offset: f64) -> f64 {
        self.origin + self.slope * offset
    }
}
