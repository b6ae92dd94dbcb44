//! Which column, or which columns together, tell the time of a row.

pub(crate) mod epoch;
pub(crate) mod parts;
mod trials;

use shrink_format::{Column, Scalar, Schema};

use self::parts::{MICROSECONDS, TimePart, compose};
use self::trials::Candidate;
use super::facts::{Facts, Hint};
use super::head::{EXAMPLE_ROWS, Head, readings};
use super::names::Name;
use super::precedent::misfit;
use super::roles::Reason;
use crate::Result;

/// Columns by their numbers, each with what it says of the time.
pub(crate) type Parts = Vec<(usize, TimePart)>;

/// What is known of the time before the rows are looked at.
pub(super) enum Wanted {
    Guess,
    None,
    /// The user names the columns.
    Columns(Vec<usize>),
    /// An earlier file has these parts.
    Parts(Parts),
}

/// The time of a table's rows.
#[derive(Clone, Debug)]
pub(crate) struct Time {
    /// Empty if the rows have none.
    pub(crate) parts: Parts,
    pub(crate) reason: Reason,
}

/// All that the choice rests on.
pub(super) struct Columns<'a> {
    pub(super) schema: &'a Schema,
    pub(super) names: &'a [String],
    pub(super) facts: &'a [Facts],
    pub(super) head: &'a Head<'a>,
    pub(super) declared: &'a [Scalar],
}

impl Columns<'_> {
    /// The words of a column's name, unless that was made up.
    pub(super) fn name(&self, column: usize) -> Name {
        if self.facts[column].is_nameless { Name::default() } else { Name::new(&self.schema.fields[column].name) }
    }

    /// The values of some `rows` of a column as numbers, which for stamps are seconds.
    pub(super) fn numbers(&self, column: usize, rows: &Column) -> Vec<Option<f64>> {
        match &self.facts[column].stamps {
            Some(stamps) => (stamps.seconds)(rows),
            None => readings(rows, self.declared).iter().map(|&number| number.is_finite().then_some(number)).collect(),
        }
    }

    fn candidate(&self, column: usize, is_taken: bool) -> Candidate<'_> {
        let facts = &self.facts[column];
        let name = self.name(column);
        let is_label = matches!(facts.hint, Some(Hint::Hexadecimal | Hint::SpecialType));
        let is_number = self.schema.fields[column].data_type.is_number() && !is_label && !is_taken;
        let stamps = facts.stamps.as_ref().filter(|_| !is_taken);
        Candidate {
            named_parts: facts.time_part.map_or_else(|| name.time_parts(), |part| vec![part]),
            is_named_otherwise: name.tells_series() || name.tells_code(),
            is_index: facts.hint == Some(Hint::Index),
            is_number: is_number && stamps.is_none(),
            stamps,
            numbers: if is_number || stamps.is_some() {
                self.numbers(column, &self.head.examples(column))
            } else {
                Vec::new()
            },
        }
    }
}

impl Time {
    /// No guess falls on a column that `is_taken` for something else.
    pub(super) fn choose(wanted: Wanted, columns: &Columns<'_>, is_taken: impl Fn(usize) -> bool) -> Result<Self> {
        let is_guess = matches!(wanted, Wanted::Guess);
        let candidate = |column: usize| columns.candidate(column, is_guess && is_taken(column));
        let candidates = || (0..columns.facts.len()).map(candidate).collect::<Vec<_>>();
        Ok(match wanted {
            Wanted::None => Self { parts: Vec::new(), reason: Reason::TimeGiven },
            Wanted::Parts(parts) => Self { parts, reason: Reason::TimeAsBefore },
            Wanted::Columns(chosen) => {
                Self { parts: trials::given(&chosen, &candidates(), columns.names)?, reason: Reason::TimeGiven }
            }
            Wanted::Guess => trials::guess(&candidates()),
        })
    }

    /// Fails if these are an earlier file's columns, and most of their first values are no times in its spelling.
    pub(super) fn check_as_before(&self, columns: &Columns<'_>) -> Result<()> {
        for &(column, _) in self.parts.iter().filter(|_| self.reason == Reason::TimeAsBefore) {
            let Some(stamps) = &columns.facts[column].stamps else { continue };
            let (name, examples) = (&columns.names[column], columns.head.examples(column));
            let times = (stamps.seconds)(&examples);
            let unread: Vec<_> =
                (0..times.len()).filter(|&at| times[at].is_none() && !examples.is_missing(at)).collect();
            let seconds: Vec<_> = times.into_iter().flatten().collect();
            if let Some(&row) = unread.first().filter(|_| unread.len() > seconds.len()) {
                let fault = misfit(name, &format!("the times of column {name:?} are spelled in another way"));
                return Err(if row < EXAMPLE_ROWS { fault.in_row(row as u64) } else { fault }.into());
            }
            if stamps.counted_digits.is_some_and(|digits| epoch::counts_other_unit(&seconds, digits)) {
                return Err(misfit(name, &format!("column {name:?} counts its times in another unit")).into());
            }
        }
        Ok(())
    }

    pub(crate) fn has(&self, column: usize) -> bool {
        self.parts.iter().any(|&(part, _)| part == column)
    }

    /// The time of some rows in seconds, or NaN. `rows_of` gives a column in those rows.
    pub(super) fn seconds(&self, columns: &Columns<'_>, rows_of: impl Fn(usize) -> Column) -> Option<Vec<f64>> {
        let numbers: Vec<_> = self.parts.iter().map(|&(column, _)| columns.numbers(column, &rows_of(column))).collect();
        let of_row = |row: usize| {
            let values = self.parts.iter().zip(&numbers).map(|(&(_, part), numbers)| Some((part, numbers[row]?)));
            Some(compose(values.collect::<Option<Vec<_>>>()?)? as f64 / MICROSECONDS as f64)
        };
        let times: Vec<_> = match self.parts[..] {
            [] => return None,
            [(_, TimePart::Stamp)] => numbers[0].clone(),
            _ => (0..numbers[0].len()).map(of_row).collect(),
        };
        Some(times.into_iter().map(|time| time.unwrap_or(f64::NAN)).collect())
    }
}
