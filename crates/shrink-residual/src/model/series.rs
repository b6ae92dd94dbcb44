//! The values that a caller hands to the encoder.

use crate::BitSlice;

/// Values to encode.
#[derive(Clone, Copy, Debug)]
pub struct Series<'a, T> {
    pub(crate) values: &'a [T],
    pub(crate) missing: Option<&'a BitSlice>,
    pub(crate) guide: &'a [f64],
    pub(crate) fills: &'a [T],
}

impl<'a, T> Series<'a, T> {
    /// A series with no missing rows.
    pub fn new(values: &'a [T]) -> Self {
        Self { values, missing: None, guide: &[], fills: &[] }
    }

    /// Marks the rows whose bit is set as missing. Their values are ignored, and decode as NaN or 0.
    #[must_use]
    pub fn missing(self, missing: &'a BitSlice) -> Self {
        Self { missing: Some(missing), ..self }
    }

    /// Names values that stand for no reading, such as -9999. They are exact at every level, and outside
    /// [`Mode::Paper`](crate::Mode::Paper) no other value decodes to one of them.
    #[must_use]
    pub fn fills(self, fills: &'a [T]) -> Self {
        Self { fills, ..self }
    }

    /// Offers an estimate of each row, such as a similar sensor's readings. If [`Encoded::is_guided`](crate::Encoded::is_guided) says that it was
    /// used, [`decode_guided`](crate::decode_guided) needs the same bits. A poor guide costs only time, and [`Mode::Paper`](crate::Mode::Paper) ignores any.
    #[must_use]
    pub fn guide(self, guide: &'a [f64]) -> Self {
        Self { guide, ..self }
    }
}
