//! A text file to its description. The stages run from the whole to the parts: the sample, its separator, its first
//! row and header, and each column's kind and style. Then the survey checks the kinds against all rows.

mod body;
mod dates;
mod header;
mod kind;
pub(super) mod layout;
mod names;
mod remarks;
mod roles;
pub(super) mod sample;
pub(super) mod separator;
mod spans;
mod style;
mod survey;

use std::ops::Range;

use shrink_format::Schema;

use self::body::Lines;
use self::kind::{Context, Evidence, shown_mark};
use self::layout::{Layout, no_table};
use self::sample::{Sample, commonest, line_starts};
use self::survey::Survey;
use super::Dialect;
use super::cell::form::Kind;
use super::description::{Description, is_line_end};
use super::split::blocks::Blocks;
use super::split::grid::{Grid, Line};
use crate::input::Input;
use crate::{Error, Result};

pub(super) fn schema(input: &mut Input<'_>, dialect: &Dialect) -> Result<Schema> {
    let sample = Sample::take(input, dialect.encoding, dialect.skip_lines)?;
    let (separator, remark) = dialect.separator.map_or_else(|| separator::guess(sample.table()), |given| (given, None));
    let mut grid = Grid::new(sample.table(), separator);
    if separator == b' '
        && let Some(shape) = Lines::new(&grid, None).shape(0)
    {
        grid = Grid::of_rows(sample.table(), separator, shape.width);
    }
    let layout = Layout::find(&sample, &grid, separator, dialect)?;
    let encode = |text: &String| sample.encoding.encode(text).into_owned();
    let description = Description {
        encoding: sample.encoding,
        separator,
        row_end: row_end(&grid, &layout),
        comment: dialect.comment.as_ref().map(encode),
        missing: dialect.missing.iter().map(encode).collect(),
        head: layout.head.clone(),
        forms: Vec::new(),
        remarks: remark.into_iter().map(|remark| (None, remark)).collect(),
    };

    let columns = evidence(&grid, &layout, dialect)?;
    let context = context(&columns, &description, dialect);
    let (forms, doubts): (Vec<_>, Vec<_>) = columns.iter().map(|column| column.learn(&description, &context)).unzip();
    let has_text = forms.iter().any(|form| form.kind == Kind::Text);
    let has_values = forms
        .iter()
        .zip(&doubts)
        .any(|(form, doubt)| doubt.is_some() || !matches!(form.kind, Kind::Text | Kind::Blank));
    if has_text && !has_values && dialect.types.is_empty() && dialect.header_rows.is_none() {
        return Err(no_table());
    }
    let mut survey = Survey { columns, doubts, context };
    let blocks = Blocks::new(sample.encoding.reader(input.open()?), layout.start, separator, layout.spans.len())?;
    let mut description = survey.run(blocks, Description { forms, ..description })?;

    let mut fields = roles::fields(&survey.columns, &description)?;
    if sample.is_whole {
        roles::widen_constants(&survey.columns, &mut description, &mut fields);
    }
    release_rows_of_gaps(&mut description, &grid, layout.start - sample.start);
    description.remarks.extend(remarks::of(&survey, &description));
    let mut schema = Schema::new(fields);
    schema.source = description.store()?;
    Ok(schema)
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
    let first = || grid.text.iter().position(is_line_end).and_then(|at| up_to_next(at, at));
    commonest(layout.examples.iter().filter_map(of_row)).or_else(first).unwrap_or(b"\n").to_vec()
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

fn evidence(grid: &Grid<'_>, layout: &Layout, dialect: &Dialect) -> Result<Vec<Evidence>> {
    let names = layout.names.clone().unwrap_or_else(|| (0..layout.spans.len()).map(|at| at.to_string()).collect());
    if let Some((name, _)) = dialect.types.iter().find(|(name, _)| !names.contains(name)) {
        return Err(Error::no_column(name, names.iter()));
    }
    let of_column = |(at, (span, name)): (usize, (&Range<usize>, String))| Evidence {
        forced: dialect.type_of(&name),
        name: layout.names.is_some().then_some(name),
        is_leading: at == 0 && layout.spans.len() > 1,
        joint: joint(grid, &layout.examples, span),
        cells: layout.examples.iter().filter_map(|&row| Some(grid.get(row, span.clone())?.to_vec())).collect(),
    };
    Ok(layout.spans.iter().zip(names).enumerate().map(of_column).collect())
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
    }
}
