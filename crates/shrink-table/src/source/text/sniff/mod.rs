//! A text file to its description. The stages run from the whole to the parts: the sample, its syntax and separator,
//! its first row and header, and each column's kind and style. Then the survey checks the kinds against all rows.

mod body;
mod dates;
mod facts;
mod header;
mod hex;
mod kind;
pub(super) mod layout;
mod marked;
mod missing;
mod remarks;
pub(super) mod sample;
pub(super) mod separator;
mod spans;
pub(super) mod spelled;
mod style;
mod survey;
mod templates;

use std::ops::Range;

use self::body::Lines;
use self::kind::{Context, Evidence, shown_mark};
use self::layout::{EXAMPLE_ROWS, Layout};
use self::sample::{Found, Sample, commonest, line_starts, spread};
use self::survey::Survey;
use super::split::grid::{Grid, Line};
use super::stored::cell::form::Kind;
use super::stored::cell::frame::content;
use super::stored::cell::{Class, number_of};
use super::stored::description::{Description, HeadRow, NoTable, Remark, is_line_end};
use super::template::Hint;
use super::template::arrange::Arranger;
use super::{ColumnType, Dialect, Syntax, unstructured};
use crate::Result;
use crate::meaning::facts::Survey as Report;
use crate::meaning::fills::stands_apart;
use crate::meaning::names::distinct;
use crate::support::input::Input;

/// The most cells in the grid of a sample whose lines have templates.
const MAX_SAMPLE_CELLS: usize = 1 << 22;

/// A sample, once its cells are found.
struct Table<'a> {
    sample: &'a Sample,
    grid: &'a Grid<'a>,
    layout: &'a Layout,
    /// For each column, or none, the type that the syntax gives it.
    hints: &'a [Hint],
    dialect: &'a Dialect,
}

pub(super) fn survey(input: &mut Input<'_>, dialect: &Dialect) -> Result<Report> {
    let needs_table = dialect.syntax.is_some() || !dialect.types.is_empty() || !dialect.time.is_empty();
    match table(input, dialect)? {
        Ok(report) => Ok(report),
        Err(cause) if needs_table && cause != NoTable::Asked => Err(cause.error()),
        Err(cause) => {
            Ok(Report { is_table: false, applies_missing: true, ..Report::new(unstructured::schema(cause)?, |_| None) })
        }
    }
}

fn table(input: &mut Input<'_>, dialect: &Dialect) -> Result<Found<Report>> {
    if dialect.syntax == Some(Syntax::Unstructured) {
        return Ok(Err(NoTable::Asked));
    }
    let sample = match Sample::take(input, dialect.encoding, dialect.skip_lines)? {
        Ok(sample) => sample,
        Err(cause) => return Ok(Err(cause)),
    };
    let encode = |text: &String| sample.encoding.encode(text).into_owned();
    let mut description = Description {
        encoding: sample.encoding,
        comment: dialect.comment.as_ref().map(encode),
        missing: dialect.missing.iter().map(encode).collect(),
        ..Description::default()
    };
    let comment = description.comment.clone();
    let known = dialect.given_syntax().or_else(|| templates::strict_syntax(&sample, comment.as_deref()));
    if let Some(syntax) = known.filter(|syntax| syntax.has_templates()) {
        return with_templates(input, &sample, Description { syntax, ..description }, dialect);
    }

    let (separator, remark) = dialect.separator.map_or_else(|| separator::guess(sample.table()), |given| (given, None));
    let mut grid = Grid::new(sample.table(), separator);
    if separator == b' '
        && let Some(shape) = Lines::new(&grid, None).shape(0)
    {
        grid = Grid::of_rows(sample.table(), separator, shape.width);
    }
    let layout = Layout::find(&sample, &grid, separator, dialect);
    // Between spaces, a title can pass for the header of labelled lines.
    let has_header = layout.as_ref().is_ok_and(|layout| layout.names.is_some() && separator != b' ');
    if known.is_none() && !has_header && templates::is_labelled(&sample, comment.as_deref(), layout.is_ok()) {
        return with_templates(input, &sample, Description { syntax: Syntax::Labelled, ..description }, dialect);
    }
    let layout = match layout {
        Ok(layout) => layout,
        Err(cause) => return Ok(Err(cause)),
    };
    description.separator = separator;
    description.row_end = row_end(&grid, &layout);
    description.head.clone_from(&layout.head);
    description.remarks.extend(remark.map(|remark| (None, remark)));
    Table { sample: &sample, grid: &grid, layout: &layout, hints: &[], dialect }.schema(input, description)
}

fn with_templates(
    input: &mut Input<'_>,
    sample: &Sample,
    mut description: Description,
    dialect: &Dialect,
) -> Result<Found<Report>> {
    let sample = &Sample { start: templates::start(sample, &description), ..sample.clone() };
    let hints: Vec<_>;
    (description.keys, hints) = templates::columns(input, sample, &description)?.into_iter().unzip();
    let arranger = Arranger::new(&description);
    let first_row = arranger.for_each_row(sample.table(), |_, _| {}).first_row;
    let (title, body) = sample.text.split_at(sample.start + first_row);
    if body.is_empty() {
        return Ok(Err(sample.no_rows()));
    }
    let end = line_starts(body).nth(MAX_SAMPLE_CELLS / hints.len()).unwrap_or(body.len());
    let arranged = arranger.arrange(&body[..end]);
    let grid = arranged.grid();
    let layout = Layout {
        start: title.len(),
        head: Vec::new(),
        names: Some(description.keys.clone()),
        spans: (0..hints.len()).map(|column| column..column + 1).collect(),
        examples: spread(&grid.lines, EXAMPLE_ROWS),
    };
    description.head.extend((!title.is_empty()).then(|| HeadRow { before: title.to_vec(), ..HeadRow::default() }));
    description.row_end = first_line_end(body).unwrap_or(b"\n").to_vec();
    description.templates = templates::common(input, sample, &arranger)?;
    Table { sample, grid: &grid, layout: &layout, hints: &hints, dialect }.schema(input, description)
}

impl Table<'_> {
    /// `description` has all but what depends on the columns' cells.
    fn schema(&self, input: &mut Input<'_>, mut description: Description) -> Result<Found<Report>> {
        let &Self { sample, layout, dialect, .. } = self;
        let columns = self.evidence()?;
        // A title may speak of a limit or a count, and the number then lies among the readings.
        let is_used = |number: &Vec<u8>| {
            let numbers =
                |column: &Evidence| column.cells.iter().filter_map(|it| number_of(content(it))).collect::<Vec<_>>();
            number_of(number).is_some_and(|number| columns.iter().any(|column| stands_apart(number, &numbers(column))))
        };
        if let Some(number) = missing::declared(&description).filter(is_used)
            && description.missing_word(&number, || number_of(&number)).is_none()
        {
            description.remarks.push((None, Remark::MissingByTitle(String::from_utf8_lossy(&number).into())));
            description.missing.push(number);
        }
        let context = context(&columns, &description, dialect);
        let (forms, doubts): (Vec<_>, Vec<_>) =
            columns.iter().map(|column| column.learn(&description, &context)).unzip();
        let has_text = forms.iter().any(|form| form.kind == Kind::Text);
        let has_values = forms.iter().any(|form| !matches!(form.kind, Kind::Text | Kind::Blank));
        let is_asked_for =
            !dialect.types.is_empty() || dialect.header_rows.is_some() || description.syntax.has_templates();
        if has_text && !has_values && doubts.iter().all(Option::is_none) && !is_asked_for {
            return Ok(Err(sample.no_rows()));
        }
        let mut survey = Survey { columns, doubts, context };
        let text = sample.encoding.reader(input.open()?);
        let mut description = survey.run(text, layout.start, Description { forms, ..description })?;
        hex::spread(&survey.columns, &mut description);
        if !description.syntax.has_templates() {
            release_rows_of_gaps(&mut description, self.grid, layout.start - sample.start);
        }
        description.remarks.extend(remarks::of(&survey, &description));
        let schema = description.schema(facts::fields(&survey.columns, &description)?)?;
        let facts = facts::of(&survey.columns, &description);
        Ok(Ok(Report { schema, facts, is_table: true, applies_missing: true }))
    }

    fn names(&self) -> Vec<String> {
        match &self.layout.names {
            Some(names) => distinct(names.iter().map(String::as_str)),
            None => (0..self.layout.spans.len()).map(|at| at.to_string()).collect(),
        }
    }

    fn evidence(&self) -> Result<Vec<Evidence>> {
        let &Self { grid, layout, dialect, .. } = self;
        let names = self.names();
        for (name, _) in &dialect.types {
            crate::meaning::choices::position(name, &names)?;
        }
        let of_column = |(at, (span, name)): (usize, (&Range<usize>, String))| {
            let cells: Vec<_> =
                layout.examples.iter().filter_map(|&row| Some(grid.get(row, span.clone())?.to_vec())).collect();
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
                joint: joint(grid, &layout.examples, span),
                ..Evidence::at(at, layout.spans.len(), layout.names.as_ref().map(|names| names[at].clone()), cells)
            }
        };
        Ok(layout.spans.iter().zip(names).enumerate().map(of_column).collect())
    }
}

fn first_line_end(text: &[u8]) -> Option<&[u8]> {
    let rest = &text[text.iter().position(is_line_end)?..];
    Some(&rest[..line_starts(rest).next()?])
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

/// What usually follows a row's cells.
fn row_end(grid: &Grid<'_>, layout: &Layout) -> Vec<u8> {
    let width = layout.spans.last().map_or(0, |span| span.end);
    let up_to_next =
        |from: usize, line_end: usize| Some(&grid.text[from..line_end + line_starts(&grid.text[line_end..]).next()?]);
    let of_row = |&row: &Line| {
        let end = up_to_next(grid.span(row, 0..width.min(row.width())).end, grid.extent(row).end)?;
        (grid.filled_width(row) <= width).then_some((end, 1))
    };
    commonest(layout.examples.iter().filter_map(of_row)).or_else(|| first_line_end(grid.text)).unwrap_or(b"\n").to_vec()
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
