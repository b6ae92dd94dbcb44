//! A text file to its description, in phases that run from the whole to the parts. Where a phase has several candidates
//! it scores them, and a close score leaves a remark that names the setting.
//!
//! | phase | decides |
//! |---|---|
//! | `sample` | the encoding |
//! | `templates`, `kinds` | a syntax other than one delimited table |
//! | `separator` | the separator |
//! | `layout`, with `start` and `header` | the first row, and the names |
//! | `columns`, with `kind` and `style` | what each column holds, and how it is spelled |
//! | `survey` | whether all rows agree |

mod body;
mod columns;
mod dates;
mod facts;
mod header;
mod heading;
mod hex;
mod kind;
mod kinds;
pub(super) mod layout;
mod listing;
mod marked;
mod missing;
mod patterns;
mod remarks;
pub(super) mod sample;
pub(super) mod separator;
mod spans;
pub(super) mod spelled;
mod start;
mod style;
mod survey;
mod templates;

use self::body::Lines;
use self::columns::Table;
use self::layout::{EXAMPLE_ROWS, Layout};
use self::sample::{Found, Sample, commonest, spread};
use self::templates::Census;
use super::split::grid::{Grid, Line};
use super::split::lines::line_starts;
use super::stored::description::{Description, HeadRow, NoTable, Remark, is_line_end};
use super::template::Hint;
use super::template::arrange::{Arranger, quoted_columns};
use super::wording::Finding;
use super::{Dialect, Syntax, unstructured};
use crate::meaning::facts::Survey as Report;
use crate::support::input::Input;
use crate::support::message::message;
use crate::{Cause, Result, Setting};

/// The most cells in the grid of a sample whose lines have templates.
const MAX_SAMPLE_CELLS: usize = 1 << 22;

pub(super) fn survey(input: &mut Input<'_>, dialect: &Dialect) -> Result<Report> {
    if !dialect.names.is_empty() && dialect.given_syntax() != Some(Syntax::Delimited) {
        return Err(Cause::BadSetting.with(message![Setting::Names, " is only for delimited text"]).into());
    }
    match table(input, dialect)? {
        Ok(report) => Ok(report),
        Err(cause) if dialect.syntax.is_some() && cause != NoTable::Asked || dialect.speaks_of_columns() => {
            Err(cause.error())
        }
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
    let description = Description {
        encoding: sample.encoding,
        comment: dialect.comment.as_ref().map(encode),
        missing: dialect.missing.iter().map(encode).collect(),
        ..Description::default()
    };
    match dialect.given_syntax().or_else(|| templates::strict_syntax(&sample, description.comment.as_deref())) {
        None | Some(Syntax::Delimited | Syntax::Tagged) => with_separator(input, &sample, description, dialect),
        Some(syntax) => with_names(input, &sample, Description { syntax, ..description }, dialect),
    }
}

/// For text that has no strict syntax.
fn with_separator(
    input: &mut Input<'_>,
    sample: &Sample,
    plain: Description,
    dialect: &Dialect,
) -> Result<Found<Report>> {
    let (separator, remark) = dialect
        .separator
        .map_or_else(|| separator::guess(sample.table(), dialect.time_format.as_deref()), |given| (given, None));
    let mut grid = Grid::new(sample.table(), separator);
    if separator == b' '
        && let Some(shape) = Lines::new(&grid, None).shape(0)
    {
        grid = Grid::of_rows(sample.table(), separator, shape.width);
    }
    let layout = Layout::find(sample, &grid, separator, dialect);
    let names = layout.as_ref().ok().and_then(|layout| layout.names.as_deref());
    let given = dialect.given_syntax();

    // Between spaces, a title can pass for the header of labelled lines.
    let has_header = names.is_some() && separator != b' ' || matches!(layout, Err(NoTable::CommaInTwoRoles));
    let may_be_labelled = given.is_none() && !has_header;
    if may_be_labelled && templates::is_labelled(sample, plain.comment.as_deref(), true) {
        return with_names(input, sample, Description { syntax: Syntax::Labelled, ..plain }, dialect);
    }
    let mut description = Description { separator, ..plain.clone() };
    if given != Some(Syntax::Delimited)
        && let Some(tagging) = kinds::tagging(sample, &description, names, given.is_some())
    {
        let census = kinds::census(input, sample, &description, &tagging)?;
        return with_templates(input, sample, Description { syntax: Syntax::Tagged, ..description }, census, dialect);
    }
    let layout = match layout {
        _ if given == Some(Syntax::Tagged) => return Ok(Err(sample.no_rows())),
        Ok(layout) => layout.named(&dialect.names)?,
        Err(_) if may_be_labelled && templates::is_labelled(sample, plain.comment.as_deref(), false) => {
            return with_names(input, sample, Description { syntax: Syntax::Labelled, ..plain }, dialect);
        }
        Err(cause) => return Ok(Err(cause)),
    };
    description.row_end = row_end(&grid, &layout);
    description.head.clone_from(&layout.head);
    description.remarks.extend(remark.into_iter().chain(layout.finding.map(Remark::from)).map(|remark| (None, remark)));
    Table { sample, grid: &grid, layout: &layout, hints: &[], dialect }.report(input, description)
}

/// For lines that name their values.
fn with_names(
    input: &mut Input<'_>,
    sample: &Sample,
    description: Description,
    dialect: &Dialect,
) -> Result<Found<Report>> {
    let sample = &Sample { start: templates::start(sample, &description), ..sample.clone() };
    let census = templates::census(input, sample, &description)?;
    with_templates(input, sample, description, census, dialect)
}

fn with_templates(
    input: &mut Input<'_>,
    sample: &Sample,
    mut description: Description,
    census: Census,
    dialect: &Dialect,
) -> Result<Found<Report>> {
    let mut hints: Vec<_>;
    (description.keys, hints) = census.columns.into_iter().unzip();
    description.has_lower_case_checksums = census.has_lower_case_checksums;
    description.remarks.extend(census.has_more_names.then(|| (None, Finding::NamesWithoutColumns.into())));
    let arranger = Arranger::new(&description);
    let first_row = arranger.for_each_row(sample.table(), |_| {}).first_row;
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
        finding: None,
    };
    description.head.extend((!title.is_empty()).then(|| HeadRow { before: title.to_vec(), ..HeadRow::default() }));
    description.row_end = first_line_end(body).unwrap_or(b"\n").to_vec();
    description.templates = templates::common(input, sample, &arranger)?;
    // The first value may have been `null`, so the usual lines say which columns hold strings.
    let has_json = matches!(description.syntax, Syntax::JsonLines | Syntax::Labelled);
    for (hint, is_quoted) in hints.iter_mut().zip(quoted_columns(&description)).filter(|_| has_json) {
        match hint {
            Hint::None | Hint::String if description.syntax == Syntax::JsonLines => {
                *hint = if is_quoted { Hint::String } else { Hint::None }
            }
            Hint::String if !is_quoted => *hint = Hint::None,
            _ => {}
        }
    }
    Table { sample, grid: &grid, layout: &layout, hints: &hints, dialect }.report(input, description)
}

fn first_line_end(text: &[u8]) -> Option<&[u8]> {
    let rest = &text[text.iter().position(is_line_end)?..];
    Some(&rest[..line_starts(rest).next()?])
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
