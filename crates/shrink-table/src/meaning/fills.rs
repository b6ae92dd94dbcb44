//! Which values stand for no reading.
//!
//! The search itself is [`FillFinder`]'s, which judges one series. This puts its verdicts together for a table.

use std::collections::BTreeSet;

use shrink_format::{Column, DataType, Field, FillFinder, Key, KeyFill, KeyGroups, Readings, Scalar, Summary};

use super::head::readings;
use crate::support::message::{Message, Setting, message};
use crate::support::wording;

/// In fewer rows, a key's own least or greatest value too often looks like a fill by chance.
const LEAST_ROWS_OF_A_KEY: u64 = 32;
/// Where a fill changes no value but only the answers, 9999 or -1 may well be an id or a code. These are not.
const GREATEST_SURE_FILL: f64 = -99.0;
/// The format's limit for each kind of fill in a column.
const MOST_FILLS: usize = 64;

/// The search in one key's rows.
#[derive(Clone)]
pub(super) struct KeySearch {
    finder: FillFinder,
    rows: u64,
}

impl KeySearch {
    pub(super) fn new() -> Self {
        Self { finder: FillFinder::new(&DataType::F64, &[]), rows: 0 }
    }

    pub(super) fn add(&mut self, readings: &[f64]) {
        self.finder.add_numbers(readings);
        self.rows += readings.len() as u64;
    }

    pub(super) fn is_long(&self) -> bool {
        self.rows >= LEAST_ROWS_OF_A_KEY
    }

    /// Whether `fill`, one of a column's `fills`, is a reading of this key. A few rows with nothing else do not show that.
    pub(super) fn reads(&self, fill: Scalar, fills: &[Scalar]) -> bool {
        let has_other_values = self.finder.clone().finish(false).summary.range != Some((fill, fill));
        (has_other_values || self.is_long()) && self.finder.lies_among_readings(fill, fills)
    }
}

/// The fills of one column.
#[derive(Default)]
pub(super) struct Fills {
    /// Those that hold for all rows: the declared ones, and the `found` ones.
    pub(super) whole: Vec<Scalar>,
    pub(super) found: Vec<Scalar>,
    /// Those that were found, but lie among some keys' readings.
    pub(super) by_key: Vec<KeyFill>,
    /// The declared values, as they were given, that some row has.
    pub(super) met: Vec<Scalar>,
    /// The range of the other values. It holds only if there is no key.
    pub(super) summary: Summary,
}

/// Which of the values that the search finds are taken for fills.
pub(super) type Accept<'a> = &'a (dyn Fn(Scalar) -> bool + Sync);

/// Whether a value that was found in an exact column is a fill.
pub(super) fn is_sure(fill: Scalar) -> bool {
    fill.to_f64() <= GREATEST_SURE_FILL
}

impl Fills {
    /// `whole` has seen all of a column of this type, and `keys` each key's rows, if there is a key.
    pub(super) fn settle(
        whole: FillFinder,
        keys: &[(&Key, &KeySearch)],
        data_type: &DataType,
        accept: Accept<'_>,
    ) -> Self {
        let searched = whole.clone().finish(true);
        let Readings { fills: declared, met, summary, .. } = whole.finish(false);
        let mut candidates: Vec<_> = searched.found.iter().map(|fill| Scalar::Float(fill.to_f64())).collect();
        let own_finds: Vec<_> = keys.iter().map(|(_, search)| search.finder.clone().finish(true).found).collect();
        let of_long_keys = keys.iter().zip(&own_finds).filter(|((_, search), _)| search.is_long());
        candidates.extend(of_long_keys.flat_map(|(_, found)| found));
        candidates.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
        candidates.dedup();
        candidates.retain(|&fill| accept(fill));
        candidates.truncate(MOST_FILLS.saturating_sub(declared.len()));

        let mut fills = Self { whole: declared, met, summary, ..Self::default() };
        for &candidate in &candidates {
            let Some(except) = keys_that_read(candidate, &candidates, keys, &own_finds) else { continue };
            match in_type(candidate, data_type) {
                Some(value) if except.is_empty() => fills.found.push(value),
                Some(value) => fills.by_key.push(KeyFill::new(value, except)),
                None => {}
            }
        }
        fills.whole.extend(&fills.found);
        fills.whole.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
        if !fills.found.is_empty() {
            fills.summary = searched.summary;
        }
        fills
    }

    /// For a column that is not searched: the declared values that its rows have.
    pub(super) fn only_met(finder: FillFinder) -> Self {
        let Readings { fills, met, .. } = finder.finish(false);
        Self { whole: if met.is_empty() { Vec::new() } else { fills }, met, ..Self::default() }
    }

    /// Puts an earlier file's fills in place of what the search has said about the same values.
    pub(super) fn take_over(&mut self, earlier: Vec<KeyFill>) {
        for fill in earlier {
            if self.whole.contains(&fill.value) && !self.found.contains(&fill.value) {
                continue;
            }
            self.whole.retain(|&value| value != fill.value);
            self.found.retain(|&value| value != fill.value);
            self.by_key.retain(|own| own.value != fill.value);
            if fill.except.is_empty() {
                self.whole.push(fill.value);
                self.found.push(fill.value);
            } else {
                self.by_key.push(fill);
            }
        }
        self.whole.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
    }
}

/// The first key in some rows that has one of the `field`'s fills among its readings, with that fill.
pub(crate) fn misread_key(field: &Field, column: &Column, keys: &Column) -> Option<(Key, Scalar)> {
    field.fill_rows(column, Some(keys)).filter(|rows| rows.any())?;
    let (numbers, groups) = (readings(column, &[]), KeyGroups::of(keys));
    (0..groups.len()).find_map(|group| {
        let key = groups.key(keys, group);
        let fills: Vec<_> = field.fills_for(&key).iter().map(|fill| Scalar::Float(fill.to_f64())).collect();
        let own: Vec<_> = groups.rows(group).iter().map(|&row| numbers[row as usize]).collect();
        let mut search = KeySearch::new();
        search.add(&own);
        let fill = fills.iter().find(|&&fill| own.contains(&fill.to_f64()) && search.reads(fill, &fills))?;
        Some((key, *fill))
    })
}

/// The keys among whose readings `fill` lies, or `None` if those are all the keys that have it.
fn keys_that_read(
    fill: Scalar,
    candidates: &[Scalar],
    keys: &[(&Key, &KeySearch)],
    own_finds: &[Vec<Scalar>],
) -> Option<BTreeSet<Key>> {
    let mut reading = BTreeSet::new();
    let (mut is_fill_somewhere, mut is_read_somewhere) = (false, false);
    for (&(key, search), found) in keys.iter().zip(own_finds) {
        let is_reading = !found.contains(&fill) && search.finder.lies_among_readings(fill, candidates);
        let occurs = search.finder.has_at_an_end(fill);
        is_fill_somewhere |= occurs && !is_reading;
        is_read_somewhere |= occurs && is_reading;
        reading.extend(is_reading.then(|| key.clone()));
    }
    (is_fill_somewhere || !is_read_somewhere).then_some(reading)
}

/// The value of this type that `number` names, if there is one.
pub(super) fn in_type(number: Scalar, data_type: &DataType) -> Option<Scalar> {
    FillFinder::new(data_type, &[number]).finish(false).fills.pop()
}

/// Whether a chunk with this summary is worth asking for its [`suspects`].
pub(crate) fn may_have_suspects(summary: &Summary) -> bool {
    summary.range.is_some_and(|(least, greatest)| FillFinder::is_telling(least) || FillFinder::is_telling(greatest))
}

/// The values in some rows of a column that count as readings, although they look like fills.
pub(crate) fn suspects(field: &Field, column: &Column) -> Vec<Scalar> {
    let mut finder = FillFinder::new(&field.data_type, &field.fills);
    finder.add(column);
    let is_decided = |value: &Scalar| field.key_fills.iter().any(|fill| fill.value.to_f64() == value.to_f64());
    let mut found = finder.finish(true).found;
    found.retain(|value| FillFinder::is_telling(*value) && !is_decided(value));
    found
}

/// One sentence for the [`suspects`] of some columns, each with its name and field. `None` if there are none.
pub(crate) fn notice_of_suspects<'a>(
    columns: impl Iterator<Item = (&'a str, &'a Field, &'a [Scalar])>,
) -> Option<Message> {
    let columns: Vec<_> = columns.filter(|(_, _, suspects)| !suspects.is_empty()).collect();
    let &(_, field, first) = columns.first()?;
    let described: Vec<_> = columns.iter().map(|&(name, field, values)| in_column(values, name, field)).collect();
    Some(message![
        format!("counted as readings, though they look like fill values: {}; ", wording::list(&described)),
        Setting::Missing.set_to(wording::values(&first[..1], &field.data_type)),
        " leaves one out",
    ])
}

/// Such as `-999 in "wind"`.
pub(crate) fn in_column(values: &[Scalar], name: &str, field: &Field) -> String {
    let values = wording::values(values, &field.data_type);
    if name.is_empty() { values } else { format!("{values} in {name:?}") }
}

/// Whether a number that a title seems to call missing is no reading in a column that has it among these `numbers`.
pub(crate) fn stands_apart(number: f64, numbers: &[f64]) -> bool {
    let mut finder = FillFinder::new(&DataType::F64, &[]);
    finder.add_numbers(numbers);
    let fills: Vec<_> = finder.clone().finish(true).found.into_iter().chain([Scalar::Float(number)]).collect();
    numbers.contains(&number) && !finder.lies_among_readings(Scalar::Float(number), &fills)
}
