//! Which column, or which columns together, tell the time of a row.
//!
//! Each way of putting columns together is tried on the example rows. The one whose time moves in one direction at the
//! most rows wins, and the columns' names break ties.

use crate::meaning::names::time_parts_named;
use crate::meaning::time::parts::TimePart::{self, *};
use crate::meaning::time::parts::compose;
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::support::calendar::DAY;
use crate::{Error, Result};

/// Neighbouring columns that make a date, in the order in which they win a tie.
const DATES: [&[TimePart]; 8] = [
    &[Stamp],
    &[Year, DayOfYear, Month, Day],
    &[Year, Month, Day],
    &[Year, DayOfYear],
    &[Day, Month, Year],
    &[Month, Day, Year],
    &[YearMonthDay],
    &[DayMonthYear],
];
/// Those that may follow it.
const CLOCKS: [&[TimePart]; 8] = [
    &[],
    &[Stamp],
    &[Hour],
    &[Hour, Minute],
    &[HourMinute],
    &[Hour, Minute, Second],
    &[HourMinute, Second],
    &[HourMinuteSecond],
];
/// What a column must lie in to be taken for years without a name that says so.
const LIKELY_YEARS: std::ops::Range<f64> = 1900.0..2061.0;
/// Without names, a time is looked for only from one of the first columns on.
const FIRST_COLUMNS: usize = 8;
/// A step against the direction of time undoes so many that follow it.
const SETBACK: i64 = 4;

pub(crate) type Parts = Vec<(usize, TimePart)>;

/// A column in the example rows.
#[derive(Clone)]
pub(crate) struct Candidate<'a> {
    pub(crate) name: &'a str,
    pub(crate) form: &'a Form,
    /// For timestamps, in seconds.
    pub(crate) numbers: Vec<Option<f64>>,
}

impl Candidate<'_> {
    fn all(&self, test: impl Fn(f64) -> bool) -> bool {
        self.numbers.iter().flatten().all(|&number| test(number))
    }

    fn is_number(&self) -> bool {
        matches!(self.form.kind, Kind::Integer | Kind::Decimal)
    }

    fn is_bare_date(&self) -> bool {
        matches!(self.form.kind, Kind::Time { .. })
            && !self.form.is_clock()
            && self.all(|time| time % DAY as f64 == 0.0)
    }

    fn is_named(&self, part: TimePart) -> bool {
        self.is_number() && time_parts_named(self.name).contains(&part)
    }

    fn may_be(&self, part: TimePart, is_of_clock: bool) -> bool {
        match part {
            Stamp if is_of_clock => self.form.is_clock(),
            Stamp => self.is_bare_date(),
            _ if self.is_named(part) => true,
            _ if !self.is_number() || !time_parts_named(self.name).is_empty() => false,
            Year => self.all(|year| LIKELY_YEARS.contains(&year)),
            YearMonthDay => self.all(|date| LIKELY_YEARS.contains(&(date / 10_000.0))),
            DayMonthYear => false,
            Second | HourMinuteSecond => true,
            _ => self.all(|number| number.fract() == 0.0),
        }
    }
}

struct Trial {
    parts: Parts,
    /// The steps from row to row in the main direction, and against it.
    onwards: i64,
    back: i64,
    /// The parts that neither a name nor a type vouches for.
    unnamed: usize,
}

impl Trial {
    /// `None` if the parts make no time in over a tenth of the rows that have them.
    fn new(parts: Parts, columns: &[Candidate<'_>]) -> Option<Self> {
        let numbers = |row: usize| -> Option<Vec<_>> {
            parts.iter().map(|&(column, part)| Some((part, columns[column].numbers[row]?))).collect()
        };
        let rows: Vec<_> = (0..columns[parts.first()?.0].numbers.len()).filter_map(numbers).collect();
        let times: Vec<_> = rows.iter().filter(|row| days_agree(row)).filter_map(|row| compose(row.clone())).collect();
        let rises = times.windows(2).filter(|pair| pair[1] > pair[0]).count() as i64;
        let falls = times.windows(2).filter(|pair| pair[1] < pair[0]).count() as i64;
        let unnamed = parts.iter().filter(|&&(column, part)| part != Stamp && !columns[column].is_named(part)).count();
        (10 * times.len() >= 9 * rows.len().max(1)).then_some(Self {
            onwards: rises.max(falls),
            back: rises.min(falls),
            unnamed,
            parts,
        })
    }

    fn score(&self) -> i64 {
        self.onwards - SETBACK * self.back
    }

    /// Whether the values alone make it likely. A year and a day of the year could be any two columns, so they need a
    /// time of day that tells more rows apart.
    fn is_convincing(&self, columns: &[Candidate<'_>]) -> bool {
        let is_telling = match self.parts[..] {
            [(_, Year), (_, DayOfYear), (_, Month), ..] => true,
            [(_, Year), (_, DayOfYear), ..] => {
                Self::new(self.parts[..2].to_vec(), columns).is_some_and(|date| date.score() < self.score())
            }
            _ => true,
        };
        self.unnamed == 0 || is_telling && self.onwards >= 3 && 10 * self.back <= self.onwards
    }
}

/// Whether a day of the year, if there is one beside a month, is that of the date.
fn days_agree(row: &[(TimePart, f64)]) -> bool {
    let has = |wanted| row.iter().any(|&(part, _)| part == wanted);
    !has(DayOfYear)
        || !has(Month)
        || compose(row.iter().copied().filter(|part| part.0 != DayOfYear)) == compose(row.to_vec())
}

/// The ways in which `neighbours`, from the first on, could make a time.
fn by_place(neighbours: &[usize], columns: &[Candidate<'_>], dates: &[&[TimePart]]) -> Vec<Parts> {
    let fit = |parts: &[TimePart], skipped: usize, is_of_clock: bool| -> Option<Parts> {
        let placed: Parts =
            neighbours.get(skipped..skipped + parts.len())?.iter().copied().zip(parts.to_vec()).collect();
        placed.iter().all(|&(column, part)| columns[column].may_be(part, is_of_clock)).then_some(placed)
    };
    let mut ways = Vec::new();
    for date in dates.iter().filter_map(|date| fit(date, 0, false)) {
        ways.extend(CLOCKS.iter().filter_map(|clock| Some([date.clone(), fit(clock, date.len(), true)?].concat())));
    }
    ways
}

/// The ways in which the names and types of some of the columns `among` make a time, wherever they stand.
fn by_name(among: &[usize], columns: &[Candidate<'_>]) -> Vec<Parts> {
    let find = |parts: &[TimePart], known: &Parts, is_of_clock: bool| {
        let mut found = known.clone();
        for &part in parts {
            let fits = |&&column: &&usize| {
                let is_free = found.iter().all(|&(taken, _)| taken != column);
                // `mm` and `min` mean minutes only right after the hour.
                let is_placed =
                    part != Minute || among.len() <= 6 || found.last().is_some_and(|last| last.0 + 1 == column);
                let is_meant = part == Stamp || columns[column].is_named(part);
                is_free && is_placed && is_meant && columns[column].may_be(part, is_of_clock)
            };
            found.push((*among.iter().find(fits)?, part));
        }
        Some(found)
    };
    let dates =
        DATES.iter().copied().chain([&[Year, Month][..], &[]]).filter_map(|date| find(date, &Vec::new(), false));
    let with_clocks = |date: Parts| {
        let clocks = if matches!(date[..], [(_, Year), (_, Month)]) { &CLOCKS[..1] } else { &CLOCKS };
        clocks.iter().filter_map(|clock| find(clock, &date, true)).collect::<Vec<_>>()
    };
    // Hours alone are more likely elapsed than a time of day.
    let is_enough = |parts: &Parts| match parts[..] {
        [] => false,
        [(column, _)] => !columns[column].is_named(Hour),
        _ => true,
    };
    dates.flat_map(with_clocks).filter(is_enough).collect()
}

fn has_date(parts: &Parts, columns: &[Candidate<'_>]) -> bool {
    parts.iter().any(|&(column, part)| part.is_of_date() || part == Stamp && !columns[column].form.is_clock())
}

/// Of equally good trials, the first.
fn best(trials: impl Iterator<Item = Trial>, columns: &[Candidate<'_>]) -> Option<Trial> {
    trials.min_by_key(|trial| {
        let is_guessed = trial.unnamed > 0;
        let named = if is_guessed { 0 } else { trial.parts.iter().filter(|part| !part.1.is_of_date()).count() };
        std::cmp::Reverse((has_date(&trial.parts, columns), trial.score(), !is_guessed, named))
    })
}

/// The parts of the rows' time, and whether they rest on values alone. There are none if the table has no time.
pub(crate) fn guess(columns: &[Candidate<'_>]) -> (Parts, bool) {
    let all: Vec<_> = (0..columns.len()).collect();
    let stamps = all.iter().filter(|&&column| columns[column].form.kind.is_time());
    let alone = stamps.filter_map(|&column| Trial::new(vec![(column, Stamp)], columns));
    let alone = alone.min_by_key(|trial| (trial.onwards == 0, !has_date(&trial.parts, columns)));
    let needs_more = |trial: &Trial| {
        let column = &columns[trial.parts[0].0];
        column.is_bare_date() || column.form.is_clock()
    };
    if let Some(trial) = alone.as_ref().filter(|trial| !needs_more(trial)) {
        return (trial.parts.clone(), false);
    }
    let starts = all.iter().filter(|&&column| column < FIRST_COLUMNS || columns[column].is_named(Year));
    let placed = starts.flat_map(|&start| by_place(&all[start..], columns, &DATES));
    let trials = by_name(&all, columns).into_iter().chain(placed).filter_map(|parts| Trial::new(parts, columns));
    let chosen = best(alone.into_iter().chain(trials.filter(|trial| trial.is_convincing(columns))), columns);
    chosen.map_or((Vec::new(), false), |trial| (trial.parts, trial.unnamed > 0))
}

/// The parts of a time in the columns that the user has named.
pub(crate) fn given(names: &[String], columns: &[Candidate<'_>]) -> Result<Parts> {
    let position = |name: &String| {
        let known = || columns.iter().map(|column| column.name.to_owned()).collect::<Vec<_>>();
        columns.iter().position(|column| column.name == name).ok_or_else(|| Error::no_column(name, known().iter()))
    };
    let chosen = names.iter().map(position).collect::<Result<Vec<_>>>()?;
    if let [column] = chosen[..]
        && columns[column].form.kind.is_time()
    {
        return Ok(vec![(column, Stamp)]);
    }
    // The user's word takes the place of a name, so a year of two digits is one too.
    let mut nameless = columns.to_vec();
    nameless.iter_mut().for_each(|column| column.name = "");
    if nameless[chosen[0]].all(|year| year < 100.0) && chosen.len() > 2 {
        nameless[chosen[0]].name = "year";
    }
    let dates: Vec<_> = DATES.iter().copied().chain([&[Year, Month][..], &[Year], &[]]).collect();
    let whole = |ways: Vec<Parts>| {
        let trials = ways.into_iter().filter(|parts| parts.len() == chosen.len());
        best(trials.filter_map(|parts| Trial::new(parts, columns)), columns)
    };
    let found = whole(by_name(&chosen, columns))
        .or_else(|| whole([by_place(&chosen, columns, &dates), by_place(&chosen, &nameless, &dates)].concat()));
    found.map(|trial| trial.parts).ok_or_else(|| {
        Error::Options(format!(
            "the columns {names:?} make no time: name a date or its parts from the year on, and then those of the time \
             of day"
        ))
    })
}
