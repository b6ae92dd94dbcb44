//! Reading another file as a stored one was read: as further rows, or as the original to compare with.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use shrink_format::Schema;

use super::read::reorder::Order;
use super::read::sieve::{Look, Sieve};
use super::read::{Rows, Start};
use super::sniff::layout::Layout;
use super::sniff::sample::Sample;
use super::sniff::separator;
use super::split::grid::{Grid, Line};
use super::split::lines::lines;
use super::stored::cell::form::{Form, Reading};
use super::stored::description::{Description, HeadRow, NoTable};
use super::stored::encoding::{Encoding, MARK};
use super::{Dialect, Syntax};
use crate::source::pairing::Unpaired;
use crate::support::input::Input;
use crate::{Cause, Error, Result};

fn misfit(what: String) -> Error {
    Cause::Misfit.with(what).into()
}

pub(super) fn rows<'a>(input: &'a mut Input<'_>, schema: &Schema, dialect: &Dialect) -> Result<Rows<'a>> {
    let sieve = Sieve::new(Description::of(schema)?);
    let stored = &sieve.description;
    let sample = Sample::take(input, dialect.encoding, dialect.skip_lines)?.map_err(NoTable::error)?;
    // Bytes that are not UTF-8 do not tell their code page.
    let is_utf8 = |encoding: Encoding| encoding.kept() == Encoding::UTF_8;
    if is_utf8(sample.encoding) != is_utf8(stored.encoding) && !sample.table().is_ascii() {
        let (ours, theirs) = (String::from(sample.encoding), String::from(stored.encoding));
        return Err(misfit(format!("it is in {ours}, but the stored rows are in {theirs}")));
    }
    let encoding = sample.encoding;
    let sample = Sample { encoding: stored.encoding, ..sample };
    let (offset, order) = match &sieve.arranger {
        Some(arranger) => {
            let first = arranger.for_each_row(sample.table(), |_| {});
            if first.first_row == sample.table().len() && (first.stray_lines > 0 || !sample.is_whole) {
                return Err(misfit(format!("none of its lines is {} with one of the stored columns", stored.syntax)));
            }
            (sample.start + first.first_row, None)
        }
        None => first_row(&sample, &sieve, schema, dialect)?,
    };
    let title = &sample.text[sample.start..offset.max(sample.start)];
    let is_news = |line: &&[u8]| line.iter().any(u8::is_ascii_digit) && !sieve.is_in_head(line);
    let news = lines(title).map(|line| &title[line]).filter(is_news).count() as u64;
    // A header with the columns in another order is told of by itself.
    let left_out_lines = if order.is_some() { 0 } else { news };
    Rows::new(encoding.reader(input.open()?), Start { offset, is_appended: true, order, left_out_lines }, schema)
}

/// The stored schema with the wider types that the rows of `input` need, if they need any.
pub(crate) fn wider_schema(input: &mut Input<'_>, stored: &Schema, dialect: &Dialect) -> Result<Option<Schema>> {
    let schema = widened(stored, |schema| rows(input, schema, dialect)?.wider_forms())?;
    Ok((schema != *stored).then_some(schema))
}

/// A schema with the forms that some rows need. `wider_forms` reads them with a schema, and gives those that it lacks.
pub(super) fn widened(
    stored: &Schema,
    mut wider_forms: impl FnMut(&Schema) -> Result<BTreeMap<usize, Form>>,
) -> Result<Schema> {
    let mut description = Description::of(stored)?;
    let mut schema = stored.clone();
    // A fraction of three digits may be followed by one of six.
    while description.syntax != Syntax::Unstructured
        && let wider = wider_forms(&schema)?
        && !wider.is_empty()
    {
        for (column, form) in wider {
            schema.fields[column].data_type = form.data_type().ok_or_else(Error::inconsistent)?;
            description.forms[column] = form;
        }
        schema.source = description.store(&schema.fields)?;
    }
    Ok(schema)
}

/// Fails if the `stored` file was made from text in which values without notes might not be spelled as they are meant.
pub(crate) fn check_plain_rows(stored: &Schema) -> Result<()> {
    let Some(description) = Description::load(stored)? else { return Ok(()) };
    let cause = if description.syntax != Syntax::Delimited || description.separator == b' ' {
        "that has no separator between its cells"
    } else if description.forms.iter().any(|form| form.kind.is_undecided() || form.is_clock()) {
        "with times of day, or with dates that may be day-first or month-first"
    } else {
        return Ok(());
    };
    Err(misfit(format!("the file was made from text {cause}, so only such text can be appended")))
}

/// Whether a line has the stored columns, as they are or once they are widened.
fn may_fit(sieve: &Sieve, grid: &Grid<'_>, line: Line) -> bool {
    let Description { forms, encoding, .. } = &sieve.description;
    let mut cells =
        forms.iter().zip(&sieve.spans).filter_map(|(form, span)| Some((form, grid.get(line, span.clone())?)));
    line.width() >= sieve.used_width
        && grid.filled_width(line) <= sieve.width
        && cells.all(|(form, cell)| {
            !matches!(form.read(cell, *encoding), Reading::Stray) || form.widened_for(cell, *encoding).is_some()
        })
}

/// Where the rows start, once it is clear that they have the stored columns, and their order if it is another.
fn first_row(sample: &Sample, sieve: &Sieve, schema: &Schema, dialect: &Dialect) -> Result<(usize, Option<Order>)> {
    let stored = &sieve.description;
    let grid = Grid::of_rows(sample.table(), stored.separator, sieve.width);
    let is_new =
        |line: &&Line| sieve.look(&grid, **line) != Look::Filler && !sieve.is_in_head(&grid.text[grid.extent(**line)]);
    let Some(&first) = grid.lines.iter().find(is_new) else {
        return if sample.is_whole { Ok((sample.text.len(), None)) } else { Err(sample.no_rows().error()) };
    };
    let fits = |line: Line| may_fit(sieve, &grid, line);
    let is_named = !dialect.names.is_empty();
    let has_names = is_named || stored.head.iter().any(|row| !row.cells.is_empty());
    let first_start = grid.extent(first).start;
    // A header may be a comment, and a new one must be looked at even if the rows under it fit.
    let is_new_comment =
        |&line: &Line| grid.extent(line).start < first_start && !sieve.is_in_head(&grid.text[grid.extent(line)]);
    let may_have_header = has_names && grid.lines.iter().any(is_new_comment);
    let headless =
        (fits(first) && dialect.header_rows.is_none() && !is_named).then_some((sample.start + first_start, None));
    if headless.is_some() && !may_have_header {
        return Ok((sample.start + first_start, None));
    }
    let separator =
        dialect.separator.unwrap_or_else(|| separator::guess(sample.table(), dialect.time_format.as_deref()).0);
    if separator != stored.separator && grid.lines.iter().all(|line| line.width() < sieve.used_width.min(2)) {
        let (ours, theirs) = (char::from(separator), char::from(stored.separator));
        return Err(misfit(format!("its cells are separated by {ours:?}, but those of the stored rows by {theirs:?}")));
    }
    let layout = match Layout::find(sample, &grid, stored.separator, dialect) {
        Ok(layout) => layout.named(&dialect.names)?,
        Err(cause) => return headless.ok_or_else(|| cause.error()),
    };
    let names: Vec<_> = schema.fields.iter().map(|field| field.name.clone()).collect();
    let width = layout.spans.last().map_or(0, |span| span.end);
    let fault = match layout.names.as_ref().filter(|_| has_names) {
        Some(own) if headless.is_some() && !own.iter().any(|name| names.contains(name)) => {
            return Ok((layout.start, None));
        }
        // The stored columns may have been given other names than their header has.
        Some(_) if !is_named && has_same_header(&layout.head, &stored.head) => return Ok((layout.start, None)),
        Some(own) if *own != names && !layout.examples.is_empty() => {
            return Ok((layout.start, Some(order(own, &layout, &names, sieve)?)));
        }
        Some(_) => return Ok((layout.start, None)),
        None if !(sieve.used_width..=sieve.width).contains(&width) => {
            format!("its rows have {width} cells, but the stored rows have {}", sieve.width)
        }
        None if !layout.examples.iter().any(|&line| fits(line)) => {
            format!("none of its rows fits the columns {names:?}")
        }
        None => return Ok((layout.start, None)),
    };
    Err(misfit(fault))
}

fn has_same_header(ours: &[HeadRow], theirs: &[HeadRow]) -> bool {
    let cells = |head: &[HeadRow]| head.iter().flat_map(|row| row.cells.clone()).collect::<Vec<_>>();
    !cells(ours).is_empty() && cells(ours) == cells(theirs)
}

/// How columns with the names `own` become the `stored` ones.
fn order(own: &[String], layout: &Layout, stored: &[String], sieve: &Sieve) -> Result<Order> {
    let is_distinct = own.iter().collect::<HashSet<_>>().len() == own.len();
    let mut unpaired: Unpaired<'_> = own.iter().enumerate().collect();
    let spans: Vec<_> = stored.iter().map(|name| layout.spans.get(unpaired.take(name)?).cloned()).collect();
    unpaired.finish(stored)?;
    let absent: Vec<_> =
        stored.iter().zip(&spans).filter(|(_, span)| span.is_none()).map(|(name, _)| name.clone()).collect();
    // Between spaces, an empty cell would let those after it slip to the left.
    let has_cell = |(span, form): (&Option<Range<usize>>, &Form)| match span {
        Some(span) => span.len() == form.cells(),
        None => sieve.description.separator != b' ' || !form.missing.is_empty(),
    };
    if is_distinct && spans.iter().zip(&sieve.description.forms).all(has_cell) {
        Ok(Order { spans, absent })
    } else {
        Err(misfit(format!("it has the columns {own:?}, not {stored:?}: compress it as a new file")))
    }
}

/// Whether the input has the head of the `stored` file's source, and then a row of its columns.
pub(super) fn starts_alike(input: &mut Input<'_>, stored: &Schema) -> Result<bool> {
    let Some(sieve) = Description::load(stored)?.map(Sieve::new) else { return Ok(false) };
    if sieve.description.syntax == Syntax::Unstructured {
        return Ok(true);
    }
    let Ok(Ok(sample)) = Sample::take(input, Some(sieve.description.encoding), 0) else { return Ok(false) };
    let head = sieve.description.head_text(None);
    let Some(body) = sample.text.strip_prefix(&head[..]) else { return Ok(false) };
    if let Some(arranger) = &sieve.arranger {
        return Ok(arranger.for_each_row(body, |_| {}).first_row == 0);
    }
    let grid = Grid::of_rows(body, sieve.description.separator, sieve.width);
    Ok(head.len() > MARK.len() || grid.lines.first().is_some_and(|&line| sieve.fits(&grid, line)))
}
