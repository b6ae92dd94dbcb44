//! The changes of type that a column of a file can follow, and what they do to the values that it has.

use super::batch::Column;
use super::scalar::Scalar;
use super::schema::{DataType, TimeUnit};
use super::summary::Summary;
use super::values::{Element, Values, with_numbers};

/// Larger integers may have no `f64`.
const MAX_EXACT_INTEGER: i128 = 1 << f64::MANTISSA_DIGITS;
/// What a missing float decodes to. The bits of `f64::NAN` are not promised.
const BLANK: f64 = f64::from_bits(0x7ff8 << 48);

impl TimeUnit {
    fn per_second(self) -> i64 {
        match self {
            Self::Second => 1,
            Self::Millisecond => 1_000,
            Self::Microsecond => 1_000_000,
            Self::Nanosecond => 1_000_000_000,
        }
    }
}

impl DataType {
    pub(crate) fn is_float(&self) -> bool {
        matches!(self, Self::F64 | Self::F32)
    }

    /// Whether values of this type can be read as `wider`, if their size allows.
    pub(crate) fn widens_to(&self, wider: &Self) -> bool {
        match (self, wider) {
            (Self::Timestamp { unit, .. }, Self::Timestamp { unit: finer, .. }) => {
                unit.per_second() <= finer.per_second()
            }
            (_, Self::F64) => self.is_number(),
            _ => {
                let are_integers = [self, wider].iter().all(|data_type| data_type.is_number() && !data_type.is_float());
                are_integers && Values::empty(self).width() <= Values::empty(wider).width()
            }
        }
    }

    /// What widening multiplies the values by.
    fn factor_to(&self, wider: &Self) -> i64 {
        match (self, wider) {
            (Self::Timestamp { unit, .. }, Self::Timestamp { unit: finer, .. }) => {
                finer.per_second() / unit.per_second()
            }
            _ => 1,
        }
    }
}

fn widened(value: Scalar, factor: i64) -> Scalar {
    match value {
        Scalar::Integer(number) => Scalar::Integer(number.saturating_mul(factor.into())),
        float => float,
    }
}

impl Column {
    /// A value that `wider` cannot hold becomes 0. [`Summary::widened`] rules that out before a file is widened.
    pub(crate) fn widen(&mut self, stored: &DataType, wider: &DataType) {
        let factor = stored.factor_to(wider);
        let narrow = std::mem::replace(&mut self.values, Values::empty(wider));
        let scalars: Vec<Scalar> = with_numbers!(&narrow, numbers => numbers.iter().map(|it| it.to_scalar()).collect());
        with_numbers!(&mut self.values, out => extend(out, scalars.into_iter().map(|value| widened(value, factor))));
        if let (Values::F64(floats), Some(missing)) = (&mut self.values, &self.missing) {
            missing.iter_ones().for_each(|row| floats[row] = BLANK);
        }
    }
}

fn extend<T: Element>(out: &mut Vec<T>, values: impl Iterator<Item = Scalar>) {
    out.extend(values.map(|value| T::from_scalar(value).unwrap_or_default()));
}

impl Summary {
    /// The figures of the same values as `wider`, or `None` if that cannot hold them all exactly.
    pub(crate) fn widened(&self, stored: &DataType, wider: &DataType) -> Option<Self> {
        fn held_as<T: Element>(_: &[T], value: Scalar) -> Option<Scalar> {
            T::from_scalar(value).map(T::to_scalar)
        }
        let factor = stored.factor_to(wider);
        let end = |value: Scalar| match widened(value, factor) {
            Scalar::Integer(number) if wider.is_float() && number.unsigned_abs() > MAX_EXACT_INTEGER as u128 => None,
            value => with_numbers!(&Values::empty(wider), none => held_as(none, value)),
        };
        let Some((least, greatest)) = self.range else { return Some(*self) };
        Some(Self { range: Some((end(least)?, end(greatest)?)), sum: self.sum * factor as f64, ..*self })
    }
}
