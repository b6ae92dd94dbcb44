//! Whether the values of a column from another source would be times, if they were cells of text.

use super::kind::{Context, Evidence};
use crate::meaning::names::is_time_name;
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::form::Form;
use crate::source::text::stored::description::Description;
use crate::source::text::{ColumnType, DateOrder, Dialect};

/// So many cells show whether a column is worth a closer look.
const GLANCED_CELLS: usize = 8;

/// Where a column stands, and what is said of it.
pub(crate) struct Place<'a> {
    pub(crate) name: Option<&'a String>,
    pub(crate) column: usize,
    pub(crate) columns: usize,
    /// Whether it is known to be the time.
    pub(crate) is_time: bool,
}

/// The form of a column whose example `cells` are dates, times of day or counts since 1970.
pub(crate) fn time_form(
    place: &Place<'_>,
    dates: Option<DateOrder>,
    cells: impl FnOnce() -> Vec<String>,
) -> Option<Form> {
    let cells: Vec<_> = cells().into_iter().map(String::into_bytes).collect();
    let has = |wanted: &[Class]| cells.iter().take(GLANCED_CELLS).any(|cell| wanted.contains(&Class::of(cell)));
    let is_at_an_edge = place.column == 0 || place.column + 1 == place.columns;
    let may_count = place.is_time || is_at_an_edge || place.name.is_some_and(|name| is_time_name(name));
    if !(may_count || has(&[Class::Date, Class::Clock])) {
        return None;
    }
    let forced = (place.is_time && has(&[Class::Number])).then_some(ColumnType::Time);
    let evidence = Evidence { forced, ..Evidence::at(place.column, place.columns, place.name.cloned(), cells) };
    let dialect = dates.into_iter().fold(Dialect::default(), Dialect::dates);
    let context = Context { dialect: &dialect, comma: Some(false), order: None, missing_word: None };
    Some(evidence.learn(&Description::default(), &context).0)
        .filter(|form| form.kind.is_time() && form.pattern.is_none())
}
