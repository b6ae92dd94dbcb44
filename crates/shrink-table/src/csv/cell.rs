//! One cell's text to its value and style, and back.

use std::fmt::Write;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

/// The cell's text is stored.
pub(super) const VERBATIM: i64 = -1;
/// The shortest number, or a timestamp with a `T`.
pub(super) const PLAIN: i64 = 0;
/// A whole decimal with `.0`, or a timestamp with a space.
pub(super) const ALTERNATE: i64 = 1;
/// A decimal with `style - FIXED` places.
const FIXED: i64 = 2;
const MAX_PLACES: i64 = 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Missing,
    Integer(i64),
    Decimal(f64),
    /// Seconds since 1970, in no zone.
    Time(i64),
    Text,
}

impl Cell {
    pub(super) fn parse(text: &str) -> Self {
        let text = unquote(text);
        // A negative zero is a decimal, since no integer keeps its sign.
        if let Some(integer) = text.parse().ok().filter(|&integer| integer != 0 || !text.starts_with('-')) {
            Self::Integer(integer)
        } else if let Ok(decimal) = text.parse::<f64>() {
            let is_wide_integer = decimal != 0.0 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+'));
            if is_wide_integer { Self::Text } else { Self::Decimal(decimal) }
        } else if ["", "NA", "N/A", "null"].iter().any(|word| word.eq_ignore_ascii_case(text)) {
            Self::Missing
        } else {
            parse_time(text).map_or(Self::Text, Self::Time)
        }
    }

    /// Appends the value in `style`, or returns `None` if it has no such style.
    pub(super) fn print(self, style: i64, out: &mut String) -> Option<()> {
        match (self, style) {
            (Self::Integer(integer), PLAIN) => write!(out, "{integer}"),
            (Self::Decimal(decimal), PLAIN) if decimal == 0.0 || (1e-7..1e16).contains(&decimal.abs()) => {
                write!(out, "{decimal}")
            }
            (Self::Decimal(decimal), PLAIN | ALTERNATE) => write!(out, "{decimal:?}"),
            (Self::Decimal(decimal), _) if (FIXED..=FIXED + MAX_PLACES).contains(&style) => {
                write!(out, "{decimal:.*}", (style - FIXED) as usize)
            }
            (Self::Time(seconds), PLAIN | ALTERNATE) => {
                let time = Offset::UTC.to_datetime(Timestamp::from_second(seconds).ok()?);
                write!(out, "{}{}{}", time.date(), if style == PLAIN { 'T' } else { ' ' }, time.time())
            }
            _ => return None,
        }
        .ok()
    }

    /// The style that prints this value as `text`. Keeping to the `usual` one makes long runs, which cost little.
    pub(super) fn style(self, text: &str, usual: i64, scratch: &mut String) -> i64 {
        let places = text.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
        let fits = |&style: &i64| {
            scratch.clear();
            self.print(style, scratch).is_some() && scratch == text
        };
        [usual, PLAIN, ALTERNATE, FIXED + places].into_iter().find(fits).unwrap_or(VERBATIM)
    }
}

pub(super) fn unquote(text: &str) -> &str {
    let text = text.trim_matches(' ');
    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
}

/// Only whole seconds without an offset. Other timestamps are kept as text.
fn parse_time(text: &str) -> Option<i64> {
    let is_shaped =
        text.len() == "2000-01-01T00:00:00".len() && text.as_bytes()[16] == b':' && &text.as_bytes()[4..5] == b"-";
    let time: DateTime = is_shaped.then(|| text.parse().ok())??;
    Some(Offset::UTC.to_timestamp(time).ok()?.as_second())
}
