//! The fast path for a timestamp that differs from the one before only in its time of day.

use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::stamp::Stamp;
use crate::source::text::stored::cell::time::{NO_CLOCK, TimeStyle};

/// A cell that has been read in full.
pub(super) struct LastStamp<'a> {
    before: &'a [u8],
    after: &'a [u8],
    /// Of the text between them, which is `hh:mm`, `hh:mm:ss` or longer.
    length: usize,
    /// Its value without that time of day.
    midnight: i64,
    per_second: i64,
    per_last_digit: i64,
    fraction_mark: u8,
    /// Whether its style prints as many digits even if the last is a zero.
    pads: bool,
    /// Whether its style leaves out an hour's leading zero.
    bare_hour: bool,
}

impl<'a> LastStamp<'a> {
    /// For a cell that `style` prints from `ticks`, which count 10^−`digits` seconds.
    pub(super) fn new(cell: &'a [u8], stamp: &Stamp, style: TimeStyle, ticks: i64, digits: u8) -> Option<Self> {
        if style.clock == NO_CLOCK || style.clock != stamp.style.clock || style.meridiem > 0 || style.bare_minute {
            return None;
        }
        let margin = content(cell).first().and_then(|first| cell.iter().position(|byte| byte == first))?;
        let (before, rest) = cell.split_at(margin + stamp.clock.start);
        let (clock, after) = rest.split_at(stamp.clock.len());
        let mut last = Self {
            before,
            after,
            length: clock.len(),
            midnight: 0,
            per_second: 10_i64.pow(digits.into()),
            per_last_digit: 10_i64.pow(digits.checked_sub(stamp.fraction)?.into()),
            fraction_mark: style.fraction_mark(),
            pads: style.fraction == stamp.fraction,
            bare_hour: style.bare_hour,
        };
        last.midnight = ticks.checked_sub(last.read(cell)?)?;
        Some(last)
    }

    #[inline]
    pub(super) fn read(&self, cell: &[u8]) -> Option<i64> {
        let clock = cell.strip_prefix(self.before).filter(|rest| rest.len() == self.length + self.after.len())?;
        let (clock, after) = clock.split_at(self.length);
        let pair = |tens: u8, ones: u8, limit: i64| {
            let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
            Some(i64::from(tens) * 10 + i64::from(ones)).filter(|&value| ones < 10 && value < limit)
        };
        let [h1, h2, b':', m1, m2, ref rest @ ..] = *clock else { return None };
        let (second, fraction) = match *rest {
            [] => (0, 0),
            [b':', s1, s2] => (pair(s1, s2, 60)?, 0),
            [b':', s1, s2, mark, ref digits @ ..]
                if mark == self.fraction_mark && (self.pads || !digits.ends_with(b"0")) =>
            {
                let add = |sum: i64, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
                (pair(s1, s2, 60)?, digits.iter().try_fold(0, add)?)
            }
            _ => return None,
        };
        let seconds = pair(h1, h2, 24)? * 3600 + pair(m1, m2, 60)? * 60 + second;
        let ticks = self.midnight.checked_add(seconds * self.per_second + fraction * self.per_last_digit)?;
        (after.iter().eq(self.after) && !(self.bare_hour && h1 == b'0')).then_some(ticks)
    }
}
