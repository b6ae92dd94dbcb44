//! The order and the unit of a column of timestamps.

use std::collections::BTreeSet;

use super::kind::{Context, Guess};
use super::patterns;
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::stamp::Stamp;
use crate::source::text::stored::cell::time::{DASHES, DAY_FIRST, DOTS, MONTH_FIRST, YEAR_FIRST};
use crate::source::text::stored::description::Doubt;
use crate::support::calendar::DAY;

/// One place has no more in a year.
const MOST_OFFSETS: usize = 3;

fn read_all(texts: &[&[u8]], order: u8, joint: &[u8]) -> Vec<Stamp> {
    texts.iter().filter_map(|text| Stamp::read(text, order, joint)).collect()
}

/// Whether numbers are dates such as `20240131`.
pub(crate) fn are_compact(texts: &[&[u8]]) -> bool {
    let is_date = |text: &&&[u8]| {
        (text.starts_with(b"19") || text.starts_with(b"20")) && Stamp::read_somehow(text, b"").is_some()
    };
    10 * texts.iter().filter(is_date).count() > 9 * texts.len()
}

/// How many of the dates can only be read day first, and how many only month first.
fn votes(texts: &[&[u8]], joint: &[u8]) -> (usize, usize) {
    let reads = |text: &[u8], order| Stamp::read(text, order, joint).is_some();
    let only = |order, other| texts.iter().filter(|text| reads(text, order) && !reads(text, other)).count();
    (only(DAY_FIRST, MONTH_FIRST), only(MONTH_FIRST, DAY_FIRST))
}

/// The order that a column shows by itself, and which other columns then follow.
pub(crate) fn shown_order(texts: &[&[u8]], joint: &[u8]) -> Option<u8> {
    texts.iter().take(8).find_map(|text| Stamp::read_somehow(text, joint)).filter(|stamp| stamp.needs_order)?;
    match votes(texts, joint) {
        (1.., 0) => Some(DAY_FIRST),
        (0, 1..) => Some(MONTH_FIRST),
        _ => None,
    }
}

/// The days from the first date to the last. The right order keeps a series together.
fn days_spanned(stamps: &[Stamp]) -> i64 {
    let days = stamps.iter().map(|stamp| stamp.instant.seconds.div_euclid(DAY));
    days.clone().max().zip(days.min()).map_or(0, |(last, first)| last - first)
}

/// The order, and whether it is only an assumption.
fn order(texts: &[&[u8]], joint: &[u8], context: &Context<'_>) -> Result<(u8, bool), Doubt> {
    if let Some(given) = context.dialect.dates {
        return Ok((given.code(), false));
    }
    let [by_year, by_day, by_month] = [YEAR_FIRST, DAY_FIRST, MONTH_FIRST].map(|order| read_all(texts, order, joint));
    let year_last = std::cmp::max_by_key(&by_month, &by_day, |stamps| (stamps.len(), -days_spanned(stamps)));
    let Some(example) = year_last.iter().chain(&by_year).find(|stamp| stamp.needs_order) else {
        return Ok((DAY_FIRST, false));
    };
    if by_year.len() > year_last.len() {
        return Ok((YEAR_FIRST, false));
    } else if example.style.short_year && by_year.len() == year_last.len() {
        // Which number is the year shows only in which one changes fastest.
        let (first, last) = (days_spanned(&by_year), days_spanned(year_last));
        if first < last || first == last && example.style.date_mark == DASHES {
            return Err(Doubt::YearFirstOrLast);
        }
    }
    match votes(texts, joint) {
        (0, 0) if example.style.date_mark == DOTS => Ok((DAY_FIRST, false)),
        (0, 0) if let Some(order) = context.order => Ok((order, false)),
        // With an offset, the stored instant would not tell the written day.
        (0, 0) if by_day.iter().any(|stamp| stamp.style.offset() != 0) => Err(Doubt::DayOrMonthFirst),
        (0, 0) => Ok((example.style.order, true)),
        (day, month) if day > 20 * month => Ok((DAY_FIRST, false)),
        (day, month) if month > 20 * day => Ok((MONTH_FIRST, false)),
        _ => Err(Doubt::MixedOrders),
    }
}

pub(crate) fn guess(texts: &[&[u8]], joint: &[u8], context: &Context<'_>) -> Guess {
    let (order, is_undecided) = order(texts, joint, context)?;
    let stamps = read_all(texts, order, joint);
    if 2 * stamps.len() < texts.len().max(1) {
        return Err(Doubt::NoTimes);
    }
    // The end of `09:00-10:00` reads as an offset.
    let offsets: BTreeSet<_> = stamps.iter().map(|stamp| stamp.style.offset()).collect();
    if offsets.len() > MOST_OFFSETS
        && joint.is_empty()
        && let Some(Ok(form)) = patterns::guess(texts, context.dialect)
        && form.pattern.as_ref().is_some_and(|pattern| pattern.end.is_some())
    {
        return Ok(form);
    }
    let digits = stamps.iter().map(|stamp| stamp.fraction).max().unwrap_or(0).next_multiple_of(3).min(9);
    let zoned = stamps.iter().filter(|stamp| stamp.style.zone > 0).count();
    let usual = stamps.iter().find(|stamp| (stamp.style.zone > 0) == (2 * zoned > stamps.len())).unwrap_or(&stamps[0]);
    Ok(Form { style: usual.style.pack(), ..Form::new(Kind::Time { digits, order, is_undecided }) })
}
