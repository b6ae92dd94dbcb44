//! What a column's cells mean, and reading one of them.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use shrink_format::DataType;

use crate::support::calendar::unit_of;

use super::escapes::Escapes;
use super::frame::{Frame, content};
use super::hex::HexStyle;
use super::number::NumberStyle;
use super::numeral::{Numeral, infinity};
use super::stamp::{Stamp, is_beyond_a_day};
use super::time::{DAY_FIRST, MONTH_FIRST, NO_CLOCK, NO_DATE, TimeStyle};
use super::time_pattern::TimePattern;
use super::unit::Unit;
use super::{Class, is_missing};
use crate::source::text::stored::encoding::Encoding;

/// The order of the variants is part of the format. `digits` are those of a second: 0, 3, 6 or 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Text,
    Decimal,
    Integer,
    Unsigned,
    /// A date, a time of day or both. `order` is for dates that are all numbers.
    Time {
        digits: u8,
        order: u8,
        is_undecided: bool,
    },
    /// A count since 1970, written with its last `places` digits after the mark.
    Epoch {
        digits: u8,
        places: u8,
    },
    /// Decimals, as far as is known: every cell was missing.
    Blank,
    Hex,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub(crate) kind: Kind,
    /// The usual style.
    pub(crate) style: u64,
    /// The usual spelling of a missing value.
    pub(crate) missing: Vec<u8>,
    /// If the column takes two cells, what stands between their contents.
    pub(crate) joint: Vec<u8>,
    pub(crate) comma: bool,
    /// Whether `1,234` is known to be a thousand and more.
    pub(crate) has_groups: bool,
    pub(crate) unit: Unit,
    /// For timestamps that no style spells. Their styles then only give the offset.
    pub(crate) pattern: Option<Arc<TimePattern>>,
    /// It follows from the file's syntax.
    pub(crate) escapes: Escapes,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Decimal(f64),
    Whole(i128),
    Text(Cow<'a, str>),
}

/// What a value's text says of its style.
pub(crate) enum Spelling {
    Number(Numeral),
    Time(Stamp),
    Hex(HexStyle),
    Other,
}

pub(crate) enum Reading<'a> {
    Value(Value<'a>, Spelling),
    Missing,
    /// Not what the column holds.
    Stray,
}

/// A form reads values of one variant only, so its reader knows which of these to call.
impl Value<'_> {
    pub(crate) fn to_f64(&self) -> f64 {
        match *self {
            Self::Decimal(decimal) => decimal,
            Self::Whole(whole) => whole as f64,
            Self::Text(_) => f64::NAN,
        }
    }

    pub(crate) fn to_whole(&self) -> i128 {
        if let Self::Whole(whole) = *self { whole } else { 0 }
    }

    pub(crate) fn into_text(self) -> String {
        if let Self::Text(text) = self { text.into_owned() } else { String::new() }
    }
}

impl Kind {
    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::Time { .. } | Self::Epoch { .. })
    }

    pub(crate) fn is_undecided(self) -> bool {
        matches!(self, Self::Time { is_undecided: true, .. })
    }
}

impl Form {
    pub(crate) fn new(kind: Kind) -> Self {
        Self {
            kind,
            style: 0,
            missing: Vec::new(),
            joint: Vec::new(),
            comma: false,
            has_groups: false,
            unit: Unit::default(),
            pattern: None,
            escapes: Escapes::Quotes,
        }
    }

    /// The cells that the column takes in a row.
    pub(crate) fn cells(&self) -> usize {
        1 + usize::from(!self.joint.is_empty())
    }

    pub(crate) fn time_style(&self) -> Option<TimeStyle> {
        TimeStyle::unpack(self.style).filter(|_| matches!(self.kind, Kind::Time { .. }))
    }

    /// Whether it holds times of day without dates.
    pub(crate) fn is_clock(&self) -> bool {
        self.time_style().is_some_and(|style| style.order == NO_DATE)
    }

    /// `None` for a unit that this version does not know.
    pub(crate) fn data_type(&self) -> Option<DataType> {
        let timestamp = |digits: u8, is_utc: bool| {
            let unit = unit_of(digits)?;
            Some(DataType::Timestamp { unit, zone: is_utc.then(|| "UTC".to_owned()) })
        };
        match self.kind {
            Kind::Text => Some(DataType::Text),
            Kind::Decimal | Kind::Blank => Some(DataType::F64),
            Kind::Integer => Some(DataType::I64),
            Kind::Unsigned | Kind::Hex => Some(DataType::U64),
            Kind::Time { digits, order, .. } => {
                timestamp(digits, self.time_style()?.zone > 0).filter(|_| order < NO_DATE)
            }
            Kind::Epoch { digits, places } => timestamp(digits, true).filter(|_| places <= digits),
        }
    }

    pub(crate) fn read<'a>(&self, cell: &'a [u8], encoding: Encoding) -> Reading<'a> {
        let text = content(cell);
        let value = match self.kind {
            Kind::Text => Some(self.escapes.read(cell, encoding))
                .filter(|text| !text.is_empty() && cell != self.missing)
                .map(|text| (Value::Text(text), Spelling::Other)),
            Kind::Time { digits, .. } => self.read_stamp(text, encoding).and_then(|stamp| {
                let (usual, style) = (self.time_style()?, stamp.style);
                let is_alike = (usual.zone > 0) == (style.zone > 0) && self.is_clock() == (style.order == NO_DATE);
                let is_whole = self.joint.is_empty() || style.clock != NO_CLOCK;
                let ticks = stamp.instant.to_ticks(digits).filter(|_| is_alike && is_whole)?;
                Some((Value::Whole(ticks.into()), Spelling::Time(stamp)))
            }),
            Kind::Hex => HexStyle::read(text).map(|(value, style)| (Value::Whole(value.into()), Spelling::Hex(style))),
            _ if self.unit.is_empty() => self.read_number(text, encoding),
            _ => match self.unit.strip(text) {
                Some(number) => self.read_number(number, encoding),
                // Zero is the same in any unit.
                None => self.read_number(text, encoding).filter(|(value, _)| value.to_f64() == 0.0),
            },
        };
        match value {
            Some((value, spelling)) => Reading::Value(value, spelling),
            None if is_missing(text) || text == content(&self.missing) || self.is_missing_pair(cell) => {
                Reading::Missing
            }
            None => Reading::Stray,
        }
    }

    fn is_missing_pair(&self, cell: &[u8]) -> bool {
        let separator = self.joint.iter().find(|byte| !b"\" ".contains(byte)).unwrap_or(&b' ');
        !self.joint.is_empty() && cell.split(|byte| byte == separator).all(|part| is_missing(content(part)))
    }

    /// While day and month are undecided, a date that can be read in one way only is read so.
    fn read_stamp(&self, text: &[u8], encoding: Encoding) -> Option<Stamp> {
        if let Some(pattern) = &self.pattern {
            return pattern.read(encoding.decode(text).as_bytes());
        }
        let Kind::Time { order, is_undecided, .. } = self.kind else { return None };
        let other = if order == DAY_FIRST { MONTH_FIRST } else { DAY_FIRST };
        Stamp::read(text, order, &self.joint).or_else(|| Stamp::read(text, other, &self.joint).filter(|_| is_undecided))
    }

    fn read_number(&self, text: &[u8], encoding: Encoding) -> Option<(Value<'static>, Spelling)> {
        let decoded = (!text.is_ascii()).then(|| encoding.decode(text));
        let text = decoded.as_ref().map_or(text, |decoded| decoded.trim().as_bytes());
        let is_decimal = matches!(self.kind, Kind::Decimal | Kind::Blank);
        let Some(numeral) = Numeral::read(text, self.comma) else {
            return infinity(text).filter(|_| is_decimal).map(|value| (Value::Decimal(value), Spelling::Other));
        };
        let signed = |places| numeral.digits.to_whole(places).filter(|&whole| i64::try_from(whole).is_ok());
        let value = match self.kind {
            _ if numeral.has_doubtful_group() && !self.has_groups => return None,
            Kind::Integer => Value::Whole(signed(0)?),
            Kind::Epoch { places, .. } => Value::Whole(signed(places)?),
            Kind::Unsigned => Value::Whole(numeral.digits.to_whole(0).filter(|&whole| u64::try_from(whole).is_ok())?),
            _ => Value::Decimal(numeral.digits.to_f64()?),
        };
        Some((value, Spelling::Number(numeral)))
    }

    /// The narrowest form that holds a stray `cell` too, and prints all values of this one as it does.
    pub(crate) fn widened_for(&self, cell: &[u8], encoding: Encoding) -> Option<Self> {
        let with = |kind| Self { kind, ..self.clone() };
        let finer = |digits: u8| (3..=9 - digits).step_by(3);
        let wider: Vec<_> = match self.kind {
            // A column of integers has not shown its decimal mark.
            Kind::Integer | Kind::Unsigned => {
                let other_mark = Self { comma: !self.comma, ..with(Kind::Decimal) };
                let is_doubtful = Numeral::read(content(cell), self.comma).is_some() || self.has_groups;
                [with(Kind::Decimal)].into_iter().chain((!is_doubtful).then_some(other_mark)).collect()
            }
            Kind::Time { digits, order, is_undecided } => {
                finer(digits).map(|more| with(Kind::Time { digits: digits + more, order, is_undecided })).collect()
            }
            Kind::Epoch { digits, places } => {
                finer(digits).map(|more| with(Kind::Epoch { digits: digits + more, places: places + more })).collect()
            }
            _ => return None,
        };
        wider.into_iter().find(|form| matches!(form.read(cell, encoding), Reading::Value(..)))
    }

    /// Whether a stray cell is a value that another form could hold, along with those of this one.
    pub(crate) fn is_too_narrow_for(&self, cell: &[u8]) -> bool {
        match self.kind {
            Kind::Text | Kind::Decimal | Kind::Hex => false,
            Kind::Blank => true,
            Kind::Time { .. } if let Some(pattern) = &self.pattern => pattern.read(content(cell)).is_some(),
            Kind::Time { .. } if self.is_clock() && is_beyond_a_day(content(cell)) => true,
            Kind::Time { .. } => Stamp::read_somehow(content(cell), &self.joint).is_some(),
            Kind::Integer | Kind::Unsigned | Kind::Epoch { .. } => {
                let text = content(cell);
                Class::of(self.unit.strip(text).unwrap_or(text)) == Class::Number || HexStyle::read(text).is_some()
            }
        }
    }
}

impl Spelling {
    /// The styles that may have given `cell`, the simplest first.
    pub(crate) fn styles(&self, cell: &[u8]) -> Vec<u64> {
        let inner = match self {
            Self::Number(numeral) => numeral.styles().into_iter().map(NumberStyle::pack).collect(),
            Self::Time(stamp) => stamp.styles().map(TimeStyle::pack).to_vec(),
            Self::Hex(style) => {
                let cases = [*style, HexStyle { lower_case: true, ..*style }];
                cases.into_iter().flat_map(|style| [HexStyle { digits: 0, ..style }.pack(), style.pack()]).collect()
            }
            Self::Other => vec![0],
        };
        Frame::readings(cell).flat_map(|frame| inner.iter().map(move |style| style | frame.pack())).collect()
    }
}
