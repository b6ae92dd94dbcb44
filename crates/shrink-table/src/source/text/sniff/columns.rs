//! From the cells of a sample to the forms of its columns.

use std::collections::HashSet;
use std::ops::Range;

use super::kind::{Context, Evidence, shown_mark};
use super::layout::Layout;
use super::sample::{Found, Sample, commonest};
use super::survey::Survey;
use super::{dates, facts, hex, missing, patterns, remarks};
use crate::meaning::choices::position;
use crate::meaning::facts::Survey as Report;
use crate::meaning::fills::stands_apart;
use crate::meaning::names::distinct;
use crate::source::text::read::runs;
use crate::source::text::read::sieve::Sieve;
use crate::source::text::split::blocks::Edges;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::form::Kind;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::{Class, number_of};
use crate::source::text::stored::description::{Description, Doubt, Remark};
use crate::source::text::stored::pattern::cells_of;
use crate::source::text::template::Hint;
use crate::source::text::wording::Finding;
use crate::source::text::{ColumnType, Dialect, Syntax};
use crate::support::input::Input;
use crate::support::message::message;
use crate::{Cause, Result, Setting};

/// The rows are of several kinds if one in so many has another width, and at least so many do.
const MIXED_SHARE: usize = 10;
const MIXED_ROWS: usize = 8;

/// A sample, once its cells are found.
pub(super) struct Table<'a> {
    pub(super) sample: &'a Sample,
    pub(super) grid: &'a Grid<'a>,
    pub(super) layout: &'a Layout,
    /// For each column, or none, the type that the syntax gives it.
    pub(super) hints: &'a [Hint],
    pub(super) dialect: &'a Dialect,
}

impl<'a> Table<'a> {
    /// `description` has all but what depends on the columns' cells.
    pub(super) fn report(&self, input: &mut Input<'_>, mut description: Description) -> Result<Found<Report>> {
        let &Self { sample, layout, .. } = self;
        let mut survey = self.learn(&layout.examples, &mut description)?;
        let mut has_mixed_kinds = self.has_unlabelled_kinds(&description);
        if !description.syntax.has_templates() {
            // The first forms tell the rows from the other lines, which then have no say.
            let sieve = Sieve::new(description.clone());
            let rows = self.true_examples(&sieve);
            if rows.len() < layout.examples.len() {
                survey = self.learn(&rows, &mut description)?;
            }
            has_mixed_kinds = self.are_of_several_kinds(&rows, &sieve);
        }
        if self.has_only_words(&survey, &description) {
            return Ok(Err(sample.no_rows()));
        }
        let mut description = survey.run(sample.encoding.reader(input.open()?), layout.start, description)?;
        hex::spread(&survey.columns, &mut description);
        self.check_year(&survey, &description)?;
        if !description.syntax.has_templates() {
            release_rows_of_gaps(&mut description, self.grid, layout.start - sample.start);
        }
        description.remarks.extend(has_mixed_kinds.then(|| (None, Finding::MixedKinds.into())));
        description.remarks.extend(remarks::of(&survey, &description));
        let schema = description.schema(facts::fields(&survey.columns, &description)?)?;
        let facts = facts::of(&survey.columns, &description, has_mixed_kinds);
        Ok(Ok(Report { schema, facts, is_table: true, applies_missing: true }))
    }

    /// Gives the `description` the forms that these rows show.
    fn learn(&self, rows: &[Line], description: &mut Description) -> Result<Survey<'a>> {
        let mut columns = self.evidence(rows)?;
        self.assign_time_format(&mut columns, description)?;
        take_declared_missing(&columns, description);
        let context = context(&columns, description, self.dialect);
        let doubts;
        (description.forms, doubts) = columns.iter().map(|column| column.learn(description, &context)).unzip();
        Ok(Survey { columns, doubts, context })
    }

    fn true_examples(&self, sieve: &Sieve) -> Vec<Line> {
        let &Self { sample, grid, layout, .. } = self;
        let start = |grid: &Grid<'_>, line: Line| grid.extent(line).start;
        let offset = layout.start - sample.start;
        // Only the words among the examples could have misled.
        let has_word = |line: &&Line| !sieve.fits(grid, **line);
        let suspects: HashSet<_> =
            layout.examples.iter().filter(has_word).map(|&line| start(grid, line) - offset).collect();
        let mut lines = grid.lines.iter().skip_while(|&&line| start(grid, line) < offset).map(|line| line.width());
        if suspects.is_empty() && lines.next().is_none_or(|first| lines.all(|width| width == first)) {
            return layout.examples.clone();
        }
        let body = Grid::of_rows(&sample.text[layout.start..], sieve.description.separator, sieve.width);
        let edges = Edges { is_first: true, is_last: sample.is_whole };
        let rows =
            runs::sort(sieve, &body, edges, |line| !suspects.is_empty() && suspects.contains(&start(&body, line))).rows;
        let is_row =
            |line: &Line| rows.binary_search_by_key(&(start(grid, *line) - offset), |&row| start(&body, row)).is_ok();
        layout.examples.iter().copied().filter(is_row).collect()
    }

    /// Under a header, and with a separator that keeps each cell in its place, a short row only lacks its last cells.
    fn are_of_several_kinds(&self, rows: &[Line], sieve: &Sieve) -> bool {
        let usual = commonest(rows.iter().map(|row| (row.width(), 1))).unwrap_or(0);
        let is_uneven =
            |row: &&Line| row.width() < usual.min(sieve.used_width) || self.grid.filled_width(**row) > usual;
        let uneven = rows.iter().filter(is_uneven).count();
        let may_slip = sieve.description.separator == b' ' || self.layout.names.is_none();
        may_slip && uneven >= MIXED_ROWS && MIXED_SHARE * uneven >= rows.len()
    }

    /// Whether values are named by their place alone, though the usual lines do not have equally many.
    fn has_unlabelled_kinds(&self, description: &Description) -> bool {
        let widths: HashSet<_> = description.templates.iter().map(|template| cells_of(template).count()).collect();
        description.syntax == Syntax::Labelled
            && widths.len() > 1
            && self.hints.iter().all(|&hint| hint == Hint::Unlabelled)
    }

    fn has_only_words(&self, survey: &Survey<'_>, description: &Description) -> bool {
        let has_text = description.forms.iter().any(|form| form.kind == Kind::Text);
        let has_values = description.forms.iter().any(|form| !matches!(form.kind, Kind::Text | Kind::Blank));
        let is_asked_for =
            !self.dialect.types.is_empty() || self.dialect.header_rows.is_some() || description.syntax.has_templates();
        has_text && !has_values && survey.doubts.iter().all(Option::is_none) && !is_asked_for
    }

    /// The format is for the column that is named as the time, or else for those of words that it fits. Digits fit many
    /// formats by chance, so only one column of numbers takes it.
    fn assign_time_format(&self, columns: &mut [Evidence], description: &Description) -> Result<()> {
        let Some(format) = &self.dialect.time_format else { return Ok(()) };
        if patterns::lacks_year(format) && self.dialect.year.is_none() {
            return Err(Cause::BadSetting
                .with(message![format!("the format {format:?} has no year: give "), Setting::Year])
                .into());
        }
        let fits = |column: &Evidence| {
            let texts = column.contents(description);
            let is_open = matches!(column.forced, None | Some(ColumnType::Time));
            is_open && 2 * texts.iter().filter(|text| patterns::is_in_format(text, format)).count() > texts.len()
        };
        let names = self.names();
        let is_wanted = |&at: &usize| self.dialect.time.is_empty() || self.dialect.time.contains(&names[at]);
        let fitting = (0..columns.len()).filter(is_wanted).filter(|&at| fits(&columns[at]));
        let has_numbers = |&at: &usize| columns[at].cells.iter().any(|cell| Class::of(cell) == Class::Number);
        let (numbers, mut chosen): (Vec<_>, Vec<_>) = fitting.partition(has_numbers);
        if chosen.is_empty() {
            chosen.extend(numbers.iter().find(|&&at| columns[at].is_time_named()).or(numbers.first()));
        }
        if chosen.is_empty() {
            let fault =
                message![format!("no column has times in the format {format:?} that "), Setting::TimeFormat, " gives"];
            return Err(Cause::BadSetting.with(fault).into());
        }
        chosen.into_iter().for_each(|at| columns[at].has_time_format = true);
        Ok(())
    }

    fn check_year(&self, survey: &Survey<'_>, description: &Description) -> Result<()> {
        let mut patterns = description.forms.iter().filter_map(|form| form.pattern.as_deref());
        if self.dialect.year.is_none() || patterns.any(|pattern| pattern.first_month.is_some()) {
            Ok(())
        } else if survey.doubts.contains(&Some(Doubt::DayOrMonthFirst)) {
            Err(Cause::Ambiguous
                .with(message!["the dates could be day-first or month-first: give ", Setting::Dates])
                .into())
        } else {
            let fault = message![
                Setting::Year,
                " is for dates without one, and none were found: ",
                Setting::TimeFormat,
                " can point them out"
            ];
            Err(Cause::BadSetting.with(fault).into())
        }
    }

    fn names(&self) -> Vec<String> {
        match &self.layout.names {
            Some(names) => distinct(names.iter().map(String::as_str)),
            None => (0..self.layout.spans.len()).map(|at| at.to_string()).collect(),
        }
    }

    fn evidence(&self, rows: &[Line]) -> Result<Vec<Evidence>> {
        let &Self { grid, layout, dialect, .. } = self;
        let names = self.names();
        for (name, _) in &dialect.types {
            position(name, &names)?;
        }
        let of_column = |(at, (span, name)): (usize, (&Range<usize>, String))| {
            let cells: Vec<_> = rows.iter().filter_map(|&row| Some(grid.get(row, span.clone())?.to_vec())).collect();
            // One column of numbers that is named as the time counts since 1970.
            let is_count = dialect.time == [name.as_str()] && cells.iter().any(|cell| Class::of(cell) == Class::Number);
            let hinted = match self.hints.get(at) {
                Some(Hint::Text) => Some(ColumnType::Text),
                Some(Hint::Hex) => Some(ColumnType::Hex),
                Some(Hint::Epoch) => Some(ColumnType::Time),
                _ => is_count.then_some(ColumnType::Time),
            };
            Evidence {
                forced: dialect.type_of(&name).or(hinted),
                hint: self.hints.get(at).copied().unwrap_or(Hint::None),
                joint: joint(grid, rows, span),
                ..Evidence::at(at, layout.spans.len(), layout.names.as_ref().map(|names| names[at].clone()), cells)
            }
        };
        Ok(layout.spans.iter().zip(names).enumerate().map(of_column).collect())
    }
}

/// Adds a number that the title calls missing. A title may also speak of a limit or a count, and the number then lies
/// among the readings.
fn take_declared_missing(columns: &[Evidence], description: &mut Description) {
    let numbers = |column: &Evidence| column.cells.iter().filter_map(|it| number_of(content(it))).collect::<Vec<_>>();
    let is_used = |number: &Vec<u8>| {
        number_of(number).is_some_and(|number| columns.iter().any(|column| stands_apart(number, &numbers(column))))
    };
    if let Some(number) = missing::declared(description).filter(is_used)
        && description.missing_word(&number, || number_of(&number)).is_none()
    {
        description.remarks.push((None, Remark::MissingByTitle(String::from_utf8_lossy(&number).into())));
        description.missing.push(number);
    }
}

/// Lines of bare separators right above `start` went to the head, before the forms could show that they are rows.
fn release_rows_of_gaps(description: &mut Description, grid: &Grid<'_>, start: usize) {
    let above = grid.lines.iter().rev().skip_while(|&&line| grid.extent(line).start >= start);
    let gaps = above.take_while(|&&line| grid.filled_width(line) == 0 && description.has_rows_of_gaps(line.width()));
    let Some(bytes) = gaps.last().map(|&first| start - grid.extent(first).start) else { return };
    if let Some(last) = description.head.last_mut().filter(|last| last.cells.is_empty()) {
        last.before.truncate(last.before.len().saturating_sub(bytes));
    }
}

/// What stands between the contents of a column's two cells.
fn joint(grid: &Grid<'_>, rows: &[Line], span: &Range<usize>) -> Vec<u8> {
    let between = |&row: &Line| {
        let border = grid.span(row, span.start..span.start + 1).end;
        let is_frame = |byte: &&u8| matches!(byte, b' ' | b'"');
        let before = grid.text[..border].iter().rev().take_while(is_frame).count();
        let after = grid.text[border + 1..].iter().take_while(is_frame).count();
        (&grid.text[border - before..=border + after], 1)
    };
    let full = rows.iter().filter(|row| span.len() == 2 && row.width() >= span.end);
    commonest(full.map(between)).unwrap_or_default().to_vec()
}

fn context<'a>(columns: &[Evidence], description: &Description, dialect: &'a Dialect) -> Context<'a> {
    let (mut marks, mut orders) = (Vec::new(), Vec::new());
    for column in columns {
        let texts = column.contents(description);
        let texts: Vec<_> = texts.iter().map(Vec::as_slice).collect();
        marks.extend(shown_mark(&texts));
        orders.extend(dates::shown_order(&texts, &column.joint));
    }
    marks.dedup();
    orders.dedup();
    // Columns that disagree say nothing of a third.
    Context {
        dialect,
        comma: marks.pop().filter(|_| marks.is_empty()),
        order: orders.pop().filter(|_| orders.is_empty()),
        missing_word: missing::word(columns, description),
    }
}
