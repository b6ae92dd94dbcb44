//! The bytes of a merged base.

use shrink_core::{Base, Origin, Slope, SubBase, Threshold};

use crate::coding::bwt;
use crate::support::error::ensure;
use crate::support::wire::{Cursor, Put};
use crate::{Bound, Error, Result, Segment};

pub(super) fn write(base: &Base) -> Vec<u8> {
    let mut out = Vec::new();
    out.put_f64(base.threshold.0.get());
    out.put_count(base.sub_bases.len());
    let mut fields: [Vec<i64>; 5] = Default::default();
    let (mut gaps, mut steps) = (Vec::new(), 0);
    for SubBase { origin, slope, starts } in &base.sub_bases {
        let rise = origin.steps.wrapping_sub(std::mem::replace(&mut steps, origin.steps));
        let line = [origin.level.into(), rise, slope.digits, slope.exponent.into(), starts.len() as i64];
        fields.iter_mut().zip(line).for_each(|(field, value)| field.push(value));
        let mut previous = 0;
        gaps.extend(starts.iter().map(|&start| (start - std::mem::replace(&mut previous, start)) as i64));
    }
    for field in fields.iter().chain([&gaps]) {
        bwt::write(field, &mut out);
    }
    out
}

/// The segments, checked to cover each of `rows` once.
pub(crate) fn read(cursor: &mut Cursor, rows: usize) -> Result<Vec<Segment>> {
    let threshold = Bound::new(cursor.f64()?).map_err(|_| Error::Damaged("the base's threshold is no bound"))?;
    let lines = cursor.count(rows)?;
    let mut field = || bwt::read(cursor, lines);
    let (levels, rises, digits, exponents, uses) = (field()?, field()?, field()?, field()?, field()?);
    let uses = uses.into_iter().map(narrow).collect::<Result<Vec<usize>>>()?;
    let cones = uses.iter().fold(0, |sum: usize, &count| sum.saturating_add(count));
    ensure(cones <= rows, "the base has more cones than rows")?;
    let mut gaps = bwt::read(cursor, cones)?.into_iter();
    cursor.finish()?;

    let (mut sub_bases, mut steps) = (Vec::new(), 0i64);
    for line in 0..lines {
        steps = steps.wrapping_add(rises[line]);
        let mut start = 0usize;
        let starts = gaps.by_ref().take(uses[line]).map(|gap| {
            start = start.saturating_add(narrow(gap)?);
            Ok(start)
        });
        sub_bases.push(SubBase {
            origin: Origin { level: narrow(levels[line])?, steps },
            slope: Slope { digits: digits[line], exponent: narrow(exponents[line])? },
            starts: starts.collect::<Result<_>>()?,
        });
    }
    let segments = Base { rows, threshold: Threshold(threshold), sub_bases }.segments();
    let starts_at_zero = segments.first().map_or(rows, |first| first.rows.start) == 0;
    let are_lines =
        segments.iter().all(|line| !line.rows.is_empty() && line.origin.is_finite() && line.slope.is_finite());
    ensure(starts_at_zero && are_lines, "the base's lines do not cover the rows")?;
    Ok(segments)
}

fn narrow<T: TryFrom<i64>>(value: i64) -> Result<T> {
    value.try_into().map_err(|_| Error::Damaged("a field of the base is out of range"))
}
